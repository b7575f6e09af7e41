# A skewed, correlated distribution with exact draws and known conditionals: a ~ Gamma(3, rate 1),
# and b ~ Gamma(2, rate a) given a. So a ~ Gamma(5, rate 1 + b) given b.
log_gamma_pair <- function(p) {
  if (p[1] <= 0 || p[2] <= 0) -Inf else 4 * log(p[1]) - p[1] + log(p[2]) - p[1] * p[2]
}

# Starts thousands of chains from exact draws and takes a few steps. Returns z-scores for the first
# two moments of the end points, after a transform that makes them independent standard normals.
invariance_scores <- function(kernel, target = log_gamma_pair, lower = 0, ..., chains = 3000,
                              steps = 5) {
  set.seed(1)
  a <- stats::rgamma(chains, 3)
  b <- stats::rgamma(chains, 2, a)
  # A proposal with a light tail mixes slowly there, but still leaves the target invariant.
  fit <- short_run(also = "uncovered", mcmc_sample(
    target, Map(c, a = a, b = b),
    n = 1, thin = steps, warmup = 0, kernel = kernel, lower = lower, ...
  ))
  end <- fit$draws[1, , ]
  expect_gt(min(mean(abs(end[, "a"] - a) > 1e-6), mean(abs(end[, "b"] - b) > 1e-6)), 0.5)
  x <- stats::qnorm(stats::pgamma(end[, "a"], 3))
  y <- stats::qnorm(stats::pgamma(end[, "b"], 2, end[, "a"]))
  sqrt(chains) * colMeans(cbind(x, y, (x^2 - 1) / sqrt(2), (y^2 - 1) / sqrt(2), x * y))
}

expect_invariant <- function(...) expect_within_se(invariance_scores(...), 0, 1)
expect_not_invariant <- function(...) expect_beyond_se(invariance_scores(...), 0, 1)

# The means and the variances of a fit, each within four Monte Carlo standard errors.
expect_moments <- function(fit, mean, sd) {
  scaled <- sweep(sweep(fit$draws, 3, mean), 3, sd, "/")
  expect_within_se(apply(scaled, 3, base::mean), 0, chain_mcse(scaled))
  # A mean square is low just when its own error is, which the log evens out.
  squares <- apply(scaled^2, 3, base::mean)
  expect_within_se(log(squares), 0, chain_mcse(scaled^2) / squares)
  expect_lt(max(chain_rhat(fit)), 1.05)
}

log_normal_density <- function(mean, sd, correlation) {
  precision <- solve(correlation)
  function(x) {
    z <- (x - mean) / sd
    -sum(z * (precision %*% z)) / 2
  }
}

equal_correlation <- function(size, rho) diag(1 - rho, size) + rho

# A logistic regression on 10,000 rows, with its posterior moments by quadrature.
logistic_model <- function() {
  set.seed(1)
  x <- rnorm(10000, 5, 7)
  y <- rbinom(10000, 1, plogis(4.2 + 2.1 * x))
  target <- function(b) {
    eta <- b[1] + b[2] * x
    sum(y * eta - log1p(exp(eta))) - sum(b^2) / 50
  }
  list(target = target, x = x, y = y, mean = c(4.13818, 2.04942), sd = c(0.18654, 0.08876))
}

# Runs the default kernel on a `posteriordb_model()`, and returns the worst errors.
posteriordb_errors <- function(model, name, ...) {
  target <- if (name == "garch") model$loops else model$vectors
  fit <- mcmc_sample(target, model$init, lower = model$lower, upper = model$upper, n = 2500, ...)
  draws <- fit$draws
  if (name == "eight_schools") {
    draws[, , 1:8] <- c(draws[, , "mu"]) + c(draws[, , "tau"]) * draws[, , 1:8]
  }
  found <- chain_summary(draws)
  known <- model$reference
  c(
    z = max(abs(found$mean - known$mean) / sqrt(found$mcse^2 + known$mcse_mean^2)),
    sd = max(abs(found$sd / known$sd - 1)), rhat = max(found$rhat), ess = min(found$ess_bulk),
    divergences = sum(fit$divergences)
  )
}

# As Ctrl-C does.
interrupt_self <- function(wait = 5) {
  tools::pskill(Sys.getpid(), tools::SIGINT)
  Sys.sleep(wait)
}

# A shell starts a background job with Ctrl-C ignored, and newer versions of R leave it so.
skip_unless_interruptible <- function() {
  skip_on_os("windows")
  is_heard <- tryCatch(!is.null(interrupt_self(0.5)), interrupt = function(condition) TRUE)
  skip_if_not(is_heard, "This process ignores Ctrl-C")
}

# Runs chains that are too short or too slow to pass the checks of convergence, in a test of
# something else. A warning that has any other part still gets through.
short_run <- function(code, also = NULL) {
  kinds <- c(
    "low_ess", "high_rhat", "stuck_chain", "funnel", "divergences", "low_bfmi", "missed_tail",
    "few_jumps", also
  )
  withCallingHandlers(code, buffon_warning = function(warning) {
    if (all(vapply(warning$parts %||% list(warning), kind_of, "") %in% kinds)) {
      invokeRestart("muffleWarning")
    }
  })
}

sample_briefly <- function(...) short_run(mcmc_sample(...))
continue_briefly <- function(...) short_run(mcmc_continue(...))
