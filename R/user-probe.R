# Evaluates a user's function for a check, at points where it may fail.

# The results of a user's function, with a row for each point, and `undefined` wherever it fails.
# No function stands for the constant 1. After a failure, R evaluates the points one by one.
probe_results <- function(fn, points, undefined = 0) {
  if (is.null(fn) || nrow(points) == 0) {
    return(matrix(1, nrow(points), fn$outputs %||% 1))
  }
  at <- function(point, fn) tryCatch(result_at(point, fn), error = function(error) NaN)
  values <- tryCatch(suppressWarnings(cpp_evaluate_batch(fn, points)), error = function(error) {
    fn$failed <- FALSE
    t(suppressWarnings(at_columns(t(points), at, fn)))
  })
  replace(values, is.na(values), undefined)
}

probe_values <- function(fn, points) c(probe_results(fn, points, NaN))

# Where a plain density is negative, the point counts as outside its support.
probe_log_density <- function(fn, points, is_log) {
  values <- probe_values(fn, points)
  if (is_log) values else log(pmax(values, 0))
}

# Runs a check on random numbers of its own, and returns NULL if one of the user's `functions`
# fails. Their warnings and messages are left for the run itself to show.
unless_failing <- function(functions, code) {
  mute <- function(warning) if (!inherits(warning, "buffon_warning")) invokeRestart("muffleWarning")
  with_keyed_seed(FIXED_KEY, tryCatch(
    suppressMessages(withCallingHandlers(code, warning = mute)),
    error = function(error) for (fn in functions) fn$failed <- FALSE
  ))
}
