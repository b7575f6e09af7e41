# Every condition has the class "buffon_<kind>". Its message states the problem, and then a hint.
new_condition <- function(type, kind, problem, hint, ...) {
  structure(
    list(message = paste(c(problem, hint), collapse = "\n"), call = NULL, ...),
    class = c(paste0("buffon_", c(kind, type)), type, "condition")
  )
}

stop_buffon <- function(kind, problem, hint = NULL, ...) {
  if (kind[1] %in% c("bad_argument", "bad_result", "function_error")) hint <- c(hint, clash_hint())
  stop(new_condition("error", kind, problem, hint, ...))
}

# R matches the arguments before `...` by partial names, so data called `d` can end up as `dist`.
# Returns a hint if that has happened in the user's call.
clash_hint <- function() {
  is_ours <- function(frame) identical(environment(sys.function(frame)), topenv())
  outermost <- Find(is_ours, seq_len(sys.nframe()))
  own <- names(formals(sys.function(outermost)))
  given <- as.character(names(sys.call(outermost)))
  open <- setdiff(own[seq_len(match("...", own, 0))], given)
  given <- setdiff(given, own)
  taken <- open[pmatch(given, open)]
  sprintf(
    "R took `%s` for `%s`. If it is data, pass it as `args = list(%1$s = )`.", given, taken
  )[!is.na(taken)]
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
