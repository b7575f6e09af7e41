# When a function fails or gives NA, the cause is often in its data: a missing value, or numbers
# that were read as text. Nothing here runs until something has gone wrong.

# Hints about the suspect data of `functions`, which are results of user_function().
data_hints <- function(functions, text_only = FALSE) {
  hints <- lapply(Filter(Negate(is.null), functions), function(fn) {
    # A factor is a valid subscript. In arithmetic it always gives NA, so it is suspect only if the
    # result at the example was NA.
    factors <- !text_only && anyNA(fn$result %||% NA)
    describe_suspects(reached_data(fn$f, bound_arguments(fn)), factors, !text_only)
  })
  utils::head(unique(unlist(hints)), 3)
}

# The arguments of the function's call, with 0 in place of the parameters.
bound_arguments <- function(fn) {
  lapply(as.list(fn$call)[-1], function(x) if (is_data_symbol(x)) eval(x, fn$frame) else 0)
}

describe_suspects <- function(reached, factors = TRUE, missing = TRUE) {
  visit <- function(value, name) {
    if (!is.list(value)) {
      return(c(describe_text(value, name, factors), if (missing) describe_missing(value, name)))
    }
    labels <- names(value) %||% character(length(value))
    # If the code names some of the columns, only those are examined.
    used <- which(labels %in% reached$words | !any(labels %in% reached$words))
    used <- utils::head(used, 1000)
    paths <- ifelse(nzchar(labels), paste0("$", labels), sprintf("[[%d]]", seq_along(labels)))
    unlist(Map(visit, unclass(value)[used], paste0(name, paths[used])))
  }
  utils::head(unname(unlist(Map(visit, reached$data, names(reached$data)))), 3)
}

# Returns the `data` that a function and its helpers use, and their names and strings (`words`).
reached_data <- function(f, arguments) {
  data <- name_arguments(f, arguments) %||% arguments[nzchar(names(arguments))]
  reads <- follow_reads(c(list(f), data), enters_environments = FALSE)
  others <- lapply(stats::setNames(nm = unique(reads$others)), get0, parent.env(globalenv()))
  found <- Filter(function(x) is.atomic(x) || is.list(x), c(reads$variables, others))
  list(data = c(data, found[setdiff(names(found), names(data))]), words = reads$words)
}

# The arguments under the names that `f` has for them, or NULL if it cannot take them.
name_arguments <- function(f, arguments) {
  call <- as.call(c(quote(f), stats::setNames(as.list(seq_along(arguments)), names(arguments))))
  matched <- tryCatch(match.call(args(f) %||% function(...) NULL, call), error = function(e) NULL)
  if (!is.null(matched)) {
    positions <- c(integer(), unlist(as.list(matched)[-1]))
    names <- names(positions) %||% character(length(positions))
    `names<-`(arguments[positions], replace(names, !nzchar(names), "..."))
  }
}

describe_missing <- function(value, name) {
  if (is.atomic(value) && anyNA(value)) {
    rows <- (which(is.na(value)) - 1) %% NROW(value) + 1
    sprintf(
      "`%s` has %s (NA), the first in %s %s.", name, count_of(length(rows), "missing value"),
      if (is.matrix(value)) "row" else "element", format_count(min(rows))
    )
  }
}

# Adds to an error the hints that its message does not have yet.
with_data_hints <- function(error, functions) {
  hints <- data_hints(functions)
  is_new <- !vapply(hints, grepl, NA, conditionMessage(error), fixed = TRUE)
  error$message <- paste(c(conditionMessage(error), hints[is_new]), collapse = "\n")
  error
}

# Arithmetic on a factor always gives NA with a warning, so a search for a valid start would be slow
# and would fail. This makes it an error at once.
check_factor_arithmetic <- function(fn) {
  withCallingHandlers(eval(fn$call, fn$frame), warning = function(warning) {
    if (identical(conditionCall(warning)[[1]], quote(Ops.factor))) stop_in_function(fn, warning)
    tryInvokeRestart("muffleWarning")
  })
}
