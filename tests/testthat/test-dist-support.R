normal <- mc_dist("norm")
exponential <- mc_dist("exp")
uniform <- mc_dist("unif")
square <- function(x) x^2

# The share of the integral that a warning of mc_importance() says is left out.
reported_share <- function(code, check = "uncovered") {
  message <- mc_check(expect_check(code, check))$message[1]
  as.double(sub(".*about ([0-9.]+)% .*", "\\1", message)) / 100
}

test_that("mass outside the proposal's support is found and measured", {
  set.seed(1)
  one <- function(x) 1
  gap <- mc_dist_mixture(list(uniform, mc_dist("unif", 2, 3)))
  cut <- mc_dist("product", normal, mc_dist("norm", lower = -1))
  shares <- c(
    reported_share(mc_importance(square, normal, exponential)),
    reported_share(mc_importance(square, \(x) dnorm(x, log = TRUE), exponential, engine = "r")),
    reported_share(mc_importance(\(x) exp(-x), NULL, uniform, lower = 0, upper = Inf)),
    reported_share(mc_importance(one, mc_dist("unif", 0, 3), gap)),
    reported_share(mc_importance(one, \(k) dpois(k, 3, log = TRUE), mc_dist("binom", 5, 0.5))),
    reported_share(mc_importance(one, mc_dist("binom", 2, 0.5), mc_dist("table", c(0, 2)))),
    reported_share(mc_importance(sum, \(x) -sum(x^2) / 2, cut, normalise = TRUE)),
    reported_share(mc_importance(square, normal, mc_dist_custom(\(n) rexp(n), \(x) -x), n = 1e4))
  )
  truth <- c(0.5, 0.5, exp(-1), 1 / 3, ppois(5, 3, FALSE), 0.5, pnorm(-1), 0.5)
  # The share has two digits, and comes from a coarse quadrature.
  expect_lt(max(abs(shares / truth - 1)), 0.1)
  expect_check(draw_sir(\(x) -x^2 / 2, exponential, n = 1000), "uncovered")
})

test_that("mass that the proposal almost never reaches is found", {
  set.seed(1)
  modes <- function(x) log(dnorm(x) + dnorm(x, 12))
  expect_check(mc_importance(identity, modes, normal, normalise = TRUE), "heavy_tails", "never")
  expect_check(draw_sir(modes, normal, n = 1000), "heavy_tails", "never")
  expect_check(mc_importance(\(x) abs(x) > 4, normal, mc_dist("norm", 4)), "heavy_tails", "-4")
  diagonal <- mc_dist_mixture(list(mc_dist("norm", c(0, 0)), mc_dist("norm", c(9, 9))))
  expect_check(mc_importance(sum, diagonal, mc_dist("norm", c(0, 0))), "heavy_tails", "never")
})

test_that("a part that does not matter raises no warning", {
  set.seed(1)
  tail <- expect_trusted(mc_importance(\(x) x > 4.5, normal, mc_dist("exp", lower = 4.5)))
  expect_integral(tail, pnorm(-4.5))
  expect_identical(nrow(mc_check(tail)), 0L)
  expect_identical(tail$log_z_se, NA_real_)
  wide <- expect_trusted(mc_importance(square, normal, mc_dist("unif", -5, 5)))
  expect_integral(wide, 1)
  expect_identical(mc_check(wide)$check, "uncovered")
  formula <- expect_trusted(mc_importance(identity, \(x) -x, mc_dist("exp", 0.5), normalise = TRUE))
  expect_integral(formula, 1)
  expect_integral(expect_trusted(mc_importance(square, NULL, uniform)), 1 / 3)
  exact <- expect_trusted(mc_importance(identity, exponential, mc_dist("gamma", 2)))
  expect_equal(exact$estimate, 1)
  expect_trusted(mc_importance(square, normal, mc_dist("cauchy"), method = "sobol"))
  expect_trusted(mc_importance(square, uniform, mc_dist_custom(\(n) runif(n), \(x) 0), n = 1e4))
})

test_that("bounded weights are not taken for heavy tails", {
  set.seed(1)
  vague <- mc_dist("unif", -500, 500)
  result <- expect_trusted(mc_importance(\(x) 1, normal, vague, n = 3e4))
  expect_integral(result, 1)
  expect_within_se(result$log_z, 0, result$log_z_se)
})

test_that("probes are few, stay within the bounds, and may fail", {
  seen <- numeric()
  target <- function(x) {
    seen <<- c(seen, x)
    if (x > 1) stop("too large")
    0
  }
  set.seed(1)
  result <- expect_trusted(
    mc_importance(identity, target, uniform, lower = 0, n = 5000, engine = "r")
  )
  expect_integral(result, 0.5)
  expect_gte(min(seen), 0)
  expect_lt(length(unique(seen)), 5000 * 1.05)
})

test_that("a wider prior warns only if the draws press against the old one's edge", {
  set.seed(1)
  expect_check(mc_reweight(rexp(1e4), exponential, normal), "uncovered")
  expect_check(mc_reweight(runif(1e4), \(p) dunif(p, log = TRUE), \(p) -p^2), "uncovered")
  apart <- mc_dist_mixture(list(uniform, mc_dist("unif", 2, 3)))
  expect_check(mc_reweight(runif(1e4), uniform, apart), "uncovered")
  three <- mc_dist("binom", 3, 0.5)
  expect_check(mc_reweight(rbinom(1e4, 3, 0.5), three, mc_dist("pois", 2)), "uncovered")
  expect_integral(expect_trusted(mc_reweight(runif(1e4), uniform, mc_dist("beta", 2, 1))), 2 / 3)
  inner <- expect_trusted(mc_reweight(rnorm(1e4, 6), mc_dist("unif", 0, 12), mc_dist("norm", 6, 9)))
  expect_integral(inner, 6)
})

test_that("a plain density in place of a log density warns", {
  set.seed(1)
  plain <- function(x) dbeta(x, 3, 2)
  expect_check(mc_importance(identity, plain, uniform, normalise = TRUE), "log_scale")
  expect_check(draw_sir(plain, uniform, n = 100), "log_scale")
  expect_check(mc_reweight(runif(1000), uniform, plain), "log_scale", "`to`")
  expect_check(mc_reweight(rbeta(1000, 3, 2), plain, uniform), "log_scale", "`from`")
  expect_integral(expect_trusted(mc_importance(identity, plain, uniform, log = FALSE)), 0.6)
})

test_that("a custom proposal needs its constant unless the weights are normalised", {
  set.seed(1)
  bare <- mc_dist_custom(\(n) rnorm(n, 0, 2), \(x) -x^2 / 8)
  expect_check(mc_importance(square, normal, bare, n = 1e4), "unnormalised")
  expect_integral(expect_trusted(mc_importance(square, normal, bare, n = 1e4, normalise = TRUE)), 1)
})

test_that("a custom density may be a formula that holds only where its heavy tail draws", {
  set.seed(1)
  pareto <- mc_dist_custom(quantile = \(u) 2 / (1 - u), log_density = \(x) log(2 / x^2))
  tail <- expect_trusted(mc_importance(\(x) x > 2, mc_dist("cauchy"), pareto, n = 1e4))
  expect_integral(tail, pcauchy(2, lower.tail = FALSE))
  expect_check(mc_importance(\(x) x > 1, mc_dist("cauchy"), pareto, n = 1e4), "uncovered")
})
