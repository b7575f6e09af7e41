test_that("e-kernels: cycles and mixtures keep the target, and a cycle is not reversible", {
  set.seed(1)
  weights <- c(1, 3, 6, 2, 8)
  ring <- diag(5)[c(2:5, 1), ]
  step <- markov_metropolis(weights, 0.7 * ring + 0.3 * t(ring))
  jump <- markov_metropolis(weights)
  kernels <- list(step, jump, (step + jump) / 2, step %*% jump)
  for (P in kernels) expect_equal(c(weights %*% P), weights)
  expect_equal(vapply(kernels, markov_reversible, NA), c(TRUE, TRUE, TRUE, FALSE))

  curved <- function(x, y) -x^2 / 2 - (y - x^2 / 2)^2 / 2
  for (kernel in list(
    kernel_componentwise(), kernel_cycle(x = kernel_slice(), y = kernel_rw()),
    kernel_mixture(kernel_rw(0.5), kernel_rw(2))
  )) {
    fit <- mcmc_sample(curved, c(x = 0, y = 0), kernel = kernel, n = 2e4)
    expect_integral(mcmc_expect(fit, function(x, y) c(x, y)), c(0, 1 / 2))
  }
})

test_that("n-gamma-proposal: the chain and the constant together give the integral", {
  set.seed(1)
  h <- function(x) x * log(x) * exp(-sqrt(x) - x) / (1 + x)
  kernel <- kernel_mh(
    function(x) rgamma(1, 2, scale = x), function(to, from) dgamma(to, 2, scale = from, log = TRUE)
  )
  fit <- mcmc_sample(function(x) abs(h(x)), 2, kernel = kernel, n = 5e4, log = FALSE)
  size <- mc_integrate(function(x) abs(h(x)), 0, Inf)
  expect_integral(size, 0.101461)
  expect_integral(mc_delta(list(mcmc_expect(fit, function(x) sign(h(x))), size), prod), -0.0380240)
})

test_that("n-gibbs: the autocorrelation is rho squared, and five dimensions work", {
  set.seed(1)
  for (rho in c(0.5, 0.99)) {
    expect_within_se(chain_acf(bivngibbs(rho, 5e4)[, 1], 1)[2], rho^2, sqrt((1 - rho^4) / 5e4))
  }
  cov <- stats::toeplitz(0.8^(0:4))
  Q <- solve(cov)
  sweeps <- kernel_gibbs(lapply(1:5, function(j) {
    function(x) rnorm(1, -sum(Q[j, -j] * x[-j]) / Q[j, j], 1 / sqrt(Q[j, j]))
  }))
  fit <- mcmc_sample(NULL, rep(10, 5), kernel = sweeps, n = 5000)
  expect_integral(mcmc_expect(fit, function(x) x[1] * x), cov[1, ])
})

test_that("n-independence: the median is right, and the chain sticks in the tail", {
  set.seed(1)
  expect_chain_mean(indsamp(1e4, 1)$x < 0.414214, 0.5)
  weight <- function(x) exp(x) / (1 + x)^3
  leave <- integrate(function(y) pmin(1, weight(y) / weight(15)) * dexp(y), 0, 50)$value
  expect_share(mean(replicate(400, indsamp(1000, 15)$acc == 0)), (1 - leave)^1000, 400)
})

test_that("n-random-walk-scale: the acceptance rates, and steps shaped by the Hessian", {
  set.seed(1)
  for (k in 1:3) {
    moved <- diff(rwmh(5e4, 0, c(0.3, 3, 30)[k])$x) != 0
    expect_chain_mean(moved, c(0.905214, 0.374334, 0.042379)[k])
  }
  # With the target's own shape, a step of s in two dimensions is accepted at this rate.
  ridge <- log_normal_density(0, c(1, 10), equal_correlation(2, 0.95))
  fit <- mcmc_sample(ridge, c(1, 1), kernel = kernel_rw(2, "hessian"), n = 1e4)
  expect_chain_mean(diff(fit$draws[, , 1]) != 0, 1 - 2 / sqrt(4 + 2^2))
})

test_that("n-multiplicative: both walks find the median, and one mixes better in the tail", {
  set.seed(1)
  heavy <- function(x) if (x > 0) -3 * log1p(x) else -Inf
  run <- function(kernel) {
    expect_check(mcmc_sample(heavy, 1, kernel = kernel, n = 25000), "heavy_tails")$draws
  }
  additive <- run(kernel_rw(1.5))
  multiplicative <- run(kernel_multiplicative(3))
  expect_chain_mean(additive < 0.414214, 0.5)
  expect_chain_mean(multiplicative < 0.414214, 0.5)
  expect_chain_mean(multiplicative > 5, 1 / 36)
  expect_gt(chain_ess(multiplicative, "tail"), 2 * chain_ess(additive, "tail"))
})

test_that("n-hybrid: Metropolis within Gibbs agrees with quadrature", {
  set.seed(1)
  log_posterior <- function(a, b) sum(dgamma(precip, a, b, log = TRUE)) - 0.1 * a - b
  draw_rate <- function(a) rgamma(1, 70 * a + 1, 1 + sum(precip))
  kernel <- kernel_cycle(kernel_gibbs(b = draw_rate), a = kernel_rw())
  fit <- mcmc_sample(log_posterior, c(a = 1, b = 1), kernel = kernel, lower = 0, n = 1e4)
  grid <- expand.grid(a = seq(1, 11, by = 0.1), b = seq(0.02, 0.35, by = 0.003))
  weights <- prop.table(exp(mapply(log_posterior, grid$a, grid$b)))
  expect_integral(mcmc_expect(fit, identity), colSums(weights * grid))
})

test_that("e-hamiltonian: all four samplers are right, and gradients are worth far more", {
  set.seed(1)
  given <- function(other) rnorm(1, 0.98 * other, sqrt(1 - 0.98^2))
  kernels <- list(
    kernel_gibbs(x = function(y) given(y), y = function(x) given(x)), kernel_rw(0.5),
    kernel_hmc(0.15, steps = 15), kernel_nuts()
  )
  ridge <- log_normal_density(0, 1, equal_correlation(2, 0.98))
  sizes <- vapply(kernels, function(kernel) {
    fit <- mcmc_sample(ridge, c(x = 0, y = 0), kernel = kernel, n = 25000)
    expect_integral(mcmc_expect(fit, prod), 0.98)
    chain_ess(fit, "mean")[[1]]
  }, 0)
  # Summing autocorrelations to about lag 200 has a relative error of sqrt(4 * 200 / draws).
  expect_within_se(sizes[1] / (1e5 * (1 - 0.98^2) / (1 + 0.98^2)), 1, sqrt(800 / 1e5))
  expect_gt(min(sizes[3:4]), 10 * max(sizes[1:2]))
})
