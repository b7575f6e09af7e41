# Processes, finite Markov chains and distributions.

mean_of <- function(x) c(mean(x), sd(x) / sqrt(length(x)))
end_mean <- function(x) mean_of(as.matrix(x$end)[, 1])
end_square <- function(x) mean_of(x$end^2)
exactly <- function(x) c(x[[1]], 0)
decay <- function(x) -x
growth <- function(x) 0.1 * x
volatility <- 0.2

risky(
  "Steps too long to be stable", sim_sde(decay, 1, 0, time = 250, paths = 1e4), 0.5, end_square
)
risky(
  "Growth over a long time", sim_sde(growth, growth, 1, time = 30, paths = 1e5, end_only = TRUE),
  exp(3), end_mean
)
risky(
  "A parameter in the place of the time",
  sim_sde(0, function(x, volatility) volatility, 0, paths = 1e4), 0.04, end_square
)
risky(
  "A step error in the spread only", sim_sde(decay, 1, 0, time = 20, paths = 2e4), 0.5, end_square,
  new = TRUE
)
risky(
  "A drift with a pole at the end", sim_sde(function(x, t) -x / (1 - t), 1, 0, paths = 1000), 0,
  end_square,
  new = TRUE
)
risky(
  "Few paths with little noise", sim_sde(growth, 0.001, 1, time = 30, paths = 5), exp(3), end_mean,
  new = TRUE
)
risky(
  "A drift named in another order",
  sim_sde(function(x) c(b = 1, a = 2), 1, c(a = 0, b = 0), paths = 500), 2, end_mean
)
sound("Mean reversion", sim_sde(decay, 1, 1, paths = 1e4), exp(-1), end_mean)
sound("Mean reversion, few paths", sim_sde(decay, 1, 0, time = 10, paths = 100), 0.5, end_square)
sound(
  "A volatile price by Milstein's scheme",
  sim_sde(growth, identity, 1, paths = 1e4, method = "milstein"), exp(0.1), end_mean
)
sound(
  "A square-root diffusion that reaches 0",
  sim_sde(function(x) 0.1 - x, sqrt, 0.1, steps = 200, paths = 5000, lower = 0), 0.1, end_mean
)
sound(
  "A double well", sim_sde(function(x) x - x^3, 0.7, 0, time = 10, steps = 500, paths = 500), 0,
  end_mean
)
sound(
  "A stiff variable that twice the step would upset",
  sim_sde(function(x) c(-x[1], -120 * x[2]), 1:0, c(1, 1), paths = 100), exp(-1), end_mean
)

first_square <- function(x) mean_of(x[, 1]^2)
risky(
  "Standard deviations named in another order",
  mc_draw(mc_dist("norm", mean = c(a = 0, b = 0), sd = c(b = 10, a = 1)), 1000), 1, first_square
)
risky(
  "Mixture weights named in another order",
  mc_draw(mc_dist_mixture(list(u = mc_dist("norm"), v = mc_dist("norm", 10)), c(v = 9, u = 1)), 99),
  9, mean_of
)
risky(
  "Probabilities from table(), values from unique()",
  mc_draw(mc_dist("table", unique(c(5, 1, 5, 5)), table(c(5, 1, 5, 5))), 1000), 4, mean_of,
  new = TRUE
)
sound(
  "A Gaussian process on a fine grid",
  mc_draw(mc_dist("mvnorm", cov = exp(-as.matrix(dist(1:100 / 10))^2 / 2)), 1000), 1, first_square
)

# Rows of a chain that stays with probability 0.9.
sticky <- function(rows, times) t(replicate(rows, cumsum(runif(times) < 0.1) %% 2))
first_entry <- function(x) c(x$estimate[1], x$se[1])
as_long <- function(x) data.frame(id = c(row(x)), time = c(col(x)), state = c(x))
risky("Pairs", markov_fit(setNames(data.frame(sticky(2000, 2)), c("from", "to"))), 0.9, first_entry)
risky("Long form, shuffled", markov_fit(as_long(sticky(200, 10))[sample(2000), ]), 0.9, first_entry)
risky("Wide form with no telling names", markov_fit(data.frame(sticky(200, 10))), 0.9, first_entry)
risky(
  "Long form with missed visits", markov_fit(as_long(sticky(1000, 20))[sample(2e4, 1.4e4), ]), 0.9,
  first_entry,
  new = TRUE
)
risky(
  "A start named by state", markov_distribution(rbind(a = 1:0, b = 0:1), c(b = 1), 1), 0, exactly,
  new = TRUE
)
sound("Wide form", markov_fit(data.frame(id = 1:200, sticky(200, 10))), 0.9, first_entry)
sound(
  "Lives that end",
  markov_fit(lapply(rgeom(300, 0.2), \(years) c(rep("alive", years + 1), "dead"))), 0.8, first_entry
)

ising_row <- function(row) function(x) unlist(summary(x)[row, ])
risky("A small cold magnet", sim_ising(c(4, 4), 0.6), 0, ising_row(1), new = TRUE)
risky(
  "A quench", sim_ising(c(32, 32), 0.8, init = "random"), (1 - sinh(1.6)^-4)^(1 / 8), ising_row(2),
  new = TRUE
)
sound("A cold magnet", sim_ising(c(32, 32), 0.55), (1 - sinh(1.1)^-4)^(1 / 8), ising_row(2))
sound("A warm magnet", sim_ising(c(32, 32), 0.3), 0, ising_row(1))
sound("Critical clusters", sim_ising(c(16, 16), 0.44, method = "wolff"), 0, ising_row(1))

# The expected shortfall of 15 unit debtors with each of two loadings, by quadrature.
shortfall <- function(loadings, level) {
  given <- function(z) {
    counts <- lapply(plogis(-4 + loadings * z), \(p) dbinom(0:15, 15, p))
    tapply(outer(counts[[1]], counts[[2]]), outer(0:15, 0:15, `+`), sum)
  }
  z <- seq(-9, 9, by = 0.1)
  probs <- rev(drop(sapply(z, given) %*% (0.1 * dnorm(z))))
  sum(30:0 * pmax(pmin(1 - level - cumsum(probs) + probs, probs), 0)) / (1 - level)
}
credit <- function(loadings, ...) {
  sim_credit_loss(rep(1, 30), NULL, rep(loadings, 15), intercept = -4, n = 4000, ...)
}
tail_mean <- function(x) c(x$risk$es, x$risk$es_se)
risky(
  "A far tail by the FFT", credit(c(1, 1), method = "fft", level = 0.9999),
  shortfall(c(1, 1), 0.9999), tail_mean,
  new = TRUE
)
risky(
  "Debtors who fail in opposite years", credit(c(1, -1), method = "importance", level = 0.99999),
  shortfall(c(1, -1), 0.99999), tail_mean,
  new = TRUE
)
risky(
  "A large debtor who seldom fails", sim_credit_loss(c(1, 1e4), c(0.5, 1e-4)), 1.5,
  \(x) c(x$mean, x$mean_se),
  new = TRUE
)
sound(
  "A far tail by importance sampling", credit(c(1, -0.3), method = "importance", level = 0.99999),
  shortfall(c(1, -0.3), 0.99999), tail_mean
)
sound("A near tail", credit(c(1, 1), level = 0.99), shortfall(c(1, 1), 0.99), tail_mean)

risky("A very short needle", sim_buffon(300, l = 0.01), pi, new = TRUE)
sound("Fifty throws", sim_buffon(50), pi)
