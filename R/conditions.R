# Every condition has a fine class, "buffon_<kind>", and gives the problem, then a hint.
new_condition <- function(type, kind, problem, hint, ...) {
  structure(
    list(message = paste(c(problem, hint), collapse = "\n"), call = NULL, ...),
    class = c(paste0("buffon_", c(kind, type)), type, "condition")
  )
}

stop_buffon <- function(kind, problem, hint = NULL, ...) {
  stop(new_condition("error", kind, problem, hint, ...))
}

warn_buffon <- function(kind, problem, hint = NULL, ...) {
  warning(new_condition("warning", kind, problem, hint, ...))
}

inform_buffon <- function(kind, problem, hint = NULL, ...) {
  condition <- new_condition("message", kind, problem, hint, ...)
  condition$message <- paste0(condition$message, "\n")
  message(condition)
}

# How the glue raises a `Failure` of the C++ core.
raise_failure <- function(kind, problem, point) {
  stop_buffon(kind, problem, point = point)
}

# A value as an error message shows it: itself if it is short, else its kind and size.
describe_value <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.function(x)) {
    "a function"
  } else if (is.environment(x)) {
    "an environment"
  } else if (is.object(x)) {
    sprintf("an object of class \"%s\"", class(x)[1])
  } else if (length(dim(x)) > 1) {
    sprintf("a %s %s", paste(dim(x), collapse = " x "), class(x)[1])
  } else if (is.atomic(x) && length(x) == 1) {
    if (is.character(x)) encodeString(x, quote = "\"") else format(unname(x))
  } else if (is.atomic(x)) {
    sprintf("a %s vector of length %s", mode(x), format_count(length(x)))
  } else {
    sprintf("a %s of length %s", mode(x), format_count(length(x)))
  }
}

# "(a = 1, b = 2)", cut short where there are many coordinates.
format_point <- function(point, most = 8) {
  shown <- utils::head(point, most)
  text <- vapply(shown, format, "", digits = 7)
  if (!is.null(names(shown))) {
    text <- ifelse(nzchar(names(shown)), paste(names(shown), "=", text), text)
  }
  if (length(point) > most) text <- c(text, "...")
  sprintf("(%s)", paste(text, collapse = ", "))
}

format_count <- function(n) format(n, big.mark = ",", scientific = FALSE, trim = TRUE)
