# The rows of `values` have the given means and covariances.
expect_moments <- function(values, means, covariance) {
  gaps <- values - means
  expect_within_se(rowMeans(gaps), 0, apply(gaps, 1, error_of_mean))
  for (i in seq_along(means)) {
    products <- gaps * rep(gaps[i, ], each = nrow(gaps))
    expect_within_se(rowMeans(products), covariance[i, ], apply(products, 1, error_of_mean))
  }
}

test_that("an autoregression is stationary, or forgets its start", {
  set.seed(1)
  x <- sim_ar1(3, -0.8, sd = 2, mean = 5, paths = 2e4)
  expect_moments(x$values, rep(5, 4), 4 / 0.36 * toeplitz((-0.8)^(0:3)))
  expect_equal(c(sim_ar1(3, 0.5, sd = 0, mean = 1, init = 9)$values), c(9, 5, 3, 2))
})

test_that("a lazy walk steps up, down or not at all", {
  set.seed(2)
  x <- sim_random_walk(1e4, up = 0.5, down = 0.2, init = 7, paths = 3)
  expect_identical(x$values[1, ], rep(7, 3))
  expect_gt(chisq.test(table(diff(x$values)), p = c(0.2, 0.3, 0.5))$p.value, 1e-4)
  expect_identical(x$end, x$values[10001, ])
})

test_that("every method gives Brownian motion or its bridge, on uneven times", {
  set.seed(3)
  time <- c(1, 1.2, 2, 2.1, 3.5, 4)
  since <- time[-1] - 1
  draw <- function(...) {
    sim_brownian(time = time, paths = 2e4, init = 2, drift = -1, sd = 3, ...)$values
  }
  for (method in c("increments", "midpoint")) {
    expect_moments(draw(method = method)[-1, ], 2 - since, 9 * outer(since, since, pmin))
  }
  inner <- since[1:4]
  for (method in c("bridge", "midpoint")) {
    values <- draw(method = method, end = 8)
    expect_true(all(values[6, ] == 8))
    expect_moments(
      values[2:5, ], 2 + 2 * inner, 9 * (outer(inner, inner, pmin) - outer(inner, inner) / 3)
    )
  }
})

test_that("refinement keeps a path and its distribution", {
  set.seed(4)
  coarse <- sim_brownian(2, paths = 2e4, init = c(a = 0, b = 1), sd = 2)
  fine <- sim_refine(coarse, 2)
  expect_identical(fine$time, 0:8 / 8)
  expect_identical(fine$values[c(1, 5, 9), , ], coarse$values)
  expect_moments(fine$values[-1, , "b"], rep(1, 8), 4 * outer(1:8, 1:8, pmin) / 8)
  expect_within_se(cor(fine$values[2, , "a"], fine$values[2, , "b"]), 0, sqrt(1 / 2e4))
})

test_that("paths do not depend on threads, and print, plot and convert", {
  draw <- function(threads) withr::with_seed(5, sim_brownian(500, paths = 300, threads = threads))
  expect_identical(draw(1), draw(2))
  expect_output(print(draw(1)), "300 paths of 500 steps.*std. error")
  expect_output(print(sim_ar1(5, 0.5)), "ends at")
  plane <- sim_brownian(3, paths = 2, init = c(u = 0, v = 0))
  expect_identical(as.data.frame(plane)$v, c(plane$values[, , "v"]))
  expect_draws(plane)
  expect_each_refused(
    "`steps`" = sim_ar1(0, 0.5), "`rho`" = sim_ar1(5), "`init`" = sim_ar1(5, 1),
    "range of numbers" = sim_ar1(5000, 2, init = 1), "`down`" = sim_random_walk(5, 0.7, 0.7),
    "GB" = sim_random_walk(1e6, paths = 1e6), "`time`" = sim_brownian(time = c(0, 2, 1)),
    "`end`" = sim_brownian(end = 1:2), "`x`" = sim_refine(sim_ar1(5, 0.5))
  )
})

test_that("refinement refuses paths whose values and ends do not fit each other", {
  x <- sim_brownian(2, paths = 3)
  x$end <- t(x$end)
  expect_error(sim_refine(x), "values", class = "buffon_damaged_object")
})
