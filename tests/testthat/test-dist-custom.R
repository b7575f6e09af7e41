test_that("a custom distribution draws from whichever function it has", {
  withr::local_seed(1)
  dists <- list(
    mc_dist_custom(random = function() -log(runif(1)) / 2),
    mc_dist_custom(random = function(n) rexp(n, 2)),
    mc_dist_custom(quantile = function(u) -log(1 - u) / 2),
    mc_dist_custom(log_density = function(x) if (x < 0) -Inf else -2 * x)
  )
  for (dist in dists) {
    for (engine in c("auto", "r")) {
      expect_fit(quietly(mc_draw(dist, 2e4, engine = engine)), pexp, qexp, 2)
    }
  }
  for (dist in dists[3:4]) expect_equal(quietly(quantile(dist, 1:9 / 10)), qexp(1:9 / 10, 2))
})

test_that("a custom distribution in several dimensions keeps its rows and names", {
  withr::local_seed(2)
  one <- function() c(x = 1, y = 2) * rnorm(1)
  many <- function(n) outer(rnorm(n), c(x = 1, y = 2))
  for (random in list(one, many)) {
    dist <- mc_dist_custom(random, function(p) -(p[["y"]] - p[["x"]])^2 / 2)
    x <- quietly(mc_draw(dist, 2500))
    expect_identical(x[, "y"], 2 * x[, "x"])
    expect_fit(x[, "x"], pnorm, qnorm)
    expect_equal(quietly(mc_density(dist, x, log = TRUE)), -x[, "x"]^2 / 2)
  }
})

test_that("a custom distribution is truncated by its density, its quantiles or its draws", {
  withr::local_seed(3)
  far <- mc_dist_custom(function(n) rnorm(n), function(x) dnorm(x, log = TRUE), lower = 38)
  exact <- mc_dist("norm", lower = 38)
  expect_equal(quietly(quantile(far, 1:9 / 10)), quantile(exact, 1:9 / 10), tolerance = 1e-11)
  expect_equal(quietly(mc_density(far, c(37, 38.1))), mc_density(exact, c(37, 38.1)))
  for (given in list(list(quantile = function(u) qnorm(u)), list(random = function(n) rnorm(n)))) {
    dist <- do.call(mc_dist_custom, c(given, lower = 2, upper = 3))
    expect_fit_density(quietly(mc_draw(dist, 5000)), dnorm, 2, 3)
  }
  expect_error(
    quietly(mc_draw(mc_dist_custom(quantile = qnorm, lower = 38), 1)), class = "buffon_no_mass"
  )
  expect_error(
    quietly(mc_draw(mc_dist_custom(rnorm, lower = 38), 1)), class = "buffon_low_acceptance"
  )
})

test_that("custom distributions serve as parts, and see their data as it is now", {
  withr::local_seed(4)
  shift <- 0
  dist <- mc_dist_custom(
    quantile = function(u) shift + u, log_density = function(x) dunif(x - shift, log = TRUE)
  )
  mixture <- mc_dist_mixture(list(dist, mc_dist("unif", 4, 5)))
  shift <- 3
  x <- quietly(mc_draw(mc_dist("product", mixture, dist), 1e4))
  expect_fit(x[, 1], punif, qunif, 3, 5)
  expect_equal(quietly(quantile(mixture, 0.2)), 3.4)
  expect_equal(quietly(mc_density(mc_dist("product", mixture, dist), x[1:2, ])), c(0.5, 0.5))
})

test_that("a missing or faulty function is named", {
  expect_error(mc_dist_custom(), "at least one", class = "buffon_bad_argument")
  expect_error(mc_dist_custom(quantile = 3), "`quantile`", class = "buffon_bad_argument")
  expect_error(mc_dist_custom(function(n) 1), "random\\(3\\)", class = "buffon_error")
  expect_error(
    mc_density(mc_dist_custom(rnorm), 1), "log_density", class = "buffon_missing_function"
  )
  expect_error(quantile(mc_dist_custom(rnorm)), "quantile", class = "buffon_missing_function")
  broken <- mc_dist_custom(quantile = function(u) sqrt(u - 0.3))
  expect_lt(faulty_point(quietly(mc_draw(broken, 1000)), "bad_result"), 0.3)
})
