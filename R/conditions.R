# Every condition has the class "buffon_<kind>". Its message states the problem, and then a hint.
new_condition <- function(type, kind, problem, hint, ...) {
  structure(
    list(message = paste(c(problem, hint), collapse = "\n"), call = NULL, ...),
    class = c(paste0("buffon_", c(kind, type)), type, "condition")
  )
}

stop_buffon <- function(kind, problem, hint = NULL, ...) {
  if (kind[1] %in% c("bad_argument", "bad_result", "function_error")) {
    hint <- c(misnamed_option_hint(problem), hint, clash_hint())
  }
  stop(new_condition("error", kind, problem, hint, ...))
}

warn_buffon <- function(kind, problem, hint = NULL, ...) {
  warning(new_condition("warning", kind, problem, hint, ...))
}

# A check that does not change the conclusion. It is silent, and goes into the result's record.
note_buffon <- function(kind, problem, hint = NULL) {
  withRestarts(signalCondition(new_condition("note", kind, problem, hint)), muffleNote = \() NULL)
}

inform_buffon <- function(kind, problem, hint = NULL, ...) {
  condition <- new_condition("message", kind, problem, hint, ...)
  condition$message <- paste0(condition$message, "\n")
  message(condition)
}

BOUNDS_HINT <- "Check any `lower` and `upper`."

# How the bindings raise a `Failure` of the C++ core. `fields` is a named numeric vector.
raise_failure <- function(kind, problem, point, fields) {
  hint <- if (kind == "no_mass") BOUNDS_HINT
  do.call(stop_buffon, c(list(kind, problem, hint, point = point), as.list(fields)))
}
