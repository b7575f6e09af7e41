test_that("each method's intervals cover, with a tolerance too", {
  f <- mc_translate(function(x) (x[1] < 0.37) * exp(sum(x)), rep(0.3, 3))
  truth <- expm1(0.37) * expm1(1)^2
  for (method in c(RANDOM_METHODS, "vegas")) {
    run <- function() {
      mc_integrate(f, rep(0, 3), 1, n = 1024, rel_tol = 0.02, method = method, threads = 1)
    }
    expect_coverage(run, truth, 120)
  }
})

test_that("a tolerance is met for every result, and not by far too many points", {
  set.seed(1)
  margin <- function(result, ...) confint(result, ...)[, 2] - result$estimate
  result <- mc_integrate(identity, 0, 1, n = 100, tol = 1e-3, level = 0.99)
  expect_lte(margin(result, level = 0.99), 1e-3)
  expect_lt(result$n, 1.5 * qnorm(0.995)^2 / 12 / 1e-6)
  for (method in c("antithetic", "sobol")) {
    both <- mc_integrate(
      function(x) exp(c(1, 5) * sum(x)), c(0, 0), 1, n = 1000, rel_tol = 0.01, method = method
    )
    expect_lte(max(margin(both) / both$estimate), 0.01)
    expect_integral(both, (expm1(c(1, 5)) / c(1, 5))^2)
  }
  expect_identical(mc_integrate(sin, -1, 1, tol = 0.1, rel_tol = 1e-9)$n, 1e5)
})

test_that("later rounds draw new points", {
  set.seed(1)
  result <- mc_integrate(identity, 0, 1, n = 100, tol = 3e-3, keep = TRUE)
  expect_length(unique(result$points), result$n)
  expect_equal(result$estimate, mean(result$points))
})

test_that("a run with no hit yet goes on", {
  set.seed(1)
  result <- mc_expect(function(z) z > 4, mc_dist("norm"), n = 100, rel_tol = 0.3)
  expect_integral(result, pnorm(-4))
  expect_integral(
    mc_integrate(function(x) all(x < 0.01), c(0, 0), 1, n = 64, rel_tol = 0.1, method = "sobol"),
    1e-4
  )
})

test_that("a run stays within its budget, and warns when it is spent", {
  set.seed(1)
  for (method in c("plain", "antithetic", "latin", "vegas")) {
    expect_warning(
      result <- mc_integrate(
        function(x) exp(prod(x)), c(0, 0), 1, n = 1000, tol = 1e-12, max_n = 30001, method = method
      ),
      "too wide",
      class = "buffon_budget_spent"
    )
    expect_lte(result$evaluations, 30001)
    expect_gt(result$evaluations, 15000)
  }
})

test_that("workers give the result of a local run", {
  skip_if_not_installed("future")
  plan <- future::plan("multisession", workers = 2)
  withr::defer(future::plan(plan))
  normal <- mc_dist("norm")
  runs <- list(
    function(...) mc_integrate(function(x) c(x, x^2), 0, 1, tol = 1e-3, ...),
    function(...) mc_integrate(function(x) exp(sum(x)), c(0, 0), 1, method = "vegas", ...),
    function(...) mc_expect(function(x) x + runif(1), normal, n = 2e4, engine = "r", ...),
    function(...) mc_importance(identity, function(x) -x^4, normal, normalise = TRUE, ...),
    function(...) mc_hit_or_miss(sqrt, 0, 1, bound = 1, ...),
    function(...) mc_cross_entropy(identity, normal, 5, ...)
  )
  for (run in runs) {
    expect_identical(withr::with_seed(1, run(future = TRUE)), withr::with_seed(1, run()))
  }
  expect_error(
    mc_integrate(function(x) log(x + 0.999), -1, 1, future = TRUE), "NaN",
    class = "buffon_not_finite"
  )
})

test_that("with a tolerance, the error is at least what the fresh replicates show", {
  set.seed(1)
  for (i in 1:5) {
    result <- mc_integrate(
      function(x) sum(x^2) < 1, c(0, 0), 1, n = 4096, tol = 1, method = "sobol", keep = TRUE
    )
    means <- colMeans(matrix(result$values, 64))
    expect_equal(result$se, max(sd(means), sd(means[33:64])) / 8)
    expect_identical(result$df, 31)
  }
})
