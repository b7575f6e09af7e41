test_that("midpoints have the known discrepancies", {
  midpoints <- (1:50 - 0.5) / 50
  expect_equal(qmc_discrepancy(midpoints, "star"), 1 / 100)
  expect_equal(qmc_discrepancy(midpoints), 1 / (50 * sqrt(12)))
  expect_equal(qmc_discrepancy(midpoints, "centred"), 1 / (50 * sqrt(12)))
  expect_equal(qmc_discrepancy(midpoints, "wraparound"), 1 / (50 * sqrt(6)))
})

test_that("in two dimensions they follow their definitions", {
  set.seed(1)
  points <- matrix(runif(24), 12)
  sides <- (1:1000 - 0.5) / 1000
  gaps <- crossprod(
    outer(points[, 1], sides, "<"), outer(points[, 2], sides, "<")
  ) / 12 - outer(sides, sides)
  expect_lt(abs(qmc_discrepancy(points) - sqrt(mean(gaps^2))), 2 / 1000)
  expect_lt(abs(qmc_discrepancy(points, "star") - max(abs(gaps))), 2 / 1000)
})

test_that("random points have their expected squares, and even points less", {
  set.seed(1)
  expected <- c(
    l2_star = 2^-3 - 3^-3, centred = 1.25^3 - (13 / 12)^3, wraparound = 1.5^3 - (4 / 3)^3
  ) / 64
  for (type in names(expected)) {
    squares <- replicate(300, qmc_discrepancy(matrix(runif(192), 64), type, threads = 1)^2)
    expect_within_se(mean(squares), expected[[type]], sd(squares) / sqrt(300))
    expect_lt(qmc_discrepancy(qmc_sobol(64, 3), type)^2, expected[[type]] / 3)
  }
  expect_error(qmc_discrepancy(c(0.5, 2)), "`points`", class = "buffon_bad_argument")
  expect_error(qmc_discrepancy(diag(3), "star"), "`type`", class = "buffon_bad_argument")
})
