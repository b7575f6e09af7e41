test_that("rare events of every family have their exact probabilities", {
  set.seed(1)
  check <- function(dist, threshold, truth, f = sum) {
    result <- mc_cross_entropy(f, dist, threshold, n = 2e4, pilot = 2000)
    expect_integral(result, truth)
    expect_lt(result$se / truth, 0.1)
    expect_identical(max(result$levels), threshold)
  }
  check(mc_dist("norm"), 8, pnorm(-8))
  check(
    mc_dist("mvnorm", mean = c(a = 1, b = 0), cov = matrix(c(1, 0.5, 0.5, 1), 2)), 12,
    pnorm(-11 / sqrt(3)), function(a, b) a + b
  )
  check(mc_dist("lnorm", sdlog = 2), 1e5, plnorm(1e5, 0, 2, FALSE))
  check(
    mc_dist("product", mc_dist("exp", 0.5), mc_dist("gamma", 3, scale = 2), mc_dist("chisq", 4)),
    80, pchisq(80, 12, lower.tail = FALSE)
  )
  check(mc_dist("weibull", 2), 5, exp(-25))
  check(mc_dist("bernoulli", rep(0.1, 20)), 14, pbinom(13, 20, 0.1, FALSE))
  check(mc_dist("binom", 50, 0.2), 35, pbinom(34, 50, 0.2, FALSE))
  check(mc_dist("pois", 0.01), 5, ppois(4, 0.01, FALSE))
  check(mc_dist("geom", 0.5), 30, 2^-30)
})

test_that("what the method cannot do is reported", {
  set.seed(1)
  normal <- mc_dist("norm")
  expect_s3_class(
    tryCatch(mc_cross_entropy(abs, normal, 5), warning = identity), "buffon_several_regions"
  )
  expect_error(mc_cross_entropy(cos, normal, 2, max_steps = 3), class = "buffon_event_not_reached")
  expect_error(
    mc_cross_entropy(identity, mc_dist("t", 3), 50), "`dist`", class = "buffon_bad_argument"
  )
  expect_error(mc_cross_entropy(identity, normal, NA), "`threshold`", class = "buffon_bad_argument")
})
