flat <- function(x) 0

test_that("every form of a chain gives the error of a chain", {
  skip_if_not_installed("coda")
  skip_if_not_installed("posterior")
  set.seed(1)
  x <- ar1_array(2000, 2, c(a = 0.8))
  draws <- posterior::as_draws_array(x)
  frame <- data.frame(a = c(x), .chain = rep(1:2, each = 2000), .iteration = 1:2000)
  shuffled <- sample(4000)
  forms <- list(
    x, list(x[, 1, ], x[, 2, ]), frame[shuffled, ], as.matrix(frame)[shuffled, ],
    coda::mcmc.list(coda::mcmc(x[, 1, ]), coda::mcmc(x[, 2, ])), draws, draws[sample(2000), , ],
    posterior::as_draws_df(draws)[shuffled, ], posterior::as_draws_list(draws),
    posterior::as_draws_matrix(draws), posterior::as_draws_rvars(draws),
    posterior::as_draws_rvars(draws)$a
  )
  se <- unname(chain_mcse(x))
  median_se <- mc_quantile(x)$se
  for (form in forms) {
    found <- c(
      mc_expect(identity, form)$se, mcmc_expect(form, identity)$se,
      mc_reweight(form, flat, flat)$se, chain_mcse(form)
    )
    expect_equal(unname(found), rep(se, 4))
    expect_equal(mc_quantile(form)$se, median_se)
  }
  one <- c(x)
  stacked <- posterior::as_draws_matrix(x)[shuffled, ]
  forms <- list(one, cbind(one), ts(one), coda::mcmc(one), stacked)
  for (form in forms) expect_equal(unname(mc_expect(identity, form)$se), chain_mcse(one))
  expect_identical(mc_check(mc_expect(identity, one))$check, "autocorrelated")
  expect_equal(mc_expect(identity, sort(one))$se, sd(one) / sqrt(4000))

  weights <- mc_reweight(frame[shuffled, ], flat, \(a) a / 9)$weights
  expect_equal(weights, prop.table(exp(frame$a[shuffled] / 9)))
})

test_that("a fit and its conversions give the same estimates", {
  set.seed(1)
  fit <- mcmc_sample(function(a, b) -a^2 / 2 - (b - 10)^2 / 2, c(a = 0, b = 10))
  for (form in list(fit, as.array(fit), as.data.frame(fit))) {
    expect_equal(mc_expect(identity, form)$se, chain_mcse(fit))
  }
  expect_equal(expect_silent(chain_summary(as.matrix(fit)))[1:6], chain_summary(fit)[1:6])
  expect_check(mc_expect(function(b) b, fit), "whole_draw")
})

test_that("weights are used, or refused", {
  set.seed(1)
  z <- rnorm(1e4)
  weighted <- data.frame(z, .log_weight = z / 2)
  expect_integral(mc_expect(identity, weighted), c(z = 0.5))
  expect_equal(mc_expect(identity, weighted)$estimate[[1]], weighted.mean(z, exp(z / 2)))
  expect_equal(mcmc_expect(weighted, identity)$estimate, weighted.mean(z, exp(z / 2)))
  expect_integral(mc_quantile(weighted, c(0.5, 0.9)), qnorm(c(0.5, 0.9), 0.5))
  back <- mc_reweight(weighted, mc_dist("norm", 0.5), mc_dist("norm", 0.2))
  expect_integral(back, c(z = 0.2))
  expect_within_se(back$log_z, 0, back$log_z_se)
  expect_check(mc_expect(identity, data.frame(z, .log_weight = 5 * z)), "heavy_tails")
  expect_check(chain_ess(weighted), "ignored_weights")
  expect_refused(mc_expect(identity, data.frame(z, .log_weight = NA)), "log_weight")
})

test_that("the quantiles of chains and of weighted draws have honest intervals", {
  median_of <- function(x) suppressWarnings(mc_quantile(x))
  expect_coverage(function() median_of(ts(ar1_chains(1500, 1, 0.8))), 0)
  expect_coverage(function() median_of(cbind(z = z <- rnorm(500), .log_weight = z / 2)), 0.5)
})

test_that("a chain that is too short for its mean or its tail warns", {
  set.seed(1)
  expect_check(mc_expect(identity, cumsum(rnorm(2000))), "low_ess")
  expect_check(mc_quantile(ts(ar1_chains(4000, 1, 0.9)), 0.999), "too_few_draws")
  expect_check(mc_expect(function(x) x > 9, rnorm(100)), "no_variation")
})
