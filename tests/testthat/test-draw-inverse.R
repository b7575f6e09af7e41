# The greatest error in u, over an even grid and both tails.
u_error <- function(exact_cdf, ..., top = 1 - 1e-12) {
  u <- c(10^seq(-12, -2, by = 0.05), ppoints(20011), 1 - 10^seq(-2, -12, by = -0.05))
  u <- u[u <= top]
  max(abs(exact_cdf(quietly(draw_inverse(..., n = 1))$quantile(u)) - u))
}

test_that("a density is inverted to 1e-10, whatever its place, scale and tails", {
  expect_lt(u_error(pnorm, density = function(x) exp(-x^2 / 2)), 1e-10)
  expect_lt(u_error(pcauchy, density = function(x) 1 / (1 + x^2)), 1e-10)
  expect_lt(u_error(function(x) pt(x, 0.3), density = function(x) dt(x, 0.3)), 1e-10)
  expect_lt(u_error(function(x) plnorm(x, 0, 5), density = function(x) dlnorm(x, 0, 5)), 1e-10)
  expect_lt(u_error(plogis, density = function(x) exp(x) / (1 + exp(x))^2), 1e-10)
  for (case in list(c(1000, 0.01), c(-3e8, 1e6), c(0, 1e-20), c(0, 1e15))) {
    exact <- function(x) pnorm(x, case[1], case[2])
    expect_lt(u_error(exact, density = function(x) dnorm(x, case[1], case[2])), 1e-10)
  }
  expect_lt(u_error(pnorm, density = function(x) 5000 - x^2 / 2, log = TRUE), 1e-10)
})

test_that("poles, jumps, gaps and distant modes are inverted to 1e-10", {
  expect_lt(u_error(function(x) pgamma(x, 0.05), density = function(x) dgamma(x, 0.05)), 1e-10)
  # Near 1 the spacing of doubles is itself a step of more than 1e-10 in u.
  arcsine <- function(x) 1 / sqrt(x * (1 - x))
  exact <- function(x) pbeta(x, 0.5, 0.5)
  expect_lt(u_error(exact, density = arcsine, lower = 0, upper = 1, top = 0.99999), 1e-10)
  blocks <- function(x) (x > 0.3 & x < 1.3) + 3 * (x > pi & x < pi + 1)
  exact <- function(x) (punif(x, 0.3, 1.3) + 3 * punif(x, pi, pi + 1)) / 4
  expect_lt(u_error(exact, density = blocks), 1e-10)
  modes <- function(x) dnorm(x) + dnorm(x, 200, 0.2)
  expect_lt(u_error(function(x) (pnorm(x) + pnorm(x, 200, 0.2)) / 2, density = modes), 1e-10)
  waves <- function(x) sin(64 * pi * x)^2
  exact <- function(x) x - sin(128 * pi * x) / (128 * pi)
  expect_lt(u_error(exact, density = waves, lower = 0, upper = 1), 1e-10)
  exact <- function(x) -expm1(pnorm(-x, log.p = TRUE) - pnorm(-38, log.p = TRUE))
  expect_lt(u_error(exact, density = function(x) -x^2 / 2, lower = 38, log = TRUE), 1e-10)
})

test_that("a distribution function is inverted to 1e-10", {
  cases <- list(
    pnorm, pcauchy, function(x) pgamma(x, 0.1), function(x) pnorm(x, 1000, 0.01),
    function(x) (punif(x) + punif(x, 5, 6)) / 2
  )
  for (cdf in cases) expect_lt(u_error(cdf, cdf = cdf), 1e-10)
  expect_lt(u_error(plogis, cdf = function(x) exp(x) / (1 + exp(x))), 1e-10)
  cut <- function(x) (pexp(x) - pexp(1)) / (pexp(3) - pexp(1))
  expect_lt(u_error(cut, cdf = function(x) 1 - exp(-x), lower = 1, upper = 3), 1e-10)
})

test_that("the jumps of a distribution function become atoms", {
  u <- ppoints(999)
  quantile_of <- function(...) quietly(draw_inverse(..., n = 1))$quantile(u)
  expect_identical(quantile_of(cdf = ppois, lambda = 2), qpois(u, 2))
  expect_identical(quantile_of(cdf = ppois, lambda = 2, lower = 0), qpois(u, 2))
  expect_identical(
    quantile_of(cdf = ppois, lambda = 2, lower = 3), quantile(mc_dist("pois", 2, lower = 3), u)
  )
  expect_equal(
    quantile_of(cdf = function(x) pnorm(x) * (x >= 0.5)), pmax(qnorm(u), 0.5), tolerance = 1e-7
  )
})

test_that("draws fit, from each kind of function", {
  withr::local_seed(1)
  expect_fit(quietly(draw_inverse(qgamma, shape = 3, n = 2e4))$sample, pgamma, qgamma, 3)
  expect_fit(quietly(draw_inverse(function(u) -log(u) / 2, n = 1e6))$sample, pexp, qexp, 2)
  expect_fit(quietly(draw_inverse(cdf = pt, df = 2, n = 1e6))$sample, pt, qt, 2)
  hump <- function(x) x^2 * exp(-x)
  draws <- quietly(draw_inverse(density = hump, lower = 0, upper = 1, n = 1e6))
  expect_fit_density(draws$sample, hump, 0, 1)
  expect_identical(draws[c("count", "acceptance")], list(count = 1e6, acceptance = 1))
  expect_fit_density(quietly(draw_inverse(qexp, lower = 1, upper = 2, n = 1e4))$sample, dexp, 1, 2)
})

test_that("a function that is no density or cdf is an error that names the point", {
  invert <- function(...) quietly(draw_inverse(..., n = 1))
  expect_lt(faulty_point(invert(density = function(x) x * exp(-x)), "bad_density"), 0)
  expect_gt(abs(faulty_point(invert(density = function(x) 1), "improper_target")), 1e100)
  expect_gt(faulty_point(invert(density = function(x) 1 / x, lower = 1), "improper_target"), 1e100)
  expect_equal(
    faulty_point(invert(density = function(x) 1 / x, lower = 0, upper = 1), "improper_target"), 0
  )
  expect_equal(
    faulty_point(invert(density = function(x) (1 - x)^-2, lower = 0, upper = 1), "improper_target"),
    1
  )
  expect_lt(
    abs(faulty_point(invert(density = function(x) exp(5000 - x^2 / 2)), "bad_density")), 100
  )
  expect_identical(
    faulty_point(suppressWarnings(invert(density = dpois, lambda = 3)), "bad_density"), 1
  )
  expect_error(invert(density = function(x) 0), "no mass", class = "buffon_no_mass")
  expect_gt(faulty_point(invert(cdf = dnorm), "bad_cdf"), 0)
  expect_gt(faulty_point(invert(cdf = function(x) x^2), "bad_cdf"), 1)
  expect_error(invert(cdf = pnorm, lower = 10), "density", class = "buffon_no_mass")
  expect_error(invert(qnorm, cdf = pnorm), "one of", class = "buffon_bad_argument")
  expect_error(draw_inverse(qnorm, 10), "by name", class = "buffon_bad_argument")
})

test_that("a stretch of NaN counts as zero, with one warning", {
  expect_warning(
    draws <- quietly(
      draw_inverse(density = function(x) sqrt(cos(x)), lower = 0, upper = 6, n = 1000)
    ),
    class = "buffon_nan_target"
  )
  expect_true(all(cos(draws$sample) >= 0))
})
