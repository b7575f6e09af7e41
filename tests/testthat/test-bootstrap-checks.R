autoregression <- function(n, coefficient) c(arima.sim(list(ar = coefficient), n))

test_that("a statistic at the edge of what resamples can give warns", {
  set.seed(1)
  x <- runif(60)
  for (f in list(max, min, function(x) diff(range(x)), function(x) quantile(x, 0.99))) {
    expect_check(mc_bootstrap(x, f), "extreme_statistic", "simulate")
  }
  expect_check(mc_bootstrap(x, quantile), "extreme_statistic", "`0%` and `100%`")
  expect_check(mc_bootstrap(x, \(x) length(unique(x)), n = 200, engine = "r"), "biased", "distinct")
  centred <- x - mean(x) + 0.005
  expect_check(mc_bootstrap(centred, function(x) max(mean(x), 0)), "boundary", "near 0")
  expect_check(mc_bootstrap(centred, function(x) abs(mean(x))), "boundary", "near 0")
  expect_check(mc_bootstrap(x == max(x), mean), "boundary", "binom.test")
})

test_that("the parametric bootstrap of a maximum is right, but not its percentile interval", {
  set.seed(2)
  x <- runif(40)
  found <- expect_trusted(mc_bootstrap(x, max, simulate = function(x) runif(40, 0, max(x))))
  expect_within_se(found$bias, -max(x) / 41, found$bias_mcse)
  expect_check(confint(found), "biased", "basic")
  expect_trusted(confint(found, type = "basic"))
  expect_check(mc_bootstrap(9 * x, mean, simulate = \(x) rexp(40, mean(x))), "biased", "`simulate`")
})

test_that("dependent data warn until the blocks are long enough", {
  set.seed(3)
  x <- autoregression(3000, 0.8)
  expect_check(mc_bootstrap(x, mean, n = 200), "dependent_data", "`block = [12]\\d`")
  expect_check(mc_bootstrap(x, mean, n = 200, block = 2), "dependent_data", "short blocks")
  expect_check(mc_bootstrap(x, mean, n = 200, block = 1000), "long_blocks")
  expect_check(mc_bootstrap(Nile, mean), "dependent_data")
  # The long-run variance is 1 / (1 - 0.8)^2, and its estimate has the relative error below.
  blocked <- expect_trusted(mc_bootstrap(x, mean, block = 100))
  expect_within_se(log(blocked$se^2 * 3000), log(25), sqrt(4 / 3 * 100 / 3000))
  frame <- data.frame(noise = rnorm(3000), level = autoregression(3000, 0.95))
  expect_check(mc_bootstrap(frame, function(d) mean(d$level), n = 200), "dependent_data", "`level`")
  expect_trusted(mc_bootstrap(frame, function(d) mean(d$noise), n = 200))
})

test_that("ordinary statistics of ordinary data pass, sorted, grouped or tied", {
  set.seed(4)
  columns <- c(iris[1:4], cars, mtcars[c("mpg", "wt")], list(rivers, sort(precip), ToothGrowth$len))
  for (x in columns) {
    expect_trusted(mc_bootstrap(x, function(x) c(mean(x), median(x), sd(x))))
  }
  expect_trusted(mc_bootstrap(rivers, mean, trim = 0.2, n = 500, engine = "r"))
  expect_trusted(mc_bootstrap(mtcars$cyl, median))
  expect_trusted(mc_bootstrap(mtcars$am, mean))
  expect_trusted(mc_bootstrap(cars, cor))
  expect_trusted(mc_bootstrap(ToothGrowth, function(d) mean(d$len), strata = "supp"))
  expect_trusted(mc_bootstrap(cars, \(d) coef(lm(dist ~ speed, d)), n = 100, engine = "r"))
})

test_that("an infinite variance warns only for a statistic that feels it", {
  set.seed(5)
  x <- rcauchy(1000)
  expect_check(mc_bootstrap(x, mean, n = 200), "heavy_tails", "`data`")
  expect_check(mc_bootstrap(data.frame(x), function(d) sd(d$x), n = 200), "heavy_tails", "`x`")
  expect_trusted(mc_bootstrap(x, function(x) c(median(x), mean(log(abs(x)))), n = 200))
  expect_check(mc_bootstrap(precip - 35, function(x) 1 / mean(x)), "heavy_tails", "divide")
})

test_that("too few rows, in all or in strata, and too few replicates warn", {
  set.seed(6)
  expect_check(mc_bootstrap(c(3.1, 4.5, 2.2, 5.9), mean), "small_sample", "only 4")
  expect_check(mc_bootstrap(precip, mean, n = 20), "few_replicates")
  expect_check(mc_bootstrap(cars, \(d) mean(d$dist), strata = "speed"), "small_strata", "19 strata")
  frame <- data.frame(y = precip, group = rep(1:2, c(2, 68)))
  gap <- function(d) mean(d$y[d$group == 1]) - mean(d$y[d$group == 2])
  expect_check(mc_bootstrap(frame, gap, strata = "group"), "small_strata", "only 2 rows")
  expect_trusted(mc_bootstrap(frame, function(d) mean(d$y), strata = "group"))
})

test_that("a statistic that does not use its resample as meant is named", {
  set.seed(7)
  trial <- cars
  expect_check(mc_bootstrap(trial, function(d) mean(trial$dist)), "no_variation", "reads `trial`")
  expect_check(mc_bootstrap(trial, function(d) cor(d$speed, trial$dist)), "biased", "reads `trial`")
  twice <- function(x) mean(sample(x, replace = TRUE))
  expect_check(mc_bootstrap(precip, twice, n = 200, engine = "r"), "random_statistic")
  indexed <- expect_trusted(mc_bootstrap(precip, function(x, i) mean(x[i])))
  expect_within_se(indexed$se, sd(precip) * sqrt(69) / 70, indexed$se_mcse)
  expect_match(mc_check(indexed)$message, "Drop `i`")
  expect_check(mc_bootstrap(rep(1:3, c(31, 32, 37)), median), "no_variation", "single point")
})

test_that("the record is shown everywhere, and is worked out for an object without one", {
  set.seed(8)
  found <- expect_check(mc_bootstrap(precip, max), "extreme_statistic")
  expect_output(print(found), "Warning: The replicates")
  expect_identical(mc_check(summary(found)), mc_check(found))
  expect_check(confint(found), "extreme_statistic")
  expect_check(as.data.frame(found), "extreme_statistic")
  seed <- .Random.seed
  expect_identical(mc_check(structure(found, checks = NULL)), mc_check(found))
  expect_identical(.Random.seed, seed)
  expect_identical(nrow(mc_check(read_fixture("bootstrap"))), 0L)
})
