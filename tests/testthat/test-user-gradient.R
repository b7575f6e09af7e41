test_that("the gradient is exact, and has the names of the parameters", {
  y <- c(1.2, 0.4, 2.1)
  f <- function(p) sum(dnorm(y, p["mu"], p["sigma"], log = TRUE))
  expected <- c(mu = sum(y - 1) / 4, sigma = sum((y - 1)^2) / 8 - 3 / 2)
  expect_equal(expect_silent(mc_gradient(f, c(mu = 1, sigma = 2))), expected, tolerance = 1e-14)
  translated <- mc_translate(f, c(mu = 0, sigma = 1))
  expect_equal(mc_gradient(translated, c(sigma = 2, mu = 1)), rev(expected), tolerance = 1e-14)
  expect_identical(
    mc_gradient(function(z, s) sum(z^2) * s, list(z = 1:2, s = 3)),
    c("z[1]" = 6, "z[2]" = 12, s = 5)
  )
  expect_identical(mc_gradient(function(x) 3, 1:2), c(0, 0))
  expect_identical(mc_gradient(function(x) log(x), -1), NaN)
})

test_that("an untranslatable function gets central differences, and one message", {
  messages <- capture_messages(derivative <- mc_gradient(function(x) besselJ(x, 0), 1.5))
  expect_length(messages, 1)
  expect_match(messages, "`besselJ\\(x, 0\\)`.*central differences")
  expect_equal(derivative, -besselJ(1.5, 1), tolerance = 1e-7)
})

test_that("differences cope with tiny arguments and with the edge of the domain", {
  expect_equal(mc_gradient(function(x) log(x), 1e-9, engine = "r"), 1e9, tolerance = 1e-6)
  expect_equal(mc_gradient(function(x) if (x < 0) -Inf else 2 * x, 0, engine = "r"), 2)
})

test_that("a function of more than one result has no gradient", {
  expect_error(mc_gradient(function(x) x, 1:2), "one number", class = "buffon_bad_result")
  expect_error(mc_gradient(sin, NA), "`x`", class = "buffon_bad_argument")
})
