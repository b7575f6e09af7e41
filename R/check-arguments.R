# Each check returns the argument in the form that the C++ code takes, or stops and names it.

stop_argument <- function(name, expected, x, hint = NULL) {
  problem <- sprintf("`%s` must be %s, not %s.", name, expected, describe_value(x))
  stop_buffon("bad_argument", problem, hint, argument = name)
}

is_string <- function(x) is.character(x) && length(x) == 1 && !is.na(x)

is_number <- function(x) is.numeric(x) && length(x) == 1 && is.finite(x)

are_positions <- function(x) is.numeric(x) && all(is.finite(x) & x >= 1 & x == trunc(x))

# Names, or positions.
are_places <- function(x) (is.character(x) && !anyNA(x)) || are_positions(x)

check_count <- function(x, min = 1, max = MOST_NUMBERS, name = deparse(substitute(x))) {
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
  if (!is.numeric(x) || length(x) == 0 || !is.null(dim(x))) {
    force(name)
    x <- as_plain_vector(x, name)
  }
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

# One row or column of a matrix or a data frame is a vector too, and so are several logical values.
as_plain_vector <- function(x, name) {
  if (is.data.frame(x)) x <- numeric_columns(x, name)
  is_numbers <- is.numeric(x) || (is.logical(x) && length(x) > 1)
  if (!is_numbers || length(x) == 0 || sum(dim(x) > 1) > 1) {
    stop_argument(name, "a numeric vector", x, describe_text(x, name))
  }
  if (length(x) > 1) drop(x) else x
}

# as.matrix() would turn every column to text for the sake of one.
numeric_columns <- function(frame, name) {
  for (j in which(!vapply(frame, holds_numbers, NA))) {
    column <- paste0(name, "$", names(frame)[j])
    stop_argument(column, "numeric", frame[[j]], describe_text(frame[[j]], column))
  }
  as.matrix(frame)
}

# A matrix of finite doubles, from a vector, a matrix or a data frame.
check_matrix <- function(x, name = deparse(substitute(x))) {
  force(name)
  if (is.data.frame(x)) x <- numeric_columns(x, name)
  if (!holds_numbers(x) || length(x) == 0) {
    stop_argument(name, "a numeric vector or matrix", x, describe_text(x, name))
  }
  x <- matrix(as.double(x), NROW(x), dimnames = list(NULL, colnames(x)))
  if (ncol(x) == 1) check_numbers(c(x), name = name)
  if (!all(is.finite(x))) {
    at <- which(!is.finite(x), arr.ind = TRUE)[1, ]
    column <- if (is.null(colnames(x))) at[2] else describe_value(colnames(x)[at[2]])
    stop_argument(sprintf("%s[%d, %s]", name, at[1], column), "a finite number", x[at[1], at[2]])
  }
  x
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
  if (!is.function(x)) stop_argument(name, "a function", x)
  x
}

check_engine <- function(engine) check_choice(engine, c("auto", "native", "r"))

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

# Where `...` only makes the options go by name.
check_no_dots <- function(...) {
  if (...length() > 0) {
    name <- c(...names(), "")[1]
    problem <- sprintf("There is no argument `%s`.", name)
    stop_buffon(
      "bad_argument", if (isTRUE(nzchar(name, TRUE))) problem else "Give the options by name."
    )
  }
}

dot_name <- function(dots, i) {
  if (isTRUE(nzchar(names(dots)[i]))) names(dots)[i] else paste0("..", i)
}

drop_dim <- function(x) if (is.array(x)) c(x) else x

check_point <- function(point, name) {
  if (is.null(point)) {
    return(numeric())
  }
  check_coordinates(if (is.list(point)) sum(lengths(point)) else length(point), name)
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
    check_numbers(drop_dim(point[[part]]), name = paste0(name, "$", part))
    storage.mode(point[[part]]) <- "double"
  }
  point
}
