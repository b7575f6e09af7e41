#' Runs an algorithm on user functions, and checks their programs against R
#'
#' If a program traps, or differs from R at a point that the run visited, its function becomes a
#' callback and the run starts again.
#'
#' @param functions A list of results of `user_function()`.
#' @param key An integer vector from `stream_key()`. R's generator is seeded from it for the run.
#' @param run A function of no arguments that runs the algorithm from its start.
#' @param visited A function of the result of `run()`. It returns a list with an element for each
#'   of the first few `functions`: `NULL`, or `list(points, values)` with a column for each of a few
#'   points. With `values = NULL` the program is evaluated anew at the points.
#' @return The result of `run()`.
#' @noRd
run_checked <- function(functions, key, run, visited) {
  repeat {
    result <- with_keyed_seed(key, tryCatch(
      {
        result <- with_callback_conditions(functions, run())
        if (all_agree(functions, visited(result))) list(result)
      },
      buffon_trap = function(trap) handle_trap(trap, functions)
    ))
    if (!is.null(result)) {
      return(result[[1]])
    }
  }
}

all_agree <- function(functions, visits) {
  needs_check <- function(fn) fn$engine == "native" || fn$is_snapshot
  # Returning early leaves `visits` unevaluated, which saves computing it.
  if (!any(vapply(functions, needs_check, NA))) {
    return(TRUE)
  }
  agrees <- function(fn, visit) {
    check <- if (fn$is_snapshot) cross_check_snapshot else cross_check
    !needs_check(fn) || length(visit$points) == 0 || check(fn, visit$points, visit$values)
  }
  all(unlist(Map(agrees, functions[seq_along(visits)], visits)))
}

# Evaluates the function in R where its program trapped. That raises the function's own error, if it
# has one. Otherwise the function falls back to R.
handle_trap <- function(trap, functions) {
  has_trapped <- function(fn) fn$engine == "native" && (fn$id %||% 0) == trap$function_id
  fn <- Find(has_trapped, functions) %||% stop(trap)
  if (fn$is_snapshot) check_snapshot_current(fn)
  fn$is_snapshot <- FALSE
  evaluate_in_r(fn, trap$point)
  point <- stats::setNames(trap$point, names(fn$example))
  fall_back(fn, explain_trap(fn, "continue natively", point))
  NULL
}

# Adds the function and its arguments to a callback's error, and shows each distinct warning once.
# R's own "NaNs produced" is dropped, because every algorithm reports NaN itself.
with_callback_conditions <- function(functions, code) {
  seen <- gettext("NaNs produced", domain = "R")
  once <- function(warning) {
    if (conditionMessage(warning) %in% seen) tryInvokeRestart("muffleWarning")
    if (length(seen) < 100) seen <<- c(seen, conditionMessage(warning))
  }
  for (fn in functions) fn$failed <- FALSE
  tryCatch(withCallingHandlers(code, warning = once), error = function(error) {
    failed <- Find(function(fn) fn$failed, functions)
    if (!is.null(failed)) stop_in_function(failed, error)
    is_explained <- inherits(error, c("buffon_trap", "buffon_not_finite"))
    is_ours <- inherits(error, "buffon_error")
    stop(if (is_ours && !is_explained) with_data_hints(error, functions) else error)
  })
}
