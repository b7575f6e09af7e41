test_that("a conjugate pair gives the other posterior and the Bayes factor", {
  set.seed(1)
  draws <- mc_draw(mc_dist("beta", 8, 4), 2e4)
  result <- mc_reweight(
    draws, mc_dist("unif"), function(p, a) dbeta(p, a, a), a = 5, log = FALSE,
    f = function(p) c(mean = p, log = log(p))
  )
  expect_integral(result, c(0.6, digamma(12) - digamma(20)))
  expect_beyond_se(result$estimate[["mean"]], 8 / 12, result$se[["mean"]])
  expect_within_se(result$log_z, lbeta(12, 8) - lbeta(5, 5) - lbeta(8, 4), result$log_z_se)
  expect_equal(sum(result$weights * draws), result$estimate[["mean"]])
  expect_coverage(
    function() mc_reweight(rbeta(500, 8, 4), mc_dist("unif"), mc_dist("beta", 5, 5)), 0.6
  )
})

test_that("the error of a chain allows for its autocorrelation", {
  set.seed(1)
  fit <- mcmc_sample(function(x) -x^2 / 2, c(mu = 0), n = 5000, kernel = kernel_rw(scale = 1))
  same <- mc_reweight(fit, mc_dist("norm"), mc_dist("norm"))
  expect_equal(unname(same$se), unname(chain_mcse(fit)), ignore_attr = TRUE)
  expect_integral(mc_reweight(fit, function(x) 0, mc_dist("norm", 1)), c(mu = 0.5))
})

test_that("a prior that is too far from the draws is reported", {
  set.seed(1)
  draws <- rnorm(1e4)
  flat <- function(x) 0
  expect_warning(mc_reweight(draws, flat, function(x) 4 * x), class = "buffon_heavy_tails")
  expect_error(mc_reweight(draws, flat, mc_dist("unif", 10, 11)), class = "buffon_no_weight")
  expect_error(mc_reweight(draws, mc_dist("exp"), flat), "`from`", class = "buffon_bad_weight")
  expect_error(mc_reweight(c(1, NA), flat, flat), "`x\\[2\\]`", class = "buffon_bad_argument")
  expect_error(mc_reweight(draws, flat, flat, f = log), "NaN", class = "buffon_not_finite")
})
