order_of <- function(steps, errors) -unname(coef(lm(log(errors) ~ log(steps)))[2])

test_that("the strong orders are 1/2 and 1", {
  set.seed(1)
  w <- sim_brownian(1024, paths = 4000)
  exact <- exp(0.2 - 0.8^2 / 2 + 0.8 * w$end)
  # With longer steps the next term of Milstein's error would bias the fitted slope.
  steps <- c(128, 256, 512, 1024)
  errors <- function(method) {
    vapply(steps, function(steps) {
      x <- sim_sde(
        function(x) 0.2 * x, function(x) 0.8 * x, 1, steps = steps, brownian = w, method = method
      )
      mean(abs(x$end - exact))
    }, 0)
  }
  # Each error is known to 2.5%, and so the slope to 0.016.
  expect_within_se(order_of(steps, errors("euler")), 0.5, 0.016)
  expect_within_se(order_of(steps, errors("milstein")), 1, 0.016)
})

test_that("the weak order is 1", {
  set.seed(2)
  steps <- c(8, 16, 32)
  for (method in c("euler", "milstein")) {
    ends <- vapply(steps, function(steps) {
      expect_check(sim_sde(
        identity, function(x) 0.2 * x, 1, steps = steps, paths = 4e5, method = method,
        end_only = TRUE
      ), "step_error")$end
    }, numeric(4e5))
    expect_within_se(colMeans(ends), (1 + 1 / steps)^steps, apply(ends, 2, error_of_mean))
    expect_equal(order_of(steps, exp(1) - colMeans(ends)), 1, tolerance = 0.12)
  }
})

test_that("systems match the schemes written out in R, in both engines", {
  set.seed(3)
  w <- sim_brownian(40, c(1, 2), paths = 5, init = c(0, 0, 0))
  drift <- function(x, t) c(x[["b"]] * t, -x[["a"]])
  mixing <- matrix(1:6 / 10, 2)
  by_hand <- function(path, is_milstein) {
    x <- c(a = 1, b = 2)
    for (i in 1:40) {
      noise <- drop(mixing %*% (w$values[i + 1, path, ] - w$values[i, path, ]))
      x <- x + drift(x, w$time[i]) / 40 + x * noise +
        is_milstein * x * (noise^2 - rowSums(mixing^2) / 40) / 2
    }
    x
  }
  for (method in c("euler", "milstein")) {
    for (engine in c("native", "r")) {
      x <- sim_sde(
        drift, function(a, b, scale) c(a, b) * scale, c(a = 1, b = 2),
        scale = mixing, brownian = w, method = method, engine = engine
      )
      expect_equal(
        x$end, t(vapply(1:5, by_hand, numeric(2), method == "milstein")), tolerance = 1e-7
      )
      expect_identical(x$values[41, , ], x$end)
    }
  }
})

test_that("every step is recorded, with independent noises, on any number of threads", {
  solve <- function(...) {
    withr::with_seed(4, sim_sde(c(1, -1), c(1, 2), c(0, 5), steps = 150, paths = 777, ...))
  }
  x <- solve(threads = 1)
  expect_identical(x, solve(threads = 2))
  expect_identical(x$end, solve(end_only = TRUE)$end)
  increments <- apply(x$values, 3, diff) * sqrt(150)
  expect_within_se(colMeans(increments), c(1, -1) / sqrt(150), 1:2 / sqrt(nrow(increments)))
  errors <- c(sqrt(2), 2, 2, sqrt(32)) / sqrt(nrow(increments))
  expect_within_se(c(var(increments)), c(1, 0, 0, 4), errors)
  expect_draws(solve(end_only = TRUE))
})

test_that("time reaches the functions in each way that people write it", {
  ends <- function(f, ...) sim_sde(f, 0, 0, steps = 4, ...)$end
  expect_equal(
    c(ends(function(x, t) t), ends(function(t, x) t), ends(function(y, s) s)), rep(3 / 8, 3)
  )
  expect_equal(c(ends(function(t) t), ends(function(x, t) t, args = list(t = 2))), c(3 / 8, 2))
})

test_that("a square-root diffusion is truncated in its coefficients, not in its path", {
  solve <- function(...) {
    withr::with_seed(5, sim_sde(function(x) 0.1 - x, sqrt, 0.1, steps = 200, paths = 2e4, ...))
  }
  expect_error(
    solve(), "`diffusion` is not a number at \\(x = -.*`lower`", class = "buffon_not_finite"
  )
  x <- solve(lower = 0)
  expect_lt(min(x$values), 0)
  expect_within_se(mean(x$end), 0.1, error_of_mean(x$end))
  expect_true(all(is.finite(solve(lower = 0, method = "milstein")$end)))
})

test_that("bad input and unstable paths are named", {
  set.seed(6)
  coupled <- function(x) c(x[2], 1)
  expect_warning(sim_sde(0, coupled, 1:2, method = "milstein"), class = "buffon_not_commuting")
  expect_silent(sim_sde(0, sin, 1:2, method = "milstein"))
  expect_each_refused(
    "unstable" = sim_sde(function(x) -x^3, 1, 100), "`drift`" = sim_sde("a", 1, 1),
    "`drift` must return 2" = sim_sde(sum, 1, 1:2),
    "`diffusion` must return 2" = sim_sde(0, sum, 1:2),
    "`init`" = sim_sde(0, 1, NA), "`steps`" = sim_sde(0, 1, 1, n = 5),
    "`lower`" = sim_sde(0, 1, 1, lower = c(z = 0)),
    "end_only" = sim_sde(0, 1, 1, steps = 1e4, paths = 1e6),
    "divisor" = sim_sde(0, 1, 1, steps = 3, brownian = sim_brownian(4)),
    "coordinate" = sim_sde(0, 1, 1:2, brownian = sim_brownian(4))
  )
})
