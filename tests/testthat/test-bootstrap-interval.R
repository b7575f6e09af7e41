test_that("all five intervals agree with boot's within Monte Carlo error", {
  skip_if_not_installed("boot")
  set.seed(1)
  x <- qexp(ppoints(25))^1.5
  runs <- 24
  types <- c(
    normal = "norm", basic = "basic", percentile = "perc", studentised = "stud", bca = "bca"
  )
  ours <- replicate(runs, {
    found <- mc_bootstrap(x, mean, se = function(x) sd(x) / 5, n = 4000)
    vapply(names(types), function(type) confint(found, type = type, level = 0.9)[1, ], numeric(2))
  })
  theirs <- replicate(runs, {
    found <- boot::boot(x, function(x, i) c(sum(x[i]) / 25, var(x[i]) / 25), 2000)
    limits <- boot::boot.ci(found, 0.9, unname(types))[c(
      "normal", "basic", "percent", "student", "bca"
    )]
    vapply(limits, function(row) utils::tail(c(row), 2), numeric(2))
  })
  error <- sqrt(apply(ours, 1:2, error_of_mean)^2 + apply(theirs, 1:2, error_of_mean)^2)
  error <- error * student_scale(1.8 * (runs - 1)) # Welch's df, for variances of 1 to 2
  ours <- apply(ours, 1:2, mean)
  theirs <- apply(theirs, 1:2, mean)
  expect_within_se(ours, theirs, error)
  for (other in 1:4) expect_beyond_se(ours[, other], theirs[, 5], error[, 5])
})

test_that("the acceleration is that of the mean's influence, in every way of finding it", {
  set.seed(2)
  x <- rexp(300)
  expected <- function(influence) sum(influence^3) / (6 * sum(influence^2)^1.5)
  found <- function(..., rows = 1e4) accelerations(mc_bootstrap(..., n = 50)$recipe, 1, 2, rows)
  expect_equal(found(x, mean), expected(x - mean(x)))
  expect_equal(found(x, mean, engine = "r"), expected(x - mean(x)))
  expect_equal(found(x, function(x) mean(x[1:300])), expected(x - mean(x)))
  expect_equal(found(sort(x), mean, rows = 290), expected(x - mean(x)), tolerance = 0.1)
  group <- rep(1:2, c(40, 260))
  gap <- function(d) mean(d$x[d$group == 1]) - mean(d$x[d$group == 2])
  influence <- (x - ave(x, group)) / c(40, -260)[group]
  expect_equal(found(data.frame(x, group), gap, strata = "group"), expected(influence))
})

test_that("a nested bootstrap studentises like the formula that it estimates", {
  set.seed(3)
  x <- rexp(20)
  run <- function(...) withr::with_seed(4, mc_bootstrap(x, mean, ...))
  limits <- function(...) confint(run(...), type = "studentised", level = 0.8, inner = 400)
  # The resamples are the same, so after dividing out the outer standard error the two differ only
  # by the inner ones. Each of those is off by 4%, and a quantile averages over hundreds of them.
  outer <- run()$se / sqrt(mean((x - mean(x))^2) / 20)
  formula <- limits(se = function(x) sd(x) / sqrt(20))
  expect_within_se((limits() - mean(x)) / (formula - mean(x)), outer, 0.012)
  # For an exponential mean the pivot is exact.
  exact <- mean(x) / qgamma(c(0.9, 0.1), 20, 20)
  error <- sqrt(0.09 / 2000) / dgamma(mean(x) / exact, 20, 20) * exact^2 / mean(x)
  parametric <- c(limits(simulate = function(x) rexp(20, 1 / mean(x))))
  expect_within_se(parametric, exact, sqrt(error^2 + (0.017 * (exact - mean(x)))^2))
})

test_that("BCa works with fewer replicates than observations", {
  set.seed(5)
  x <- rnorm(2000)
  limits <- confint(mc_bootstrap(x, mean, n = 500), type = "bca")
  expect_within_se(c(limits), mean(x) + c(-1.96, 1.96) / sqrt(2000), 0.15 / sqrt(2000))
})

test_that("BCa counts ties as half, so a symmetric sample gets a symmetric interval", {
  set.seed(7)
  # At this level, both ends lie well inside a step of the binomial distribution function.
  found <- mc_bootstrap(rep(c(FALSE, TRUE), 15), mean, n = 1e4)
  exact <- qbinom(c(0.07, 0.93), 30, 0.5) / 30
  for (type in c("bca", "percentile", "basic")) {
    expect_equal(c(confint(found, type = type, level = 0.86)), exact)
  }
})

test_that("intervals that cannot be trusted say why", {
  set.seed(6)
  expect_warning(flat <- mc_bootstrap(rep(0.1, 30), mean), class = "buffon_no_variation")
  expect_warning(limits <- confint(flat, type = "bca"), "constant", class = "buffon_no_variation")
  expect_equal(c(limits), c(0.1, 0.1))
  short <- expect_trusted(mc_bootstrap(precip, mean, n = 100))
  expect_check(confint(short, level = 0.999), "few_replicates")
  expect_output(print(short, level = 0.999), "Warning: An end")
  least <- suppressWarnings(mc_bootstrap(precip, min))
  expect_check(confint(least, type = "bca"), "undefined")
  expect_error(
    confint(mc_bootstrap(lh, mean, block = 6), type = "bca"), "block", class = "buffon_error"
  )
  found <- mc_bootstrap(precip, function(x) c(a = mean(x), b = sd(x)))
  expect_identical(
    confint(found, "b", type = "basic"), confint(found, type = "basic")[2, , drop = FALSE]
  )
  expect_each_refused(
    "`parm`" = confint(found, "c"), "`level`" = confint(found, level = 95),
    "`type`" = confint(found, type = "t")
  )
})
