in_r <- function(..., n = 100) withr::with_seed(1, mc_bootstrap(..., n = n, engine = "r"))

test_that("results and their standard errors are matched by name", {
  by_feed <- function(f, order) {
    function(d) sapply(order(as.character(d$feed)), function(feed) f(d$weight[d$feed == feed]))
  }
  sorted <- function(x) sort(unique(x))
  chicks <- data.frame(feed = rep(c("a", "b"), each = 35), weight = unname(precip))
  run <- function(...) in_r(chicks, ...)
  studentised <- function(x) confint(x, type = "studentised", inner = 5)
  right <- run(by_feed(mean, sorted), se = by_feed(error_of_mean, sorted))
  for (se in list(
    by_feed(error_of_mean, function(x) rev(unique(x))),
    function(d) unname(by_feed(error_of_mean, unique)(d))
  )) {
    found <- run(by_feed(mean, unique), se = se)
    expect_identical(found$replicates, right$replicates)
    expect_identical(studentised(found), studentised(right))
  }
  expect_identical(
    studentised(run(by_feed(mean, unique), n = 40)), studentised(run(by_feed(mean, sorted), n = 40))
  )
  both <- function(x) c(mean = mean(x), sd = sd(x))
  expect_identical(run(by_feed(both, unique))$replicates, run(by_feed(both, sorted))$replicates)

  # Results without names go by position, as all did in version 0.1.0.
  saved <- expect_check(in_r(chickwts, \(d) unname(by_feed(mean, unique)(d))), "mixed_results")
  saved[c("estimate", "recipe")] <- in_r(chickwts, by_feed(mean, unique))[c("estimate", "recipe")]
  expect_identical(mc_check(structure(saved, checks = NULL))$check[1], "mixed_results")
})

test_that("the names of observations and of intervals are not matched", {
  for (f in list(
    function(x) c(middle = sort(x)[30:31]), function(x) tapply(x, cut(x, quantile(x)), mean)
  )) {
    expect_identical(c(in_r(precip, f)$replicates), c(in_r(precip, \(x) unname(f(x)))$replicates))
  }
})

test_that("a resample that lacks a level gives NA for what depends on the levels", {
  set.seed(2)
  plots <- data.frame(soil = rep(c("clay", "loam", "sand"), c(2, 12, 12)), rain = rnorm(26))
  plots$crop <- 100 * as.integer(factor(plots$soil)) + plots$rain + rnorm(26)
  lacks_clay <- in_r(plots, function(d) mean(d$soil == "clay") + mean(d$rain) / 1e6, n = 150) |>
    suppressWarnings()
  lacks_clay <- c(lacks_clay$replicates) < 0.01
  fit <- function(d) coef(lm(crop ~ soil + rain, d))
  found <- expect_check(in_r(plots, fit, n = 150), "missing_level", "\"clay\".*strata = \"soil\"")
  expect_identical(is.na(found$replicates[, "soilsand"]), lacks_clay)
  expect_false(anyNA(found$replicates[, "rain"]))
  # Without clay, this coefficient would compare sand with loam, and be near 100.
  sand <- expect_check(in_r(plots, function(d) fit(d)[["soilsand"]]), "missing_level")
  expect_gt(min(sand$replicates, na.rm = TRUE), 150)
  expect_trusted(in_r(plots, function(d) fit(d)[["rain"]]))
  # With one level left, lm() fails.
  expect_check(in_r(plots[1:14, ], fit), "missing_level")
  expect_check(in_r(plots$soil, table), "missing_level", "factor")
  expect_check(mc_bootstrap(plots, function(d) mean(d$crop[d$soil == "clay"])), "missing_level")
})
