test_that("medians and quantiles match R, with their gradients", {
  y <- c(1.5, NA, -2, 4, 1, 3, 2)
  expect_each_translates(
    c(0.3, -0.6, 1.2, 2, 0.9, -1.4, 0.1),
    median(x), median(x * y, na.rm = TRUE), median(x[x > 100]), mad(x), IQR(x),
    mad(x * y, 0, na.rm = TRUE), quantile(x, 0.3), quantile(x), quantile(x, c(0.1, 0.9))["90%"],
    quantile(x * y, 0.4, na.rm = TRUE, names = FALSE), quantile(x[-1], 0.25),
    quantile(x, plogis(x[1])), quantile(1:9, plogis(x[1]))
  )
})

test_that("all nine types of quantile match R, also with ties and infinite values", {
  probs <- c(0, 0.05, 0.1, 0.25, 0.35, 0.5, 0.7, 0.75, 1)
  points <- rbind(sin(1:10), round(2 * sin(1:10)), c(-Inf, 1:8, Inf), rep(2, 10))
  for (type in 1:9) {
    expect_translates(function(x) quantile(x, probs, type = type), points[1, ], points, FALSE)
  }
})

test_that("selection is right for long vectors in any order", {
  set.seed(1)
  for (n in c(1, 2, 9, 100, 1001)) {
    points <- rbind(rnorm(n), seq_len(n), rev(seq_len(n)), rpois(n, 1), 0, abs(seq_len(n) - n / 2))
    expect_translates(function(x) c(median(x), quantile(x, 0:20 / 20)), points[1, ], points, FALSE)
  }
})

test_that("a vector whose length varies has R's quantiles", {
  example <- c(0.3, -0.6, 1.2, 2, 0.9)
  expect_translates(
    function(x) c(median(x[x > 0]), quantile(x[x > 1], 0.25)), example, gradient = FALSE
  )
})

test_that("the derivative of a median is split between two tied values", {
  expect_equal(mc_gradient(function(x) median(x), c(1, 5, 1, 0)), c(0.5, 0, 0.5, 0))
})

test_that("a quantile of NA is R's error", {
  f <- mc_translate(function(x) quantile(x, 0.5), 1:3, engine = "native")
  expect_error(f(c(1, NA, 3)), "na.rm", class = "buffon_function_error")
})
