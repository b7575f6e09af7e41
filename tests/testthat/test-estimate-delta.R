test_that("errors follow the derivative, and independent ones add in squares", {
  a <- new_estimate(2, 0.01, 100, "native", "plain")
  b <- new_estimate(1e-200, 2e-202, 100, "native", "plain")
  expect_equal(
    mc_delta(a, function(x, power) x^power, power = -2)$se, 0.01 * 2 / 8, tolerance = 1e-7
  )
  ratio <- mc_delta(list(a = a, b = b), function(a, b) b / a)
  expect_equal(ratio$se / ratio$estimate, sqrt(0.005^2 + 0.02^2), tolerance = 1e-7)
  expect_warning(mc_delta(a, function(x) (x - 2)^2), class = "buffon_nonlinear")
  expect_error(mc_delta(a, function(x) log(x - 2)), class = "buffon_not_finite")
  expect_error(mc_delta(2, log), "`x`", class = "buffon_bad_argument")
  expect_error(
    mc_delta(new_estimate(1:2, 1:2, 10, "r", "plain"), sum), "correlated",
    class = "buffon_bad_argument"
  )
})

test_that("correlated errors cancel as they do in the sample", {
  set.seed(1)
  moments <- mc_expect(function(x) c(x, x^2), mc_dist("norm", 10), keep = TRUE)
  variance <- mc_delta(moments, function(m) m[2] - m[1]^2)
  expect_equal(
    variance$se, sd((moments$points - mean(moments$points))^2) / sqrt(1e5), tolerance = 1e-6
  )
  expect_integral(variance, 1)
})

test_that("a function of several means of a chain has the error of its own linear part", {
  set.seed(1)
  fit <- mcmc_sample(function(x) -(x - 10)^2 / 2, 10, kernel = kernel_rw(1), n = 5000)
  moments <- mcmc_expect(fit, function(x) c(first = x, second = x^2, one = 2 * x))
  found <- mc_delta(moments, function(first, second, one) c(second - first^2, first, -one))
  centred <- (fit$draws - mean(fit$draws))^2
  expect_equal(
    unname(found$se), unname(c(chain_mcse(centred), 1:2 * chain_mcse(fit))), tolerance = 1e-6
  )
  expect_within_se(found$estimate[[1]], 1, found$se[[1]])
  expect_equal(found$correlation[2, 3], -1)
})

test_that("estimates are matched by name, and a repeated one or a nearby jump warns", {
  a <- new_estimate(c(x = 2), 0.01, 100, "r", "plain")
  b <- new_estimate(c(x = 6), 0.01, 100, "r", "plain")
  expect_equal(mc_delta(list(b = b, a = a), function(a, b) b / a)$estimate, 3)
  expect_check(mc_delta(list(a, a), sum), "dependent")
  expect_check(mc_delta(a, function(x) x > 1.98), "nonlinear")
  expect_trusted(mc_delta(a, function(x) x > 1))
})
