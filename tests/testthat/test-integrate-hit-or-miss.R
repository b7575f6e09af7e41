hump <- function(x) x * sqrt(sin(x)) * exp(-x^2)

test_that("the notes' integral has variance I (K - I) / n, under either envelope", {
  set.seed(1)
  flat <- mc_hit_or_miss(hump, 0, pi, bound = 0.5)
  expect_integral(flat, 0.406629)
  expect_equal(flat$estimate, pi / 2 * flat$hits / 1e5)
  expect_draw_variance(flat, 0.406629 * (pi / 2 - 0.406629), 2.3)
  shaped <- mc_hit_or_miss(hump, 0, pi, proposal = mc_dist("weibull", 2, sqrt(2), upper = pi))
  min_bound <- optimize(
    function(x) sqrt(sin(x)) * exp(-x^2 / 2), c(0, pi), maximum = TRUE
  )$objective * -expm1(-pi^2 / 2)
  expect_equal(shaped$bound, min_bound, tolerance = 1e-3)
  expect_integral(shaped, 0.406629)
  expect_draw_variance(shaped, 0.406629 * (min_bound - 0.406629), 1.5)
})

test_that("it works in several dimensions, to a tolerance", {
  set.seed(1)
  result <- mc_hit_or_miss(function(u, v) u * v^2, c(u = 0, v = 0), c(1, 3), rel_tol = 0.01)
  expect_integral(result, 4.5)
  expect_true(result$bound >= 9 && result$bound < 9.09)
  expect_lt(result$se / result$estimate, 0.0052)
})

test_that("a low bound, a negative integrand and no hit are reported", {
  set.seed(1)
  expect_error(
    mc_hit_or_miss(hump, 0, pi, bound = 0.3), "Raise `bound`", class = "buffon_low_bound"
  )
  expect_error(mc_hit_or_miss(sin, 0, 6, bound = 1), "negative", class = "buffon_error")
  expect_error(mc_hit_or_miss(dnorm), "`proposal`", class = "buffon_bad_argument")
  expect_warning(
    mc_hit_or_miss(hump, 0, 2, bound = 1, proposal = mc_dist("unif")), class = "buffon_uncovered"
  )
  expect_warning(
    none <- mc_hit_or_miss(hump, 0, pi, bound = 1e9, n = 100), "no hit",
    class = "buffon_no_variation"
  )
  expect_gt(confint(none)[2], 0.406629)
})

test_that("bounds follow the names of a proposal, which must cover `f`", {
  set.seed(1)
  proposal <- mc_dist("unif", max = c(u = 1, v = 3))
  result <- mc_hit_or_miss(\(u, v) u * v^2, 0, c(v = 3, u = 1), proposal = proposal, bound = 27)
  expect_integral(result, 4.5)
  expect_check(mc_hit_or_miss(dnorm, proposal = mc_dist("exp"), bound = 1), "uncovered")
})
