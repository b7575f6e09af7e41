test_that("HMC and NUTS leave a skewed, correlated target invariant", {
  expect_invariant(kernel_nuts())
  expect_invariant(kernel_nuts(0.8))
  expect_invariant(kernel_nuts(0.6, metric = matrix(c(0.4, -0.3, -0.3, 1), 2), max_depth = 2))
  expect_invariant(kernel_nuts(0.3), lower = -Inf)
  expect_invariant(kernel_hmc(0.5, steps = 3))
})

test_that("the test of invariance notices a missing Jacobian", {
  cancelled <- function(p) log_gamma_pair(p) - sum(log(p))
  expect_not_invariant(kernel_nuts(), cancelled)
  expect_not_invariant(kernel_hmc(0.5, steps = 3), cancelled)
})

test_that("short steps conserve energy, so every transform has the right gradient", {
  set.seed(1)
  density <- function(p) p[1]^2 * (-p[2])^3 * (p[3] - 1) * (4 - p[3])^4 * exp(p[2] - p[1] - p[4]^2)
  fit <- sample_briefly(
    density, c(1, -1, 2, 0),
    lower = c(0, -Inf, 1, -Inf), upper = c(Inf, 0, 4, Inf), log = FALSE,
    n = 20, warmup = 0, kernel = kernel_hmc(0.01, steps = 100)
  )
  expect_gt(min(fit$acceptance), 0.999)
})

test_that("NUTS needs no tuning for strong correlation, unequal scales and a far start", {
  set.seed(1)
  sd <- 10^seq(-6, 6, length.out = 7)
  mean <- 1e4 * sd * c(1, -1, 1, 1, -1, 1, -1)
  target <- log_normal_density(mean, sd, equal_correlation(7, 0.99999))
  fit <- mcmc_sample(target, rep(1, 7), kernel = kernel_nuts())
  expect_moments(fit, mean, sd)
  expect_gt(min(chain_ess(fit)), 3000)
  expect_equal(fit$divergences + fit$max_depth_hits, rep(0, 4))
  expect_match(fit$method, "dense metric")
})

test_that("a regression on raw calendar years matches its closed form", {
  set.seed(1)
  year <- 1991:2020
  y <- 3e6 + 2e4 * (year - 2000) + rnorm(30, sd = 5e4)
  target <- function(b, sigma) sum(dnorm(y, b[1] + b[2] * year, sigma, log = TRUE)) - log(sigma)
  fit <- mcmc_sample(
    target, list(b = c(0, 0), sigma = 1),
    lower = c(sigma = 0), kernel = kernel_nuts()
  )
  least_squares <- summary(lm(y ~ year))$coefficients
  fit$draws <- fit$draws[, , 1:2]
  expect_moments(fit, least_squares[, 1], least_squares[, 2] * sqrt(28 / 26))
})

test_that("the metric is diagonal on request, and where warm-up is too short for a dense one", {
  set.seed(1)
  sd <- 2^(1:12)
  target <- function(x) -sum((x / sd)^2) / 2
  fit <- mcmc_sample(target, rep(0, 12), n = 500, warmup = 50, kernel = kernel_nuts())
  expect_match(fit$method, "diagonal metric")
  expect_moments(fit, 0, sd)
  expect_moments(mcmc_sample(target, rep(0, 12), kernel = kernel_hmc(metric = "diagonal")), 0, sd)
})

test_that("the energy is the negative log density plus half a chi-square", {
  set.seed(1)
  fit <- mcmc_sample(function(x) -sum(x^2) / 2, c(0, 0, 0), kernel = kernel_nuts())
  kinetic <- fit$energy + fit$log_density
  expect_gte(min(kinetic), 0)
  expect_within_se(mean(kinetic), 1.5, chain_mcse(kinetic))
})

test_that("divergences and deep trees are reported, and a boundary is no divergence", {
  set.seed(1)
  funnel <- function(v, x) dnorm(v, 0, 3, log = TRUE) + sum(dnorm(x, 0, exp(v / 2), log = TRUE))
  expect_warning(
    fit <- mcmc_sample(funnel, list(v = 0, x = 1), kernel = kernel_nuts(target_acceptance = 0.5)),
    class = "buffon_divergences"
  )
  expect_gt(sum(fit$divergences), 20)
  fit <- sample_briefly(function(x) -x^2, 0, n = 50, kernel = kernel_nuts(1e-6, max_depth = 3))
  expect_equal(fit$max_depth_hits, rep(50, 4))
  fit <- mcmc_sample(function(x) if (x < 0) -Inf else -x, 1, n = 2000, kernel = kernel_nuts())
  expect_moments(fit, 1, 1)
  expect_equal(fit$divergences, rep(0, 4))
})

test_that("NUTS is exact and mixes well where the density is high at a boundary", {
  set.seed(1)
  shapes <- c(2, 3, 1) # a Dirichlet distribution, whose last part is implied
  target <- function(p) if (min(p) <= 0 || sum(p) >= 1) -Inf else log(p[1]) + 2 * log(p[2])
  mean <- shapes[1:2] / 6
  for (kernel in list(kernel_nuts(), kernel_nuts(0.1, max_depth = 4), kernel_hmc(0.04, 4))) {
    fit <- mcmc_sample(target, c(0.3, 0.3), n = 25000, kernel = kernel)
    expect_moments(fit, mean, sqrt(mean * (1 - mean) / 7))
    expect_within_se(mean(fit$draws) * 2, 5 / 6, chain_mcse(fit$draws[, , 1] + fit$draws[, , 2]))
  }
  expect_gt(min(chain_ess(mcmc_sample(target, c(0.3, 0.3), lower = 0, upper = 1))), 600)
})

test_that("chains are not dispersed to starts that a step of fixed size cannot leave", {
  set.seed(1)
  target <- function(p) if (min(p) <= 0 || sum(p) >= 1) -Inf else log(p[1]) + 2 * log(p[2])
  for (kernel in list(kernel_nuts(0.1, max_depth = 4), kernel_hmc(0.04, 4))) {
    fit <- mcmc_sample(target, c(0.3, 0.3), n = 200, warmup = 0, chains = 600, kernel = kernel)
    # Starts that were not tried would leave 1.5% to 3% of the chains stuck.
    expect_lt(sum(apply(fit$draws[, , 1], 2, sd) == 0), 3)
  }
})

test_that("a chain can start at a cusp", {
  set.seed(1)
  fit <- mcmc_sample(function(x) -sqrt(sum(x^2)), c(0, 0), kernel = kernel_nuts())
  expect_moments(fit, 0, sqrt(3))
})

test_that("bad options are refused by name", {
  expect_error(kernel_nuts(step_size = 0), "`step_size`")
  expect_error(kernel_nuts(metric = "full"), "`metric`")
  expect_error(kernel_nuts(metric = matrix(1, 2, 2)), "`metric` must be positive definite")
  expect_error(kernel_nuts(target_acceptance = 1), "`target_acceptance`")
  expect_error(kernel_nuts(max_depth = 100), "`max_depth`")
  expect_error(kernel_hmc(steps = 0), "`steps`")
})
