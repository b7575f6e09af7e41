# Importance sampling, and estimates from draws that have already been made.

normal <- mc_dist("norm")
exponential <- mc_dist("exp")
uniform <- mc_dist("unif")
square <- function(x) x^2
log_normal <- function(x) -sum(x^2) / 2
mean_of_pool <- function(x) c(mean(x$sample), sqrt(var(x$sample) / length(x$sample) + x$pool_se^2))
# A stationary autoregression with a standard normal margin.
ar1 <- function(n, rho) c(stats::filter(rnorm(n, 0, sqrt(1 - rho^2)), rho, "r", init = rnorm(1)))
fit_normal <- function(...) mcmc_sample(log_normal, 0, ...)
pair <- mc_dist("norm", mean = c(a = 0, b = 3))

risky("A proposal on half of the line", mc_importance(square, normal, exponential), truth = 1)
risky(
  "A bounded proposal for an infinite range",
  mc_importance(\(x) exp(-x), NULL, uniform, lower = 0, upper = Inf), truth = 1
)
risky(
  "Resampling from half of the line", draw_sir(log_normal, exponential, n = 2000),
  truth = 0, estimate = mean_of_pool
)
risky("Reweighting to a wider prior", mc_reweight(rexp(1e4), exponential, normal), truth = 0)
risky(
  "A plain density as an importance target",
  mc_importance(identity, \(x) dbeta(x, 3, 2), uniform, normalise = TRUE), truth = 0.6
)
risky(
  "A proposal with its names in another order",
  mc_importance(\(x) x["a"], pair, mc_dist("norm", c(b = 3, a = 0), 1.5)), truth = 0
)
risky("A chain from coda", mc_expect(identity, coda::mcmc(ar1(4000, 0.95))), truth = 0)
risky("The median of a chain from coda", mc_quantile(coda::mcmc(ar1(4000, 0.95))), truth = 0)
risky(
  "Shuffled rows from posterior",
  mc_expect(identity, posterior::draws_df(a = ar1(4000, 0.95))[sample(4000), ]), truth = 0
)
risky("Weights from posterior", truth = 0.5, {
  z <- rnorm(4000)
  mc_expect(identity, posterior::weight_draws(posterior::draws_matrix(a = z), z / 2, log = TRUE))
})
risky("A lognormal mean from a fit", mcmc_expect(fit_normal(), \(x) exp(4 * x)), truth = exp(8))

risky(
  "A gap between the parts of a mixture", new = TRUE, truth = 3,
  mc_importance(
    square, mc_dist("unif", 0, 3), mc_dist_mixture(list(uniform, mc_dist("unif", 2, 3)))
  )
)
risky(
  "A binomial proposal for a Poisson target", new = TRUE, truth = 3,
  mc_importance(identity, \(k) dpois(k, 3, log = TRUE), mc_dist("binom", 8, 0.4))
)
risky(
  "One coordinate of a proposal is truncated", new = TRUE, truth = 0,
  mc_importance(
    sum, log_normal, mc_dist("product", normal, mc_dist("t", 5, lower = -2)), normalise = TRUE
  )
)
risky(
  "A custom density that ignores its support", new = TRUE, truth = 1,
  mc_importance(square, normal, mc_dist_custom(\(n) rexp(n), \(x) -x), n = 1e4)
)
risky(
  "A second mode far from the proposal", new = TRUE, truth = 6,
  mc_importance(identity, \(x) log(dnorm(x) + dnorm(x, 12)), normal, normalise = TRUE)
)
risky(
  "A second mode off the axes", new = TRUE, truth = 4,
  mc_importance(
    \(x) x[1], mc_dist_mixture(list(mc_dist("norm", c(0, 0)), mc_dist("norm", c(8, 8)))),
    mc_dist("norm", c(0, 0), 1.2)
  )
)
risky(
  "A normal proposal for a t target", new = TRUE, truth = 3,
  mc_importance(square, mc_dist("t", 3), mc_dist("norm", sd = 3))
)
risky(
  "One tail of a two-sided event", new = TRUE, truth = 2 * pnorm(-4),
  mc_importance(\(x) abs(x) > 4, normal, mc_dist("norm", 4))
)
risky(
  "A bound that names one coordinate", new = TRUE, truth = 0,
  mc_importance(
    \(a, b) a, log_normal, mc_dist("norm", c(a = 0, b = 0), 1.5), lower = c(b = 0), normalise = TRUE
  )
)
risky(
  "Priors with their names in another order", new = TRUE, truth = 0.5,
  mc_reweight(mc_draw(pair, 5000), pair, mc_dist("norm", c(b = 3, a = 0.5)))
)
risky(
  "Plain densities as priors", new = TRUE, truth = 0.6,
  mc_reweight(rbeta(1e4, 8, 4), \(p) dunif(p), \(p) dbeta(p, 5, 5))
)
risky("A chain as a plain vector", mc_expect(identity, ar1(4000, 0.9)), truth = 0, new = TRUE)
risky("A chain that has hardly moved", mc_expect(identity, ts(ar1(500, 0.998))), 0, new = TRUE)
risky(
  "A far quantile of a chain", mc_quantile(ts(ar1(4000, 0.95)), 0.998), qnorm(0.998), new = TRUE
)
risky("A far quantile of a heavy tail", mc_quantile(1 / runif(1000), 0.996), 250, new = TRUE)
risky(
  "A rare event in a random walk", new = TRUE, truth = pnorm(-3),
  mcmc_expect(fit_normal(n = 1000, kernel = kernel_rw(0.5)), \(x) x > 3)
)
risky("A lognormal mean from a sample", mc_expect(exp, rnorm(4000, 0, 3)), exp(4.5), new = TRUE)

sound(
  "A shifted exponential for a normal tail",
  mc_importance(\(x) x > 4.5, normal, mc_dist("exp", lower = 4.5)), truth = pnorm(-4.5)
)
sound(
  "A shifted normal for a normal tail",
  mc_importance(\(x) x > 6, normal, mc_dist("norm", 6)), truth = pnorm(-6)
)
sound(
  "A proposal that leaves out a negligible tail",
  mc_importance(square, normal, mc_dist("unif", -5, 5)), truth = 1
)
sound(
  "A formula that holds only on the proposal's support",
  mc_importance(identity, \(x) -x, mc_dist("exp", 0.5), normalise = TRUE), truth = 1
)
sound(
  "A custom proposal with the target's support", truth = 0.6,
  mc_importance(identity, mc_dist("beta", 3, 2), mc_dist_custom(\(n) runif(n), \(x) 0), n = 1e4)
)
sound("The target as its own proposal", mc_importance(square, normal, normal), truth = 1)
sound(
  "A proposal with slightly lighter tails",
  mc_importance(identity, normal, mc_dist("norm", sd = 0.9)), truth = 0
)
sound(
  "A proposal with no variance", mc_importance(identity, exponential, mc_dist("gamma", 2)), 1
)
sound(
  "A vague prior as the proposal", truth = 1,
  mc_importance(identity, \(x) -50 * (x - 1)^2, mc_dist("norm", sd = 30), normalise = TRUE)
)
sound(
  "Sobol points and a Cauchy proposal",
  mc_importance(square, normal, mc_dist("cauchy"), method = "sobol"), truth = 1
)
sound(
  "A Laplace proposal in ten dimensions", truth = digamma(5),
  mc_importance(
    \(x) x[1], \(x) sum(5 * x - exp(x)), "laplace", init = numeric(10), normalise = TRUE, n = 2e4
  )
)
sound(
  "Resampling from a t proposal", draw_sir(log_normal, mc_dist("t", 3), n = 2000),
  truth = 0, estimate = mean_of_pool
)
sound(
  "A wider prior, where the likelihood is negligible",
  mc_reweight(rnorm(1e4, 5), mc_dist("unif", 0, 10), mc_dist("norm", 5, 10)), truth = 5
)
sound(
  "A shift of the prior by one standard deviation",
  mc_reweight(rnorm(4000), normal, mc_dist("norm", 1)), truth = 1
)
sound("A sorted sample", mc_expect(identity, sort(rexp(1000))), truth = 1)
sound("A variance from a fit", mcmc_expect(fit_normal(), square), truth = 1)
sound("A mildly skewed mean from a fit", mcmc_expect(fit_normal(), exp), truth = exp(0.5))
sound("A mildly skewed mean from a sample", mc_expect(exp, rnorm(1000)), truth = exp(0.5))
sound("A tail probability from a fit", mcmc_expect(fit_normal(), \(x) x > 2), truth = pnorm(-2))
sound("An upper quantile of a fit", mc_quantile(fit_normal(), 0.95), truth = qnorm(0.95))
sound("A slow chain that is long enough", mc_expect(identity, ts(ar1(5000, 0.95))), truth = 0)
