draw_a <- function(b) rgamma(1, 5, 1 + b)
draw_b <- function(a) rgamma(1, 2, a)

test_that("Gibbs leaves the target invariant in either scan, and a wrong conditional does not", {
  expect_invariant(kernel_gibbs(a = draw_a, b = draw_b))
  expect_invariant(kernel_gibbs(a = draw_a, b = draw_b, scan = "random"), target = NULL)
  expect_invariant(kernel_gibbs(a = draw_a, b = draw_b), engine = "r")
  wrong <- kernel_gibbs(a = function(b) rgamma(1, 4, 1 + b), b = draw_b)
  expect_not_invariant(wrong)
})

test_that("all ways of writing the conditionals give the same draws", {
  run <- function(kernel, init = c(a = 1, b = 1), ...) {
    set.seed(1)
    c(sample_briefly(NULL, init, n = 20, warmup = 0, kernel = kernel, ...)$draws)
  }
  expected <- run(kernel_gibbs(a = draw_a, b = draw_b))
  expect_equal(run(kernel_gibbs(list(draw_a, draw_b))), expected)
  expect_equal(run(kernel_gibbs(draw_a, draw_b, block = list("a", 2))), expected)
  whole <- kernel_gibbs(function(p) draw_a(p[[2]]), function(a) draw_b(a[[1]]))
  expect_equal(run(whole), expected)
  expect_equal(run(whole, c(1, 1)), expected)
  expect_equal(run(whole, list(a = 1, b = 1)), expected)
  with_data <- kernel_gibbs(a = function(b, shape) rgamma(1, shape, 1 + b), b = draw_b)
  expect_equal(run(with_data, shape = 5), expected)
})

test_that("a normal mean and variance agree with quadrature", {
  set.seed(1)
  y <- rnorm(12, 3, 2)
  conditionals <- kernel_gibbs(
    mu = function(v) rnorm(1, sum(y) / (v / 4 + 12), sqrt(v / (v / 4 + 12))),
    v = function(mu) 1 / rgamma(1, 3 + 6, 2 + sum((y - mu)^2) / 2)
  )
  fit <- mcmc_sample(NULL, c(mu = 0, v = 1), n = 3000, kernel = conditionals)
  rate <- function(mu) 2 + colSums(outer(y, mu, "-")^2) / 2
  integral <- function(f) {
    integrate(function(mu) f(mu) * dnorm(mu, 0, 2) * (rate(mu) / rate(3))^-9, -Inf, Inf)$value
  }
  means <- c(integral(identity), integral(function(mu) rate(mu) / 8)) / integral(function(mu) 1)
  expect_within_se(apply(fit$draws, 3, mean), means, chain_mcse(fit))
  expect_true(all(is.na(fit$log_density)))
})

test_that("bad conditionals are named", {
  run <- function(..., target = NULL, lower = -Inf) {
    mcmc_sample(target, c(a = 1, b = 1), lower = lower, kernel = kernel_gibbs(...))
  }
  negative <- function(a) -rexp(1)
  expect_error(run(a = function() rexp(1), b = negative, lower = 0), "`conditional of b` drew a")
  expect_error(
    run(a = function() rexp(1), b = negative, target = log_gamma_pair), "no positive density"
  )
  expect_error(run(a = draw_a, c = draw_b), "\"c\"", class = "buffon_unknown_name")
  expect_error(run(draw_a, draw_b, draw_b), "cannot match its 3 functions")
  expect_error(run(a = 1), "`a` must be a function")
  expect_warning(run(a = draw_a), "never moves b", class = "buffon_fixed_parameters")
  expect_error(mcmc_sample(NULL, 1, kernel = kernel_rw()), "`target` must be a function")
})
