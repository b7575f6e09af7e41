test_that("every method gives the moments of every kind of distribution", {
  set.seed(1)
  cases <- list(
    list(mc_dist("gamma", shape = 3, rate = 2), 1.5), list(mc_dist("pois", 4), 4),
    list(mc_dist("norm", lower = 38), 38.0263),
    list(mc_dist("mvt", df = 9, mean = c(1, 2), sigma = matrix(c(2, 1, 1, 2), 2)), 1),
    list(mc_dist("dirichlet", alpha = 1:3), 1 / 6),
    list(mc_dist_mixture(list(mc_dist("norm"), mc_dist("exp", 0.1)), c(0.3, 0.7)), 7),
    list(mc_dist_custom(quantile = function(u) u^2), 1 / 3)
  )
  for (case in cases) {
    for (method in RANDOM_METHODS) {
      result <- mc_expect(function(x) x[1], case[[1]], n = 4096, method = method)
      expect_integral(result, case[[2]], 6)
    }
  }
})

test_that("evenly spread points stay so through the quantiles", {
  set.seed(1)
  run <- function(method) {
    mc_expect(function(a, b) cos(a + b), mc_dist("norm", mean = c(a = 0, b = 0)), method = method)
  }
  expect_integral(run("sobol"), exp(-1))
  expect_lt(run("sobol")$se, run("plain")$se / 5)
})

test_that("a distribution that can only be drawn from allows only plain sampling", {
  set.seed(1)
  dist <- mc_dist_custom(random = function(n) rexp(n) + rexp(n))
  expect_integral(mc_expect(identity, dist, n = 1e4), 2)
  expect_error(mc_expect(identity, dist, method = "sobol"), "quantile", class = "buffon_error")
  expect_error(mc_expect(identity, "norm"), "`dist`", class = "buffon_bad_argument")
  expect_error(
    mc_expect(identity, dist, method = "vegas"), "`method`", class = "buffon_bad_argument"
  )
})
