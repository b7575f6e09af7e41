log_pair <- function(a, b) -(a^2 - 1.6 * a * b + b^2) / 0.72
gibbs_pair <- function(draw_a, target = log_pair) {
  kernel <- kernel_gibbs(a = draw_a, b = function(a) rnorm(1, 0.8 * a, 0.6))
  mcmc_sample(target, c(a = 0, b = 0), kernel = kernel, n = 2000)
}

test_that("a conditional with a wrong spread or centre is found", {
  set.seed(1)
  expect_check(gibbs_pair(function(b) rnorm(1, 0.8 * b, 0.36)), "conditional", "`a`")
  expect_check(gibbs_pair(function(b) rnorm(1, 0.8 * b + 0.6, 0.6)), "conditional")
  counts <- kernel_gibbs(k = function() rpois(1, 6))
  expect_check(mcmc_sample(\(k) dpois(k, 4, log = TRUE), c(k = 3), kernel = counts), "conditional")
})

test_that("right conditionals pass, also if collapsed, on a simplex or with a noisy target", {
  set.seed(1)
  fit <- expect_trusted(gibbs_pair(function(b) rnorm(1, 0.8 * b, 0.6)))
  square <- mcmc_expect(fit, function(a) a^2)
  expect_within_se(square$estimate, 1, square$se)
  expect_trusted(gibbs_pair(function() rnorm(1)))
  noisy <- function(a, b) log_pair(a, b) + rnorm(1)
  expect_trusted(suppressMessages(gibbs_pair(function(b) rnorm(1, 0.8 * b, 0.6), noisy)))
  dirichlet <- kernel_gibbs(p = function() proportions(rgamma(3, 5)))
  expect_trusted(suppressMessages(
    mcmc_sample(\(p) 4 * sum(log(p)), list(p = rep(1 / 3, 3)), kernel = dirichlet)
  ))
})
