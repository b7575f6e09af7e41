test_that("the default error agrees with posterior", {
  skip_if_not_installed("posterior")
  expect_agrees_with_posterior(chain_mcse, posterior::mcse_mean)
})

test_that("each method recovers the asymptotic variance of AR(1)", {
  withr::local_seed(1)
  n <- 50000
  runs <- 20
  for (rho in c(-0.5, 0.5, 0.95)) {
    x <- ar1_array(n, 1, rep(rho, runs))
    for (method in c("geyer", "batch", "overlapping", "spectral")) {
      variances <- n * chain_mcse(x, method)^2
      se <- error_of_mean(variances) * student_scale(runs - 1)
      expect_within_se(mean(variances), 1 / (1 - rho)^2, se)
      expect_beyond_se(mean(variances), 1 / (1 - rho^2), se) # what independent draws would give
    }
  }
})

test_that("batch and spectral errors equal their versions in plain R", {
  withr::local_seed(1)
  x <- ar1_chains(1030, 3, 0.8)
  centred <- x - mean(x)
  variance <- function(...) length(x) * chain_mcse(x, batch_size = 100, ...)^2
  expect_equal(variance("batch"), 100 * var(colMeans(matrix(x[-(1:30), ], 100))))

  running <- stats::filter(centred, rep(0.01, 100))
  expect_equal(variance("overlapping"), 100 * mean(running^2, na.rm = TRUE) / (1 - 100 / 3090))

  covariances <- rowMeans(apply(centred, 2, function(chain) {
    acf(chain, 99, "covariance", plot = FALSE, demean = FALSE)$acf
  }))
  u <- 1:99 / 100
  weights <- list(
    bartlett = 1 - u, tukey = cos(pi * u / 2)^2,
    parzen = ifelse(u < 0.5, 1 - 6 * u^2 + 6 * u^3, 2 * (1 - u)^3)
  )
  for (window in names(weights)) {
    expected <- sum(c(1, 2 * weights[[window]]) * covariances)
    expect_equal(variance("spectral", window = window), expected)
  }
})

test_that("chains that disagree raise the error of every method", {
  withr::local_seed(1)
  x <- ar1_chains(2000, 4, 0)
  for (method in c("geyer", "batch", "overlapping", "spectral")) {
    expect_gt(chain_mcse(x + rep(1:4, each = 2000), method), 10 * chain_mcse(x, method))
  }
})

test_that("the interval is the t interval of the batch means", {
  withr::local_seed(1)
  x <- ar1_chains(2000, 1, 0.9)
  interval <- chain_interval(x, level = 0.9, batch_size = 200)
  expected <- t.test(colMeans(matrix(x, 200)), conf.level = 0.9)
  expect_equal(c(interval$lower, interval$upper), c(expected$conf.int))
  expect_equal(interval$mcse, expected$stderr)
  expect_equal(interval$batches, 10)
})

test_that("the default interval covers as often as it claims", {
  withr::local_seed(1)
  intervals <- chain_interval(ar1_array(3000, 1, rep(0.9, 1000)))
  se <- sqrt(0.95 * 0.05 / 1000)
  expect_within_se(mean(intervals$lower < 0 & intervals$upper > 0), 0.95, se)
  short <- chain_interval(ar1_array(3000, 1, rep(0.9, 300)), batch_size = 10)
  expect_beyond_se(mean(short$lower < 0 & short$upper > 0), 0.95, 2 * se)
})

test_that("bad settings are refused by name", {
  expect_refused(chain_mcse(1:100, "batch", batch_size = 51), "`batch_size`.* 1 to 50")
  expect_refused(chain_mcse(1:100, batch_size = 10), "`batch_size` has no meaning")
  expect_refused(chain_mcse(1:100, "batch", window = "tukey"), "`window` has no meaning")
  expect_refused(chain_mcse(1:100, "spectral", window = "flat"), "`window`")
  expect_refused(chain_interval(1:100, level = 95), "`level`")
  expect_undefined(chain_mcse(rep(0:1, 50), "batch", batch_size = 10), "not positive")
})
