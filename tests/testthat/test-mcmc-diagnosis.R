half_square <- function(x) -sum(x^2) / 2

expect_right_mean <- function(code, truth) {
  fit <- expect_trusted(code)
  expect_chain_mean(fit$draws[, , 1], truth)
  invisible(fit)
}

without_record <- function(fit) `attributes<-`(fit, attributes(fit)[c("names", "class")])

test_that("the warning, print() and summary() agree, also for a fit saved without a record", {
  set.seed(1)
  fit <- expect_check(mcmc_sample(\(k) dpois(k, 4, log = TRUE), 3, lower = 0), "whole_numbers")
  for (x in list(fit, without_record(fit))) {
    expect_identical(mc_check(x), attr(fit, "checks"))
    expect_match(printed(x), "Do not trust.*seems to be a whole number")
    expect_no_match(printed(x), "pass every check")
    expect_match(printed(summary(x)), "Warning: `k` seems to be a whole number")
  }
})

test_that("continuing renews the checks of the draws, and keeps those of the model", {
  set.seed(1)
  short <- expect_check(mcmc_sample(half_square, 0, n = 5), "low_ess")
  expect_right_mean(mcmc_continue(short, 1000), 0)
  plain <- suppressWarnings(mcmc_sample(\(p) dbeta(p, 7, 17), 0.5, lower = 0, upper = 1, n = 5))
  for (fit in list(plain, without_record(plain))) {
    expect_false("low_ess" %in% mc_check(expect_check(mcmc_continue(fit, 1000), "log_scale"))$check)
  }
})

test_that("a chain in a minor mode is named, and the record follows the user's changes", {
  set.seed(1)
  target <- function(x) log(dnorm(x) + exp(-20) * dnorm(x, 25))
  fit <- expect_check(
    mcmc_sample(target, list(0, 25, 0, 0)), "high_rhat", "chain 2 is 20 log units below.*Start"
  )
  fit$draws <- fit$draws[, -2, , drop = FALSE]
  expect_trusted(fit)
  fit$draws <- array(c(fit$draws, 1:3000), c(1000, 3, 2), list(NULL, NULL, c("x", "drift")))
  expect_match(mc_check(fit)$message[1], "disagree about `drift`")
})

test_that("a wall in the support is no fault, but an overflow or a pole there is", {
  set.seed(1)
  fit <- expect_right_mean(mcmc_sample(\(x) if (x > 0) 2 * log(x) - x else -Inf, 1, n = 3000), 3)
  expect_match(printed(fit), "ends at `x` = 0.* `lower`")
  overflowing <- function(x) log(exp(x) / exp(x)) + dnorm(x, 708, 2, log = TRUE)
  expect_check(mcmc_sample(overflowing, 705, engine = "r"), "nan_proposals", "`x` = 709.8")
  pole <- function(x) if (x > 0) -0.8 * log(x) - x else -Inf
  expect_warning(mcmc_sample(pole, 1, n = 300), class = "buffon_warning")
})

test_that("a funnel warns, and its non-centred form does not", {
  set.seed(1)
  y <- c(28, 8, -3, 7, -1, 1, 18, 12)
  se <- c(15, 10, 16, 11, 9, 11, 10, 18)
  rest <- function(mu, tau, theta) {
    dnorm(mu, 0, 5, log = TRUE) + dcauchy(tau, 0, 5, log = TRUE) +
      sum(dnorm(y, theta, se, log = TRUE))
  }
  run <- function(f) mcmc_sample(f, list(mu = 0, tau = 1, z = numeric(8)), lower = c(tau = 0))
  expect_check(
    run(function(mu, tau, z) sum(dnorm(z, mu, tau, log = TRUE)) + rest(mu, tau, z)),
    "funnel", "`tau` sets the spread of .*`z.*non-centred"
  )
  # The posterior mean of mu, by quadrature over tau.
  given_tau <- Vectorize(function(tau, power) {
    w <- 1 / (se^2 + tau^2)
    precision <- sum(w) + 1 / 25
    mean <- sum(w * y) / precision
    evidence <- sqrt(prod(w) / precision) * exp((precision * mean^2 - sum(w * y^2)) / 2)
    1e9 * mean^power * evidence * dcauchy(tau, 0, 5)
  })
  moment <- function(power) integrate(given_tau, 0, Inf, power = power)$value
  truth <- moment(1) / moment(0)
  expect_right_mean(run(function(mu, tau, z) half_square(z) + rest(mu, tau, mu + tau * z)), truth)
})

test_that("labels may rightly never change, but a proposal that ignores a parameter is stuck", {
  set.seed(1)
  y <- c(-9, -3.5, 0.2, 3.5, 9)
  kernel <- kernel_gibbs(z = \() rbinom(5, 1, plogis(2 * y)), s = \(z) rnorm(1, sum(z)))
  fit <- expect_right_mean(
    mcmc_sample(NULL, list(s = 0, z = numeric(5)), kernel = kernel), sum(plogis(2 * y))
  )
  expect_match(printed(fit), "`z\\[1\\]`.* seldom or never change")
  lazy <- kernel_mh(function(p) p + c(rnorm(1), 0))
  expect_check(mcmc_sample(half_square, c(a = 0, b = 0), kernel = lazy), "stuck_chain", "`b`")
})

test_that("a default random walk on an easy target gets a note at most", {
  set.seed(1)
  fit <- expect_right_mean(mcmc_sample(half_square, numeric(4), kernel = kernel_rw()), 0)
  expect_identical(mc_check(fit)$check, "short_run")
})

test_that("mass that rounds onto a bound is reported where it matters", {
  set.seed(1)
  beta <- function(a) {
    mcmc_sample(\(x) dbeta(x, a, a, log = TRUE), 0.5, lower = 0, upper = 1, n = 5000)
  }
  expect_check(beta(0.04), "mass_at_bound", "About (9|1[0-4])% .*`x` = 1 ") # 2^(-53 a) / 2
  expect_right_mean(beta(0.3), 0.5)
  gamma <- function(shape, from) {
    target <- function(x) (shape - 1) * log(x - from) - (x - from)
    mcmc_sample(target, from + 1, lower = from, kernel = kernel_slice())
  }
  expect_check(gamma(0.002, 0), "mass_at_bound")
  expect_check(gamma(0.1, 1e7), "mass_at_bound")
  expect_check(gamma(0, 0), "improper_target", "infinite mass as `x` goes to 0")
  expect_right_mean(gamma(1, 1e7), 1e7 + 1)
})

test_that("draws that mix well but stop short of a long tail are not trusted", {
  set.seed(1)
  target <- function(x) dlnorm(x, log = TRUE)
  fit <- expect_right_mean(mcmc_sample(target, 1, lower = 0, n = 250, chains = 3), exp(0.5))
  fit$draws[] <- qlnorm(runif(750, 0, 0.93))
  expect_match(mc_check(fit)$message[1], "never took `x` above [34]")
})

test_that("a mean or a variance that does not exist is named", {
  set.seed(1)
  run <- function(df) mcmc_sample(\(x) dt(x, df, log = TRUE), 0, n = 3000, kernel = kernel_slice())
  expect_check(run(1), "heavy_tails", "mean does not exist")
  expect_check(run(2), "heavy_tails", "variance does not exist")
  expect_right_mean(run(4), 0)
})

test_that("an improper tail is named by its direction, and a negative density by its bound", {
  set.seed(1)
  run <- function(sign) mcmc_sample(function(x) -log1p(exp(sign * x)), 0, n = 100)
  expect_check(run(1), "improper_target", "to minus infinity.*`lower`")
  expect_check(run(-1), "improper_target", "to plus infinity.*`upper`")
  expect_error(
    mcmc_sample(function(x) x * exp(-x^2 / 2), 1, log = FALSE), "give `lower`, perhaps 0, for `x`",
    class = "buffon_negative_density"
  )
})

test_that("symptoms give no advice of their own after a fault of the model", {
  set.seed(1)
  loss <- function(m) -sum(dnorm(c(1, 2, 4), m, log = TRUE))
  checks <- mc_check(expect_check(mcmc_sample(loss, 0, n = 50, warmup = 50), "log_scale"))
  expect_identical(checks$check[1], "log_scale")
  expect_no_match(checks$message[-1], "\n")
})

test_that("starts and bounds are matched by name, also inside a list", {
  starts <- list(list(b = c(u = 1, v = 2), s = 3), list(s = 3, b = c(v = 2, u = 1)))
  run <- function(init) {
    sample_briefly(\(b, s) -sum(b^2) - s^2, init, n = 1, warmup = 0, kernel = kernel_rw(1e-30))
  }
  expect_equal(run(starts)$draws[1, , ], rbind(1:3, 1:3), ignore_attr = TRUE)
  names(starts[[2]]$b) <- c("u", "w")
  expect_error(run(starts), "init\\[\\[2\\]\\]", class = "buffon_bad_argument")
})
