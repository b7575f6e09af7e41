PERIOD_FORMAT <- 1L
PERIOD_METHODS <- c(theorem = "theorem", cycle = "cycle finding")

#' The period of a uniform generator
#'
#' Finds after how many steps the generator's state repeats, starting from its current state. It
#' does not advance the generator.
#'
#' Number theory gives the period of every linear congruential and multiply-with-carry generator,
#' whether or not it is the longest possible, and of the Mersenne Twister. It gives that of a
#' quadratic, shift register or lagged Fibonacci generator that meets the conditions for the longest
#' period. For the last two, `m` must be a power of two, and `p` at most 64, even and at most 126,
#' or at most 19937 with 2^p - 1 prime. A combination has the least common multiple of the
#' periods of its parts. Cycle finding, by Brent's method, serves for any generator with a short
#' period.
#'
#' @param rng An [`rng_generator`].
#' @param method A string: `"theorem"`, `"cycle"`, or `"auto"` for a theorem where one applies.
#' @param max_steps A whole number: the longest period, and tail, that cycle finding looks for.
#' @return A list of class `rng_period`, which `as.numeric()` turns into the period:
#'   * `period`: the period as a number, rounded above 2^53 and `Inf` above 2^1024;
#'   * `exact`: the period as a string of digits;
#'   * `tail`: the number of steps before the cycle is reached;
#'   * `method`: `"theorem"` or `"cycle"`;
#'   * `conditions`: a logical vector, named by the conditions for the longest period that a
#'     generator of this kind can have, and empty where there are none;
#'   * `full`: whether they all hold, or `NA` where there are none.
#' @references Knuth (1997), *The Art of Computer Programming*, volume 2, section 3.2. Brent (1994),
#'   On the periods of generalized Fibonacci recurrences, *Mathematics of Computation* 63.
#' @examples
#' rng_period(rng_lcg(a = 13, m = 31))
#' rng_period(rng_lcg(a = 7, c = 3, m = 2^16))
#' rng_period(rng_quadratic(a = 1, b = 0, c = 1, m = 1000003), method = "cycle")
#' @export
rng_period <- function(rng, method = "auto", max_steps = 1e8) {
  check_generator(rng)
  check_choice(method, c("auto", names(PERIOD_METHODS)))
  max_steps <- check_count(max_steps, max = 2^53)

  found <- cpp_rng_period(rng, method, max_steps)
  if (is.null(found) && method == "theorem") {
    stop_buffon(
      "period_unknown", "No theorem gives the period of this generator.",
      "Try `method = \"cycle\"`."
    )
  }
  if (is.null(found)) {
    stop_buffon(
      "period_unknown",
      sprintf("The period, or the tail before it, is longer than %s.", format_count(max_steps)),
      "Raise `max_steps` to look further."
    )
  }
  structure(class = "rng_period", list(
    period = if (nchar(found$exact) > 309) Inf else as.double(found$exact),
    exact = found$exact, tail = found$tail, method = found$method, conditions = found$conditions,
    full = if (length(found$conditions) > 0) all(found$conditions) else NA, format = PERIOD_FORMAT
  ))
}

#' @export
as.double.rng_period <- function(x, ...) {
  check_fields(check_format(x, PERIOD_FORMAT), "x", period = numeric_of(1))$period
}

#' @export
print.rng_period <- function(x, ...) {
  check_format(x, PERIOD_FORMAT)
  power <- sprintf("about 2^%s", format(round(log2_of_decimal(x$exact), 1)))
  size <- if (x$period < 1e6) {
    x$exact
  } else if (nchar(x$exact) <= 40) {
    sprintf("%s (%s)", x$exact, power)
  } else {
    power
  }
  cat(
    "Period ", size, if (x$tail > 0) paste(", after a tail of", format_count(x$tail)),
    ", by ", PERIOD_METHODS[[x$method]], "\n",
    sep = ""
  )
  if (!is.na(x$full)) {
    cat("Conditions for the longest period:\n")
    cat(sprintf("  %s  %s\n", ifelse(x$conditions, "yes", "NO "), names(x$conditions)), sep = "")
  }
  invisible(x)
}
