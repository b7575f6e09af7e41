# Runs the tests, with a garbage collection at every allocation inside some calls of each binding.
#   Rscript tools/reliability/gctorture.R [--calls=3] [--seconds=3] [the options of compiler.R]
# Each binding is tortured once in a test file, until `calls` of its calls were tortured to the end.
# Torture stops after `seconds`, since a call may run a function in R a million times.

source("tools/reliability/builds.R")

run_tortured_tests <- function(calls, seconds, pattern) {
  namespace <- asNamespace("buffon")
  bindings <- ls(namespace, pattern = "^cpp_")
  tally <- new.env()
  tally$whole <- stats::setNames(numeric(length(bindings)), bindings)
  tally$is_on <- FALSE
  cpu_time <- function() sum(proc.time()[1:2])

  # A finalizer is the one way to run code in the midst of any call.
  watch_deadline <- function(...) {
    if (tally$is_on && cpu_time() < tally$deadline) {
      reg.finalizer(new.env(), watch_deadline)
    } else {
      gctorture(FALSE)
    }
  }
  test_file <- function() {
    is_sourcing <- vapply(sys.calls(), function(call) identical(call[[1]], quote(source_file)), NA)
    if (any(is_sourcing)) sys.frame(which(is_sourcing)[1])$path
  }
  tortured <- function(name, binding) {
    function(...) {
      is_wanted <- !tally$is_on && tally$whole[[name]] < calls
      if (!is_wanted || paste(name, test_file()) %in% tally$tried) {
        return(binding(...))
      }
      list(...)
      tally$tried <- c(tally$tried, paste(name, test_file()))
      list2env(list(is_on = TRUE, deadline = cpu_time() + seconds), tally)
      watch_deadline()
      on.exit({
        was_on <- gctorture(FALSE)
        tally$whole[[name]] <- tally$whole[[name]] + was_on
        tally$is_on <- FALSE
      })
      gctorture(TRUE)
      binding(...)
    }
  }
  for (name in bindings) {
    unlockBinding(name, namespace)
    namespace[[name]] <- do.call(tortured, list(name, namespace[[name]]))
  }

  passed <- passes_tests(pattern)
  cat(sprintf(
    "%d calls were tortured, %d to the end, of %d bindings\n",
    length(tally$tried), sum(tally$whole), sum(tally$whole > 0)
  ))
  missed <- if (is.null(pattern)) bindings[tally$whole == 0]
  if (length(missed) > 0) stop("Never tortured to the end: ", toString(missed), call. = FALSE)
  quit(status = as.integer(!passed))
}

settings <- list(
  calls = option("calls", 3), seconds = option("seconds", 3), pattern = option("tests")
)
# glibc then overwrites what is freed. Otherwise a collected vector often goes on working.
run_in_new_r(run_tortured_tests, settings, c(MALLOC_PERTURB_ = "165"), install_chosen_build())
