# Each check returns the argument in the form that the C++ code takes, or stops and names it.

stop_argument <- function(name, expected, x, hint = NULL) {
  problem <- sprintf("`%s` must be %s, not %s.", name, expected, describe_value(x))
  stop_buffon("bad_argument", problem, hint, argument = name)
}

check_count <- function(x, min = 1, max = MAX_NUMBERS, name = deparse(substitute(x))) {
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

check_flag <- function(x, name = deparse(substitute(x))) {
  if (!is_flag(x)) stop_argument(name, "TRUE or FALSE", x)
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

# For a function whose `...` is there only so that its options must be named.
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

check_sample_size <- function(n, dimension = 1, min = 1) {
  if (missing(n)) stop_buffon("bad_argument", "Give `n`, the number of draws, by name: `n = 1000`.")
  check_count(n, min, MAX_NUMBERS %/% dimension)
}

check_probabilities <- function(p, log = FALSE, name = deparse(substitute(p))) {
  if (!is.numeric(p) && !is.logical(p)) stop_argument(name, "a numeric vector", p)
  bad <- which(if (log) p > 0 else p < 0 | p > 1)[1]
  if (!is.na(bad)) stop_argument(name, if (log) "at most 0" else "from 0 to 1", p[[bad]])
  as.double(p)
}
