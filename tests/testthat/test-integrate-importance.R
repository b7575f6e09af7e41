normal <- mc_dist("norm")
student <- mc_dist("t", 5)

test_that("both estimates and their diagnostics are those of plain R", {
  target <- function(x) dgamma(x + 2, 4, 2, log = TRUE) + 3
  run <- function(...) {
    withr::with_seed(
      1, mc_importance(function(x) log(x + 2), target, student, n = 40001, keep = TRUE, ...)
    )
  }
  plain <- run()
  expect_equal(plain$log_weights, target(plain$points) - dt(plain$points, 5, log = TRUE))
  padded <- function(x) c(x, numeric(40001 - length(x)))
  w <- padded(exp(plain$log_weights))
  f <- padded(log(plain$points + 2))
  expect_equal(c(plain$estimate, plain$se), c(mean(w * f), sd(w * f) / sqrt(40001)))
  expect_equal(
    c(plain$ess, plain$log_z, plain$log_z_se),
    c(sum(w)^2 / sum(w^2), log(mean(w)), sd(w) / mean(w) / sqrt(40001))
  )
  own <- run(normalise = TRUE)
  centred <- f - sum(w * f) / sum(w)
  expect_equal(
    c(own$estimate, own$se), c(sum(w * f) / sum(w), sd(w * centred) / mean(w) / sqrt(40001))
  )
  expect_equal(own$rne, sum(w * centred^2) / sum(w) / (40001 * own$se^2))
  expect_integral(own, digamma(4) - log(2))
  expect_within_se(own$log_z, 3, own$log_z_se)
  expect_output(print(own), "effective size.*Pareto k")
  expect_identical(run(threads = 1), plain)
})

test_that("Pareto k is that of loo", {
  skip_if_not_installed("loo")
  set.seed(1)
  for (sd in c(1.1, 1.5, 3)) {
    result <- suppressWarnings(
      mc_importance(identity, mc_dist("norm", sd = sd), normal, keep = TRUE)
    )
    expect_equal(
      result$pareto_k,
      suppressWarnings(loo::psis(result$log_weights, r_eff = 1))$diagnostics$pareto_k
    )
  }
})

test_that("P(Z > 8) comes within 1%, with no warning", {
  set.seed(1)
  result <- mc_importance(function(z) z > 8, normal, mc_dist("norm", 8), n = 2e6)
  expect_lt(4 * result$se / pnorm(-8), 0.01)
  expect_integral(result, pnorm(-8))
  expect_identical(result$log_z_se, NA_real_)
  wide <- mc_dist_mixture(list(normal, mc_dist("norm", 8)), c(1, 99))
  normalised <- mc_importance(function(z) z > 8, normal, wide, normalise = TRUE)
  expect_integral(normalised, pnorm(-8))
  expect_lt(normalised$se, 0.1 * pnorm(-8))
})

test_that("log weights may be shifted, or mostly -Inf, but not all", {
  run <- function(target, f = identity, ...) {
    withr::with_seed(1, mc_importance(f, target, student, normalise = TRUE, ...))
  }
  base <- run(function(x) -x^2)
  for (shift in c(-1e5, 1e5)) {
    shifted <- run(function(x) shift - x^2)
    expect_equal(
      shifted[c("estimate", "se", "ess")], base[c("estimate", "se", "ess")], tolerance = 1e-7
    )
    expect_equal(shifted$log_z, base$log_z + shift)
    expect_error(
      mc_importance(identity, function(x) shift - x^2, student), "normalise",
      class = "buffon_overflow"
    )
  }
  expect_equal(run(function(x) -x^2, function(x) 1e9 + x)$se, base$se, tolerance = 1e-6)
  far <- run(function(x) if (x > 6) -1400 - x else -Inf, function(x) sqrt(x - 6), n = 1e6)
  expect_integral(far, gamma(1.5))
  expect_error(run(function(x) -Inf), class = "buffon_no_weight")
  expect_error(run(function(x) -Inf, rel_tol = 0.1, max_n = 1e6), class = "buffon_no_weight")
  expect_error(run(function(x) if (abs(x - 3) < 0.5) Inf else -x^2), class = "buffon_bad_weight")
  expect_warning(half <- run(function(x) log(x) - x), "NaN", class = "buffon_nan_target")
  expect_integral(half, 2)
})

test_that("intervals cover, and Sobol points and a tolerance work with weights", {
  f <- mc_translate(function(x) x, 0)
  target <- mc_translate(function(x) 2 * x - exp(x), 0)
  expect_coverage(
    function() mc_importance(f, target, student, n = 1000, normalise = TRUE, threads = 1),
    digamma(2)
  )
  set.seed(1)
  result <- mc_importance(
    f, target, mc_dist("cauchy"), normalise = TRUE, method = "sobol", n = 1000, tol = 1e-4
  )
  expect_integral(result, digamma(2))
  expect_lt(result$se, 5e-5)
})

test_that("a Laplace proposal finds scales of 1e-6 and 1e6, and the constant", {
  set.seed(1)
  target <- function(p, rho) {
    z <- c((p[["a"]] - 1e-3) * 1e6, (p[["b"]] - 5e7) / 1e6)
    -(sum(z^2) - 2 * rho * z[1] * z[2]) / (2 * (1 - rho^2))
  }
  result <- mc_importance(
    identity, target, "laplace", rho = 0.9, init = c(a = 0, b = 0), normalise = TRUE
  )
  expect_integral(result, c(a = 1e-3, b = 5e7))
  expect_within_se(result$log_z, log(2 * pi * sqrt(1 - 0.81)), result$log_z_se)
  expect_gt(result$ess, 0.8e5)
  skewed <- mc_importance(
    identity, function(x) 4 * log(x) - x, "laplace", init = 0.01, lower = 0, normalise = TRUE
  )
  expect_equal(
    unlist(skewed$proposal$parameters[c("mean", "precision")]), c(mean = 4, precision = 0.25),
    tolerance = 1e-3
  )
  expect_integral(skewed, 5)
  for (flat in list(function(x) 0, function(x) x, function(x) if (x < 0) -Inf else -x)) {
    expect_error(mc_importance(identity, flat, "laplace", init = 1), class = "buffon_no_mode")
  }
})

test_that("bad arguments are named", {
  expect_error(mc_importance(identity, normal, "laplace"), "`init`", class = "buffon_bad_argument")
  expect_error(mc_importance(identity, normal, dnorm), "`proposal`", class = "buffon_bad_argument")
  expect_error(mc_importance(identity, 1, normal), "`target`", class = "buffon_bad_argument")
  expect_error(
    mc_importance(identity, mc_dist("pois", 1), normal), "discrete", class = "buffon_bad_argument"
  )
  expect_error(
    mc_importance(identity, mc_dist("exp", 1:2), normal), "dimension", class = "buffon_bad_argument"
  )
  expect_warning(
    mc_importance(identity, normal, mc_dist("exp"), normalise = TRUE), class = "buffon_uncovered"
  )
})
