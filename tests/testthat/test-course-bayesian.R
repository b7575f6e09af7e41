gains <- with(sleep, extra[group == 2] - extra[group == 1])

test_that("e-conjugate: the posterior, its interval and the predictive distribution", {
  set.seed(1)
  log_posterior <- function(mu) sum(dnorm(gains, mu, 1.2, log = TRUE)) + dnorm(mu, 0, 2, log = TRUE)
  fit <- mcmc_sample(log_posterior, c(mu = 0), n = 5000)
  v <- 1 / (1 / 4 + 10 / 1.2^2)
  m <- v * sum(gains) / 1.2^2
  ends <- qnorm(c(0.025, 0.975), m, sqrt(v))
  expect_integral(
    mcmc_expect(fit, function(mu) c(mu, (mu - m)^2, mu < ends, pnorm(0, mu, 1.2))),
    c(m, v, 0.025, 0.975, pnorm(0, m, sqrt(v + 1.2^2)))
  )
})

test_that("t-binomial-bayes: weights and a chain give the posterior mean", {
  set.seed(1)
  posterior <- function(p) dbinom(45, 100, p) * sin(pi * p)^2
  proposal <- mc_dist("beta", 46, 56)
  weighted <- mc_importance(identity, posterior, proposal, normalise = TRUE, log = FALSE)
  expect_integral(weighted, 0.453229)
  fit <- mcmc_sample(posterior, 0.5, kernel = kernel_independence(proposal), n = 25000, log = FALSE)
  expect_chain_mean(fit$draws, 0.453229)
})

test_that("s-prior: reweighting gives the other conjugate posterior", {
  set.seed(1)
  found <- mc_reweight(mc_draw(mc_dist("beta", 8, 4), 2e4), mc_dist("unif"), mc_dist("beta", 5, 5))
  expect_integral(found, 12 / 20)
  expect_within_se(found$log_z, lbeta(12, 8) - lbeta(5, 5) - lbeta(8, 4), found$log_z_se)
})

test_that("e-gibbs: the mean and the variance agree with quadrature", {
  set.seed(1)
  conditionals <- kernel_gibbs(
    mu = function(tau) rnorm(1, tau * sum(gains) / (1 / 4 + 10 * tau), 1 / sqrt(1 / 4 + 10 * tau)),
    tau = function(mu) rgamma(1, 7, 2 + sum((gains - mu)^2) / 2)
  )
  fit <- mcmc_sample(NULL, c(mu = 0, tau = 1), kernel = conditionals, n = 5000)
  grid <- expand.grid(mu = seq(-3, 6, by = 0.1), tau = seq(0.02, 4, by = 0.02))
  weights <- prop.table(mapply(function(mu, tau) {
    prod(dnorm(gains, mu, 1 / sqrt(tau))) * dnorm(mu, 0, 2) * dgamma(tau, 2, 2)
  }, grid$mu, grid$tau))
  expect_integral(
    mcmc_expect(fit, function(mu, tau) c(mu, 1 / tau)),
    c(sum(weights * grid$mu), sum(weights / grid$tau))
  )
})

test_that("g-logistic: the moments and the predictive probability, from the survey's starts", {
  model <- logistic_model()
  starts <- list(c(0, 0), c(1, 1), c(2, 2), c(4, 2))
  expect_equal(sum(exp(vapply(starts, model$target, 0)) == 0), 3)
  fit <- mcmc_sample(model$target, starts, kernel = kernel_rw(), n = 1e4)
  expect_moments(fit, model$mean, model$sd)
  expect_integral(mcmc_expect(fit, function(b) plogis(b[1] - 2 * b[2])), 0.509821)
})

test_that("e-jump: the chances of subsets and of orders match enumeration", {
  set.seed(1)
  expect_enumerated <- function(designs, y, from, to) {
    models <- lapply(designs, function(design) {
      mcmc_model(function(b) {
        sum(dnorm(y, design %*% b, 0.8, log = TRUE)) + sum(dnorm(b, 0, 0.5, log = TRUE))
      }, init = 0 * colMeans(design), kernel = kernel_rw())
    })
    births <- Map(mcmc_move, from, to, MoreArgs = list(
      draw = function() rnorm(1, 0, 0.4), log_density = function(u) dnorm(u, 0, 0.4, log = TRUE)
    ))
    fit <- mcmc_jump(models, births, n = 2e4)
    evidence <- vapply(designs, function(design) {
      cov <- diag(0.8^2, length(y)) + 0.5^2 * tcrossprod(design)
      exp(-sum(y * solve(cov, y)) / 2) / sqrt(det(cov))
    }, 0)
    expect_within_se(fit$probability, prop.table(evidence), fit$se)
  }
  # The models with no Education, or no lag, are too unlikely to have a standard error.
  provinces <- scale(swiss)
  others <- list(NULL, "Agriculture", "Catholic", c("Agriculture", "Catholic"))
  designs <- lapply(others, function(names) provinces[, c(names, "Education"), drop = FALSE])
  expect_enumerated(designs, provinces[, "Fertility"], c(1, 1, 2, 3), c(2, 3, 4, 4))
  lagged <- stats::embed(c(scale(lh)), 4)
  pasts <- lapply(2:4, function(last) lagged[, 2:last, drop = FALSE])
  expect_enumerated(pasts, lagged[, 1], 1:2, 2:3)
})
