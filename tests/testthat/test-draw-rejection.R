reject <- function(...) quietly(draw_rejection(...))

expect_acceptance <- function(draws, truth) {
  expect_within_se(draws$acceptance, truth, truth * sqrt((1 - truth) / NROW(draws$sample)))
}

wavy <- function(x) exp(-x^2 / 2) * (pi * cos(x)^2 * sin(pi * x)^2 + 1)

test_that("the wavy density has its known bounds and acceptance rates", {
  withr::local_seed(1)
  flat <- reject(wavy, mc_dist("unif", -3, 3), n = 1e6, log = FALSE, lower = -3, upper = 3)
  expect_equal(flat$bound / 6, 3.166145, tolerance = 1e-6)
  expect_acceptance(flat, 0.248850)
  expect_fit_density(flat$sample, wavy, -3, 3)

  cut_off <- function(x) if (abs(x) < 3) log(wavy(x)) else -Inf
  expect_equal(reject(cut_off, mc_dist("norm"), n = 1)$bound, 8.735425, tolerance = 1e-6)
  bell <- reject(cut_off, mc_dist("norm"), n = 1e5, bound = 9)
  expect_acceptance(bell, 0.525264)
  expect_fit_density(bell$sample, wavy, -3, 3)
})

test_that("the textbook examples have their acceptance rates", {
  withr::local_seed(2)
  hump <- function(x) x^2 * exp(-x)
  notes <- reject(hump, mc_dist("exp"), n = 1e5, bound = 1, log = FALSE, lower = 0, upper = 1)
  expect_acceptance(notes, 0.160603)
  expect_within_se(mean(notes$sample), 0.709383, sd(notes$sample) / sqrt(1e5))
  expect_acceptance(reject(mc_dist("norm"), mc_dist("laplace"), n = 1e5), 0.760173)
  expect_acceptance(reject(mc_dist("beta", 5, 2), mc_dist("unif"), n = 1e5), 0.406901)
  expect_acceptance(reject(mc_dist("norm", lower = 1), mc_dist("norm"), n = 1e5), pnorm(-1))
})

test_that("the count is of the proposals up to the last draw", {
  withr::local_seed(3)
  expect_identical(reject(mc_dist("exp"), mc_dist("exp"), n = 10001, bound = 1)$count, 10001)
  counts <- replicate(200, reject(mc_dist("unif"), mc_dist("unif"), n = 1, bound = 4)$count)
  expect_within_se(mean(counts), 4, sqrt(12 / 200))
})

test_that("it works in several dimensions, with names and data", {
  withr::local_seed(4)
  target <- function(x, rates) -sum(rates * x) - max(x)
  draws <- reject(target, mc_dist("exp", 1:3), rates = 1:3, lower = 0, n = 1e5)
  expect_equal(draws$bound, 1 / 6, tolerance = 2e-3)
  expect_acceptance(draws, 0.390476 / (6 * draws$bound))
  inside <- rowSums(draws$sample[, 1:2]^2) <= 2
  expect_within_se(mean(inside), 0.881759, sd(inside) / sqrt(1e5))

  banana <- function(a, b) dnorm(a, 1, log = TRUE) + dnorm(b, sin(a), 0.5, log = TRUE)
  x <- reject(banana, mc_dist("mvt", 3, c(a = 0, b = 0)), n = 5e4)$sample
  expect_fit((x[, "b"] - sin(x[, "a"])) / 0.5, pnorm, qnorm)
  shares <- reject(mc_dist("dirichlet", c(2, 3, 4)), mc_dist("dirichlet", c(1, 1, 1)), n = 5e4)
  expect_fit(shares$sample[, 1], pbeta, qbeta, 2, 7)
})

test_that("it works for discrete distributions, huge logs and custom proposals", {
  withr::local_seed(5)
  counts <- reject(function(k) dpois(k, 4, log = TRUE), mc_dist("geom", 0.2), n = 1e5)
  expect_fit(counts$sample, ppois, qpois, 4)
  expect_equal(counts$bound, max(dpois(0:50, 4) / dgeom(0:50, 0.2)), tolerance = 1e-6)
  two <- reject(function(k) -1399 - k, mc_dist("table", 1:2), n = 1e5, lower = 1, upper = 2)
  expect_within_se(mean(two$sample == 1), 0.73106, sqrt(0.2 / 1e5))
  cauchy <- mc_dist_custom(function(n) rcauchy(n), function(x) dcauchy(x, log = TRUE))
  shifted <- reject(function(x) 5000 - (x - 1)^2 / 2, cauchy, n = 2e4)
  expect_fit(shifted$sample, pnorm, qnorm, 1)
  expect_true(shifted$log_bound > 5000 && shifted$log_bound < 5003)
})

test_that("piecewise envelopes cover two poles, with bounds given or found", {
  withr::local_seed(6)
  a <- 0.5
  b <- 0.1 # so small that some draws round to the pole at 1
  target <- function(x) x^(a - 1) * (1 - x)^(b - 1)
  pieces <- list(mc_dist("beta", a, 1, upper = 0.5), mc_dist("beta", 1, b, lower = 0.5))
  tightest <- 0.5^(a + b - 1) / c(a, b)
  for (bound in list(tightest, NULL)) {
    draws <- reject(target, pieces, n = 1e5, bound = bound, log = FALSE, lower = 0, upper = 1)
    expect_equal(draws$bound, tightest, tolerance = 1e-6)
    expect_acceptance(draws, beta(a, b) / sum(tightest))
    suppressWarnings(expect_fit(draws$sample, pbeta, qbeta, a, b))
  }
  steps <- reject(mc_dist("beta", 2, 1), mc_dist("unif"), n = 1e5, breaks = 1:3 / 4)
  expect_equal(steps$bound, 1:4 / 8, tolerance = 1e-6)
  expect_fit(steps$sample, pbeta, qbeta, 2, 1)
})

test_that("a low envelope is an error that names the point, even for one draw", {
  point <- faulty_point(
    reject(wavy, mc_dist("norm"), n = 1, bound = 8.7, log = FALSE, lower = -3, upper = 3),
    "low_envelope"
  )
  expect_gt(wavy(point), 8.7 * dnorm(point))
  expect_gt(faulty_point(reject(mc_dist("gamma", 2), mc_dist("exp"), n = 1), "low_envelope"), 50)
  expect_error(reject(mc_dist("cauchy"), mc_dist("norm"), n = 1), class = "buffon_missed_support")
})

test_that("a peak that the search misses is caught by the run", {
  withr::local_seed(7)
  spike <- function(x) if (abs(x - 0.61234) < 2e-5) log(20) else 0
  run <- function(...) reject(spike, mc_dist("unif"), lower = 0, upper = 1, ...)
  expect_lt(run(n = 1)$bound, 2)
  expect_equal(run(n = 3e5)$bound, 20, tolerance = 1e-5)
  expect_equal(faulty_point(run(n = 3e5, bound = 1), "low_envelope"), 0.61234, tolerance = 1e-4)
})

test_that("a proposal that misses part of the support is an error that names the point", {
  missed <- function(...) faulty_point(reject(..., n = 10), "missed_support")
  expect_lt(missed(function(x) -x^2 / 2, mc_dist("exp")), 0)
  expect_gt(abs(missed(wavy, mc_dist("unif", -3, 3), bound = 19, log = FALSE)), 3)
  holed <- mc_dist_mixture(list(mc_dist("unif", 0, 0.4), mc_dist("unif", 0.5, 1)))
  expect_equal(missed(mc_dist("unif"), holed), 0.45, tolerance = 0.12)
  expect_gt(missed(function(x) log(dnorm(x) + dnorm(x, 300)), mc_dist("norm", 0, 2)), 290)
  expect_identical(missed(mc_dist("pois", 3), mc_dist("binom", 10, 0.3)), 11)
  expect_lt(missed(function(x) -sum(x^2), mc_dist("norm", c(0, 0), lower = c(-Inf, 0)))[2], 0)
  for (log_density in list(function(x) -x, function(x) log(x) - x)) {
    # The second is not the density of the draws either, which has a warning of its own.
    point <- suppressWarnings(
      missed(mc_dist("norm"), mc_dist_custom(rexp, log_density)),
      classes = "buffon_proposal_density"
    )
    expect_lt(point, 0)
  }
  expect_error(reject(dnorm, mc_dist("cauchy"), n = 1), "log = FALSE", class = "buffon_error")
  expect_error(reject(function(x) 0, mc_dist("norm"), n = 1), "log = FALSE", class = "buffon_error")
})

test_that("a target may fail or be NaN where the proposal never goes", {
  withr::local_seed(8)
  strict <- function(x) if (x < 0) stop("negative") else -2 * x
  expect_fit(reject(strict, mc_dist("exp"), n = 1e4)$sample, pexp, qexp, 2)
  expect_fit(reject(function(x) log(x) - x, mc_dist("exp", 0.5), n = 1e4)$sample, pgamma, qgamma, 2)
  expect_error(
    reject(strict, mc_dist("laplace"), n = 10), "negative", class = "buffon_function_error"
  )
})

test_that("an acceptance rate near zero is an error that names the point", {
  stalls <- function(...) faulty_point(reject(..., n = 10), "low_acceptance")
  expect_equal(stalls(mc_dist("norm", 2, 1e-7), mc_dist("cauchy")), 2, tolerance = 1e-3)
  expect_length(stalls(mc_dist("norm"), mc_dist("cauchy"), bound = 1e9), 1)
  expect_length(stalls(function(x) -Inf, mc_dist("norm", 1:2)), 2)
  expect_lt(stalls(mc_dist("beta", 0.5, 1), mc_dist("unif")), 1e-10)
  rare <- reject(mc_dist("unif"), mc_dist("unif"), n = 10, bound = 1e5, min_acceptance = 1e-6)
  expect_length(rare$sample, 10)
})

test_that("NaN is rejected and reported once, and Inf is an error", {
  withr::local_seed(9)
  warning <- expect_warning(
    draws <- reject(function(s) log(s) - s, mc_dist("cauchy"), n = 2e4),
    class = "buffon_nan_target"
  )
  expect_fit(draws$sample, pgamma, qgamma, 2)
  expect_within_se(warning$count / draws$count, 0.5, 0.5 / sqrt(draws$count))
  infinite <- function(x) if (x > 1) Inf else -x^2
  expect_gt(faulty_point(reject(infinite, mc_dist("norm"), n = 10), "bad_density"), 1)
  expect_length(
    faulty_point(reject(function(x) -x^2, mc_dist("norm"), n = 10, log = FALSE), "bad_density"), 1
  )
})

test_that("neither the threads nor the engine change the draws", {
  run <- function(...) {
    withr::with_seed(1, reject(function(x) -x^4, mc_dist("norm"), n = 2e4, bound = 3, ...))
  }
  expect_identical(run(threads = 1), run(threads = 2))
  expect_identical(run(engine = "r")$sample, run()$sample)
})

test_that("bad arguments are refused by name", {
  refuses <- function(code, words) expect_error(code, words, class = "buffon_bad_argument")
  refuses(reject(wavy, rnorm, n = 1), "`proposal`")
  refuses(reject(wavy, mc_dist("norm"), n = 1, bound = 0), "`bound`")
  refuses(reject(wavy, mc_dist("norm"), n = 1, bound = 1:2), "`bound`")
  refuses(reject(wavy, mc_dist("norm"), n = 1e12), "`n`")
  refuses(reject(mc_dist("pois", 1), mc_dist("norm"), n = 1), "discrete")
  expect_error(reject(wavy, mc_dist_custom(rnorm), n = 1), class = "buffon_missing_function")
})

test_that("a target, its bounds and the bounds of pieces are matched to the proposal by name", {
  withr::local_seed(1)
  proposal <- mc_dist("norm", mean = c(a = 0, b = 5), sd = 2)
  x <- reject(mc_dist("norm", mean = c(b = 5, a = 0)), proposal, n = 2000)$sample
  expect_within_se(colMeans(x), c(0, 5), 1 / sqrt(2000))
  x <- reject(function(a, b) -(a^2 + (b - 5)^2) / 2, proposal, n = 2000, lower = c(b = 5))$sample
  expect_within_se(colMeans(x), c(0, 5 + sqrt(2 / pi)), apply(x, 2, error_of_mean))
  pieces <- list(left = mc_dist("unif", 0, 0.5), right = mc_dist("unif", 0.5, 1))
  draws <- reject(mc_dist("beta", 2, 1), pieces, n = 10, bound = c(right = 1, left = 0.5))
  expect_equal(draws$bound, c(left = 0.5, right = 1))
})
