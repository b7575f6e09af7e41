test_that("e-sde: both Brownian constructions, and the orders of Euler's scheme", {
  set.seed(1)
  w <- sim_brownian(256, paths = 4000)
  for (paths in list(w, sim_refine(sim_brownian(4, paths = 4000), 6))) {
    expect_sample_mean(paths$values[33, ] * paths$values[161, ], 1 / 8)
  }
  exact <- exp(1 - 0.5^2 / 2 + 0.5 * w$end)
  for (steps in c(64, 256)) {
    euler <- sim_sde(identity, function(x) x / 2, 1, brownian = w, steps = steps, end_only = TRUE)
    expect_sample_mean(exact - euler$end, exp(1) - (1 + 1 / steps)^steps)
    # The relative error tends to a normal distribution whose variance is sigma^4 h / 2.
    relative <- log(euler$end / exact)
    expect_within_se(sd(relative) / sqrt(0.5^4 / (2 * steps)), 1, sqrt(1 / 8000) + 4 / steps)
  }
})

test_that("e-ising: order sets in at the critical point, with Yang's magnetisation", {
  set.seed(1)
  expect_chain_mean(sim_ising(c(32, 32), 0.3, n = 4000)$magnetisation, 0)
  expect_chain_mean(sim_ising(c(32, 32), 0.5, n = 4000)$magnetisation, 0.911319)
  # Only at the critical point does the mean square fall as the side to the power -1/4.
  squares <- lapply(c(16, 32), function(side) {
    sim_ising(c(side, side), 0.440687, n = 4000, method = "wolff")$magnetisation^2
  })
  means <- vapply(squares, mean, 0)
  errors <- vapply(squares, chain_mcse, 0) / means
  expect_within_se(diff(log(means)), -log(2) / 4, sqrt(sum(errors^2)))
})

test_that("e-credit: the three methods agree with exact convolution", {
  set.seed(1)
  exposure <- rep(1:5, 12)
  # Twelve debtors share each exposure, so the loss is a sum of five scaled binomial counts.
  probs_given <- function(z) {
    parts <- vapply(1:5, function(size) {
      stats::fft(replace(numeric(181), 1 + size * 0:12, dbinom(0:12, 12, plogis(-4 + 0.8 * z))))
    }, complex(181))
    Re(stats::fft(apply(parts, 1, prod), inverse = TRUE)) / 181
  }
  z <- seq(-8, 8, by = 0.1)
  probs <- drop(vapply(z, probs_given, numeric(181)) %*% (0.1 * dnorm(z)))
  shortfall <- sum(0:180 * pmax(pmin(cumsum(probs) - 0.99, probs), 0)) / 0.01
  for (method in c("plain", "fft", "importance")) {
    found <- sim_credit_loss(
      exposure,
      intercept = -4, loadings = 0.8, method = method, n = 1e5, level = 0.99
    )
    expect_within_se(found$mean, sum(0:180 * probs), found$mean_se)
    expect_within_se(found$risk$es, shortfall, found$risk$es_se)
  }
})
