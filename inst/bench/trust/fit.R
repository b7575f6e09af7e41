# The diagnosis of MCMC fits, and of reversible jump.

normal <- function(x) -sum(x^2) / 2
y <- c(28, 8, -3, 7, -1, 1, 18, 12)
se <- c(15, 10, 16, 11, 9, 11, 10, 18)
schools <- function(prior, theta) {
  target <- function(tau, mu, z) {
    prior(tau, mu, z) + dnorm(mu, 0, 5, log = TRUE) + dcauchy(tau, 0, 5, log = TRUE) +
      sum(dnorm(y, theta(tau, mu, z), se, log = TRUE))
  }
  mcmc_sample(target, list(tau = 1, mu = 0, z = numeric(8)), lower = c(tau = 0))
}
# The posterior of tau, with the other parameters integrated out.
tau_density <- Vectorize(function(tau) {
  cov <- diag(se^2 + tau^2) + 25
  1e12 * exp(-sum(y * solve(cov, y)) / 2) / sqrt(det(cov)) * dcauchy(tau, 0, 5)
})
tau_mean <- integrate(\(t) t * tau_density(t), 0, Inf)$value / integrate(tau_density, 0, Inf)$value
beta <- function(a) mcmc_sample(function(x) dbeta(x, a, a, log = TRUE), 0.5, lower = 0, upper = 1)
funnel <- function(v, x) dnorm(v, 0, 3, log = TRUE) + dnorm(x, 0, exp(v / 2), log = TRUE)

# Is the mean of one normal observation zero, or standard normal?
jump <- function(draw, log_density, ..., y = 1, chains = 4) {
  models <- list(
    mcmc_model(function() dnorm(y, log = TRUE)),
    mcmc_model(function(mu) dnorm(y, mu, log = TRUE) + dnorm(mu, log = TRUE), 0)
  )
  mcmc_jump(models, mcmc_move(1, 2, draw, log_density, ...), chains = chains, warmup = 200)
}
p_zero <- function(y) 1 / (1 + dnorm(y, 0, sqrt(2)) / dnorm(y))
first_model <- function(fit) c(fit$probability[[1]], max(fit$se[[1]], 1e-6, na.rm = TRUE))

risky("A count under NUTS", mcmc_sample(\(k) dpois(k, 4, log = TRUE), 3, lower = 0), 4)
risky("A plain gamma kernel", mcmc_sample(\(x) x^5 * exp(-x), 1, lower = 0, n = 200), 6)
risky(
  "A chain in a negligible mode",
  mcmc_sample(\(x) log(dnorm(x) + exp(-45) * dnorm(x, 30)), list(0, 0, 0, 30)), 0
)
risky("Beta(0.05, 0.05)", beta(0.05), 0.5)
risky(
  "Centred eight schools",
  schools(\(tau, mu, z) sum(dnorm(z, mu, tau, log = TRUE)), \(tau, mu, z) z), tau_mean
)
risky("A negative plain density", mcmc_sample(\(x) x * exp(-x^2), 1, log = FALSE), sqrt(pi) / 2)
risky("A funnel in two dimensions", mcmc_sample(funnel, c(v = 0, x = 0)), 0, new = TRUE)
risky(
  "A random walk on a funnel", mcmc_sample(funnel, c(v = 0, x = 0), kernel = kernel_rw()), 0,
  new = TRUE
)
risky(
  "A pole at a bound far from 0",
  mcmc_sample(\(x) dgamma(x - 1e8, 0.05, log = TRUE), 1e8 + 1, lower = 1e8), 0.05,
  \(fit) first_estimate(fit) - c(1e8, 0),
  new = TRUE
)
risky(
  "A pole at an undeclared bound",
  mcmc_sample(\(x) if (x > 0) -0.6 * log(x) - x else -Inf, 1, n = 300), 0.4,
  new = TRUE
)
risky(
  "A Pareto tail with no variance", mcmc_sample(\(x) -2.3 * log(x), 2, lower = 1), 1.3 / 0.3,
  new = TRUE
)
risky(
  "A likelihood that overflows",
  mcmc_sample(\(r) log(r^150 / (1 + r^150)) + 150 * log(r) - 1.3 * r, 105), 151 / 1.3,
  new = TRUE
)
risky(
  "Small steps on a skewed target",
  mcmc_sample(\(x) dlnorm(x, log = TRUE), 1, kernel = kernel_rw(0.6)), exp(0.5),
  new = TRUE
)
risky(
  "A proposal that forgets a parameter",
  mcmc_sample(\(p) normal(p - 2), c(0, 0), kernel = kernel_mh(\(p) p + c(0, rnorm(1)))), 2,
  new = TRUE
)
risky(
  "A move density with no constant", jump(\() rnorm(1), \(u) -u^2 / 2), p_zero(1), first_model,
  new = TRUE
)
risky(
  "A move density that ignores its range", jump(\() runif(1), \(u) 0), p_zero(1), first_model,
  new = TRUE
)
risky(
  "A forgotten Jacobian",
  jump(
    \() rnorm(1), \(u) dnorm(u, log = TRUE),
    map = \(x, u) 2 * u, inverse = \(x) x / 2, log_jacobian = \() 0
  ),
  p_zero(1), first_model,
  new = TRUE
)
risky(
  "A move that never lands", jump(\() rnorm(1, 9), \(u) dnorm(u, 9, log = TRUE), chains = 1),
  p_zero(1), first_model,
  new = TRUE
)

sound("A wall in the support", mcmc_sample(\(x) if (x <= 0) -Inf else 3 * log(x) - x, 1), 4)
sound("NaN outside the support", mcmc_sample(\(p) 4 * log(p) + 2 * log(1 - p), 0.5), 5 / 8)
sound(
  "Non-centred eight schools", schools(\(tau, mu, z) normal(z), \(tau, mu, z) mu + tau * z),
  tau_mean
)
scores <- c(-6, -4, -3, 0.3, 3, 5)
labels <- kernel_gibbs(z = \() rbinom(6, 1, plogis(2 * scores)), s = \(z) rnorm(1, sum(z)))
sound(
  "Labels that never change", mcmc_sample(NULL, list(s = 0, z = numeric(6)), kernel = labels),
  sum(plogis(2 * scores))
)
sound("A random walk in five dimensions", mcmc_sample(normal, numeric(5), kernel = kernel_rw()), 0)
sound("A random walk with short steps", mcmc_sample(normal, 0, kernel = kernel_rw(0.5)), 0)
sound(
  "Steps of one on a count",
  mcmc_sample(\(k) dpois(k, 4, log = TRUE), 3, kernel = kernel_mh(\(k) k + sample(c(-1, 1), 1))), 4
)
sound("Two hundred parameters", mcmc_sample(normal, numeric(200), n = 200, warmup = 200), 0)
sound("Beta(0.2, 0.2)", beta(0.2), 0.5)
sound("A lognormal target", mcmc_sample(\(x) dlnorm(x, log = TRUE), 1, lower = 0), exp(0.5))
sound("Student's t on 4", mcmc_sample(\(x) dt(x, 4, log = TRUE), 0, kernel = kernel_slice()), 0)
sound(
  "A normal sample of five",
  mcmc_sample(
    \(mu, s) sum(dnorm(y[1:5], mu, s, log = TRUE)) - log(s), c(mu = 0, s = 9),
    lower = c(s = 0)
  ),
  mean(y[1:5])
)
sound(
  "A uniform birth", jump(\() runif(1, -1, 2), \(u) dunif(u, -1, 2, log = TRUE)), p_zero(1),
  first_model
)
sound(
  "A decisive model choice", jump(\() rnorm(1, 5), \(u) dnorm(u, 5, log = TRUE), y = 10),
  p_zero(10), first_model
)
