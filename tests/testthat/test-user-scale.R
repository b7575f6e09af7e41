y <- c(1.2, 0.3, 2, -1)

# The record that check_log_scale() gives for a function of one number.
scale_checks <- function(f, lower = -Inf, upper = Inf, log = TRUE, ...) {
  fn <- user_function(f, inner_point(lower, upper), engine = "r", label = "target")
  collect_checks(check_log_scale(fn, log, lower, upper, ...))
}

expect_scale_warning <- function(f, pattern, ...) {
  checks <- scale_checks(f, ...)
  expect_identical(checks$severity, "warning")
  expect_match(checks$message, pattern)
}

test_that("a plain density is found through variables, branches, loops and helpers", {
  likelihood <- function(m, log = FALSE) if (log) 0 * m else prod(dnorm(y, m))
  expect_scale_warning(dnorm, "it is a plain density")
  expect_scale_warning(function(m) likelihood(m) * stats::dcauchy(m), "say `log = FALSE`")
  expect_scale_warning(function(x) 0.3 * dnorm(x) + 0.7 * dnorm(x, 3), "plain density")
  expect_scale_warning(mc_translate(function(x) dexp(x, 2), 1), "`dexp\\(x, 2\\)`", lower = 0)
  expect_scale_warning(function(x) mc_density(mc_dist("norm"), x), "plain density")
  in_steps <- function(m) {
    if (m < -5) {
      return(0)
    }
    value <- 1
    for (i in seq_along(y)) value <- value * dnorm(y[i], m)
    return(value)
  }
  expect_scale_warning(in_steps, "plain density")
})

test_that("a mixture of the two scales is found, and quoted", {
  log_likelihood <- function(m) sum(dnorm(y, m, log = TRUE))
  expect_scale_warning(function(m) log_likelihood(m) + dnorm(m, 0, 5), "adds `dnorm\\(m, 0, 5\\)`")
  expect_scale_warning(function(m) log_likelihood(m) * dnorm(m), "multiplies by a log density")
  expect_scale_warning(function(m) -sum((y - m)^2) * dnorm(m), "multiplies by a plain density")
  expect_scale_warning(function(m) sum(dnorm(y, m)), "adds up plain densities")
  expect_scale_warning(function(m) sum(sapply(y, dnorm, m)) + dt(m, 3, log = TRUE), "it adds")
  expect_scale_warning(function(m) prod(dnorm(y, m, log = TRUE)), "add them up")
  expect_scale_warning(log_likelihood, "Say `log = TRUE`", log = FALSE)
  expect_scale_warning(function(m) -2 * log_likelihood(m), "change its sign")
  expect_scale_warning(function(m) dnorm(m, log = TRUE) - log_likelihood(m), "change its sign")
})

test_that("a formula is judged by its values", {
  expect_scale_warning(function(x) x^2 * (1 - x), "tends to 0", 0, 1)
  expect_scale_warning(function(p) p^50 * (1 - p)^150, "tends to 0", 0, 1)
  expect_scale_warning(function(x) 1 / (1 + x^2), "tends to 0")
  expect_scale_warning(function(x) exp(-x), "looks like a plain density", 0, 1)
  expect_scale_warning(function(x) 3 * x^2, "integral is 1", 0, 1)
  expect_scale_warning(function(x) 1 / sqrt(x), "pole", 0, 1)
  expect_scale_warning(function(x) abs(x) < 1, "0 and not -Inf", -2, 2)
  expect_scale_warning(function(k) 0.5^k, "tends to 0", 0, is_continuous = FALSE)
  expect_scale_warning(function(m) sum((y - m)^2), "rises steeply")
  expect_scale_warning(function(p) -5 * log(p) - 3 * log(1 - p), "change its sign", 0, 1)
})

test_that("log densities that are positive, bounded or made of densities pass", {
  passes <- function(...) expect_identical(nrow(scale_checks(...)), 0L)
  sign <- c(-1, -1, -1, -1)
  either <- function(x, log = TRUE) dnorm(x, log = log)
  passes(function(x) 0, 0, 1)
  passes(function(x) 0 * x, 0, 1)
  passes(function(x) if (abs(x) < 1) 0 else -Inf)
  passes(function(x) 3 * cos(x), 0, 2 * pi)
  passes(function(x) 100 - x^2)
  passes(function(x) -log(x) / 2, 0, 1)
  passes(function(eta) 9 * eta - exp(eta))
  passes(function(x) log(0.3 * dnorm(x) + 0.7 * dnorm(x, 3)))
  passes(function(x) either(x) - dnorm(x, 0, 3, log = TRUE))
  passes(function(m) sum(sign * -dnorm(y, m, log = TRUE)))
  passes(function(m) sum(3 * log(dnorm(y, m)) - 20 * dnorm(y, m)))
  passes(function(m) -sum((y - dnorm(1:4, m))^2))
  passes(function(x) 2 * (x > 0), -1, 1)
  passes(function(s) 2 * s^2, is_continuous = FALSE)
  passes(function(x) -log(x), 0, 1, log = FALSE)
  passes(function(x) exp(either(x)), log = FALSE)
  expect_identical(scale_checks(function(x) 2 * x, 0, 1)$severity, "note")
})

test_that("samplers warn of the wrong scale, and still take the call as it was written", {
  set.seed(1)
  plain <- function(p) dbeta(p, 3, 2)
  mean_of <- function(f) integrate(\(p) p * f(p), 0, 1)$value / integrate(f, 0, 1)$value
  fit <- expect_check(mcmc_sample(plain, 0.5, lower = 0, upper = 1), "log_scale")
  expect_within_se(mean(fit$draws), mean_of(\(p) exp(plain(p))), chain_mcse(fit))
  draw <- function(...) draw_rejection(plain, mc_dist("unif"), n = 4000, lower = 0, upper = 1, ...)
  draws <- expect_check(draw(), "log_scale")
  expect_output(print(draws), "Warning: `target` is taken for a log density")
  right <- expect_trusted(draw(log = FALSE))$sample
  expect_within_se(mean(right), 0.6, error_of_mean(right))
  expect_check(draw_inverse(density = plain, n = 5, lower = 0, upper = 1, log = TRUE), "log_scale")
  expect_check(draw_ars(function(p) p * (1 - p), n = 5, lower = 0, upper = 1), "log_scale")
  expect_error(draw_ars(plain, n = 5, lower = 0, upper = 1), "`dbeta\\(p, 3, 2\\)` is a plain")
  expect_error(draw_inverse(density = \(x) dnorm(x, log = TRUE), n = 5), "Say `log = TRUE`")
})
