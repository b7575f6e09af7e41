test_that("n-mle: the bias, the variance and the information", {
  set.seed(1)
  found <- summary(
    mc_study(function(size) 1 / mean(rexp(size, 2)), list(size = c(10, 300)), n = 4000, truth = 2)
  )
  n <- found$size
  expect_measure(found, "bias", 2 / (n - 1))
  expect_beyond_se(found$bias, 0, found$bias_se)
  expect_measure(found, "variance", 4 * n^2 / ((n - 1)^2 * (n - 2)))
  expect_integral(mc_expect(function(x) (1 / 2 - x)^2, mc_dist("exp", 2)), 1 / 2^2)
})

test_that("n-bootstrap: the error's distribution, the bias and the basic interval's coverage", {
  set.seed(1)
  run <- function(n) {
    mc_bootstrap(
      rexp(10, 2), function(x) 1 / mean(x),
      simulate = function(x) rexp(10, 1 / mean(x)), n = n
    )
  }
  long <- run(2e4)
  expect_fit(long$estimate / c(long$replicates), pgamma, qgamma, 10, 10)
  expect_within_se(long$bias, long$estimate / 9, long$bias_mcse)
  # Each end mirrors the opposite quantile of the replicates.
  ends <- c(confint(long, type = "basic")) / long$estimate
  expect_share(pgamma(1 / (2 - ends), 10, 10), c(0.025, 0.975), 2e4)
  exact <- diff(pgamma(2 - 1 / qgamma(c(0.025, 0.975), 10, 10), 10, 10))
  covers <- replicate(300, findInterval(2, confint(run(999), type = "basic")) == 1)
  expect_share(mean(covers), exact, 300)
})
