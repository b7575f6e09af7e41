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
  expect_equal(mcmc_expect(fit, function(a) a)$se, chain_mcse(fit)[["a"]])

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
    estimate <- short_run(mcmc_expect(fit$draws[, chain, , drop = FALSE], function(x) x))
    c(estimate$estimate / estimate$se, estimate$estimate * sqrt(2000))
  }, numeric(2))
  coverage <- rowMeans(abs(scores) < 1.96)
  expect_within_se(coverage[1], 0.95, sqrt(0.95 * 0.05 / 200))
  expect_beyond_se(coverage[2], 0.95, sqrt(0.95 * 0.05 / 200))
})

test_that("a list of parameters keeps its form, and bad results are refused", {
  set.seed(1)
  fit <- mcmc_sample(function(z, s) -sum(z^2) - s^2, list(z = c(0, 0), s = 1))
  expected <- unname(colMeans(as.matrix(fit)))
  expect_equal(mcmc_expect(fit, function(z) z)$estimate, expected[1:2])
  expect_equal(mcmc_expect(fit, function(p) p$s)$estimate, expected[3])
  expect_error(mcmc_expect(fit, function(s) log(s)), "NaN at the draw", class = "buffon_bad_result")
  expect_warning(mcmc_expect(fit, function(s) s > 100), class = "buffon_undefined_diagnostic")
  expect_error(mcmc_expect("draws", identity), "`fit`")
  expect_error(mcmc_expect(fit, 1), "`f`")
})

test_that("a mean that a few draws dominate warns, and so does one from a bad fit", {
  set.seed(1)
  fit <- mcmc_sample(function(x) -x^2 / 2, 0)
  expect_check(mcmc_expect(fit, function(x) exp(4 * x)), "heavy_tails")
  variance <- expect_trusted(mcmc_expect(fit, function(x) x^2))
  expect_within_se(variance$estimate, 1, variance$se)
  third <- sort(fit$draws, decreasing = TRUE)[3]
  expect_check(mcmc_expect(fit, function(x) x >= third), "too_few_draws")

  apart <- suppressWarnings(mcmc_sample(
    function(x) log(dnorm(x) + dnorm(x, 30)), list(0, 0, 30, 30), kernel = kernel_rw(1)
  ))
  inherited <- expect_check(mcmc_expect(apart, identity), mc_check(apart)$check[1])
  expect_identical(mc_check(inherited)$message[1], mc_check(apart)$message[1])
})

test_that("the columns of other packages' draws become vectors and matrices", {
  set.seed(1)
  names <- c("mu", "z[1]", "z[2]", "L[1,1]", "L[2,1]", "L[1,2]", "L[2,2]")
  draws <- matrix(rnorm(7000), 1000, dimnames = list(NULL, names))
  means <- unname(colMeans(draws))
  found <- mcmc_expect(draws, function(z, L) c(z[2], L[1, 2])) # nolint: object_name_linter.
  expect_equal(found$estimate, means[c(3, 6)])
  expect_equal(mcmc_expect(draws, function(p) p[["z[1]"]])$estimate, means[2])
  expect_refused(mcmc_expect(draws[, 3:1], function(z) z), "in order")
})

test_that("only a function that draws advances the generator", {
  set.seed(1)
  draws <- rnorm(1000)
  before <- .Random.seed
  mcmc_expect(draws, identity)
  expect_identical(.Random.seed, before)
  noisy <- function() mcmc_expect(draws, function(x) x + runif(1), engine = "r")$estimate
  expect_false(noisy() == noisy())
})
