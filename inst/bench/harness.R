# Shared by the benchmarks. Run each from the root of the checkout, on an idle machine.

source("tools/setup.R")
if (!nzchar(Sys.getenv("BUFFON_BENCH_INSTALLED"))) {
  install_dependencies("bench")
  install_buffon()
}
library(buffon)
options(buffon.threads = 1)
set.seed(1)

internal <- asNamespace("buffon")
bench <- new.env()

# Whether a peer is there to be raced. The table names those that were not.
has_peer <- function(package) {
  is_there <- suppressMessages(requireNamespace(package, quietly = TRUE))
  bench$peers[package] <- if (is_there) format(utils::packageVersion(package)) else "not installed"
  is_there
}

# Times the contenders in turn, round after round, so that noise falls on all alike. Each is a
# function of no arguments, or NULL; `check(result, name)` stops if its answer is wrong. The first
# round warms up and is not counted. Gives seconds, a row for each round and a column for each name.
race <- function(contenders, check, rounds = 5) {
  contenders <- Filter(Negate(is.null), contenders)
  time_one <- function(name) {
    gc()
    start <- Sys.time()
    result <- contenders[[name]]()
    seconds <- as.double(Sys.time() - start, units = "secs")
    check(result, name)
    seconds
  }
  times <- replicate(rounds + 1, vapply(names(contenders), time_one, 0), simplify = FALSE)
  do.call(rbind, times[-1])
}

# For a call that is too short to time: makes many, and gives the last result.
repeated <- function(call, count) {
  force(call)
  function() {
    for (i in seq_len(count)) result <- call()
    result
  }
}

# A contender on another SIMD path.
on_path <- function(path, call) {
  if (path %in% internal$cpp_simd_paths()) {
    function() withr::with_envvar(c(BUFFON_SIMD = path), call())
  }
}

# Hand-fused C++ for the headline jobs, on the kernels of the path in use.
load_limits <- function() {
  withr::local_envvar(
    PKG_CPPFLAGS = sprintf(
      "-I%s -march=native -DBUFFON_PATH_FILE='\"simd/path-%s.cpp\"'", shQuote(normalizePath("src")),
      internal$cpp_simd_path()
    ),
    PKG_LIBS = shQuote(getLoadedDLLs()$buffon[["path"]])
  )
  limits <- new.env()
  Rcpp::sourceCpp(code = paste(readLines("inst/bench/limits.cpp"), collapse = "\n"), env = limits)
  limits
}

source("inst/bench/table.R")
