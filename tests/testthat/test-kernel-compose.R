gibbs_a <- kernel_gibbs(a = function(b) rgamma(1, 5, 1 + b))

test_that("cycles, mixtures and tempering leave the target invariant", {
  expect_invariant(kernel_cycle(gibbs_a, b = kernel_rw(1)))
  expect_invariant(kernel_cycle(gibbs_a, kernel_nuts(0.7, block = "b")))
  expect_invariant(kernel_cycle(kernel_hmc(0.4, 2), kernel_multiplicative(1), a = kernel_slice()))
  expect_invariant(kernel_mixture(gibbs_a, kernel_nuts(), kernel_rw(1), weights = 1:3))
  expect_invariant(kernel_cycle(kernel_mixture(gibbs_a, kernel_rw(1)), b = kernel_componentwise()))
  expect_invariant(kernel_tempered(kernel_rw(0.7), c(1, 1.5, 2.5)), lower = -Inf, chains = 2000)
  expect_invariant(
    kernel_cycle(gibbs_a, b = kernel_tempered(kernel_cycle(kernel_rw(2), kernel_slice()), 1:3))
  )
})

test_that("a mixture picks its kernels by their weights", {
  set.seed(1)
  parts <- list(kernel_gibbs(function() 0), kernel_gibbs(function() 1))
  fit <- mcmc_sample(NULL, 0, kernel = kernel_mixture(parts, weights = c(1, 4)))
  expect_within_se(mean(fit$draws), 0.8, sqrt(0.8 * 0.2 / 4000))
})

test_that("each part tunes itself, and is reported", {
  set.seed(1)
  sd <- c(1e-3, 1e3, 1, 50)
  target <- log_normal_density(1:4, sd, equal_correlation(4, 0.3))
  for (compose in list(kernel_cycle, kernel_mixture)) {
    kernel <- compose(kernel_rw(block = 1), kernel_nuts(block = 2:3), kernel_slice(block = 4))
    fit <- mcmc_sample(target, rep(0, 4), n = 2000, kernel = kernel)
    expect_moments(fit, 1:4, sd)
    expect_equal(lapply(fit$tuning, `[[`, "variables"), list("x[1]", c("x[2]", "x[3]"), "x[4]"))
    # A walk in one dimension is near its best in this range. Untuned, it would accept almost none.
    expect_identical(findInterval(mean(fit$tuning[[1]]$acceptance), c(0.25, 0.6)), 1L)
  }
})

test_that("tempering weighs modes that a random walk cannot cross between", {
  set.seed(1)
  target <- function(x) {
    near <- log(0.3) - sum((x + 10)^2) / 2
    far <- log(0.7 * 4) - 2 * sum((x - 10)^2)
    if (near > far) near else far
  }
  fit <- mcmc_sample(target, c(-10, -10), n = 10000, kernel = kernel_tempered())
  is_far <- fit$draws[, , 1] > 0
  expect_within_se(mean(is_far), 0.7, chain_mcse(is_far))
  expect_lt(chain_mcse(is_far), 0.03)
  expect_lt(max(mcmc_sample(target, c(-10, -10), kernel = kernel_rw(1))$draws), 0)
})

test_that("a tempered block crosses between modes, and leaves the other parameters alone", {
  set.seed(1)
  target <- function(x, y) log(0.3 * dnorm(x, -10) + 0.7 * dnorm(x, 10)) + dnorm(y, log = TRUE)
  run <- function(kernel) mcmc_sample(target, c(x = -10, y = 1), warmup = 300, kernel = kernel)
  is_far <- run(kernel_cycle(x = kernel_tempered(), y = kernel_rw()))$draws[, , "x"] > 0
  expect_within_se(mean(is_far), 0.7, chain_mcse(is_far))
  expect_gt(mean(diff(is_far) != 0), 0.02)
  expect_warning(fit <- run(kernel_tempered(block = "x")), class = "buffon_fixed_parameters")
  expect_true(all(fit$draws[, , "y"] == 1))
})

test_that("tempering survives hot targets that are improper", {
  set.seed(1)
  fit <- mcmc_sample(function(x) -5.5 * log1p(x^2 / 10), 0, n = 3000, kernel = kernel_tempered())
  expect_moments(fit, 0, sqrt(10 / 8))
})

test_that("kernels print, and bad parts are refused", {
  expect_output(
    print(kernel_cycle(gibbs_a, b = kernel_rw())),
    "cycle [Gibbs on a; adaptive random walk on b]",
    fixed = TRUE
  )
  expect_error(kernel_cycle(), "at least a kernel")
  expect_error(kernel_cycle(kernel_rw(), 3), "`..2` must be a kernel")
  expect_error(kernel_mixture(kernel_rw(), kernel_slice(), weights = 1), "`weights`")
  expect_error(kernel_tempered(kernel_cycle(gibbs_a)), "no Gibbs kernel")
  expect_error(kernel_tempered(temperatures = c(2, 4)), "`temperatures`")
})

test_that("a mixture that seldom renews the energy is not taken for a heavy tail", {
  set.seed(1)
  kernel <- kernel_mixture(kernel_nuts(), kernel_rw(), weights = c(1, 19))
  fit <- expect_trusted(mcmc_sample(function(x) -x^2 / 2, 0, n = 4000, kernel = kernel))
  expect_lt(max(energy_bfmi(fit$energy)), MIN_BFMI)
})
