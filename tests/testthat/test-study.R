test_that("bias, variance, MSE and coverage match their closed forms", {
  fit_rate <- function(size, rate) {
    total <- sum(rexp(size, rate))
    c(
      estimate = size / total, lower = qgamma(0.05, size) / total,
      upper = qgamma(0.95, size) / total
    )
  }
  set.seed(1)
  found <- mc_study(fit_rate, list(size = c(12, 30), rate = 1:2), n = 2500, truth = "rate")$summary
  bias <- found$rate / (found$size - 1)
  variance <- (found$size * bias)^2 / (found$size - 2)
  expect_within_se(found$bias, bias, found$bias_se)
  expect_beyond_se(found$bias, 0, found$bias_se)
  expect_within_se(found$variance, variance, found$variance_se)
  expect_within_se(found$mse, variance + bias^2, found$mse_se)
  expect_within_se(found$coverage, 0.9, found$coverage_se)
})

test_that("the Monte Carlo errors are the spread between studies", {
  set.seed(2)
  f <- function(copy) c(estimate = rnorm(1, 1), se = 1)
  found <- mc_study(f, list(copy = 1:100), n = 100, truth = 0)$summary
  for (measure in c("bias", "variance", "mse", "coverage")) {
    ratio <- sd(found[[measure]]) / sqrt(mean(found[[paste0(measure, "_se")]]^2))
    expect_within_se(ratio, 1, sqrt(1 / 200))
  }
})

test_that("a failed replicate is recorded, and can be replayed alone", {
  f <- function(limit) {
    u <- runif(1)
    if (u > limit) stop("too big: ", u)
    if (u < 0.1) warning("small")
    u
  }
  set.seed(3)
  study <- expect_check(mc_study(f, list(limit = c(2, 0.8)), n = 50), "failed_replicates", "replay")
  expect_identical(mc_check(study)$check, c("failed_replicates", "replicate_warnings"))
  results <- study$results
  expect_identical(is.na(results$estimate), !is.na(results$failure))
  expect_identical(which(!is.na(results$warning)), which(results$estimate < 0.1))
  expect_equal(study$summary$used, c(50, 50 - sum(!is.na(results$failure))))
  bad <- results[which(!is.na(results$failure))[2], ]
  seed <- .Random.seed
  expect_error(mc_replay(study, bad$replicate, bad$scenario), bad$failure, fixed = TRUE)
  expect_gt(mc_replay(study, bad$replicate, 2, f = function(limit) runif(1)), 0.8)
  expect_identical(mc_replay(study, 7, f = function(limit) runif(1)), results$estimate[7])
  expect_identical(.Random.seed, seed)
  expect_output(print(study), "used.*failed")
  expect_warning(none <- mc_study(function() "a", n = 3), "must return numbers")
  expect_output(print(none), "3 of 3")
})

test_that("the seed governs a study, and one that calls set.seed() does not repeat", {
  reseeding <- function() {
    on.exit(set.seed(1))
    runif(1)
  }
  run <- function() mc_study(reseeding, n = 200)$results$estimate
  set.seed(4)
  first <- run()
  expect_false(anyDuplicated(c(first, run())) > 0)
  expect_identical(withr::with_seed(4, run()), first)
  expect_gt(ks.test(first, "punif")$p.value, 1e-4)
})

test_that("designs, results and truths come in the forms that people write", {
  set.seed(5)
  design <- data.frame(n = 3:4, generator = factor(c("runif", "rexp")), note = "unused")
  f <- function(n, generator, shift) {
    x <- do.call(generator, list(n)) + shift
    list(mean = mean(x), mean_se = sd(x), max = max(x), max_lower = c(a = 0), max_upper = 99)
  }
  study <- mc_study(f, design, shift = 1, n = 5, truth = function(n) c(max = n, mean = 1.5))
  expect_identical(study$summary$quantity, rep(c("mean", "max"), 2))
  expect_identical(study$summary$truth, c(1.5, 3, 1.5, 4))
  expect_identical(study$summary$coverage[c(2, 4)], c(1, 1))
  expect_identical(summary(study, truth = c(7, 8))$truth, c(7, 7, 8, 8))
  expect_draws(study)

  generators <- mc_study(function(draw) draw(1), list(draw = list(u = runif, e = rexp)), n = 5)
  expect_output(print(generators), "draw +mean.* e ")
  expect_draws(generators, "mean")
  area <- mc_study(function() mc_integrate(identity, 0, 1, n = 100), n = 20, truth = 0.5)
  expect_named(area$results, c("scenario", "replicate", "estimate", "se", "failure", "warning"))
  expect_false(is.na(area$summary$coverage))
  limits <- mc_study(function() c(lower = -1, upper = rnorm(1)), n = 20, truth = 0)
  expect_equal(limits$summary$coverage, mean(limits$results$upper > 0))
  either <- function() if (runif(1) < 0.5) c(a = 1) else c(b = 2, a = 1)
  uneven <- expect_check(mc_study(either, n = 20), "missing_results", "`b`")
  expect_identical(c(unique(uneven$results$a), anyNA(uneven$results$b)), c(1, 1))
})

test_that("bad input is refused at once, and a bad truth loses nothing", {
  f <- function(a) c(x = runif(1), y = a)
  expect_each_refused(
    "`f`" = mc_study(3), "`design`" = mc_study(f, 100), "`n`" = mc_study(f, list(a = 1), n = 1e12),
    "no column" = mc_study(f, list(b = 1)), "unused" = mc_study(f, list(a = 1), thread_count = 2),
    "`truth`" = mc_study(f, list(a = 1), truth = "b"),
    "twice" = mc_study(f, list(a = 1), args = list(a = 2)),
    "`study`" = mc_replay(1, 1), "`replicate`" = mc_replay(mc_study(f, list(a = 1), n = 2), 3)
  )
  expect_warning(mc_study(f, list(a = 1, b = 1:2), n = 2), class = "buffon_unused_design")
  expect_warning(study <- mc_study(f, list(a = 1), n = 2, truth = c(z = 1)), "x, y")
  expect_identical(summary(study, truth = c(y = 3))$bias, c(NA, -2))
})
