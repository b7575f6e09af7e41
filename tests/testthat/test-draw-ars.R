ars <- function(..., n = 1e6) quietly(draw_ars(..., n = n))$sample

test_that("draws fit skewed, shifted and bounded targets", {
  withr::local_seed(1)
  expect_fit(ars(function(x, a) (a - 1) * log(x) - x, a = 2.5, lower = 0), pgamma, qgamma, 2.5)
  expect_fit(ars(function(x) x^4 * (1 - x), lower = 0, upper = 1, log = FALSE), pbeta, qbeta, 5, 2)
  expect_fit(ars(function(x) dlogis(x, -7, 3, log = TRUE)), plogis, qlogis, -7, 3)
  for (case in list(c(1e6, 1e-3), c(0, 1e-9), c(-5, 1e9))) {
    expect_fit(ars(function(x) -((x - case[1]) / case[2])^2 / 2), pnorm, qnorm, case[1], case[2])
  }
  expect_fit_density(
    ars(function(x) -x^2 / 2, lower = 38), function(x) exp((38^2 - x^2) / 2), 38, 39
  )
})

test_that("draws fit straight, flat and kinked targets, and find their own support", {
  withr::local_seed(2)
  expect_fit(ars(function(x) -2 * x, lower = 0), pexp, qexp, 2)
  expect_fit(ars(function(x) 0, lower = 2, upper = 5), punif, qunif, 2, 5)
  expect_fit(abs(ars(function(x) -abs(x - 3)) - 3), pexp, qexp)
  expect_fit(ars(function(x) dunif(x, 2.2, 5.1, log = TRUE)), punif, qunif, 2.2, 5.1)
  expect_fit(ars(function(x) dexp(x - pi, log = TRUE)) - pi, pexp, qexp)
  expect_fit(ars(function(x) log(x) - x), pgamma, qgamma, 2)
  expect_fit(ars(dnorm, log = FALSE), pnorm, qnorm)
  expect_fit(exp(ars(function(x) x - exp(x))), pexp, qexp)
})

test_that("the very first draw is exact, even under a huge constant", {
  withr::local_seed(3)
  first <- replicate(400, ars(function(x) 5000 - x^2 / 2, n = 1, engine = "r"))
  expect_gt(ks.test(first, "pnorm")$p.value, 1e-4)
})

test_that("the envelope adapts, and the threads do not change the draws", {
  run <- function(threads) {
    withr::with_seed(4, quietly(draw_ars(function(x) -x^4, n = 1e5, threads = threads)))
  }
  expect_identical(run(1), run(2))
  expect_gt(run(1)$acceptance, 0.98)
})

test_that("a target that is not log-concave is an error that names the point", {
  fault <- function(...) faulty_point(ars(..., n = 1), "not_log_concave")
  expect_equal(abs(fault(function(x) dt(x, 30, log = TRUE))), sqrt(30), tolerance = 0.2)
  expect_equal(
    fault(function(x) log(0.3 * exp(-0.2 * x^2) + 0.7 * exp(-0.2 * (x - 10)^2))), 5, tolerance = 0.5
  )
  expect_equal(fault(function(x) log(dnorm(x) + dnorm(x, 100))), 50, tolerance = 0.5)
  expect_gt(fault(function(x) dlnorm(x, log = TRUE)), 1)
  expect_error(ars(function(x) -log(x) / 2 - x, lower = 0), class = "buffon_error")
  withr::local_seed(5)
  dent <- function(x) -x^2 / 2 - 3 * (abs(x - 0.77) < 0.002)
  expect_equal(faulty_point(ars(dent), "not_log_concave"), 0.77, tolerance = 0.01)
})

test_that("a target with no finite integral names the likely cause", {
  for (target in list(function(x) 0, function(x) exp(-x^2), function(x) -x)) {
    expect_error(ars(target, n = 1), "plain density", class = "buffon_improper_target")
  }
  expect_error(ars(function(x) Inf, n = 1), "infinite", class = "buffon_bad_density")
})
