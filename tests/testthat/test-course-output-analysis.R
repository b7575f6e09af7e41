test_that("n-batch-means: the autoregression's burn-in, variance and asymptotic variance", {
  set.seed(1)
  paths <- sim_ar1(2100, 0.9, init = -20, paths = 1000)$values
  expect_sample_mean(paths[11, ], -20 * 0.9^10)
  expect_sample_mean(2000 * colMeans(paths[-(1:101), ])^2, 1 / (1 - 0.9)^2)
  x <- sim_ar1(2e5, 0.9, init = -20)$values[-(1:101)]
  expect_chain_mean(x^2, 1 / (1 - 0.9^2))
  expect_within_se(chain_acf(x, 1)[2], 0.9, sqrt((1 - 0.9^2) / 2e5))
  batches <- chain_interval(x, batch_size = 400)
  expect_within_se(length(x) * batches$mcse^2, 100, 100 * sqrt(2 / batches$batches))
})

test_that("e-accuracy: the exact distance, its bounds, and four estimates of the variance", {
  set.seed(1)
  P <- rbind(c(0.7, 0.2, 0.1), c(0.2, 0.6, 0.2), c(0.1, 0.3, 0.6))
  probs <- matrix_power(P, 100)[1, ]
  distance <- vapply(0:12, function(n) sum(abs(matrix_power(P, n)[1, ] - probs)) / 2, 0)
  mixing <- markov_mixing(P, init = 1, steps = 0:12)
  expect_equal(mixing$curve$distance, distance)
  expect_equal(mixing$second_eigenvalue, distance[13] / distance[12], tolerance = 1e-3)
  expect_true(all(mixing$curve$bound >= distance - 1e-12))
  coupled <- markov_couple(P, 13, list(1, probs), "independent", replicates = 1e4)$curve
  expect_true(all(coupled$apart + 4 * coupled$se >= distance))

  x <- sim_ar1(2e5, 0.9)$values
  for (method in c("batch", "overlapping", "spectral", "geyer")) {
    # Batch means of this length have the largest error of the four.
    expect_within_se(2e5 * chain_mcse(x, method)^2, 100, 100 * sqrt(2 / sqrt(2e5)))
  }
})

test_that("g-bimodal: long steps give the moments, and R-hat exposes short ones", {
  set.seed(1)
  density <- function(x) 0.3 * exp(-0.2 * x^2) + 0.7 * exp(-0.2 * (x - 10)^2)
  expect_integral(mc_integrate(density, -Inf, Inf), 3.963327)
  expect_error(mcmc_sample(density, 100, log = FALSE), "underflows", class = "buffon_error")
  log_density <- function(x) {
    terms <- log(c(0.3, 0.7)) - 0.2 * (x - c(0, 10))^2
    max(terms) + log(sum(exp(terms - max(terms))))
  }
  walk <- function(scale, ...) {
    mcmc_sample(log_density, list(5, 42, 100, 121), kernel = kernel_rw(scale), ...)
  }
  long <- walk(10, n = 1e4)
  expect_integral(mcmc_expect(long, function(x) c(x, (x - 7)^2)), c(7, 23.5))
  expect_lt(chain_rhat(long), 1.01)
  unsettled <- expect_check(walk(1, n = 300, warmup = 0), "high_rhat", "longer `warmup`")
  expect_gt(chain_rhat(unsettled, "classic"), 1.1)
  expect_gt(chain_acf(short_run(walk(1, n = 1e4)), 30)[31], 5 * abs(chain_acf(long, 30)[31]))
})
