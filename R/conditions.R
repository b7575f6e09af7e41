# Every condition has a fine class, "buffon_<kind>", and gives the problem, then a hint.
new_condition <- function(type, kind, problem, hint, ...) {
  structure(
    list(message = paste(c(problem, hint), collapse = "\n"), call = NULL, ...),
    class = c(paste0("buffon_", c(kind, type)), type, "condition")
  )
}

stop_buffon <- function(kind, problem, hint = NULL, ...) {
  if (kind %in% c("bad_argument", "bad_result", "function_error")) hint <- c(hint, clash_hint())
  stop(new_condition("error", kind, problem, hint, ...))
}

# R takes data called `d` for `dist`, or for any such argument before `...` that is not named.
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

inform_buffon <- function(kind, problem, hint = NULL, ...) {
  condition <- new_condition("message", kind, problem, hint, ...)
  condition$message <- paste0(condition$message, "\n")
  message(condition)
}

BOUNDS_HINT <- "Check any `lower` and `upper`."

# How the glue raises a `Failure` of the C++ core.
raise_failure <- function(kind, problem, point) {
  stop_buffon(kind, problem, if (kind == "no_mass") BOUNDS_HINT, point = point)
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
    kind <- paste(c(if (is.character(x)) "character", class(x)[1]), collapse = " ")
    sprintf("a %s %s", paste(dim(x), collapse = " x "), kind)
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
