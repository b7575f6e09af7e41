# The generators' constants reach 2^64, beyond what a double holds, so R keeps them in decimal.

# Returns `x` in decimal if it lies from `min` to `max`, or to just below `max` if that is `open`.
# `expr` is how the user wrote it: arithmetic such as 2^61 - 1 is redone without rounding.
check_whole <- function(x, min, max, open = FALSE, expr = NULL, name = deparse(substitute(x))) {
  decimal <- cpp_rng_decimal(whole_as_text(x, expr))
  bounds <- vapply(c(min, max), cpp_rng_decimal, "")
  fits <- nzchar(decimal) && !is_below(decimal, bounds[1]) &&
    (is_below(decimal, bounds[2]) || (!open && decimal == bounds[2]))
  if (!fits) {
    range <- sprintf("a whole number from %s to %s%s", min, if (open) "below " else "", max)
    hint <- "R rounds numbers from 2^53 on. Give a string, such as \"2^61 - 1\", or the digits."
    stop_argument(name, range, x, if (is_number(x) && x >= 2^53 && !nzchar(decimal)) hint)
  }
  decimal
}

whole_as_text <- function(x, expr) {
  if (is.character(x) && length(x) == 1) {
    x
  } else if (!is_number(x) || x != trunc(x) || x < 0) {
    ""
  } else if (x < 2^53) {
    sprintf("%.0f", abs(x))
  } else if (is.call(expr) && !grepl("[0-9]{16}", deparse1(expr))) {
    deparse1(expr)
  } else {
    ""
  }
}

is_below <- function(decimal, other) {
  if (nchar(decimal) != nchar(other)) {
    return(nchar(decimal) < nchar(other))
  }
  differences <- utf8ToInt(decimal) - utf8ToInt(other)
  isTRUE(differences[differences != 0][1] < 0)
}

check_wholes_below <- function(x, modulus, name = deparse(substitute(x))) {
  check_one <- function(i) {
    check_whole(x[[i]], "0", modulus, open = TRUE, name = sprintf("%s[%d]", name, i))
  }
  vapply(seq_along(x), check_one, "")
}

# "2^31 - 1" where that is shorter than the digits.
format_whole <- function(decimal) {
  exponent <- round(log2_of_decimal(decimal))
  for (form in sprintf(c("2^%d", "2^%d - 1"), exponent)) {
    if (exponent > 16 && cpp_rng_decimal(form) == decimal) {
      return(form)
    }
  }
  decimal
}

log2_of_decimal <- function(decimal) {
  log2(as.double(substr(decimal, 1, 17))) + max(nchar(decimal) - 17, 0) * log2(10)
}
