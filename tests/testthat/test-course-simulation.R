test_that("n-buffon: the estimate of pi has the right variance", {
  set.seed(1)
  expect_within_se(buf(5000, 1, 1, plot = FALSE), pi, sqrt(5.6335 / 5000))
  study <- mc_study(function() buf(5000, 1, 1, plot = FALSE), n = 1000)
  expect_measure(summary(study), "variance", 5.6335 / 5000)
})

test_that("n-buffon-design: each design has its chance of a hit, and its error", {
  set.seed(1)
  hit <- function(...) sim_buffon(1e5, ...)$hit
  expect_share(
    c(hit(l = 0.5), hit(l = 2), hit(d = c(1, 2)), hit(shape = "cross")),
    c(1 / pi, 0.837248, 5 / (2 * pi), 2 * sqrt(2) / pi), 1e5
  )
  shifted <- function(l, hits = 100 * sim_buffon(100, l = l)$hit) 2 * l * 101 / (hits + 1)
  found <- summary(mc_study(shifted, list(l = c(0.5, 1)), n = 400, truth = pi))
  moment <- function(l, k) sum(dbinom(0:100, 100, 2 * l / pi) * (shifted(l, 0:100) - pi)^k)
  expect_measure(found, "bias", sapply(found$l, moment, 1))
  expect_measure(found, "mse", sapply(found$l, moment, 2))
})

test_that("t-pi: darts give pi", {
  set.seed(1)
  darts <- function(n) mc_integrate(function(x) sum(x^2) <= 1, c(-1, -1), 1, n = n)
  # Fifty darts are too few to estimate their own error.
  expect_share(darts(50)$estimate / 4, pi / 4, 50)
  expect_integral(darts(1e7), pi)
})

test_that("s-lcg: the three generators give the slides' numbers", {
  expect_equal(rng_next(rng_lcg(5, 3, 17, seed = 7), 4, raw = TRUE), c(4, 6, 16, 15))
  poor <- rng_lcg(13, m = 31)
  expect_equal(as.numeric(rng_period(poor)), 30)
  lattice <- rng_spectral(poor, 2)
  lines <- unique(round(stats::embed(rng_next(poor, 31), 2)[, 2:1] %*% lattice$normal[[1]], 9))
  expect_equal(c(length(lines), lattice$planes), c(6, 6))
  expect_identical(rng_next(rng_lcg(16807, m = 2^31 - 1), 1e4, raw = TRUE)[1e4], 1043618065)
})

test_that("e-lattice: the conditions decide the period, and RANDU has 15 planes", {
  for (a in c(5, 7)) {
    rng <- rng_lcg(a, 3, 2^16)
    expect_equal(rng_period(rng)$full, !anyDuplicated(rng_next(rng, 2^16)))
  }
  lattice <- rng_spectral(rng_lcg(65539, m = 2^31), 3)
  expect_equal(c(lattice$planes, lattice$distance), c(15, 1 / sqrt(118)))
})

test_that("e-generators: sound generators pass, RANDU fails, and the Twister is MT19937", {
  passes <- function(rng) all(rng_test(rng, 1e6, c("ks", "chisq", "monkey"), d = 2:3)$passed)
  sound <- list(
    rng_quadratic(6, 1103515247, 12345, 2^32), rng_shift_register(), rng_fibonacci(), rng_mwc(),
    rng_mt(), rng_combine(rng_lcg(171, m = 30269), rng_lcg(172, m = 30307), rng_lcg(170, m = 30323))
  )
  expect_true(all(vapply(sound, passes, NA)))
  expect_false(passes(rng_lcg(65539, m = 2^31)))
  expect_identical(rng_next(rng_mt(5489), 1e4, raw = TRUE)[1e4], 4123659995)
})
