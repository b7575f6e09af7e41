exposure <- rep(c(1, 2, 3, 5, 8), 6)
intercept <- seq(-3.5, -2, length.out = 30)
loadings <- rep(c(0.4, 0.7, 0.9), 10)

# Exact convolution given one factor, and quadrature over its normal score.
exact_pmf <- function(link, factor = identity) {
  scores <- seq(-8, 8, by = 0.04)
  given <- function(z) {
    probs <- link(intercept + loadings * factor(z))
    pmf <- 1
    for (j in 1:30) {
      pmf <- c(pmf, numeric(exposure[j])) * (1 - probs[j]) +
        c(numeric(exposure[j]), pmf) * probs[j]
    }
    pmf
  }
  drop(vapply(scores, given, numeric(115)) %*% (0.04 * dnorm(scores)))
}

exact_shortfall <- function(pmf, level) {
  in_tail <- pmax(pmin(cumsum(pmf) - level, pmf), 0)
  sum(in_tail * (seq_along(pmf) - 1)) / (1 - level)
}

expect_pmf <- function(found, pmf) {
  table <- found$distribution[found$distribution$tail > 1 - max(found$risk$level), ]
  expect_within_se(table$tail, 1 - cumsum(pmf)[table$loss + 1], table$tail_se)
  expect_within_se(found$mean, sum(pmf * 0:114), found$mean_se)
  expect_within_se(
    found$risk$es, vapply(found$risk$level, exact_shortfall, 0, pmf = pmf), found$risk$es_se
  )
  var <- vapply(found$risk$level, function(level) sum(cumsum(pmf) < level), 0)
  expect_true(all(abs(found$risk$var - var) <= 4 * found$risk$var_se + 1))
}

simulate <- function(...) sim_credit_loss(exposure, loadings = loadings, intercept = intercept, ...)

test_that("the three methods agree with exact convolution", {
  set.seed(1)
  pmfs <- list(logit = exact_pmf(plogis), probit = exact_pmf(pnorm))
  for (link in names(pmfs)) {
    for (method in c("plain", "fft", "importance")) {
      found <- simulate(link = link, method = method, n = 4e4)
      expect_pmf(found, pmfs[[link]])
      expect_beyond_se(found$risk$es, 1.1 * exact_shortfall(pmfs[[link]], 0.95), found$risk$es_se)
    }
  }
})

test_that("importance sampling reaches a tail that plain draws do not", {
  set.seed(2)
  far <- simulate(method = "importance", level = 1 - 1e-6)
  expect_pmf(far, exact_pmf(plogis))
  expect_lt(far$risk$es_se, 0.2)
  expect_warning(simulate(level = 1 - 1e-6), class = "buffon_few_draws")
})

test_that("factors may be several, and of another distribution", {
  set.seed(3)
  skewed <- exact_pmf(plogis, function(z) qgamma(pnorm(z), 2, 2))
  for (method in c("plain", "fft", "importance")) {
    expect_pmf(simulate(factors = mc_dist("gamma", shape = 2, rate = 2), method = method), skewed)
  }
  split <- sim_credit_loss(
    exposure, NULL, outer(loadings, c(0.6, 0, -0.8)), intercept = intercept, method = "importance"
  )
  expect_pmf(split, exact_pmf(plogis))
})

test_that("the errors of the shortfall are its spread between runs", {
  set.seed(4)
  for (method in c("plain", "fft", "importance")) {
    risks <- do.call(
      rbind, replicate(50, simulate(method = method, n = 2000, level = 0.95)$risk, FALSE)
    )
    expect_within_se(sd(risks$es) / mean(risks$es_se), 1, 0.1)
  }
})

test_that("`prob` is the overall probability of default, and exposures may be in any unit", {
  prob <- c(1e-9, 0.02, 0.5, 0.99)
  spread <- c(1, 6, 2, 0)
  overall <- function(a, b) {
    integrate(function(z) plogis(a + b * z) * dnorm(z), -12, 12, abs.tol = 0, rel.tol = 1e-9)$value
  }
  expect_equal(mapply(overall, logit_intercepts(prob, spread), spread) / prob, rep(1, 4))
  set.seed(5)
  found <- sim_credit_loss(c(0.1, 0.25), c(0.1, 0.2), 1.5, link = "probit")
  expect_within_se(found$mean, 0.06, found$mean_se)
  independent <- sim_credit_loss(rep(c(0.3, 0.45, 0), c(9, 1, 1)), 0.2, method = "fft")$distribution
  expect_equal(independent$loss[2], 0.15)
  expect_equal(independent$probability[seq(1, 19, 2)], 0.8 * dbinom(0:9, 9, 0.2))
})

test_that("results do not depend on threads, and print and plot", {
  for (method in c("plain", "fft", "importance")) {
    run <- function(threads) {
      withr::with_seed(6, simulate(method = method, n = 3000, threads = threads))
    }
    expect_identical(run(1), run(2))
    expect_draws(run(1))
  }
  expect_output(print(run(1)), "expected shortfall, 99%")
  expect_each_refused(
    "`exposure`" = sim_credit_loss(-1, 0.1), "`prob`" = sim_credit_loss(1, 1),
    "one of" = sim_credit_loss(1),
    "`loadings`" = sim_credit_loss(1:3, 0.1, 1:2), "`level`" = simulate(level = 99),
    "whole multiples" = sim_credit_loss(c(1, pi, exp(1)), 0.1, method = "fft"),
    "`factors`" = simulate(factors = 1)
  )
})

test_that("losses that the draws cannot see are pointed out", {
  set.seed(7)
  far <- expect_check(simulate(method = "fft", n = 500, level = 0.9999), "few_draws")
  attr(far, "checks") <- NULL
  expect_output(print(far), "Warning: Too few draws")
  expect_check(sim_credit_loss(1:9, 0.01, method = "fft", level = 1 - 1e-15), "rounding")
  expect_check(sim_credit_loss(c(1, 2, 1e9), c(0.3, 0.3, 1e-9)), "unseen_default", "Debtor 3")
  expect_trusted(sim_credit_loss(c(1, 2, 9), c(0.3, 0.3, 1e-9)))
  opposed <- function(other) {
    sim_credit_loss(
      rep(1, 40), NULL, rep(c(1, other), 20),
      intercept = -4, method = "importance", n = 2000, level = 1 - 1e-7
    )
  }
  expect_check(opposed(-0.9), "missed_losses")
  expect_trusted(opposed(-0.3))
})

test_that("debtors and factors are matched by name", {
  run <- function(...) withr::with_seed(8, sim_credit_loss(c(a = 1, b = 9), ...))
  expect_identical(run(c(b = 0.1, a = 0.5), c(b = 1, a = 0)), run(c(0.5, 0.1), 0:1))
  factors <- mc_dist("norm", sd = c(u = 1, v = 3))
  expect_identical(
    run(NULL, cbind(v = 1, u = 0), intercept = c(b = -2, a = 0), factors = factors),
    run(NULL, cbind(0, 1), intercept = c(0, -2), factors = factors)
  )
  expect_refused(run(c(b = 0.1, z = 0.5)), "\"z\"")
})
