log_apart <- function(p) -p[["a"]]^2 / 2 - (p[["b"]] - 10)^2 / 2

draws_with <- function(kernel, target = log_apart, init = c(a = 0, b = 10)) {
  set.seed(1)
  sample_briefly(target, init, n = 30, warmup = 0, chains = 1, kernel = kernel)$draws
}

test_that("scales, widths and covariances are matched by name", {
  expect_same <- function(x, y, ...) expect_identical(draws_with(x, ...), draws_with(y, ...))
  cov <- matrix(c(1, 0.1, 0.1, 4), 2, dimnames = list(c("a", "b"), c("a", "b")))
  expect_same(kernel_rw(cov = cov[2:1, 2:1]), kernel_rw(cov = unname(cov)))
  expect_same(kernel_hmc(0.2, metric = cov[2:1, 2:1]), kernel_hmc(0.2, metric = unname(cov)))
  expect_same(kernel_slice(c(b = 2, a = 1)), kernel_slice(1:2))
  expect_same(kernel_rw(c(`(Intercept)` = 1, b = 2)), kernel_rw(1:2))
  expect_same(
    kernel_rw(c(s = 2, z = 1)), kernel_rw(c(1, 1, 2)),
    function(z, s) -sum(z^2) - s^2, list(z = c(0, 0), s = 0)
  )
  expect_error(draws_with(kernel_rw(c(b = 1, zzz = 2))), "zzz", class = "buffon_unknown_name")
})

test_that("named draws go to their own parameters", {
  expect_apart <- function(kernel, target = log_apart, init = c(a = 0, b = 10)) {
    set.seed(1)
    fit <- expect_trusted(mcmc_sample(target, init, kernel = kernel))
    expect_within_se(mean(fit$draws[, , "b"]), 10, chain_mcse(fit$draws[, , "b"]))
  }
  expect_apart(kernel_gibbs(function() c(b = rnorm(1, 10), a = rnorm(1))), NULL)
  expect_apart(kernel_mh(function(p) c(b = p["b"] + rnorm(1, 0, 2), a = p["a"] + rnorm(1, 0, 2))))
  expect_apart(kernel_mh(function(p) p + rnorm(2, 0, 2), block = c("b", "a")))
  expect_apart(kernel_independence(mc_dist("norm", mean = c(b = 10, a = 0), sd = 1.5)))
  expect_apart(
    kernel_gibbs(function() c(b = rnorm(1, 10), z = rnorm(2))), NULL, list(z = c(0, 0), b = 0)
  )
  by_name <- kernel_gibbs(
    low = function() rnorm(1), high = function() rnorm(1, 10),
    block = list(high = "b", low = "a")
  )
  expect_apart(by_name, NULL)
  misnamed <- kernel_gibbs(function() c(b = rnorm(1, 10), alpha = rnorm(1)))
  expect_check(mcmc_sample(NULL, c(a = 0, b = 0), kernel = misnamed), "names", "alpha")
})

test_that("a swap is not undone by the names that it carries along", {
  draws <- draws_with(kernel_mh(function(p) p[c(2, 1)]), function(p) -sum(p^2), c(a = 1, b = 2))
  expect_identical(unname(draws[1:2, 1, "a"]), c(2, 1))
})

test_that("the weights of a mixture are matched to its kernels by name", {
  mixture <- function(weights) kernel_mixture(a = kernel_rw(), b = kernel_rw(), weights = weights)
  expect_equal(unname(mixture(c(b = 1, a = 4))$weights), c(1, 0.25))
  expect_error(mixture(c(b = 1, c = 4)), "names .b. and .c.", class = "buffon_bad_argument")
})
