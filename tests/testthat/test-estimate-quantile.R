test_that("the interval is the narrowest whose binomial tails are small enough", {
  for (level in c(0.8, 0.95, 0.9999)) {
    for (p in c(0.1, 0.5, 0.9)) {
      ranks <- c(confint(mc_quantile(500:1, p), level = level))
      misses <- function(ranks) c(pbinom(ranks[1] - 1, 500, p), pbinom(ranks[2] - 1, 500, p, FALSE))
      expect_lte(max(misses(ranks)), (1 - level) / 2)
      expect_gt(min(misses(ranks + c(1, -1))), (1 - level) / 2)
    }
  }
})

test_that("the standard error is sqrt(p (1 - p) / n) over the density", {
  set.seed(1)
  result <- mc_quantile(rexp(1e5), c(0.5, 0.9))
  expect_integral(result, qexp(c(0.5, 0.9)))
  # The width is a sum of as many spacings as the interval has ranks.
  expect_within_se(result$se / sqrt(c(1, 9) / 1e5), 1, 1 / sqrt(3.92 * sqrt(1e5 * c(0.25, 0.09))))
})

test_that("too few draws leave the interval open, and bad input is named", {
  expect_warning(result <- mc_quantile(1:100, 0.99), "368", class = "buffon_too_few_draws")
  expect_identical(confint(result)[[2]], Inf)
  expect_output(print(result), "Inf")
  expect_error(mc_quantile(1:10, 1), "`probs`", class = "buffon_bad_argument")
  expect_error(mc_quantile(diag(2)), "`x`", class = "buffon_bad_argument")
})
