test_that("derived quantities and probabilities match their closed forms", {
  set.seed(1)
  fit <- mcmc_sample(log_gamma_pair, c(a = 1, b = 1), lower = 0, n = 5000, kernel = kernel_rw())
  for (engine in c("native", "r")) {
    f <- function(p, cut) c(product = p["a"] * p["b"], tail = p["a"] > cut)
    estimate <- mcmc_expect(fit, f, cut = 4, engine = engine)
    expect_s3_class(estimate, "mc_estimate")
    expect_named(estimate$estimate, c("product", "tail"))
    expect_within_se(estimate$estimate, c(2, pgamma(4, 3, lower.tail = FALSE)), estimate$se)
    expect_equal(c(estimate$draws[, , 1]), c(fit$draws[, , 1] * fit$draws[, , 2]))
  }
  expect_equal(mcmc_expect(fit, function(b) b)$se, chain_mcse(fit)[["b"]])

  # A new observation that is exponential with rate a, by its probability and by simulation.
  exact <- mcmc_expect(fit, function(a) exp(-a))
  expect_within_se(exact$estimate, 1 / 8, exact$se)
  simulated <- mcmc_expect(fit, function(a) rexp(1, a) > 1, engine = "r")
  expect_within_se(simulated$estimate, 1 / 8, simulated$se)
})

test_that("intervals cover as often as they claim, in spite of autocorrelation", {
  set.seed(1)
  fit <- mcmc_sample(function(x) -x^2 / 2, 0, n = 2000, chains = 200, kernel = kernel_rw(0.7))
  scores <- vapply(1:200, function(chain) {
    fit$draws <- fit$draws[, chain, , drop = FALSE]
    estimate <- mcmc_expect(fit, function(x) x)
    c(estimate$estimate / estimate$se, estimate$estimate * sqrt(2000))
  }, numeric(2))
  coverage <- rowMeans(abs(scores) < 1.96)
  expect_within_se(coverage[1], 0.95, sqrt(0.95 * 0.05 / 200))
  expect_beyond_se(coverage[2], 0.95, sqrt(0.95 * 0.05 / 200))
})

test_that("a list of parameters keeps its form, and bad results are refused", {
  fit <- mcmc_sample(function(z, s) -sum(z^2) - s^2, list(z = c(0, 0), s = 1), n = 50)
  expected <- unname(colMeans(as.matrix(fit)))
  expect_equal(mcmc_expect(fit, function(z) z)$estimate, expected[1:2])
  expect_equal(mcmc_expect(fit, function(p) p$s)$estimate, expected[3])
  expect_error(mcmc_expect(fit, function(s) log(s)), "NaN at the draw", class = "buffon_bad_result")
  expect_warning(mcmc_expect(fit, function(s) s > 100), class = "buffon_undefined_diagnostic")
  expect_error(mcmc_expect(fit$draws, identity), "`fit`")
  expect_error(mcmc_expect(fit, 1), "`f`")
})
