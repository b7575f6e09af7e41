# Each check returns the argument in the form that the C++ code takes, or stops and names it.

stop_argument <- function(name, expected, x, hint = NULL) {
  problem <- sprintf("`%s` must be %s, not %s.", name, expected, describe_value(x))
  stop_buffon("bad_argument", problem, hint, argument = name)
}

is_number <- function(x) is.numeric(x) && length(x) == 1 && is.finite(x)

check_count <- function(x, min = 1, max = .Machine$integer.max, name = deparse(substitute(x))) {
  if (!is_number(x) || x != trunc(x) || x < min || x > max) {
    range <- sprintf("a whole number from %s to %s", format_count(min), format_count(max))
    stop_argument(name, range, x)
  }
  as.double(x)
}

check_number <- function(x, min = -Inf, max = Inf, name = deparse(substitute(x))) {
  if (!is_number(x)) stop_argument(name, "a finite number", x)
  if (x < min) stop_argument(name, paste("at least", format(min)), x)
  if (x > max) stop_argument(name, paste("at most", format(max)), x)
  as.double(x)
}

check_positive <- function(x, name = deparse(substitute(x))) {
  if (!is_number(x) || x <= 0) stop_argument(name, "a positive number", x)
  as.double(x)
}

# A confidence level or another probability that may be neither 0 nor 1.
check_level <- function(x, name = deparse(substitute(x))) {
  if (!is_number(x) || x <= 0 || x >= 1) stop_argument(name, "a number between 0 and 1", x)
  as.double(x)
}

# A vector of doubles that keeps its names and no other attribute.
check_numbers <- function(x, size = NULL, finite = TRUE, name = deparse(substitute(x))) {
  if (!is.numeric(x) || length(x) == 0) stop_argument(name, "a numeric vector", x)
  if (!is.null(size) && !length(x) %in% size) {
    stop_argument(name, paste("of length", paste(unique(size), collapse = " or ")), x)
  }
  bad <- which(if (finite) !is.finite(x) else is.na(x))[1]
  if (!is.na(bad)) {
    element <- if (length(x) > 1) sprintf("%s[%d]", name, bad) else name
    stop_argument(element, if (finite) "a finite number" else "a number", x[[bad]])
  }
  stats::setNames(as.double(x), names(x))
}

check_flag <- function(x, name = deparse(substitute(x))) {
  if (!isTRUE(x) && !isFALSE(x)) stop_argument(name, "TRUE or FALSE", x)
  isTRUE(x)
}

check_choice <- function(x, choices, name = deparse(substitute(x))) {
  if (!is.character(x) || length(x) != 1 || !x %in% choices) {
    quoted <- toString(encodeString(choices, quote = "\""))
    stop_argument(name, if (length(choices) > 1) paste("one of", quoted) else quoted, x)
  }
  x
}

check_function <- function(x, name = deparse(substitute(x))) {
  if (!is.function(x)) {
    hint <- "If this is data whose name begins like the argument's, pass it in `args = list()`."
    stop_argument(name, "a function", x, if (is.numeric(x) || is.list(x)) hint)
  }
  x
}

check_threads <- function(threads) {
  check_count(threads %||% getOption("buffon.threads") %||% available_cores(), name = "threads")
}

# Counting the cores takes milliseconds, so it is done once in each process.
available_cores <- local({
  counted_in <- NULL
  cores <- NULL
  function() {
    if (!identical(counted_in, Sys.getpid())) {
      cores <<- unname(parallelly::availableCores())
      counted_in <<- Sys.getpid()
    }
    cores
  }
})

# The data for a user's function: `list(...)`, then `args`.
check_data <- function(dots, args) {
  if (!is.list(args)) stop_argument("args", "a list", args)
  data <- c(dots, as.list(args))
  repeated <- names(data)[duplicated(names(data)) & nzchar(names(data))]
  if (length(repeated) > 0) {
    stop_buffon("bad_argument", sprintf("The data `%s` is given twice.", repeated[1]))
  }
  data
}

check_point <- function(point, name) {
  if (is.null(point)) {
    return(numeric())
  }
  if (!is.list(point)) {
    if (sum(dim(point) > 1) > 1) {
      hint <- "Put a matrix parameter in a named list, and several starts in an unnamed one."
      stop_argument(name, "a vector or a list", point, hint)
    }
    return(check_numbers(drop(point), name = name))
  }
  given <- names(point)
  if (is.object(point) || length(given) == 0 || !all(nzchar(given)) || anyDuplicated(given)) {
    stop_argument(name, "a numeric vector, or a list with a different name for each element", point)
  }
  for (part in given) {
    check_numbers(point[[part]], name = paste0(name, "$", part))
    storage.mode(point[[part]]) <- "double"
  }
  point
}

check_saved_format <- function(found, known, name) {
  if (!identical(found, known)) {
    stop_buffon(
      "unknown_format",
      sprintf("`%s` has format %s, which this buffon cannot read.", name, describe_value(found)),
      "Update buffon, or make the object anew."
    )
  }
}
