test_that("arithmetic and the elementary functions match R", {
  expect_each_translates(
    c(0.33, 0.61),
    x[1] + x[2] * 3 - x[1] / x[2] - -x[1] + +x[2], x[1]^2 + x[2]^3 + 2^x[1] + abs(x[1])^x[2],
    sum(exp(x), expm1(x), sin(x), cos(x), tan(x / 3), atan(x), sinh(x), cosh(x), tanh(x), asinh(x)),
    sum(log(x), log1p(x), sqrt(x), log2(x), log10(x)),
    sum(asin(x / 4), acos(x / 4), atanh(x / 4), acosh(x + 4)),
    log(x[1]^2, base = 3) + log(x[1]^2, 10) + log(5, base = x[2]^2 + 2), atan2(x[1], x[2]),
    sum(
      gamma(x + 4), lgamma(x), digamma(x + 4), trigamma(x + 4), factorial(x + 3), lfactorial(x + 3)
    ),
    lbeta(x[1] + 4, x[2] + 40) + beta(x[1] + 4, 2), choose(x[1] + 9, 3) + lchoose(x[2] + 50, 7),
    sum(x * (floor(x) + ceiling(x) + round(x) + trunc(x) + sign(x) + as.integer(x))),
    x[1] %% 0.7 + 5 %% x[2] + x[1] %/% 0.7 + x[1] %% -0.4,
    sum(pmax(x, 0.5), pmin(x, c(1, 0), 0.9), pmax(x, c(NA, 1), na.rm = TRUE))
  )
})

test_that("comparison and logic follow R, NA included", {
  expect_each_translates(
    c(0.3, 0.6),
    c(x[1] < x[2], x > 0, x <= 1, x >= 1, x == x[1], x != x[1], !x, xor(x > 0, x > 1)),
    c(log(x) > 0 & x > -1, log(x) > 0 | x < -1, NA & x > 0, NA | x > 0),
    c(
      log(x[1]) > 0 && x[2] > 0, log(x[1]) > 0 || x[2] > 0, isTRUE(log(x[1]) < 0),
      isFALSE(log(x[1]) < 0)
    ),
    c(
      is.na(log(x)), is.nan(log(x)), is.nan(x + NA), is.finite(1 / (x > 0)),
      is.infinite(1 / (x > 0)), as.logical(floor(x))
    )
  )
})

test_that("operators have R's meaning where C's differs", {
  edges <- c(0, -0, 1, -1, 2, -2, 0.1, -0.5, 5.5, 3, Inf, -Inf, NaN, NA)
  points <- as.matrix(unname(expand.grid(edges, edges)))
  for (operator in c("^", "%%", "%/%", "/", "atan2", "pmax", "pmin", "&", "|", "<", "==")) {
    f <- function_of_x(call(operator, quote(x[1]), quote(x[2])))
    on_every_path(expect_translates(f, c(1, 2), points, gradient = FALSE))
  }
  for (name in c(
    "round", "floor", "ceiling", "trunc", "sign", "gamma", "lgamma", "digamma", "trigamma"
  )) {
    f <- function_of_x(call(name, quote(x)))
    on_every_path(expect_translates(
      f, 1, matrix(c(edges, 2.5, -1.5, 2^52 + 1, 171.5, 200)), gradient = FALSE
    ))
  }
})

test_that("the remainder of a tiny negative number is 0", {
  expect_identical(mc_translate(function(x) x %% 1.5, 1, engine = "native")(-1e-200), 0)
})

test_that("integers overflow to NA and have no negative zero", {
  expect_each_translates(
    0.3, (x > 0) * 100000L * 100000L, 1 / -(x > 0), 5L %/% (x > 0), 5L %% (x > 0)
  )
})

test_that("vectors are recycled, and keep names and dimensions, as in R", {
  y <- c(a = 1, b = 2, c = 3, d = 4, e = 5, f = 6)
  series <- ts(1:6, start = 2000)
  counts <- table(c(1, 1, 2))
  expect_each_translates(
    c(0.3, 0.6),
    x * y, x + 1:3, (x * y)["d"], sum(x * numeric(0)) + x[1], (matrix(y, 2) * x)[2, 3],
    sum(series * x[1]), sum(counts * x),
    dnorm(1:6, x, c(1, 2, 3))
  )
  expect_falls_back(
    function(x) sum(x * series - stats::lag(series, 1)), 1, "aligns two time series"
  )
})

test_that("the gamma functions hold far to the left, where the whole part is beyond an integer", {
  x <- -c(3e9, 8e11) - 0.25
  expect_equal(mc_translate(function(x) lgamma(x), x)(x), lgamma(x), tolerance = 1e-14)
  expect_equal(mc_translate(function(x) trigamma(x), 1:2)(x), rep(2 * pi^2, 2), tolerance = 1e-9)
  expect_identical(mc_translate(function(x) gamma(x), 1:2)(x), c(0, 0))
})

test_that("the way that R prints numbers does not change a translation", {
  withr::local_options(scipen = -4, OutDec = ",", digits = 2)
  expect_translates(function(x) log(x^2, 10) + log(x^2, 2), 3)
})
