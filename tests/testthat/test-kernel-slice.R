test_that("slice sampling leaves the target invariant, however few steps out it may take", {
  expect_invariant(kernel_slice())
  expect_invariant(kernel_slice(c(0.3, 2), max_steps = 3), lower = -Inf)
  expect_not_invariant(kernel_slice(), function(p) log_gamma_pair(p) - sum(log(p)))
})

test_that("widths adapt to any scale", {
  set.seed(1)
  mean <- c(1, -3e7)
  sd <- c(1e-6, 1e6)
  fit <- mcmc_sample(log_normal_density(mean, sd, diag(2)), c(0, 0), kernel = kernel_slice())
  expect_moments(fit, mean, sd)
  expect_gt(min(chain_ess(fit)), 2500)
  expect_equal(fit$acceptance, rep(1, 4))
})
