# The record of checks that a result carries. A failed check signals a condition, with warn_buffon()
# or note_buffon(). with_checks() gathers those into the record, and everything that the user sees
# of them is made from it.

new_checks <- function(check, severity, message) {
  list2DF(list(check = check, severity = severity, message = message))
}

NO_CHECKS <- new_checks(character(), character(), character())

# Runs `code`, stores its failed checks in its value, and raises one warning for all of them. Checks
# keep the order in which they were signalled, so signal a cause before its symptoms. A return() in
# `code` would skip all this.
with_checks <- function(code) {
  found <- gather_conditions(code)
  if (length(found$conditions) > 0) warn_once(found$conditions)
  attach_checks(found$value, as_checks(found$conditions))
}

# The record that `code` would give, with no warning. This serves objects saved without one.
collect_checks <- function(code) as_checks(gather_conditions(code)$conditions)

gather_conditions <- function(code) {
  conditions <- list()
  keep <- function(condition) {
    conditions <<- c(conditions, condition$parts %||% list(condition))
    tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleNote")
  }
  value <- withCallingHandlers(
    code,
    buffon_warning = keep, buffon_note = keep,
    # A warning may explain the error that follows it.
    error = function(error) warn_once(conditions)
  )
  list(value = value, conditions = conditions)
}

kind_of <- function(condition) sub("^buffon_", "", class(condition)[1])

# The first condition of each kind, with the warnings before the notes.
distinct_conditions <- function(conditions) {
  conditions <- conditions[order(!vapply(conditions, inherits, NA, "warning"))]
  conditions[!duplicated(vapply(conditions, kind_of, ""))]
}

as_checks <- function(conditions) {
  if (length(conditions) == 0) {
    return(NO_CHECKS)
  }
  conditions <- distinct_conditions(conditions)
  new_checks(
    vapply(conditions, kind_of, ""),
    c("note", "warning")[1 + vapply(conditions, inherits, NA, "warning")],
    vapply(conditions, conditionMessage, "")
  )
}

# The warning has the class of every failed check, so that a handler for any one of them sees it.
warn_once <- function(conditions) {
  parts <- Filter(\(condition) inherits(condition, "warning"), distinct_conditions(conditions))
  if (length(parts) > 0) {
    combined <- parts[[1]]
    combined$message <- paste(vapply(parts, conditionMessage, ""), collapse = "\n")
    combined$parts <- parts
    classes <- unlist(lapply(parts, class))
    class(combined) <- union(classes[1], unique(classes, fromLast = TRUE))
    warning(combined)
  }
}

# Plain numbers get a record only if they cannot be trusted, because R prints their attributes.
attach_checks <- function(x, checks) {
  if (is.object(x) && !identical(class(x), "data.frame") || has_warning(checks)) {
    attr(x, "checks") <- checks
  }
  x
}

has_warning <- function(checks) any(checks$severity == "warning")

# The record in `x`, or NULL if it was saved without one.
recorded_checks <- function(x) {
  checks <- attr(x, "checks", exact = TRUE)
  if (!is.null(checks)) {
    is_text <- \(column) is.character(column) && length(column) == nrow(checks)
    check_fields(checks, "x$checks", check = is_text, severity = is_text, message = is_text)
  }
}

# Signals the checks of an input again, because a result that is derived from it inherits them.
pass_on_checks <- function(checks) {
  for (i in seq_along(checks$check)) {
    signal <- if (checks$severity[i] == "warning") warn_buffon else note_buffon
    signal(checks$check[i], checks$message[i])
  }
}
