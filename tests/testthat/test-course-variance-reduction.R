normal <- mc_dist("norm")

test_that("n-hit-or-miss: the estimate has variance I (K - I) / n", {
  set.seed(1)
  f <- function(x) x * sqrt(sin(x)) * exp(-x^2)
  shaped <- mc_hit_or_miss(f, 0, pi, proposal = mc_dist("weibull", 2, sqrt(2), upper = pi))
  expect_integral(shaped, 0.406629)
  expect_draw_variance(shaped, 0.406629 * (shaped$bound - 0.406629), 1.5)
  expect_lt(shaped$se, mc_integrate(f, 0, pi)$se)
})

test_that("n-cauchy: the tail has the notes' two variances", {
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
  expect_within_se(impsamp(1e4)$tn, 0.147584, sqrt(9.5525e-5 / 1e4))
})

test_that("t-laplace: the uniform and the normal proposal have their variances", {
  set.seed(1)
  peak <- function(x) exp(-2 * abs(x - 5))
  flat <- mc_integrate(peak, 0, 10)
  expect_integral(flat, 0.999955)
  expect_draw_variance(flat, 4.00009, 9)
  weighted <- mc_importance(peak, NULL, mc_dist("norm", 5), lower = 0, upper = 10)
  expect_integral(weighted, 0.999955)
  expect_draw_variance(weighted, 0.357666, 6)
})

test_that("g-tail: five proposals have the survey's variances", {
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

test_that("n-constant: one proposal or two give the mean and the constant", {
  set.seed(1)
  q <- function(x) x^2 * exp(-x)
  on_unit <- function(...) mc_importance(..., lower = 0, upper = 1)
  one <- on_unit(identity, q, mc_dist("beta", 2.5, 1), normalise = TRUE, log = FALSE)
  expect_integral(one, 0.709383)
  expect_within_se(one$log_z, log(0.160603), one$log_z_se)
  top <- on_unit(function(x) x * q(x), NULL, mc_dist("beta", 3.3, 1))
  bottom <- on_unit(q, NULL, mc_dist("beta", 2.5, 1))
  expect_integral(mc_delta(list(top, bottom), function(x) x[1] / x[2]), 0.709383)
})

test_that("g-security: the price, and the survey's slip", {
  set.seed(1)
  payoff <- function(x) abs(sin(2 * pi * x / 21) * cos(2 * pi * x / exp(1))) / 1.05
  price <- function(rate) {
    log_target <- function(x) 0.2 * log(x) - rate * x
    mc_importance(payoff, log_target, mc_dist("exp", rate), normalise = TRUE)
  }
  expect_integral(price(0.5), 0.306631)
  expect_integral(price(1), 0.192348)
})

test_that("s-rne: a t proposal has its efficiencies, and a normal one for a t is flagged", {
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

test_that("e-resampling: resampling adds the target's variance over the sample size", {
  set.seed(1)
  target <- mc_dist("gamma", 3)
  proposal <- mc_dist("exp", 1 / 3)
  moment <- function(centre) {
    integrate(function(x) (x - centre)^2 * dgamma(x, 3)^2 / dexp(x, 1 / 3), 0, 60)$value
  }
  expect_draw_variance(mc_importance(identity, target, proposal), moment(0) - 9, 2)
  normalised <- mc_importance(identity, target, proposal, normalise = TRUE)
  # This variance is itself a ratio about an estimated centre. The delta method gives its error.
  weight <- function(x) dgamma(x, 3) / dexp(x, 1 / 3)
  mean_of <- function(f) integrate(function(x) f(x) * dexp(x, 1 / 3), 0, 60)$value
  tilt <- mean_of(function(x) weight(x)^2 * (x - 3))
  influence <- function(x) {
    term <- weight(x) * (x - 3)
    term * (term - 2 * tilt) / moment(3) - 2 * weight(x) + 1
  }
  expect_draw_variance(normalised, moment(3), 1 + mean_of(function(x) influence(x)^2))
  means <- replicate(300, mean(draw_sir(target, proposal, n = 500, pool = 1000)$sample))
  # The means are nearly normal, so the relative error of their variance is known.
  found <- mean((means - 3)^2)
  expect_within_se(found / (moment(3) / 1000 + 3 / 500), 1, sqrt(2 / 300))
  expect_beyond_se(found / (moment(3) / 1000), 1, sqrt(2 / 300))
})

test_that("e-variance: each device multiplies the variance by its factor", {
  set.seed(1)
  exact <- exp(1) - 1
  spread <- (exp(2) - 1) / 2 - exact^2
  covariance <- 1 - exact / 2
  linear <- list(f = function(x) 1 + x, integral = 1.5)
  runs <- list(
    mc_integrate(exp, 0, 1, method = "antithetic"), mc_integrate(exp, 0, 1, control = linear),
    mc_integrate(exp, 0, 1, control = c(linear, type = "multiplicative"))
  )
  factors <- c(
    1 + (exp(1) - exact^2) / spread, 1 - covariance^2 / (spread / 12),
    1 + ((exact / 1.5)^2 / 12 - 2 * exact / 1.5 * covariance) / spread
  )
  for (k in 1:3) {
    expect_integral(runs[[k]], exact)
    expect_draw_variance(runs[[k]], factors[k] * spread, 4)
  }
})

test_that("e-halton: the first points, a net, and the rates", {
  set.seed(1)
  expect_equal(qmc_halton(4, 2, scramble = FALSE), cbind(c(0, 2, 1, 3) / 4, c(0, 3, 6, 1) / 9))
  net <- qmc_sobol(64, 2)
  for (j in 0:6) expect_equal(anyDuplicated(floor(net %*% diag(2^c(j, 6 - j)))), 0)
  rate <- function(method) {
    runs <- lapply(4^c(5, 9), function(n) {
      mc_integrate(function(x) exp(x[1] + x[2]), c(0, 0), 1, n = n, method = method)
    })
    expect_integral(runs[[2]], (exp(1) - 1)^2)
    log(runs[[1]]$se / runs[[2]]$se, 4^4)
  }
  # Nearer to the rates 1 and 3/2 than to the next one down.
  expect_gt(rate("halton"), 0.75)
  expect_gt(rate("sobol"), 1.25)
})
