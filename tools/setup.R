# Shared by the other scripts, which run from the root of the checkout.

# The packages that some fields of DESCRIPTION name, as least versions named by package.
declared_packages <- function(fields) {
  entries <- read.dcf("DESCRIPTION", fields)
  entries <- trimws(unlist(strsplit(entries[!is.na(entries)], ",")))
  bounded <- grepl(">=", entries, fixed = TRUE)
  versions <- ifelse(bounded, gsub(".*>=|[ )]", "", entries), "0.0")
  stats::setNames(versions, sub("[ (].*", "", entries))
}

missing_packages <- function(versions) {
  is_present <- function(package, version) {
    nzchar(system.file(package = package)) && utils::packageVersion(package) >= version
  }
  unique(names(versions)[!mapply(is_present, names(versions), versions)])
}

# Puts a library first on the path, for this process and those that it starts.
use_library <- function(path) {
  dir.create(path, recursive = TRUE, showWarnings = FALSE)
  .libPaths(c(path, .libPaths()))
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  .libPaths()[1]
}

# The first library if it can be written to, else the user's own.
writable_library <- function() {
  if (file.access(.libPaths()[1], 2) == 0) {
    return(.libPaths()[1])
  }
  use_library(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
}

# Installs what buffon needs, and what DESCRIPTION lists for a purpose such as "test".
install_dependencies <- function(purpose = character()) {
  needed <- declared_packages(c("Imports", "LinkingTo", sprintf("Config/Needs/%s", purpose)))
  absent <- missing_packages(needed)
  if (length(absent) == 0) {
    return(invisible())
  }
  if (identical(unname(getOption("repos")["CRAN"]), "@CRAN@")) {
    utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  }
  # On a Mac, a binary that is a little older is better than a source that needs gfortran.
  outer <- options(install.packages.compile.from.source = "never")
  on.exit(options(outer))
  utils::install.packages(absent, lib = writable_library(), Ncpus = 2)
  absent <- missing_packages(needed)
  if (length(absent) > 0) {
    stop("Could not install: ", toString(absent), call. = FALSE)
  }
}

# Stops with one sentence, where a missing compiler would otherwise give pages of errors.
require_compiler <- function() {
  folder <- tempfile()
  dir.create(folder)
  outer <- setwd(folder)
  on.exit(setwd(outer))
  writeLines("CXX_STD = CXX17", "Makevars")
  writeLines(c("#include <optional>", "std::optional<int> nothing;"), "empty.cpp")
  status <- system2(file.path(R.home("bin"), "R"), "CMD SHLIB empty.cpp", FALSE, FALSE)
  if (status != 0) {
    cure <- switch(Sys.info()[["sysname"]],
      Windows = "install the Rtools for your version of R, from CRAN",
      Darwin = "run `xcode-select --install` in the Terminal",
      "install g++ and make (on Debian or Ubuntu, the package r-base-dev)"
    )
    stop("R finds no working C++17 compiler, so ", cure, ", and try again.", call. = FALSE)
  }
}

# Objects stay in src/, so that the next installation compiles only what changed.
install_buffon <- function(library = use_library(".build/library"), sources = ".",
                           options = character()) {
  if (!nzchar(Sys.getenv("MAKEFLAGS"))) Sys.setenv(MAKEFLAGS = "-j2")
  message("Installing buffon. The first time takes a few minutes.")
  log <- tempfile()
  arguments <- c("CMD", "INSTALL", options, shQuote(c(paste0("--library=", library), sources)))
  if (system2(file.path(R.home("bin"), "R"), arguments, stdout = log, stderr = log) != 0) {
    writeLines(readLines(log))
    stop("buffon did not install.", call. = FALSE)
  }
}

# Installs a commit once, and gives the folder of its sources, which holds its library.
build_commit <- function(commit) {
  sources <- file.path(normalizePath(".build"), paste0("release-", commit))
  if (!dir.exists(file.path(sources, "library", "buffon"))) {
    archive <- tempfile(fileext = ".tar")
    stopifnot(system2("git", c("archive", "-o", shQuote(archive), shQuote(commit))) == 0)
    utils::untar(archive, exdir = sources)
    dir.create(file.path(sources, "library"), showWarnings = FALSE)
    install_buffon(file.path(sources, "library"), sources)
  }
  sources
}

# Runs the test files that match, on the buffon that is first on the path, and prints their count.
passes_tests <- function(pattern = NULL) {
  results <- as.data.frame(testthat::test_dir(
    "tests/testthat",
    filter = pattern, package = "buffon", load_package = "installed", reporter = "summary",
    stop_on_failure = FALSE
  ))
  failed <- results$failed > 0 | results$error | results$warning > 0
  skipped <- results$skipped & !failed
  cat(sprintf("%d passed, %d failed", sum(!failed & !skipped), sum(failed)))
  cat(if (any(skipped)) sprintf(", %d skipped", sum(skipped)), "\n", sep = "")
  !any(failed)
}
