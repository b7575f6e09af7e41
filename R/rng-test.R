#' Empirical tests of a uniform generator
#'
#' Tests whether numbers behave as independent uniforms. Each test sizes its classes to the amount
#' of numbers, so more numbers find finer faults.
#'
#' * `"ks"`: the Kolmogorov-Smirnov distance from the uniform distribution function.
#' * `"chisq"`: Pearson's statistic for `d`-tuples that do not overlap, in equal cubes that expect
#'   at least 10 tuples each.
#' * `"monkey"`: the numbers are read as letters, and the two-letter words that never occur are
#'   counted. Each word is expected about twice.
#' * `"runs"`: the number of ascending and descending runs.
#' * `"gap"`: Pearson's statistic for the gaps between numbers below 1/4.
#' * `"birthday"`: each triple is a birthday in a very long year, and the spacings between
#'   neighbouring birthdays that repeat are counted. Lattices fail this soonest.
#'
#' @param x An [`rng_generator`], which advances by `n` steps, or a numeric vector of at least 10
#'   numbers from 0 to 1.
#' @param n A whole number: how many numbers to take from a generator.
#' @param tests A character vector: which of the tests to run.
#' @param d A vector of whole numbers from 1 to 20: the lengths of the tuples for `"chisq"`.
#' @param level A number between 0 and 1: the probability that a perfect generator fails a test.
#' @return A data frame with a row for each test:
#'   * `test`: its name;
#'   * `statistic`: its statistic;
#'   * `p_value`: uniform for a perfect generator. It is one-sided for `"ks"`, `"chisq"` and
#'     `"gap"`, where a value near 1 means numbers that are too even to be random;
#'   * `passed`: whether the statistic is in neither tail of probability `level / 2`;
#'   * `detail`: the classes used, or why the other fields are `NA`.
#' @references Knuth (1997), *The Art of Computer Programming*, volume 2, section 3.3. Marsaglia and
#'   Zaman (1993), Monkey tests for random number generators, *Computers and Mathematics with
#'   Applications* 26.
#' @examples
#' rng_test(rng_lcg(a = 65539, m = 2^31), n = 1e5)
#' rng_test(runif(1e4), tests = c("ks", "runs"))
#' @export
rng_test <- function(x, n = 1e6, tests = c("ks", "chisq", "monkey", "runs", "gap", "birthday"),
                     d = 1:3, level = 0.001) {
  if (length(tests) == 0) stop_argument("tests", "the names of one or more tests", tests)
  for (test in tests) check_choice(test, eval(formals()$tests), "tests")
  d <- check_dimensions(d, 1, 20)
  level <- check_level(level)
  n <- check_count(n, 10, MAX_HELD)
  u <- if (inherits(x, "rng_generator")) rng_next(x, n) else check_uniforms(x)

  # The chi-square test needs at least 8 classes: with fewer, the counts are too often all equal.
  chisq <- function(d) if_enough(u, 10 * d * ceiling(8^(1 / d) - 1e-9)^d, tuple_test, d)
  run <- function(test) {
    switch(test,
      ks = list(ks = kolmogorov_test(u)),
      chisq = stats::setNames(lapply(d, chisq), sprintf("chisq, d = %d", d)),
      monkey = list(monkey = if_enough(u, 1000, monkey_test)),
      runs = list(runs = if_enough(u, 30, runs_test)),
      gap = list(gap = if_enough(u, 400, gap_test)),
      birthday = list(birthday = if_enough(u, 3000, birthday_test))
    )
  }
  outcomes <- do.call(c, lapply(unname(tests), run))
  field <- function(name, type) unname(vapply(outcomes, `[[`, type, name))
  upper_tail <- field("upper_tail", 0)
  both_tails <- 2 * pmin(upper_tail, field("lower_tail", 0))
  data.frame(
    test = names(outcomes), statistic = field("statistic", 0),
    p_value = ifelse(field("two_sided", NA), both_tails, upper_tail),
    passed = both_tails > level, detail = field("detail", "")
  )
}

check_uniforms <- function(x) {
  if (max(NROW(x), length(x)) < 10) stop_argument("x", "a generator or 10 or more numbers", x)
  x <- check_numbers(drop_dim(x), name = "x")
  outside <- which(x < 0 | x > 1)[1]
  if (!is.na(outside)) stop_argument(sprintf("x[%d]", outside), "from 0 to 1", x[[outside]])
  x
}

# `cdf(lower_tail)` gives the probability on one side of the statistic.
test_outcome <- function(statistic, cdf, detail = "", two_sided = FALSE) {
  list(
    statistic = statistic, lower_tail = cdf(TRUE), upper_tail = cdf(FALSE), detail = detail,
    two_sided = two_sided
  )
}

# Runs `test` if there are enough numbers for it.
if_enough <- function(u, needed, test, ...) {
  if (length(u) >= needed) {
    return(test(u, ...))
  }
  test_outcome(NA_real_, function(lower) NA_real_, paste("needs", format_count(needed), "numbers"))
}

chi_square_outcome <- function(statistic, classes) {
  cdf <- function(lower) stats::pchisq(statistic, classes - 1, lower.tail = lower)
  test_outcome(statistic, cdf, paste(format_count(classes), "classes"))
}

normal_outcome <- function(statistic, mean, variance) {
  cdf <- function(lower) stats::pnorm(statistic, mean, sqrt(variance), lower.tail = lower)
  test_outcome(statistic, cdf, paste("expected", format_count(round(mean))), two_sided = TRUE)
}

# Uses Kolmogorov's limiting distribution with the scaling of Stephens (1970). Each tail has its own
# series, which converges fast where that tail is small.
kolmogorov_test <- function(u) {
  distance <- cpp_rng_statistic(u, "ks")
  z <- distance * (sqrt(length(u)) + 0.12 + 0.11 / sqrt(length(u)))
  k <- 1:10
  small_tail <- if (z < 1) {
    sqrt(2 * pi) / z * sum(exp(-((2 * k - 1) * pi / z)^2 / 8))
  } else {
    2 * sum((-1)^(k - 1) * exp(-2 * (k * z)^2))
  }
  test_outcome(distance, function(lower) if (lower == (z < 1)) small_tail else 1 - small_tail)
}

tuple_test <- function(u, d) {
  side <- floor((length(u) %/% d / 10)^(1 / d) + 1e-9)
  if (d == 1) side <- min(side, 1024) # More classes would hide a smooth bias in noise.
  chi_square_outcome(cpp_rng_statistic(u, "chisq", side, d), side^d)
}

monkey_test <- function(u) {
  alphabet <- floor(sqrt(length(u) / 2))
  rate <- (length(u) - 1) / alphabet^2
  # This variance ignores that the words overlap, which matters less as the alphabet grows.
  variance <- alphabet^2 * exp(-rate) * (1 - (1 + rate) * exp(-rate))
  mean <- expected_missing_words(length(u), alphabet)
  normal_outcome(cpp_rng_statistic(u, "monkey", alphabet), mean, variance)
}

# The probability that n letters avoid a word obeys q(n) = first * q(n - 1) + second * q(n - 2),
# with q(0) = q(1) = 1. The coefficients depend on whether the word's two letters are the same.
expected_missing_words <- function(n, alphabet) {
  avoids <- function(first, second) {
    roots <- (first + c(1, -1) * sqrt(first^2 + 4 * second)) / 2
    sum(c(1 - roots[2], roots[1] - 1) * roots^n) / (roots[1] - roots[2])
  }
  p <- 1 / alphabet
  alphabet * (alphabet - 1) * avoids(1, -p^2) + alphabet * avoids(1 - p, p * (1 - p))
}

runs_test <- function(u) {
  n <- length(u)
  normal_outcome(cpp_rng_statistic(u, "runs"), (2 * n - 1) / 3, (16 * n - 29) / 90)
}

gap_test <- function(u, limit = 1 / 4) {
  longest <- floor(log(10 / (length(u) * limit^2), 1 - limit))
  counts <- cpp_rng_statistic(u, "gap", longest, limit = limit)
  expected <- sum(counts) * c(rep(limit, longest), 1) * (1 - limit)^(0:longest)
  chi_square_outcome(sum((counts - expected)^2 / expected), longest + 1)
}

# Among b birthdays in a year of k days, the repeats are nearly Poisson with mean b^3 / (4 k).
birthday_test <- function(u) {
  birthdays <- min(length(u) %/% 3, 1e7)
  side <- floor(birthdays / (4 * sqrt(birthdays))^(1 / 3))
  first_order <- (birthdays / side)^3 / 4
  mean <- first_order * (1 - 8 * first_order / (9 * birthdays))
  repeats <- cpp_rng_statistic(u[seq_len(3 * birthdays)], "birthday", side)
  mid_cdf <- function(lower) mean(stats::ppois(repeats - 0:1, mean, lower.tail = lower))
  test_outcome(repeats, mid_cdf, paste("expected", format_count(round(mean))), two_sided = TRUE)
}
