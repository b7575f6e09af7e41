# Shared by the scripts that run buffon under clang's sanitizers. R itself is not instrumented, so
# the sanitizer's runtime is preloaded into it.

source("tools/reliability/builds.R")

SANITIZERS <- list(
  address = list(
    flags = "-fsanitize=address,undefined -D_GLIBCXX_ASSERTIONS",
    runtime = c("clang++", sprintf("libclang_rt.asan-%s.so", R.version$arch)),
    planted = c(overflow_heap = "heap-buffer-overflow", overflow_integer = "integer overflow")
  ),
  # clang's own copy of this runtime crashes when it is preloaded.
  thread = list(
    flags = "-fsanitize=thread", runtime = c("g++", "libtsan.so"), planted = c(race = "data race")
  )
)

# R never frees what it holds at exit. A request for too much memory must fail, not abort.
RUNTIME_OPTIONS <- c(
  "detect_leaks=0", "allocator_may_return_null=1", "max_allocation_size_mb=4000",
  "alloc_dealloc_mismatch=0", "verify_asan_link_order=0", "print_stacktrace=1", "die_after_fork=0"
)

shared_object <- function(name, folder, flags = NULL) {
  object <- file.path(folder, paste0(name, ".so"))
  source <- sprintf("tools/reliability/%s.cpp", name)
  run("clang++", c("-std=c++17", "-shared", "-fPIC", flags, source, "-o", object))
  object
}

# The reports that running `code` leaves in `folder`.
reports_of <- function(folder, code) {
  unlink(Sys.glob(file.path(folder, "report.*")))
  force(code)
  reports <- lapply(Sys.glob(file.path(folder, "report.*")), readLines)
  Filter(function(lines) !all(grepl("failed to allocate|^$", lines)), reports)
}

# Builds buffon under a sanitizer, shows that it reports planted faults, and calls `use` with the
# folder of the sources and the variables that a process needs. Stops if anything is reported.
with_sanitizer <- function(kind, use) {
  sanitizer <- SANITIZERS[[kind]]
  folder <- build_folder(kind)
  flags <- paste(sanitizer$flags, "-O1 -gline-tables-only -fno-omit-frame-pointer")
  sources <- install_build(kind, c(CXX17 = "clang++", CXX17FLAGS = flags), "--no-test-load")
  runtime <- output_of(sanitizer$runtime[1], paste0("-print-file-name=", sanitizer$runtime[2]))
  preloaded <- c(shared_object("throwing-new", folder), runtime)
  options <- paste(c(RUNTIME_OPTIONS, paste0("log_path=", folder, "/report")), collapse = ":")
  env <- c(
    LD_PRELOAD = paste(preloaded, collapse = ":"), OPENBLAS_NUM_THREADS = "1",
    ASAN_OPTIONS = options, UBSAN_OPTIONS = options, TSAN_OPTIONS = options
  )

  faults <- shared_object("planted-faults", folder, strsplit(flags, " ")[[1]])
  for (fault in names(sanitizer$planted)) {
    commit <- function(fault, faults) .C(getNativeSymbolInfo(fault, dyn.load(faults)), 1L)
    values <- list(fault = fault, faults = faults)
    reports <- reports_of(folder, try(run_in_new_r(commit, values, env), silent = TRUE))
    if (!any(grepl(sanitizer$planted[[fault]], unlist(reports)))) {
      stop("The sanitizer missed the planted fault ", fault, ".", call. = FALSE)
    }
  }

  reports <- reports_of(folder, outcome <- try(use(sources, env)))
  for (report in reports) writeLines(strtrim(report, 200))
  if (length(reports) > 0 || inherits(outcome, "try-error")) {
    stop(sprintf("Failed, with %d reports in %s.", length(reports), folder), call. = FALSE)
  }
  message("The sanitizer reported nothing.")
}
