# Densities on the wrong scale, proposals that do not match their densities, and names.

sample_mean <- function(result) {
  x <- as.matrix(result$sample)[, 1]
  c(mean(x), sd(x) / sqrt(length(x)))
}
mean_square <- function(fit) c(mean(fit$draws^2), suppressWarnings(chain_mcse(fit$draws^2)))
mean_by_quadrature <- function(f, lower, upper) {
  integrate(function(x) x * f(x), lower, upper)$value / integrate(f, lower, upper)$value
}

on_unit <- function(target, ...) mcmc_sample(target, 0.5, lower = 0, upper = 1, ...)
under_uniform <- function(f) draw_rejection(f, mc_dist("unif"), n = 1e4, lower = 0, upper = 1)
y <- c(2.1, 3.4, 1.7, 2.9, 2.4)
log_likelihood <- function(mu) sum(dnorm(y, mu, log = TRUE))

risky("A plain posterior", on_unit(function(p) dbinom(5, 20, p) * dbeta(p, 2, 2)), 7 / 24)
risky("A plain density, by rejection", under_uniform(\(x) dbeta(x, 3, 2)), 0.6, sample_mean)
risky(
  "A plain density, by adaptive rejection",
  draw_ars(function(x) dbeta(x, 3, 2), n = 1000, lower = 0, upper = 1), 0.6, sample_mean
)
risky("A beta kernel with no log", on_unit(function(p) p^5 * (1 - p)^15), 6 / 22, new = TRUE)
risky("A power with no log", under_uniform(function(x) 3 * x^2), 0.75, sample_mean, new = TRUE)
risky("A plain prior", mcmc_sample(\(m) log_likelihood(m) + dnorm(m), 0), sum(y) / 6, new = TRUE)
risky(
  "A negative log likelihood", on_unit(function(p) -dnorm(0.2, p, 0.5, log = TRUE)),
  mean_by_quadrature(function(p) dnorm(0.2, p, 0.5), 0, 1),
  new = TRUE
)
# The same formula is the log density of a truncated exponential, so this gets only a note.
risky("A plain linear density", under_uniform(function(x) 2 * x), 2 / 3, sample_mean, new = TRUE)

sound("A linear log density", under_uniform(\(x) 2 * x), 1 / (1 - exp(-2)) - 0.5, sample_mean)
sound("A flat log density", on_unit(function(p) 0), 0.5)
sound("A von Mises angle", mcmc_sample(\(x) 2 * cos(x), 1, lower = -pi, upper = pi), 0)
sound("The log of a mixture", mcmc_sample(\(x) log(0.3 * dnorm(x) + 0.7 * dnorm(x, 2)), 0), 1.4)
sound("A positive Poisson term", mcmc_sample(function(eta) 9 * eta - exp(eta), 2), digamma(9))

on_gamma <- function(...) {
  mcmc_sample(function(x) 5 * log(x) - x, 1, lower = 0, kernel = kernel_mh(...))
}
on_exponential <- function(f) mcmc_sample(\(x) -x, 1, n = 4000, lower = 0, kernel = kernel_mh(f))
on_poisson <- function(...) {
  mcmc_sample(\(k) dpois(k, 1, log = TRUE), 1, n = 4000, lower = 0, kernel = kernel_mh(...))
}
scaled <- function(x) rlnorm(1, log(x), 1)
redrawn <- function(x) {
  repeat {
    proposed <- x + rnorm(1)
    if (proposed > 0) break
  }
  proposed
}

risky("Swapped arguments", on_gamma(scaled, function(x, y) dlnorm(y, log(x), log = TRUE)), 6)
risky("A plain proposal density", on_gamma(scaled, function(to, from) dlnorm(to, log(from))), 6)
risky("No Hastings term", on_gamma(scaled), 6)
risky("No Hastings term, short steps", on_gamma(\(x) x * exp(rnorm(1, 0, 0.25))), 6, new = TRUE)
risky("A clamped walk", on_exponential(function(x) max(0, x + rnorm(1))), 1, new = TRUE)
risky("A walk that redraws", on_exponential(redrawn), 1, new = TRUE)
risky("A count that bounces", on_poisson(function(k) abs(k + sample(c(-1, 1), 1))), 1, new = TRUE)

sound("Only the terms that do not cancel", on_gamma(scaled, function(to, from) -log(to)), 6)
sound("A reflected walk", on_exponential(function(x) abs(x + rnorm(1, 0, 2))), 1)
sound("A count that waits at 0", on_poisson(function(k) max(0, k + sample(c(-1, 1), 1))), 1)
sound(
  "A Poisson proposal",
  on_poisson(\(k) rpois(1, k + 0.5), \(to, from) dpois(to, from + 0.5, log = TRUE)), 1
)

on_normal <- function(...) mcmc_sample(\(x) -x^2 / 2, 0.5, kernel = kernel_independence(...))

risky("A proposal on half of the line", on_normal(mc_dist("exp")), 0)
risky("A narrow proposal", on_normal(mc_dist("norm", 0, 0.5)), 1, mean_square, new = TRUE)
risky("Draws on (0, 2) alone", on_normal(\() runif(1, 0, 2), function(x) 0), 0, new = TRUE)
risky(
  "A variance for a standard deviation",
  on_normal(\() rnorm(1, 0, 2), function(x) dnorm(x, 0, 4, log = TRUE)), 1, mean_square,
  new = TRUE
)
risky(
  "An envelope with a rate for a scale",
  draw_rejection(
    function(x) log(x) - 3 * x, mc_dist_custom(\(n) rexp(n, 2), \(x) dexp(x, 0.5, log = TRUE)),
    n = 1000, lower = 0
  ),
  2 / 3, sample_mean,
  new = TRUE
)

sound("A t proposal", on_normal(mc_dist("t", 4)), 1, mean_square)
sound("A proposal that is the target", on_normal(\() rnorm(1), \(x) -x^2 / 2), 1, mean_square)
sound("A uniform proposal that is wide enough", on_normal(mc_dist("unif", -5, 5)), 1, mean_square)

on_pair <- function(kernel) {
  mcmc_sample(\(a, b) -(a^2 - a * b + b^2) / 1.5, c(a = 0, b = 0), kernel = kernel)
}
first_square <- function(fit) mean_square(list(draws = fit$draws[, , 1, drop = FALSE]))
gibbs <- function(sd) kernel_gibbs(a = \(b) rnorm(1, b / 2, sd), b = \(a) rnorm(1, a / 2, sd))

risky("Conditionals that are too narrow", on_pair(gibbs(0.4)), 1, first_square, new = TRUE)
sound("Right conditionals", on_pair(gibbs(sqrt(0.75))), 1, first_square)
risky(
  "A block drawn in another order",
  mcmc_sample(NULL, c(a = 0, b = 0), kernel = kernel_gibbs(\() c(b = rnorm(1, 9), a = rnorm(1)))), 0
)
