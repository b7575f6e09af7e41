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
  expect_check(
    mc_cross_entropy(max, mc_dist("norm", numeric(33)), 4.5, n = 1000, pilot = 200),
    "several_regions"
  )
  expect_error(mc_cross_entropy(cos, normal, 2, max_steps = 3), class = "buffon_event_not_reached")
  expect_error(
    mc_cross_entropy(identity, mc_dist("t", 3), 50), "`dist`", class = "buffon_bad_argument"
  )
  expect_error(mc_cross_entropy(identity, normal, NA), "`threshold`", class = "buffon_bad_argument")
})

test_that("an event that can happen in several ways is found whole", {
  set.seed(1)
  check <- function(f, dist, threshold, truth) {
    result <- expect_trusted(mc_cross_entropy(f, dist, threshold, n = 4e4, pilot = 4000))
    expect_integral(result, truth)
    expect_lt(result$se / truth, 0.05)
  }
  # One of two lognormals is the larger, and the smaller is integrated over.
  smaller <- function(x) dlnorm(x) * plnorm(200 - x, lower.tail = FALSE)
  both <- 2 * integrate(smaller, 0, 100, abs.tol = 0)$value + plnorm(100, lower.tail = FALSE)^2
  check(sum, mc_dist("lnorm", c(0, 0)), 200, both)
  check(abs, mc_dist("norm", 0.3), 5, pnorm(-4.7) + pnorm(-5.3))
  check(max, mc_dist("exp", rep(1, 3)), 20, 1 - pexp(20)^3)
  check(max, mc_dist("pois", c(2, 2)), 14, 1 - ppois(13, 2)^2)
  check(\(x) abs(sum(x)), mc_dist("mvnorm", cov = 0.5 + diag(0.5, 4)), 5 * sqrt(10), 2 * pnorm(-5))
  # The second way shows in `f` only when the event is near.
  check(\(x) max(x[1], 20 * (x[2] - 4.75)), mc_dist("norm", c(0, 0)), 5, 1 - pnorm(5)^2)
})

test_that("one region keeps a proposal of the same family, and each call draws anew", {
  set.seed(1)
  run <- function() mc_cross_entropy(identity, mc_dist("norm", 10, 2), 18, n = 2000, pilot = 2000)
  first <- run()
  expect_identical(first$proposal$family, "norm")
  expect_false(first$estimate == run()$estimate)
})
