# The worked examples. None that is well behaved may warn.

normal <- mc_dist("norm")

test_that("the notes' integrals are right", {
  set.seed(1)
  pair <- mc_dist("mvnorm", cov = matrix(c(1, 0.5, 0.5, 1), 2))
  expect_integral(mc_expect(function(x) all(x < 1), pair), 0.745204)
  trivariate <- mc_importance(
    function(x) x[1]^2 + x[2]^2 <= 2, function(x) -sum(1:3 * x) - max(x),
    mc_dist("exp", rate = 1:3),
    normalise = TRUE
  )
  expect_integral(trivariate, 0.881759)
  expect_within_se(trivariate$log_z, log(0.390476 / 6), trivariate$log_z_se)

  is_prime <- function(u, divisors) {
    odd <- 2 * floor(u) + 1
    odd > 1 && all(odd %% divisors != 0 | odd == divisors)
  }
  divisors <- seq(3, 31623, 2)
  for (p in seq(3, 177, 2)) divisors <- divisors[divisors == p | divisors %% p != 0]
  expect_integral(mc_integrate(is_prime, 0, 5e8, divisors = divisors, n = 3000), 50847534 - 1)

  expect_error(
    mc_integrate(function(x) x^(2 * abs(sin(x))) * exp(x * cos(x)^1.5), 0, 2 * pi), "NaN",
    class = "buffon_not_finite"
  )
  integral <- mc_integrate(function(x) x^(2 * abs(sin(x))) * exp(x * abs(cos(x))^1.5), 0, 2 * pi)
  expect_integral(integral, 659.531)
  expect_integral(mc_delta(integral, function(i) i^-2), 2.29895e-6)

  signed <- function(x) x * log(x) * exp(-sqrt(x) - x) / (1 + x)
  expect_integral(
    mc_integrate(function(x) c(signed(x), abs(signed(x))), 0, Inf), c(-0.0380240, 0.101461)
  )
})

test_that("the Cauchy tail has the notes' two variances", {
  set.seed(1)
  plain <- mc_expect(function(x) x > 2, mc_dist("cauchy"))
  expect_integral(plain, 0.147584)
  expect_draw_variance(plain, 0.125803, 5)
  pareto <- mc_dist_custom(
    log_density = function(x) log(2) - 2 * log(x), quantile = function(u) 2 / (1 - u)
  )
  weighted <- mc_importance(function(x) x > 2, mc_dist("cauchy"), pareto)
  expect_integral(weighted, 0.147584, 6)
  expect_draw_variance(weighted, 9.5525e-5, 2.1)
})

test_that("the thesis's integrals are right, with their variances", {
  set.seed(1)
  for (n in c(50, 1e5)) {
    expect_integral(mc_integrate(function(x) exp(-x^2 / 2), 0, 1, n = n), 0.855624)
    expect_integral(mc_integrate(function(x) sum(x^2) <= 1, c(-1, -1), 1, n = n), pi)
  }
  laplace <- function(x) exp(-2 * abs(x - 5))
  flat <- mc_integrate(laplace, 0, 10)
  expect_draw_variance(flat, 4.00009, 9)
  weighted <- mc_importance(laplace, function(x) 0, mc_dist("norm", 5), lower = 0, upper = 10)
  expect_integral(weighted, 0.999955)
  expect_draw_variance(weighted, 0.357666, 6)
  posterior <- function(p) dbinom(45, 100, p) * sin(pi * p)^2
  expect_integral(
    mc_importance(identity, posterior, mc_dist("beta", 46, 56), normalise = TRUE, log = FALSE),
    0.453229
  )
})

test_that("the survey's integrals are right", {
  set.seed(1)
  expect_integral(mc_integrate(identity, 0, 1), 0.5)
  expect_integral(mc_importance(function(x) 1, function(x) -x^2, normal), 1.772454)
  expect_integral(mc_integrate(function(x) 1 / log(x), 2, 1e4), 1245.092)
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
  payoff <- function(x) abs(sin(2 * pi * x / 21) * cos(2 * pi * x / exp(1))) / 1.05
  expect_integral(
    mc_importance(payoff, function(x) 0.2 * log(x) - x / 2, mc_dist("exp", 0.5), normalise = TRUE),
    0.306631
  )
  expect_integral(
    mc_integrate(function(x) exp(-x^2 / 2) * (pi * cos(x)^2 * sin(pi * x)^2 + 1), -3, 3), 4.727378
  )
  bimodal <- function(x) 0.3 * exp(-0.2 * x^2) + 0.7 * exp(-0.2 * (x - 10)^2)
  expect_integral(mc_integrate(bimodal, -Inf, Inf), 3.963327)
})

test_that("the normal tail has the survey's five variances", {
  set.seed(1)
  proposals <- list(
    normal, mc_dist("exp"), mc_dist("exp", lower = pi), mc_dist("gamma", 1, scale = 2),
    mc_dist("weibull", 2, sqrt(2))
  )
  variances <- c(8.3945e-4, 3.3186e-5, 7.5874e-7, 1.2285e-5, 9.7945e-5)
  for (k in seq_along(proposals)) {
    result <- mc_importance(function(z) z >= pi, normal, proposals[[k]], n = 4e5)
    expect_integral(result, 8.40158e-4)
    fourth <- integrate(
      function(z) exp(4 * dnorm(z, log = TRUE) - 3 * mc_density(proposals[[k]], z, log = TRUE)), pi,
      12, abs.tol = 0
    )
    expect_draw_variance(result, variances[k], fourth$value / variances[k]^2)
  }
})

test_that("a t proposal has the slides' efficiencies, and a normal one for a t is flagged", {
  set.seed(1)
  for (k in 1:4) {
    result <- mc_importance(identity, normal, mc_dist("t", c(3, 4, 10, 100)[k]), normalise = TRUE)
    # The ratio of two mean squares of nearly normal values, each good to sqrt(2 / n).
    expect_within_se(result$rne, c(1.0783, 1.0921, 1.0856, 1.0177)[k], sqrt(2 / 1e5))
  }
  for (df in 3:4) {
    expect_warning(
      mc_importance(identity, mc_dist("t", df), normal, normalise = TRUE),
      class = "buffon_heavy_tails"
    )
  }
})

test_that("two dice total six with chance 5 / 36", {
  set.seed(1)
  die <- mc_dist("table", values = 1:6)
  expect_integral(mc_expect(function(x) sum(x) == 6, mc_dist("product", die, die)), 5 / 36)
})
