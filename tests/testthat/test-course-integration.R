# None of these is badly behaved, so none may warn.

test_that("g-identity: x on (0, 1)", {
  set.seed(1)
  half <- mc_integrate(identity, 0, 1)
  expect_integral(half, 0.5)
  expect_draw_variance(half, 1 / 12, 1.8)
})

test_that("t-gaussian: short and long runs", {
  set.seed(1)
  for (n in c(50, 1000, 1e5)) {
    expect_integral(mc_integrate(function(x) exp(-x^2 / 2), 0, 1, n = n), 0.855624)
  }
})

test_that("n-bivariate: from the notes' draws, and to a tolerance", {
  set.seed(1)
  both_below <- function(x) all(x < 1)
  expect_integral(mc_expect(both_below, bvnsim(1e5, c(0, 0), c(1, 1), 0.5)), 0.745204)
  pair <- mc_dist("mvnorm", cov = matrix(c(1, 0.5, 0.5, 1), 2))
  expect_integral(mc_expect(both_below, pair, tol = 0.001), 0.745204)
})

test_that("n-oscillating: the notes are right, and Maple is not", {
  set.seed(1)
  area <- mc_integrate(oscillating, 0, 2 * pi, n = 1e7)
  expect_integral(area, 8.75576)
  expect_beyond_se(area$estimate, 8.776, area$se)
})

test_that("g-gaussian: the estimate, and its mean squared error against n", {
  set.seed(1)
  ratio <- function(x) exp(-x^2) / dnorm(x)
  expect_integral(mc_expect(ratio, mc_dist("norm")), 1.772454)
  run <- function(size) mean(ratio(mc_draw(mc_dist("norm"), size)))
  found <- summary(mc_study(run, list(size = c(10, 1000)), n = 400, truth = 1.772454))
  expect_measure(found, "mse", (2 * pi / sqrt(3) - pi) / found$size)
})

test_that("s-chebyshev: two dice, and the two kinds of interval", {
  set.seed(1)
  die <- mc_dist("table", values = 1:6)
  six <- mc_expect(function(x) sum(x) == 6, mc_dist("product", die, die))
  expect_integral(six, 5 / 36)
  reach <- function(miss, type) {
    diff(c(confint(six, level = 1 - miss, type = type))) / (2 * six$se)
  }
  expect_equal(sapply(c(0.25, 0.111), reach, "chebyshev"), 2:3, tolerance = 1e-3)
  expect_equal(sapply(c(0.317, 0.0455, 0.0027), reach, "clt"), 1:3, tolerance = 1e-3)
})

test_that("e-sample-size: draws for a relative error, and a quantile's coverage", {
  set.seed(1)
  expect_equal(mc_sample_size(p = 0.001, rel_tol = 0.1), 384.1 * 999, tolerance = 2e-4)
  ranks <- confint(mc_quantile(1:1000, 0.9))
  coverage <- diff(pbinom(c(ranks) - 1, 1000, 0.9))
  expect_true(coverage >= 0.95 && coverage < 0.96)
  run <- function() as.data.frame(mc_quantile(rexp(1000), 0.9))[1:4]
  found <- summary(mc_study(run, n = 500, truth = qexp(0.9)))
  expect_share(found$coverage, coverage, 500)
  expect_measure(found, "variance", 0.9 * 0.1 / (1000 * 0.1^2))
})

test_that("n-trivariate: the acceptance rate and the probability", {
  set.seed(1)
  draws <- draw_rejection(
    function(x) -sum(1:3 * x) - max(x), mc_dist("exp", rate = 1:3),
    n = 5e4, bound = 1 / 6, lower = 0
  )
  expect_acceptance_rate(draws, 0.390476)
  expect_integral(mc_expect(function(x) x[1]^2 + x[2]^2 <= 2, draws), 0.881759)
})

primes_to <- function(n) {
  Reduce(function(left, k) left[left == k | left %% k != 0], 2:sqrt(n), 2:n)
}

test_that("n-primes: sampling odd numbers counts the primes", {
  set.seed(1)
  divisors <- primes_to(31623)
  is_prime <- function(u) {
    odd <- 2 * floor(u) + 1
    odd > 1 && all(odd %% divisors != 0 | odd == divisors)
  }
  expect_integral(mc_integrate(is_prime, 0, 5e8), 50847534 - 1)
})

test_that("g-primes: Li(10,000) is not the number of primes", {
  set.seed(1)
  li <- mc_integrate(function(x) 1 / log(x), 2, 1e4)
  expect_integral(li, 1245.092)
  expect_length(primes_to(1e4), 1229)
  expect_beyond_se(li$estimate, 1229, li$se)
})

test_that("g-profit: three dimensions", {
  set.seed(1)
  profit <- function(x, y, t) {
    demand <- (80 - 0.05 * x * (cos(2 * pi * t / 365 - pi / 6) / 3 + 1) - 0.08 * y) * exp(t / 1000)
    price <- 5 * (1 + 0.02 / 365)^t - x / 200 - y / 300
    (price - (2 + 0.015 * x + 0.01 * y) * (1 + t / 1000)) * demand
  }
  for (method in c("plain", "sobol")) {
    expect_integral(
      mc_integrate(profit, c(x = 0, y = 0, t = 0), c(100, 100, 365), method = method), 253748252
    )
  }
})

test_that("s-midpoint: the grid's rate depends on the dimension, and Monte Carlo's does not", {
  set.seed(1)
  smooth <- function(x) prod(exp(x) / (exp(1) - 1))
  for (d in c(2, 4, 8)) {
    run <- function(n, method) mc_integrate(smooth, rep(0, d), 1, n = n, method = method)
    errors <- vapply(c(3, 4)^8, function(n) run(n, "midpoint")$estimate - 1, 0)
    expect_equal(diff(log(-errors)) / log(4 / 3) / 8, -2 / d, tolerance = 0.02)
    moment <- function(k) ((exp(k) - 1) / (k * (exp(1) - 1)^k))^d
    expect_draw_variance(run(4^8, "plain"), moment(2) - 1, moment(4) / (moment(2) - 1)^2)
  }
})

test_that("n-delta: NaN as printed; mended, the integral and its inverse square", {
  set.seed(1)
  expect_error(
    mc_integrate(function(x) x^(2 * abs(sin(x))) * exp(x * cos(x)^1.5), 0, 2 * pi), "NaN",
    class = "buffon_not_finite"
  )
  integral <- mc_integrate(function(x) x^(2 * abs(sin(x))) * exp(x * abs(cos(x))^1.5), 0, 2 * pi)
  expect_integral(integral, 659.531)
  inverse <- mc_delta(integral, function(i) i^-2)
  expect_integral(inverse, 2.29895e-6)
  expect_equal(inverse$se / inverse$estimate, 2 * integral$se / integral$estimate, tolerance = 1e-3)
})
