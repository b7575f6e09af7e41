test_that("the fourth moment that is merged from pieces is the sample's", {
  fn <- user_function(function(x) exp(5 * x), 0.5)
  problem <- new_problem(list(fn), 0.5, new_estimator(fn$result), lower = 0, upper = 1)
  for (method in c("plain", "antithetic", "sobol")) {
    run <- run_problem(problem, estimate_options(40000, method, keep = TRUE), 1:8)
    deviations <- run$kept$values - mean(run$kept$values)
    expect_equal(run$points$fourths, sum(deviations^4) / sum(deviations^2)^2)
  }
})

test_that("an infinite variance warns, and a finite one with a long tail does not", {
  set.seed(1)
  for (method in c("plain", "antithetic", "sobol")) {
    expect_warning(
      result <- mc_integrate(function(x) x^-0.7, 0, 1, method = method),
      class = "buffon_heavy_tails"
    )
    expect_match(result$doubt, "heavy tails")
  }
  expect_warning(mc_integrate(function(x) x^-0.7, 0, 1, n = 1e7), class = "buffon_heavy_tails")
  expect_warning(
    mc_expect(function(x) c(atan(x), x), mc_dist("cauchy")), "Result 2",
    class = "buffon_heavy_tails"
  )
  expect_warning(mc_integrate(function(x) 1 / (1 + x), 0, Inf), class = "buffon_heavy_tails")
  expect_null(mc_integrate(log, 0, 1)$doubt)
  expect_null(mc_expect(identity, mc_dist("lnorm"))$doubt)
})

test_that("replicates that all agree, or all but one, warn", {
  set.seed(1)
  expect_warning(
    mc_integrate(function(x) x[1] < 0.5 + 1e-9, c(0, 0), 1, method = "sobol"), "agree",
    class = "buffon_no_variation"
  )
  dominated <- list(count = 32, mean = 1, spread = 1, fourths = 0.94)
  run <- list(
    units = dominated, points = list(count = 1e4, spread = 1), result = list(method = "sobol"),
    cube = 2, problem = list(estimator = list(outputs = 1))
  )
  expect_identical(units_check(run)$kind, "heavy_tails")
})

test_that("a far peak on an infinite range warns, and one that the points reach does not", {
  set.seed(1)
  twin <- function(x, at) dnorm(x) + dnorm(x, at)
  for (method in c("plain", "sobol")) {
    expect_check(mc_integrate(twin, -Inf, Inf, at = -2000, method = method), "lost_peak", "-2000")
    expect_integral(expect_trusted(mc_integrate(twin, -Inf, Inf, at = 20, method = method)), 2)
  }
  expect_integral(expect_trusted(mc_integrate(function(x) (sin(x) / x)^2, 0, Inf)), pi / 2)
})

test_that("a probe neither fails a run nor moves R's generator", {
  run <- function(f) withr::with_seed(1, c(mc_integrate(f, 0, Inf, n = 1000)$estimate, runif(1)))
  expect_identical(run(function(x) if (x > 9e4) stop("far") else exp(-x)), run(\(x) exp(-x)))
})

test_that("a condition that never changes warns, and a constant does not", {
  set.seed(1)
  for (method in c("plain", "antithetic", "sobol")) {
    expect_check(mc_integrate(function(x) x < 1 - 1e-12, 0, 1, method = method), "no_variation")
    expect_trusted(mc_integrate(function(x) 3, 0, 1, method = method))
  }
  expect_check(mc_integrate(\(x) x < 0.5 + 1e-12, 0, 1, method = "antithetic"), "no_variation")
  expect_trusted(mc_integrate(function(x) 2 * x, 0, 1, method = "antithetic"))
})

test_that("the midpoint rule warns of a period that fits its grid, and of a divergent integral", {
  midpoint <- function(f) mc_integrate(f, 0, 1, n = 1e4, method = "midpoint")
  expect_check(midpoint(function(x) cos(2e4 * pi * x)), "aliasing")
  expect_check(midpoint(function(x) 1 / x), "heavy_tails")
  expect_equal(expect_trusted(midpoint(log))$estimate, -1, tolerance = 1e-4)
})
