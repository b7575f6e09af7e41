test_that("functions that describe different distributions are found", {
  expect_mismatch <- function(pattern, ...) {
    expect_check(mc_dist_custom(...), "proposal_density", pattern)
  }
  expect_mismatch("`random` draws", function(n) rexp(n, 2), function(x) dexp(x, 0.5, log = TRUE))
  expect_mismatch("`quantile` draws", NULL, \(x) dnorm(x, 0, 4, log = TRUE), \(u) 2 * qnorm(u))
  expect_mismatch("`quantile` does not", function() rnorm(1, 0, 2), quantile = qnorm)
  expect_mismatch("`random` draws", function() rnorm(2), function(x) sum(dnorm(x, 1, log = TRUE)))
  expect_mismatch("`random` draws", rnorm, function(x) dexp(x, log = TRUE))
  expect_mismatch(
    "`random` draws", function(n) rgeom(n, 0.3), function(k) dgeom(k, 0.7, log = TRUE),
    discrete = TRUE
  )
  expect_check(mc_dist_custom(rexp, dexp), "log_scale")
})

test_that("functions that agree pass, and a missing constant is a note", {
  set.seed(1)
  seed <- .Random.seed
  notes <- function(...) mc_check(expect_trusted(mc_dist_custom(...)))$check
  expect_length(notes(rcauchy, function(x) dcauchy(x, log = TRUE), qcauchy), 0)
  expect_length(notes(\(n) rpois(n, 3), \(k) dpois(k, 3, log = TRUE), \(u) qpois(u, 3), TRUE), 0)
  expect_length(notes(quantile = function(u) 1 / u, log_density = function(x) -2 * log(x)), 0)
  expect_identical(notes(rnorm, function(x) -x^2 / 2), "unnormalised")
  expect_identical(.Random.seed, seed)
})

test_that("a mismatch follows the distribution, with or without its record, until it is cured", {
  set.seed(1)
  spread <- 1.5
  log_q <- function(x) dnorm(x, 0, spread, log = TRUE)
  wrong <- expect_check(mc_dist_custom(function(n) rnorm(n, 0, 3), log_q), "proposal_density")
  unrecorded <- structure(wrong, checks = NULL)
  log_normal <- function(x) -x^2 / 2
  expect_identical(mc_check(mc_dist("product", a = unrecorded))$check, "proposal_density")
  expect_check(draw_rejection(log_normal, unrecorded, n = 10), "proposal_density")
  expect_check(draw_conditional(list(x = wrong), n = 10), "proposal_density", "steps\\$x")
  expect_check(mcmc_sample(log_normal, 0, kernel = kernel_independence(wrong)), "proposal_density")
  spread <- 3
  sample <- expect_trusted(draw_rejection(log_normal, wrong, n = 4000))$sample
  expect_within_se(var(sample), 1, error_of_variance(sample))
})
