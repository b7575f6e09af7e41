# Runs single tests of the suite, for the scripts that must repeat them or change their setting.

parse_tests <- function(pattern) {
  files <- list.files("tests/testthat", pattern, full.names = TRUE)
  lapply(stats::setNames(files, basename(files)), function(file) {
    as.list(parse(file, keep.source = FALSE, encoding = "UTF-8"))
  })
}

is_test <- function(code) is.call(code) && identical(code[[1]], quote(test_that))

is_set_up <- function(code) !"test_that" %in% all.names(code)

# An environment in which top-level code has run, as testthat would run it.
evaluated <- function(code, parent) {
  env <- new.env(parent = parent)
  for (line in code) eval(line, env)
  env
}

# Sets up as testthat does, until the calling function ends.
local_test_setting <- function(frame = parent.frame()) {
  library(testthat)
  library(buffon)
  testthat::local_test_directory("tests/testthat", "buffon", frame)
  withr::local_pdf(NULL, .local_envir = frame)
}

# The messages of a test's failures, errors and warnings.
faults_of <- function(test, env) {
  reporter <- testthat::SilentReporter$new()
  utils::capture.output(testthat::with_reporter(reporter, eval(test, env)))
  faults <- paste0("expectation_", c("failure", "error", "warning"))
  vapply(Filter(function(x) inherits(x, faults), reporter$expectations()), conditionMessage, "")
}
