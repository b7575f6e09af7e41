expect_laplace <- function(target, init, mode, precision, ...) {
  # Only the proposal is tested, and not how well it suits the target's tails.
  result <- suppressWarnings(
    mc_importance(identity, target, "laplace", init = init, normalise = TRUE, n = 100, ...),
    classes = "buffon_warning"
  )
  found <- result$proposal$parameters
  expect_equal(found$mean, mode, tolerance = 1e-5)
  expect_equal(found$precision, precision, tolerance = 1e-4, ignore_attr = TRUE)
}

test_that("the mode and the curvature are those of the closed form", {
  expect_laplace(log_gamma_pair, c(20, 20), c(3, 1 / 3), rbind(c(4 / 9, 1), c(1, 9)), lower = 0)
  gammas <- function(x) sum(1:30 * log(x) - x)
  expect_laplace(gammas, rep(1, 30), 1:30, diag(1 / 1:30), lower = 0)
})

test_that("the search goes round a bound that is in its way", {
  valley <- function(x) -(1 - x[1])^2 - 10 * (x[2] - x[1]^2)^2
  precision <- rbind(c(82, -40), c(-40, 20))
  expect_laplace(valley, c(-1.2, 1), c(1, 1), precision, lower = c(-Inf, -0.01))
})

test_that("a ridge, a saddle and a peak on a bound have no mode", {
  expect_no_mode <- function(target, ...) {
    expect_error(
      mc_importance(identity, target, "laplace", init = c(1, 2), ...),
      class = "buffon_no_mode"
    )
  }
  expect_no_mode(function(x) -(x[1] - 0.37 * x[2])^2)
  expect_no_mode(function(x) (x[1] - 1)^2 - x[2]^2)
  expect_no_mode(function(x) -sum((x - c(-1, 1))^2), lower = 0)
})
