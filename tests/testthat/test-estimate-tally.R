test_that("additive controls are least squares, with its standard error", {
  set.seed(1)
  control <- list(f = list(identity, function(x, power) x^power), integral = c(2, 8 / 3))
  result <- mc_integrate(exp, 0, 2, power = 2, control = control, n = 20001, keep = TRUE)
  fit <- summary(
    lm(result$values ~ I(2 * result$points - 2) + I(2 * result$points^2 - 8 / 3))
  )$coefficients
  expect_equal(c(result$estimate, result$coefficients), unname(fit[, 1]))
  expect_equal(result$se, fit[1, 2])
})

test_that("a control and antithetic pairs cut the variance by their correlations", {
  set.seed(1)
  variance <- (exp(2) - 1) / 2 - expm1(1)^2
  with_x <- (1 - expm1(1) / 2)^2 * 12 / variance
  expect_draw_variance(
    mc_integrate(exp, 0, 1, control = list(identity, 0.5)), variance * (1 - with_x), 2.3
  )
  expect_draw_variance(
    mc_integrate(exp, 0, 1, method = "antithetic"), variance + exp(1) - expm1(1)^2, 3.4
  )
})

test_that("a multiplicative control is a ratio, with the delta method's error", {
  set.seed(1)
  control <- list(f = function(x) 1 + x, mean = 2, type = "multiplicative")
  result <- mc_expect(sqrt, mc_dist("exp"), control = control, keep = TRUE)
  divisors <- (1 + result$points) / 2
  expect_equal(result$estimate, mean(result$values) / mean(divisors))
  expect_equal(
    result$se, sd(result$values - result$estimate * divisors) / mean(divisors) / sqrt(1e5)
  )
  expect_integral(result, gamma(1.5))
})

test_that("controls that are constant, repeated or perfect do no harm, with any method", {
  set.seed(1)
  control <- list(f = function(x) c(1, x[1], 2 * x[1], x[2]), integral = c(1, 0.5, 1, 0.5))
  for (method in c("plain", "antithetic", "halton")) {
    expect_integral(
      mc_integrate(
        function(x) exp(c(1, -1) * sum(x)), c(0, 0), 1, control = control, method = method
      ),
      expm1(c(1, -1))^2
    )
  }
  expect_equal(mc_integrate(sum, c(0, 0), 1, control = control)$estimate, 1, tolerance = 1e-12)
})

test_that("a bad control is named", {
  run <- function(control) mc_integrate(exp, 0, 1, control = control)
  controls <- list(
    identity, list(f = identity), list(f = identity, mean = 1), list(1, 1), list(identity, 1:2),
    list(identity, 0, "multiplicative"), list(identity, 1, "other")
  )
  for (control in controls) {
    expect_error(run(control), "`control", class = "buffon_bad_argument")
  }
  expect_warning(run(list(identity, 0.52)), "not the 0.52", class = "buffon_bad_control")
  expect_error(
    run(list(function(x) log(x - 0.01), 0)), "`control\\$f` is NaN", class = "buffon_not_finite"
  )
})
