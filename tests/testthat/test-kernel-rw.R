test_that("random walks leave a skewed, correlated target invariant", {
  expect_invariant(kernel_rw(0.7))
  expect_invariant(kernel_rw(), lower = -Inf)
  expect_invariant(kernel_rw(c(0.5, 1), steps = "t", df = 3))
  expect_invariant(kernel_rw(1, steps = "uniform"))
  expect_invariant(kernel_rw(cov = matrix(c(0.4, -0.3, -0.3, 1), 2)))
  expect_invariant(kernel_rw(cov = "hessian"))
  expect_invariant(kernel_multiplicative(0.7), lower = -Inf)
  expect_invariant(kernel_componentwise(c(1, 1.5)))
  expect_invariant(kernel_componentwise(1, scan = "random"), steps = 10)
})

test_that("the test of invariance notices a missing Jacobian or Hastings term", {
  # Both terms are log(a b), so this target cancels them.
  cancelled <- function(p) log_gamma_pair(p) - sum(log(p))
  expect_not_invariant(kernel_rw(0.7), cancelled)
  expect_not_invariant(kernel_multiplicative(0.7), cancelled, lower = -Inf)
})

test_that("acceptance on a normal target is that of the closed form", {
  set.seed(1)
  for (scale in c(0.3, 3, 30)) {
    fit <- sample_briefly(function(x) -x^2 / 2, 0, n = 500, chains = 40, kernel = kernel_rw(scale))
    expect_within_se(mean(fit$acceptance), 2 / pi * atan(2 / scale), sd(fit$acceptance) / sqrt(40))
  }
})

test_that("every proposal and acceptance can be replayed in R", {
  proposals <- list()
  target <- function(p) {
    proposals[[length(proposals) + 1]] <<- p
    log_gamma_pair(p)
  }
  set.seed(1)
  fit <- sample_briefly(
    target, c(2, 1),
    n = 300, chains = 1, warmup = 0, kernel = kernel_rw(1), engine = "r"
  )
  proposals <- do.call(rbind, proposals[2 + 1:300]) # after the example and the start
  after <- unname(fit$draws[, 1, ])
  before <- rbind(c(2, 1), after[-300, ])
  is_accepted <- rowSums(after != before) > 0
  gain <- apply(proposals, 1, log_gamma_pair) - apply(before, 1, log_gamma_pair)
  expect_equal(after[is_accepted, ], proposals[is_accepted, ])
  expect_true(all(is_accepted[gain > 0]))
  expect_equal(fit$acceptance, mean(is_accepted))
  probability <- pmin(exp(gain), 1)
  expect_within_se(sum(is_accepted), sum(probability), sqrt(sum(probability * (1 - probability))))
  expect_equal(c(fit$log_density), apply(after, 1, log_gamma_pair))
})

test_that("steps have the distribution that was asked for", {
  steps_of <- function(kernel) {
    set.seed(1)
    almost_flat <- function(x) -1 - 1e-12 * sum(x^2)
    fit <- sample_briefly(almost_flat, c(0, 0), n = 4000, chains = 1, warmup = 0, kernel = kernel)
    diff(fit$draws[, 1, ])
  }
  p_value <- function(...) stats::ks.test(...)$p.value
  expect_gt(p_value(steps_of(kernel_rw(c(1, 5)))[, 2], "pnorm", sd = 5), 1e-4)
  expect_gt(p_value(steps_of(kernel_rw(2, steps = "uniform")), "punif", -2, 2), 1e-4)
  student <- steps_of(kernel_rw(2, steps = "t", df = 2))[, 1] / 2
  expect_gt(p_value(student, "pt", 2), 1e-4)
  expect_lt(p_value(student, "pnorm"), 1e-4)
  cov <- matrix(c(4, -3, -3, 9), 2)
  whitened <- steps_of(kernel_rw(c(1, 2), cov)) %*% solve(chol(cov * outer(1:2, 1:2)))
  expect_gt(p_value(rowSums(whitened^2), "pchisq", 2), 1e-4)
})

test_that("the Hessian gives the covariance of a normal target, from afar and at any scale", {
  sd <- c(1e-6, 1, 1e6)
  target <- log_normal_density(c(1e-3, -50, 2e7), sd, equal_correlation(3, 0.99))
  fit <- sample_briefly(target, c(0, 0, 0), n = 1, warmup = 0, kernel = kernel_rw(cov = "hessian"))
  expect_equal(fit$tuning[[1]]$scales / sd, matrix(1, 3, 4), tolerance = 1e-4)
  expect_error(
    mcmc_sample(function(x) -x[1]^2, c(0, 0), kernel = kernel_rw(cov = "hessian")),
    class = "buffon_no_mode"
  )
})

test_that("adaptation copes with unequal scales, strong correlation and a far start", {
  set.seed(1)
  mean <- c(1, -3e7, 40)
  sd <- c(1e-6, 1e6, 1)
  target <- log_normal_density(mean, sd, equal_correlation(3, 0.9995))
  fit <- mcmc_sample(target, c(0, 0, 0), n = 2000, kernel = kernel_rw())
  expect_moments(fit, mean, sd)
  expect_gt(min(chain_ess(fit)), 400)
  apart <- log_normal_density(mean, sd, diag(3))
  expect_moments(mcmc_sample(apart, c(0, 0, 0), kernel = kernel_componentwise()), mean, sd)
})

test_that("adaptation learns a covariance where there is no Hessian", {
  set.seed(1)
  strip <- function(x) if (abs(x[1]) < 100 && abs(x[2] - x[1]) < 1) -1 else -Inf
  fit <- mcmc_sample(strip, c(0, 0), n = 2000, warmup = 2000, kernel = kernel_rw())
  expect_moments(fit, 0, sqrt(c(1e4, 1e4 + 1) / 3))
  expect_gt(min(chain_ess(fit)), 300)
})

test_that("a multiplicative walk keeps signs and handles a heavy tail", {
  set.seed(1)
  target <- function(x) -3 * sum(log1p(abs(x)))
  fit <- suppressWarnings(
    mcmc_sample(target, c(1, -15), n = 3000, kernel = kernel_multiplicative()),
    classes = "buffon_heavy_tails"
  )
  expect_true(all(fit$draws[, , 1] > 0 & fit$draws[, , 2] < 0))
  below_median <- abs(fit$draws) < sqrt(2) - 1
  expect_within_se(apply(below_median, 3, mean), 0.5, chain_mcse(below_median))
  expect_error(mcmc_sample(target, 0, kernel = kernel_multiplicative()), class = "buffon_bad_start")
})

test_that("a continued multiplicative walk keeps a negative sign", {
  run <- function(n) {
    set.seed(1)
    sample_briefly(function(x) -sum(x^2), c(-1, 1, -2), n = n, kernel = kernel_multiplicative())
  }
  continued <- continue_briefly(run(20), 20)$draws
  expect_identical(continued, run(40)$draws)
  expect_true(all(continued[, , c(1, 3)] < 0))
})

test_that("bad options are refused by name", {
  expect_error(kernel_rw(cov = matrix(1, 2, 2)), "`cov` must be positive definite")
  expect_error(kernel_rw(cov = matrix(c(1, 0, 0.5, 1), 2)), "`cov` must be symmetric")
  expect_error(kernel_rw(cov = 1:2), "`cov` must be a square matrix")
  expect_error(kernel_rw(c(1, 0)), "`scale` must be positive")
  expect_error(kernel_rw(steps = "cauchy"), "`steps`")
  expect_error(kernel_rw(block = 0.5), "`block`")
  expect_s3_class(kernel_rw(cov = diag(c(1e-12, 1e12))), "mcmc_kernel")
  run <- function(kernel) mcmc_sample(log_gamma_pair, c(a = 1, b = 1), kernel = kernel)
  expect_error(run(kernel_rw(1:3)), "`scale` must be of length 1 or 2")
  expect_error(run(kernel_rw(cov = diag(3))), "`cov` must be a 2 x 2 matrix")
  expect_error(run(kernel_rw(block = "c")), "\"c\"", class = "buffon_unknown_name")
  expect_error(run(kernel_rw), "Call the function")
})
