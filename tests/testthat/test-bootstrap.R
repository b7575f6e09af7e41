# The values of a statistic that names the rows of its resample.
drawn_rows <- function(size, ...) unchecked(seq_len(size), function(i) i, ...)$replicates

unchecked <- function(...) suppressWarnings(mc_bootstrap(...), classes = "buffon_warning")

test_that("the bias and the standard error are those of the ideal bootstrap", {
  set.seed(1)
  x <- rexp(15)
  plug_in <- function(x) mean((x - mean(x))^2)
  found <- mc_bootstrap(x, function(x) c(mean = mean(x), spread = plug_in(x)), n = 1e5)
  expect_identical(found$engine, "native")
  expect_identical(found$estimate, c(mean = mean(x), spread = plug_in(x)))
  expect_within_se(found$bias, c(0, -plug_in(x) / 15), found$bias_mcse)
  expect_within_se(found$se[1], sqrt(plug_in(x) / 15), found$se_mcse[1])
  expect_beyond_se(found$se[1], sd(x) / sqrt(15), found$se_mcse[1])
})

test_that("rows are drawn uniformly and independently, and within their strata", {
  set.seed(2)
  rows <- drawn_rows(5, n = 2e4)
  for (j in 2:5) expect_gt(chisq.test(c(table(rows[, j - 1], rows[, j])))$p.value, 1e-4)
  groups <- c("b", "a", "b", "a", "b")
  rows <- drawn_rows(5, n = 1e4, strata = groups)
  expect_identical(groups[rows], groups[col(rows)])
  expect_gt(chisq.test(c(table(rows[, 1], rows[, 5])))$p.value, 1e-4)
})

test_that("blocks are consecutive rows", {
  set.seed(3)
  moving <- drawn_rows(10, block = 4, block_type = "moving")
  expect_true(all(moving[, c(2:4, 6:8, 10)] - moving[, c(1:3, 5:7, 9)] == 1))
  expect_setequal(moving[, 5], 1:7)
  circular <- drawn_rows(10, block = 4)
  expect_true(all((circular[, 2:4] - circular[, 1:3]) %% 10 == 1))
  expect_setequal(circular[, 9], 1:10)
  stationary <- drawn_rows(10, block = 2.5, block_type = "stationary")
  follows <- (stationary[, -1] - stationary[, -10]) %% 10 == 1
  expect_within_se(mean(follows), 1 - 0.9 / 2.5, error_of_mean(c(follows)))
})

test_that("the parametric bootstrap finds the bias of an exponential rate, in both engines", {
  set.seed(4)
  x <- rexp(8, 3)
  again <- function(x) rexp(length(x), 1 / mean(x))
  for (engine in c("native", "r")) {
    found <- mc_bootstrap(x, function(x) 1 / mean(x), simulate = again, n = 1e4, engine = engine)
    expect_within_se(found$bias, found$estimate / 7, found$bias_mcse)
  }
})

test_that("common statistics run natively on data of every kind, and match R", {
  cases <- list(
    list(precip, median), list(precip, quantile), list(as.integer(rivers), sd), list(lh, var),
    list(rivers > 500, mean), list(cars, function(d) cor(d$speed, d$dist)),
    list(as.matrix(cars), function(m) cor(m)[1, 2]), list(cars["dist"], function(d) mean(d[[1]])),
    list(as.matrix(cars), function(m) mean(m[, "dist"])), list(cars, function(d) cov(d)[1, ]),
    list(iris, function(d) median(d[d$Species == "setosa", "Sepal.Width"])),
    list(c("x", "y", "x", "z"), function(v) mean(v == "x")), list(precip - mean(precip), mean),
    list(airquality, function(d) mean(d$Ozone, na.rm = TRUE) / nrow(d)),
    list(cars, function(d) {
      design <- cbind(1, d$speed)
      solve(crossprod(design), crossprod(design, d$dist))
    })
  )
  for (case in cases) {
    run <- function(...) withr::with_seed(5, unchecked(case[[1]], case[[2]], n = 50, ...))
    native <- run(engine = "native", threads = 1)
    expect_equal(native$replicates, run(engine = "r")$replicates, tolerance = 1e-11)
    expect_identical(native$replicates, run(threads = 2)$replicates)
  }
})

test_that("any other statistic runs in R, and sees data of the same kind", {
  set.seed(6)
  slope <- function(d, formula) coef(lm(formula, d))
  expect_message(fit <- mc_bootstrap(cars, slope, formula = dist ~ speed, n = 40), "in R")
  expect_named(fit$se, c("(Intercept)", "speed"))
  dated <- data.frame(day = as.Date("2020-01-01") + 1:9, m = I(matrix(1:18, 9)))
  kinds <- function(d) c(mean(d$m[, 2] - d$m[, 1] + as.double(d$day - min(d$day))), nrow(d))[1]
  expect_gt(unchecked(dated, kinds, n = 20, engine = "r")$se, 0)
  seasonal <- unchecked(ldeaths, \(x) frequency(x) * mean(x), block = 12, engine = "r", n = 9)
  expect_gt(min(seasonal$replicates), 12 * min(ldeaths))
})

test_that("bad input and failing statistics are named", {
  refused <- function(pattern, ...) expect_error(mc_bootstrap(...), pattern, class = "buffon_error")
  refused("`data`", 1, mean)
  refused("`statistic`", 1:5, "mean")
  refused("`n`", 1:5, mean, n = 1)
  refused("`strata`", 1:5, mean, strata = 1:2)
  refused("`block`", 1:5, mean, block = 6)
  refused("not both", 1:5, mean, block = 2, strata = 1:5)
  refused("na.rm", c(1, NA, 3), mean)
  refused("no indices", 1:5, function(d, i) mean(d[i + 0]))
  refused("`se` must return 1 number", 1:5, mean, se = range)
  set.seed(7)
  refused("on rows \\(\\d, .*: tied", 1:5, function(x) if (x[1] == x[2]) stop("tied") else x[3])
  refused("must return 5 numbers", 1:5, unique, engine = "r")
  # A resample's error ends with its rows, and has no hint about a missing sum().
  refused("on rows \\([^)]*\\)[.]$", 1:5, function(x) c(0, x[duplicated(x)]), engine = "r")
})

test_that("replicates that are not finite are counted and left out", {
  set.seed(8)
  expect_warning(found <- mc_bootstrap(0:3, function(x) 1 / var(x)), class = "buffon_not_finite")
  expect_true(is.finite(found$se))
  expect_output(print(found), "Left out")
})

test_that("a bootstrap prints, plots and survives saving", {
  set.seed(9)
  found <- mc_bootstrap(precip, quantile, probs = c(0.25, 0.5))
  expect_output(print(found), "2,000 resamples.*25%.*50%")
  expect_named(as.data.frame(found), c("estimate", "bias", "se", "lower", "upper"))
  expect_draws(found)
  copy <- unserialize(serialize(found, NULL))
  expect_identical(confint(copy, type = "bca"), confint(found, type = "bca"))
  copy$recipe$format <- 99L
  expect_error(confint(copy), class = "buffon_unknown_format")
})
