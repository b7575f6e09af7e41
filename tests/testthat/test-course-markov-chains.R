test_that("g-frog: its distributions, its kind and its second eigenvalue", {
  frog <- rbind(c(0.6, 0.4), c(0.8, 0.2))
  expect_equal(c(markov_distribution(frog, c(0.5, 0.5), 1)), c(0.7, 0.3))
  expect_equal(c(markov_stationary(frog)), c(2, 1) / 3)
  expect_true(markov_reversible(frog) && markov_classify(frog)$ergodic)
  expect_equal(markov_mixing(frog)$second_eigenvalue, -0.2)
})

test_that("n-three-states: the frequencies, and their error", {
  set.seed(1)
  path <- SMC(2e4, 1 / 4, 0)
  for (state in -1:1) expect_chain_mean(path == state, 1 / 2 - abs(state) / 4)
  found <- summary(mc_study(function() mean(SMC(2000, 1 / 4, 0) == 1), n = 500))
  expect_measure(found, "variance", 7 / 16 / 2000)
  expect_beyond_se(found$variance, 3 / 16 / 2000, found$variance_se)
})

test_that("n-weather: summers average to the stationary distribution", {
  set.seed(1)
  weather <- rbind(
    c(60, 25, 10, 4, 1), c(30, 35, 20, 10, 5), c(15, 25, 30, 20, 10), c(10, 20, 30, 30, 10),
    c(10, 15, 25, 30, 20)
  ) / 100
  probs <- prop.table(Re(eigen(t(weather))$vectors[, 1]))
  expect_equal(c(markov_stationary(weather)), probs)
  summers <- mc_study(function() tabulate(markov_simulate(weather, 90, probs), 5) / 90, n = 500)
  expect_measure(summary(summers), "mean", probs)
})

test_that("n-random-walk: the walk spreads, and its time averages do not settle", {
  set.seed(1)
  walks <- sim_random_walk(2000, up = 0.3, down = 0.3, paths = 1000)$values
  expect_sample_mean(walks[2001, ]^2, 2000 * 0.6)
  # By the arcsine law the mean sign has variance 1/2, where an ergodic chain's would tend to 0.
  expect_sample_mean(colMeans(sign(walks))^2, 1 / 2)
})

test_that("n-cloud: the chain has its stationary mean", {
  set.seed(1)
  tomorrow <- kernel_gibbs(x = function(x) rbeta(1, 2 + 12 * x, 1 + 12 * (1 - x)))
  expect_chain_mean(mcmc_sample(NULL, c(x = 0), kernel = tomorrow, n = 1e4)$draws, 2 / 3)
})
