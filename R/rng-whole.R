# The generators' constants reach 2^64, beyond what a double holds, so R keeps them as strings.

# Returns `x` as a decimal string if it lies from `min` to `max`. `open` excludes `max`. `expr` is
# the expression that the user wrote, so that C++ can evaluate 2^61 - 1 without rounding.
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

# Neither number has leading zeros, so the shorter one is smaller.
is_below <- function(decimal, other) {
  if (nchar(decimal) == nchar(other)) decimal < other else nchar(decimal) < nchar(other)
}

# Writes a large number as "2^k" or "2^k - 1" if it has that form.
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
