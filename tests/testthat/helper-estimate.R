oscillating <- function(x) x * sin(1 / cos(log(x + 1)))^2

# `digits` is the number of correct digits in a published value.
expect_integral <- function(result, truth, digits = Inf) {
  expect_within_se(result$estimate, truth, result$se + abs(truth) * 10^-digits)
}

# The variance for one draw, within four standard errors of a sample variance of that kurtosis.
expect_draw_variance <- function(result, variance, kurtosis) {
  expect_within_se(result$n * result$se^2 / variance, 1, sqrt((kurtosis - 1) / result$n))
}

# The fraction of seeded runs whose 95% interval holds the truth.
coverage_of <- function(run, truth, times) {
  mean(vapply(seq_len(times), function(seed) {
    interval <- confint(
      withr::with_seed(seed, suppressWarnings(run(), classes = "buffon_heavy_tails"))
    )
    interval[1] <= truth && truth <= interval[2]
  }, NA))
}

expect_coverage <- function(run, truth, times = 200) {
  # The count of misses is too small to be normal, so its binomial tail is turned into a z-score.
  misses <- round(times * (1 - coverage_of(run, truth, times)))
  expect_within_se(qnorm(pbinom(misses, times, 0.05) - dbinom(misses, times, 0.05) / 2), 0, 1)
}
