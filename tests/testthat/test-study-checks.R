test_that("the share of replicates without a value or an interval is reported", {
  set.seed(1)
  trial <- function(limit) c(estimate = z <- rnorm(1), se = if (abs(z) < limit) 1 else NA)
  study <- expect_check(mc_study(trial, list(limit = c(9, 1)), truth = 0), "missing_intervals")
  share <- 100 * mean(is.na(study$results$se[1001:2000]))
  expect_match(mc_check(study)$message[1], sprintf("^%.3g%% .* in scenario 2", share))
  expect_output(print(study), "Warning: .* lack an interval")
  expect_identical(mc_check(summary(study)), mc_check(study))
  expect_identical(mc_check(summary(study, truth = 0.1))$check[1], "missing_intervals")
  rare <- expect_trusted(mc_study(trial, limit = 2.8, n = 5000, truth = 0))
  expect_identical(mc_check(rare)$check, "missing_intervals")
  expect_check(mc_study(function() if (runif(1) < 0.2) NA else rnorm(1), n = 99), "missing_results")
  expect_check(mc_study(function() 1 / rpois(1, 1), n = 50), "not_finite")
  expect_check(mc_study(function() c(lower = runif(1), upper = -1), n = 9), "reversed_intervals")
})

test_that("a seed that is set inside the function warns, whatever part it fixes", {
  set.seed(2)
  partly <- function(size) {
    x <- rnorm(size)
    if (size > 5) set.seed(size)
    mean(x + rnorm(size))
  }
  study <- expect_check(mc_study(partly, list(size = c(5, 700)), n = 20), "fixed_seed")
  study$recipe$generator_use <- NULL
  expect_identical(mc_check(structure(study, checks = NULL)), mc_check(study))
  expect_check(mc_study(function() withr::with_seed(1, rnorm(1)), n = 20), "fixed_seed")
  one_part <- function() c(a = rnorm(1), b = withr::with_seed(1, rnorm(1)))
  expect_check(mc_study(one_part, n = 20, truth = 0), "no_variation", "`b`")
  reseeded <- function() {
    set.seed(sample.int(1e9, 1))
    rnorm(1)
  }
  expect_trusted(mc_study(reseeded, n = 20))
  expect_check(mc_study(function() mean(precip), n = 20), "no_variation", "draws no random")
})

test_that("estimates with an infinite variance warn, and skewed ones do not", {
  set.seed(3)
  expect_check(mc_study(function() rnorm(1) / rnorm(1), truth = 0), "heavy_tails")
  skewed <- function() c(rate = 1 / mean(rexp(8)), p = pnorm(rnorm(1, -3)), hit = runif(1) < 0.01)
  expect_trusted(mc_study(skewed))
})

test_that("a share of exactly 0 or 1 has an error that reaches the truth", {
  set.seed(4)
  study <- expect_trusted(mc_study(function() c(estimate = rnorm(1), se = 4), n = 100, truth = 0))
  expect_identical(study$summary$coverage, 1)
  expect_match(mc_check(study)$message, "coverage .* exactly 1")
  # A true coverage of 0.97 gives no miss in one such study out of 20.
  expect_within_se(1, 0.97, study$summary$coverage_se)
  power <- mc_study(function() rnorm(1, 9) > 2, n = 100)$summary
  expect_identical(power$mean_se, study$summary$coverage_se)
})

test_that("results in a varying order meet their true values by name", {
  set.seed(5)
  shuffled <- function() sample(c(a = rnorm(1), b = rnorm(1, 50)))
  found <- expect_trusted(mc_study(shuffled, n = 100, truth = c(b = 50, a = 0)))$summary
  expect_within_se(found$bias, 0, found$bias_se)
  expect_check(mc_study(shuffled, n = 100, truth = c(0, 50)), "bad_truth", "varying order")
})

test_that("a few failed checks inside a study are a note, and many are a warning", {
  set.seed(6)
  trial <- function(share) mc_bootstrap(rnorm(10), mean, n = if (runif(1) < share) 5 else 40)
  expect_check(mc_study(trial, share = 1, n = 3), "replicate_warnings", "too few")
  seldom <- function() {
    if (runif(1) < 0.02) warn_buffon("heavy_tails", "A false alarm.")
    rnorm(1)
  }
  expect_identical(mc_check(expect_trusted(mc_study(seldom)))$check, "replicate_warnings")
})
