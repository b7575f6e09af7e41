test_that("summaries match R", {
  y <- c(1.5, NA, -2, 4)
  expect_each_translates(
    c(0.3, -0.6, 1.2, 2),
    sum(x, 1, x^2), prod(x, 2), max(x, 1), min(x), range(x), mean(x), var(x), sd(x), median(x),
    median(x[-1]),
    cumsum(x)[3] + cumprod(x)[4], sum(diff(x, differences = 2)^2), sort(x),
    sort(x, decreasing = TRUE), order(x),
    c(which.max(x), which.min(x), sum(which(x > 0))),
    c(any(x > 2), all(x > -1), anyNA(log(x)), floor(x) %in% c(0, 2)),
    c(any(log(x) > 0.5), all(log(x) > -1), any(log(x) > 5, na.rm = TRUE)), var(x, x^2),
    var(cbind(x, x^2)), weighted.mean(x, 1:4),
    sum(x * y), sum(x * y, na.rm = TRUE), mean(x * y, na.rm = TRUE), sd(x * y, na.rm = TRUE),
    max(x * y, na.rm = TRUE),
    prod(x * y, na.rm = TRUE), median(x * y, na.rm = TRUE), max(x * y)
  )
})

test_that("a product survives partial results beyond the range of a double", {
  # R's own product overflows here on Apple silicon, so the example is an ordinary point.
  f <- mc_translate(function(x) prod(x), rep(1, 4), engine = "native")
  expect_equal(f(2 * c(1e200, 1e200, 1e-200, 1e-200)), 16)
})

test_that("the gradient of a product is right where a factor is zero", {
  expect_equal(mc_gradient(function(x) prod(x), c(2, 0, 3)), c(0, 6, 0))
})

test_that("long vectors are right across the ends of blocks", {
  for (n in c(7, 8, 9, 255, 256, 257, 1031)) {
    y <- sin(seq_len(n))
    f <- function(x) {
      eta <- x[1] + x[2] * y
      fractions <- exp(eta) / sum(exp(eta))
      sum(y * eta) - sum(log1p(exp(eta))) + sum(fractions * rev(eta))
    }
    on_every_path(expect_translates(f, c(0.3, 0.6), scattered_points(c(0.3, 0.6), 4)))
  }
})

test_that("correlations match R", {
  y <- c(1.5, NA, -2, 4)
  expect_each_translates(
    c(0.3, -0.6, 1.2, 2),
    cor(x, x^2), cor(x, y), cor(x, y, use = "complete.obs"), cor(cbind(x, x^2, 1:4))[-1],
    cor(cbind(x, sin(x)), 4:1), cor(cbind(a = x, b = x^3))["a", "b"], cov(cbind(x, sin(x)), 4:1)
  )
  expect_falls_back(function(x) cor(x, 1:3, method = "kendall"), c(1, 3, 2), "pearson")
})

test_that("equal values have no spread at all", {
  f <- mc_translate(function(x) c(var(x), cor(x, 1:3)), c(1, 3, 2), engine = "native")
  expect_identical(is.na(f(rep(0.1, 3))), c(FALSE, TRUE))
  expect_identical(f(rep(0.1, 3))[1], 0)
})

test_that("large integers overflow where they do in R, and nowhere else", {
  big <- c(2000000000L, 2000000001L, -2000000000L)
  expect_each_translates(
    1,
    cumsum(big * (x > 2))[3], as.integer(sum(big[1:2] * (x > 2))), sum(big[1:2] * (x > 2)),
    median(big[1:2] * (x > 2)), median(big * (x > 2)) * 2L, var(cbind(rev(big), 1:3) * (x > 2))[1],
    rowsum(big * (x > 2), c(1, 1, 2))[1], pmax(as.integer(x), 1L, na.rm = TRUE) * big[1],
    points = cbind(c(0.5, 3.5))
  )
  # In these the type decides, and only R knows it.
  for (body in alist(sum(big[1:2] * (x > 2)) + 1L, (if (x > 2) 2L else 0.5) * big[1])) {
    f <- function_of_x(body)
    translated <- mc_translate(f, 1, engine = "native")
    for (x in c(1, 3)) expect_identical(translated(x), as.double(suppressWarnings(f(x))))
  }
})
