test_that("the sample follows the target, and not the proposal", {
  set.seed(1)
  target <- function(a, b, rate) dgamma(a, 3, rate, log = TRUE) + dexp(b, 2, log = TRUE)
  draws <- draw_sir(
    target, mc_dist("exp", rate = c(a = 0.5, b = 1)), rate = 2, n = 2000, pool = 2e5
  )
  expect_gt(suppressWarnings(ks.test(draws$sample[, "a"], "pgamma", 3, 2))$p.value, 1e-4)
  expect_lt(suppressWarnings(ks.test(draws$sample[, "a"], "pexp", 0.5))$p.value, 1e-4)
  expect_within_se(draws$log_z, 0, draws$log_z_se)
  expect_identical(draws$count, 2e5)
})

test_that("resampling adds the variance of a sample to that of the weighted mean", {
  set.seed(1)
  normal <- mc_dist("norm")
  means <- replicate(300, mean(draw_sir(normal, normal, n = 100, pool = 101, threads = 1)$sample))
  expect_within_se(var(means) / (1 / 100 + 1 / 101), 1, sqrt(2 / 300))
})

test_that("a poor pool warns, and points of no weight are never drawn", {
  set.seed(1)
  expect_warning(
    draw_sir(mc_dist("cauchy"), mc_dist("norm"), n = 1000), class = "buffon_heavy_tails"
  )
  expect_warning(
    tail <- draw_sir(function(x) -x^2 / 2, mc_dist("norm"), lower = 2, n = 1000),
    class = "buffon_small_pool"
  )
  expect_gt(min(tail$sample), 2)
  expect_error(draw_sir(function(x) 0, mc_dist("norm")), "`n`", class = "buffon_bad_argument")
})

test_that("the printed error is the spread of the mean between runs, the pool's error included", {
  set.seed(1)
  target <- mc_translate(function(x) 2 * log(x) - x, 1)
  runs <- replicate(200, {
    draws <- suppressWarnings(draw_sir(target, mc_dist("exp", 0.05), n = 400, pool = 400))
    scan(text = sub("^x", "", grep("^x", capture.output(draws), value = TRUE)), quiet = TRUE)
  })
  expect_within_se(sd(runs[1, ]) / mean(runs[2, ]), 1, sqrt(1 / 400))
  expect_beyond_se(sd(runs[1, ]) / mean(runs[3, ] / 20), 1, sqrt(1 / 400))
})

test_that("the resampling has random numbers of its own", {
  set.seed(1)
  uniform <- mc_dist("unif")
  draws <- draw_sir(uniform, uniform, n = 500, pool = 1000)$sample
  after <- .Random.seed
  set.seed(1)
  pool <- mc_importance(identity, uniform, uniform, n = 1000, keep = TRUE)$points
  expect_identical(draws, pool[ceiling(1000 * mc_draw(uniform, 500))])
  expect_identical(.Random.seed, after)
})

test_that("an estimate from a resampled sample inherits its checks", {
  set.seed(1)
  student <- mc_dist("t", 3)
  draws <- expect_check(draw_sir(mc_dist("norm"), student, n = 500, pool = 500), "small_pool")
  expect_check(mc_quantile(draws), "small_pool")
})
