# Cases from all parts of the package, as a student would type them.

formals(risky)$new <- TRUE
of_draws <- function(x) c(mean(x$sample), sd(x$sample) / sqrt(length(x$sample)))
of_end <- function(x) c(mean(x$end), sd(x$end) / sqrt(length(x$end)))
of_end_square <- function(x) of_end(list(end = x$end^2))
of_study <- function(column) {
  \(x) unlist(summary(x)[1, paste0(column, c("", "_se"))])
}
posterior_mean <- function(density, lower, upper) {
  integrate(Vectorize(\(x) x * density(x)), lower, upper)$value /
    integrate(Vectorize(density), lower, upper)$value
}
counts <- c(3, 5, 2, 4, 6, 3, 4)
heights <- c(1.2, 0.4, 2.1, 1.7, 0.9, 1.5)
log_gamma <- function(x) dgamma(x, 3, 2, log = TRUE)

risky(
  "A product of Poisson probabilities as a target",
  mcmc_sample(\(rate) prod(dpois(counts, rate)) * dexp(rate), 1, lower = 0, upper = 20), 28 / 8
)
risky("A prior without its log", mcmc_sample(function(mu) {
  likelihood <- sum(dnorm(heights, mu, log = TRUE))
  prior <- dnorm(mu, 0, 0.3)
  likelihood + prior
}, 0), sum(heights) / (6 + 1 / 0.09))
risky(
  "A polynomial density as a target",
  mcmc_sample(\(p) p^7 * (1 - p)^2, 0.5, lower = 0, upper = 1, kernel = kernel_rw()), 8 / 11
)
risky(
  "A negative log likelihood between bounds",
  mcmc_sample(\(p) -dbinom(3, 10, p, log = TRUE), 0.5, lower = 0.05, upper = 0.95),
  posterior_mean(\(p) dbinom(3, 10, p), 0.05, 0.95)
)
risky(
  "A sum of squares as a target",
  mcmc_sample(\(mu) sum((heights - mu)^2) / 2, 1, lower = -5, upper = 5), mean(heights)
)
risky(
  "A triangular density in rejection sampling",
  draw_rejection(\(x) 6 * x^2 * (1 - x)^0.5, mc_dist("unif"), n = 1e4, lower = 0, upper = 1),
  3 / 4.5, of_draws
)
risky(
  "A plain density in resampling",
  draw_sir(\(x) dgamma(x, 3, 2), mc_dist("exp", 0.5), n = 2000, lower = 0), 1.5, of_draws
)
risky(
  "Plain priors in reweighting",
  mc_reweight(rbeta(1e4, 8, 4), \(p) dunif(p), \(p) dbeta(p, 5, 5)), 0.6
)
risky(
  "A custom distribution with a plain density",
  mc_importance(identity, mc_dist("exp", 2), mc_dist_custom(\() rexp(1), \(x) dexp(x), lower = 0)),
  0.5
)
risky(
  "A custom distribution whose rate is a scale",
  mc_importance(identity, mc_dist("exp", 2), mc_dist_custom(
    \() rgamma(1, 1, scale = 2), \(x) dgamma(x, 1, 2, log = TRUE),
    lower = 0
  )), 0.5
)
risky(
  "A gamma proposal with no density",
  mcmc_sample(log_gamma, 1, lower = 0, kernel = kernel_mh(\(x) rgamma(1, 4, 4 / x))), 1.5
)
risky(
  "A walk with a drift",
  mcmc_sample(\(x) -x^2 / 2, 0, kernel = kernel_mh(\(x) x + runif(1, -2, 2.6))), 0
)
risky(
  "A walk whose steps grow with the state",
  mcmc_sample(log_gamma, 1, lower = 0, n = 4000, kernel = kernel_mh(\(x) rnorm(1, x, x))), 1.5
)
risky(
  "A proposal's variance for its standard deviation",
  mcmc_sample(\(x) -(x - 1)^2 / 2, 0, n = 4000, kernel = kernel_independence(
    \() rnorm(1, 0, 2), \(x) dnorm(x, 0, 4, log = TRUE)
  )), 1
)
risky(
  "A walk on counts that is forced up from 0",
  mcmc_sample(\(k) dpois(k, 1, log = TRUE), 1, n = 5000, kernel = kernel_mh(
    \(k) if (k == 0) 1 else k + sample(c(-1, 1), 1)
  )), 1
)
risky(
  "A Gibbs update with a variance for its standard deviation",
  mcmc_expect(mcmc_sample(
    \(x, y) -(x^2 - 1.2 * x * y + y^2) / 1.28, c(x = 0, y = 0),
    kernel = kernel_gibbs(x = \(y) rnorm(1, 0.6 * y, 0.64), y = \(x) rnorm(1, 0.6 * x, 0.64))
  ), \(x, y) x^2), 1
)
risky(
  "A uniform proposal for a normal target",
  mc_importance(\(x) x^2, \(x) dnorm(x, log = TRUE), mc_dist("unif", -2, 2)), 1
)
risky(
  "A narrow normal proposal for a t target",
  mc_importance(\(x) x^2, mc_dist("t", 5), mc_dist("norm", 0, 0.8)), 5 / 3
)
risky(
  "A binomial proposal for a Poisson target",
  mc_importance(identity, mc_dist("pois", 3), mc_dist("binom", 6, 0.5)), 3
)
risky(
  "An exponential envelope for a normal target",
  draw_rejection(\(x) -x^2 / 2, mc_dist("exp"), n = 2000), 0, of_draws
)
risky(
  "A proposal near one of two modes",
  mc_importance(
    identity, \(x) log(dnorm(x) + dnorm(x, 12)), mc_dist("norm", 0, 1.5),
    normalise = TRUE
  ), 6
)
risky("A count of draws with no name", mc_integrate(dnorm, 0, 1, 1e4), pnorm(1) - 0.5)
risky(
  "A count of resamples added to a sum", mc_bootstrap(heights, sum, B = 500), sum(heights)
)
risky(
  "Bounds named in another order",
  mc_integrate(\(p) p[["a"]], c(a = 0, b = 0), c(b = 1, a = 3)), 4.5
)
risky(
  "A covariance named in another order",
  mc_expect(\(x) x[["a"]]^2, mc_dist(
    "mvnorm",
    mean = c(a = 0, b = 0), cov = matrix(c(9, 0, 0, 1), 2, dimnames = rep(list(c("b", "a")), 2))
  )), 1
)
risky(
  "Mixture weights named in another order",
  mc_expect(identity, mc_dist_mixture(
    list(low = mc_dist("norm"), high = mc_dist("norm", 10)), c(high = 0.1, low = 0.9)
  )), 1
)
risky(
  "An initial distribution named in another order",
  markov_distribution(
    matrix(c(0.9, 0.5, 0.1, 0.5), 2, dimnames = rep(list(c("dry", "wet")), 2)),
    c(wet = 1, dry = 0), 1
  ), 0.5, \(x) c(x[1], 0)
)
risky(
  "A random walk's draws as independent ones",
  mc_expect(identity, c(arima.sim(list(ar = 0.98), 5000))), 0
)
risky(
  "Three peaks under VEGAS",
  mc_integrate(
    \(x) (prod(dnorm(x, 0.25, 0.04)) + prod(dnorm(x, 0.5, 0.04)) + prod(dnorm(x, 0.75, 0.04))) / 3,
    rep(0, 5), 1,
    method = "vegas"
  ), 1
)
risky(
  "Either tail of a normal by cross-entropy",
  mc_cross_entropy(abs, mc_dist("norm"), 4.5), 2 * pnorm(-4.5)
)
risky(
  "The largest of four exponentials by cross-entropy",
  mc_cross_entropy(max, mc_dist("exp", rep(1, 4)), 18), -expm1(4 * log1p(-exp(-18)))
)
risky("A normal density over a wide range", mc_integrate(dnorm, -1e6, 1e6), 1)
risky("A far normal density over the line", mc_integrate(\(x) dnorm(x, 3000), -Inf, Inf), 1)
risky("The mean of a wide lognormal", mc_expect(identity, mc_dist("lnorm", 0, 4)), exp(8))
risky(
  "A stiff mean-reverting process",
  sim_sde(\(x) -60 * x, 1, 0, paths = 1e4, end_only = TRUE), 1 / 120, of_end_square
)
risky(
  "Fast growth in few steps",
  sim_sde(\(x) 2 * x, 0.1, 1, steps = 20, paths = 2000, end_only = TRUE), exp(2), of_end
)
risky("The smallest of exponential data", mc_bootstrap(1 + rexp(40), min), 1)
risky(
  "A slope with autocorrelated errors",
  mc_bootstrap(
    data.frame(time = 1:200, y = c(arima.sim(list(ar = 0.95), 200))),
    \(d) cov(d$time, d$y) / var(d$time),
    n = 500
  ), 0
)
risky("A mean of Pareto data", mc_bootstrap(1 / runif(100)^(1 / 1.1), mean), 11)
risky(
  "A study that loses its large estimates",
  mc_study(function() {
    x <- rnorm(1)
    if (x > 1) stop("no convergence")
    c(estimate = x)
  }, truth = 0), 0, of_study("bias")
)
risky(
  "A study of a ratio with no mean",
  mc_study(\() c(estimate = 1 / rgamma(1, 1.1)), truth = 0), 10, of_study("mean")
)
risky(
  "A walk with tiny steps",
  mcmc_sample(\(x) -(x - 20)^2 / 50, 0, kernel = kernel_rw(0.02)), 20
)
risky(
  "A funnel",
  mcmc_expect(mcmc_sample(
    \(v, x) dnorm(v, 0, 3, log = TRUE) + sum(dnorm(x, 0, exp(v / 2), log = TRUE)),
    list(v = 0, x = numeric(8))
  ), \(v, x) v^2), 9
)

sound(
  "A Poisson rate",
  mcmc_sample(\(rate) sum(dpois(counts, rate, log = TRUE)) - rate, 1, lower = 0), 28 / 8
)
sound(
  "The log of a product",
  mcmc_sample(\(p) log(dbinom(5, 20, p) * dbeta(p, 2, 2)), 0.5, lower = 0, upper = 1), 7 / 24
)
sound(
  "A plain density that says so",
  mcmc_sample(\(p) p^7 * (1 - p)^2, 0.5, lower = 0, upper = 1, log = FALSE), 8 / 11
)
sound(
  "A positive log density",
  mcmc_sample(\(x) 2 + 2 * cos(x), 0, lower = -pi, upper = pi), 0
)
sound(
  "A truncated exponential's log density",
  draw_rejection(\(x) 3 * x, mc_dist("unif"), n = 2000, lower = 0, upper = 1),
  posterior_mean(\(x) exp(3 * x), 0, 1), of_draws
)
sound("A probit likelihood", mcmc_sample(function(b) {
  p <- pnorm(b * c(-1, 0.5, 1, 2))
  sum(dbinom(c(0, 0, 1, 1), 1, p, log = TRUE)) - b^2 / 2
}, 0), posterior_mean(
  \(b) prod(dbinom(c(0, 0, 1, 1), 1, pnorm(b * c(-1, 0.5, 1, 2)))) * dnorm(b), -9, 9
))
sound("A mixture likelihood", mcmc_sample(function(w) {
  each <- w * dnorm(heights) + (1 - w) * dnorm(heights, 2)
  sum(log(each))
}, 0.5, lower = 0, upper = 1), posterior_mean(
  \(w) prod(w * dnorm(heights) + (1 - w) * dnorm(heights, 2)), 0, 1
))
sound("Two hundred normals", mcmc_sample(\(x) -sum(x^2) / 2, numeric(200)), 0)
sound("A t with five degrees of freedom", mcmc_sample(\(x) dt(x, 5, log = TRUE), 0), 0)
sound(
  "A walk in three dimensions",
  mcmc_sample(\(x) -sum(x^2) / 2, numeric(3), kernel = kernel_rw()), 0
)
sound(
  "A uniform step",
  mcmc_sample(\(x) -x^2 / 2, 0, kernel = kernel_mh(\(x) x + runif(1, -3, 3))), 0
)
sound(
  "A reflected step",
  mcmc_sample(log_gamma, 1, lower = 0, kernel = kernel_mh(\(x) abs(x + rnorm(1, 0, 1.5)))), 1.5
)
sound(
  "A gamma proposal with its density",
  mcmc_sample(log_gamma, 1, lower = 0, kernel = kernel_mh(
    \(x) rgamma(1, 2, 2 / x), \(to, from) dgamma(to, 2, 2 / from, log = TRUE)
  )), 1.5
)
sound(
  "A walk on counts",
  mcmc_sample(\(k) dpois(k, 2, log = TRUE), 1, n = 4000, kernel = kernel_mh(
    \(k) k + sample(c(-1, 1), 1)
  )), 2
)
sound(
  "A t proposal for a normal target",
  mcmc_sample(\(x) -x^2 / 2, 0, kernel = kernel_independence(mc_dist("t", 3))), 0
)
sound(
  "Gibbs updates of a normal pair",
  mcmc_sample(
    \(x, y) -(x^2 - 1.2 * x * y + y^2) / 1.28, c(x = 0, y = 0),
    kernel = kernel_gibbs(x = \(y) rnorm(1, 0.6 * y, 0.8), y = \(x) rnorm(1, 0.6 * x, 0.8))
  ), 0
)
sound("A fourth moment", mcmc_expect(mcmc_sample(\(x) -x^2 / 2, 0), \(x) x^4), 3)
sound(
  "A tail from a proposal on the tail",
  mc_importance(\(x) x > 4, mc_dist("norm"), mc_dist("exp", 4, lower = 4)), pnorm(-4)
)
sound(
  "A tail from a shifted normal",
  mc_importance(\(x) x > 4, mc_dist("norm"), mc_dist("norm", 4)), pnorm(-4)
)
sound(
  "A gamma target that is zero below 0",
  mc_importance(identity, log_gamma, mc_dist("exp", 0.5), normalise = TRUE), 1.5
)
sound(
  "A new prior", mc_reweight(rbeta(1e4, 8, 4), mc_dist("unif"), mc_dist("beta", 5, 5)), 0.6
)
sound(
  "A custom exponential proposal",
  mc_importance(identity, mc_dist("exp", 2), mc_dist_custom(\() rexp(1), \(x) -x, lower = 0)), 0.5
)
sound("Data with no name", mc_integrate(\(x, k) x / k, 0, 1, 100), 0.005)
sound("A trimmed mean", mc_bootstrap(rnorm(60), mean, trim = 0.1), 0)
sound("A median of skewed data", mc_bootstrap(rexp(80), median), log(2))
sound("A mean of sorted data", mc_bootstrap(sort(rnorm(50)), mean), 0)
sound("A mean of twenty exponentials", mc_bootstrap(rexp(20), mean), 1)
sound("A proportion", mc_bootstrap(rbinom(60, 1, 0.3), mean), 0.3)
sound("A standard deviation", mc_bootstrap(rnorm(50), sd), 1)
sound("One peak under VEGAS", mc_integrate(
  \(x) prod(dnorm(x, 0.4, 0.08)), rep(0, 4), 1,
  method = "vegas"
), diff(pnorm(0:1, 0.4, 0.08))^4)
sound(
  "A sum of exponentials by cross-entropy",
  mc_cross_entropy(sum, mc_dist("exp", rep(1, 5)), 25), pgamma(25, 5, lower.tail = FALSE)
)
sound(
  "A disc to a tolerance",
  mc_integrate(\(x) sum(x^2) < 1, c(0, 0), 1, method = "sobol", tol = 1e-3), pi / 4
)
sound("The mean of a lognormal", mc_expect(identity, mc_dist("lnorm")), exp(0.5))
sound(
  "Geometric Brownian motion for a year",
  sim_sde(\(x) 0.05 * x, \(x) 0.2 * x, 100, paths = 1e4), 100 * exp(0.05), of_end
)
sound(
  "A mean-reverting process",
  sim_sde(\(x) -x, 1, 0, paths = 2000), (1 - exp(-2)) / 2, of_end_square
)
sound(
  "A drift that depends on the time",
  sim_sde(\(x, t) cos(t), 1, 0, paths = 1000), sin(1), of_end
)
sound(
  "A study of a variance",
  mc_study(\() c(estimate = var(rexp(10))), truth = 1), 0, of_study("bias")
)
