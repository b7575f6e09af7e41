# How values appear in messages and in printed results.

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

# Where the decimal mark is a comma, a space separates the thousands.
format_count <- function(n) {
  mark <- if (getOption("OutDec") == ",") " " else ","
  format(n, big.mark = mark, scientific = FALSE, trim = TRUE)
}

# Like sprintf(), but with the decimal mark that R prints.
format_digits <- function(...) chartr(".", getOption("OutDec"), sprintf(...))

# Shows values down to the decimal place of the first digit of `error`.
format_to_error <- function(values, error) {
  if (!is.finite(error) || error <= 0) {
    return(format_digits("%.4g", values))
  }
  place <- floor(log10(error))
  if (place >= -5 && place <= 4) {
    return(format_digits("%.*f", max(-place, 0), values))
  }
  format_digits("%.*e", pmin(pmax(floor(log10(abs(values))) - place, 0), 15), values)
}

# A table of named estimates, each to the digits that its error warrants.
print_estimates <- function(estimates, errors) {
  shown <- t(mapply(function(x, se) format_to_error(c(x, se), se / 10), estimates, errors))
  dimnames(shown) <- list(names(estimates), c("estimate", "std. error"))
  print(shown, quote = FALSE, right = TRUE)
}

# Returns a hint if a variable holds numbers that were read as text, as "1,5" or "3%" would be.
describe_text <- function(value, name, factors = TRUE) {
  if (!is.character(value) && !(factors && is.factor(value))) {
    return(NULL)
  }
  number <- "^\\s*[-+$]?[0-9.,]*[0-9]([eE][-+]?[0-9]+)?[ %]*$"
  text <- as.character(value[!is.na(value)])
  if (isTRUE(mean(grepl(number, text, useBytes = TRUE)) >= 0.5)) {
    odd <- text[is.na(suppressWarnings(as.double(text)))]
    sprintf(
      "`%s` holds numbers as %s. %s", name, if (is.factor(value)) "a factor" else "text",
      if (length(odd) > 0) {
        sprintf("R cannot read the entry %s as a number.", describe_value(odd[1]))
      } else {
        sprintf("Convert it with `as.numeric(%s)`.", if (is.factor(value)) "as.character()" else "")
      }
    )
  }
}
