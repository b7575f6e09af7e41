test_that("needles, long needles, grids and crosses hit as often as they should", {
  set.seed(1)
  cases <- list(
    list(l = 0.6, hit = 1.2 / pi), list(l = 2, hit = 0.837248),
    list(d = c(2, 3), l = 1.5, hit = (2 * 1.5 * 5 - 1.5^2) / (6 * pi)),
    list(shape = "cross", hit = 2 * sqrt(2) / pi),
    list(d = c(1, 2), l = 7, shape = "cross", hit = 1)
  )
  for (case in cases) {
    throws <- do.call(sim_buffon, c(n = 1e6, case[names(case) != "hit"]))
    expect_within_se(throws$hit, case$hit, throws$hit_se + 1e-12)
    expect_within_se(throws$estimate, pi, throws$se)
    expect_beyond_se(throws$estimate, 3.1, throws$se)
    expect_equal(
      unlist(utils::tail(throws$running, 1)), c(throws = 1e6, estimate = throws$estimate)
    )
  }
  expect_equal(1e6 * sim_buffon(1e6)$se^2, 5.6335, tolerance = 0.02)
})

test_that("throws do not depend on threads, and print and plot", {
  throw <- function(threads) {
    withr::with_seed(2, sim_buffon(100001, c(1, 2), shape = "cross", threads = threads))
  }
  expect_identical(throw(1), throw(2))
  expect_output(print(throw(1)), "cross of length 1 on a 1 x 2 grid")
  expect_draws(throw(1))
  expect_warning(none <- sim_buffon(5, l = 1e-9), class = "buffon_no_hit")
  expect_draws(none)
  expect_each_refused(
    "`n`" = sim_buffon(1), "`d`" = sim_buffon(d = c(1, 0)), "`l`" = sim_buffon(l = 1e9),
    "`shape`" = sim_buffon(shape = "ring")
  )
})

test_that("a handful of hits gets a warning, saved with a record or not", {
  set.seed(3)
  few <- expect_check(sim_buffon(9, l = 2), "few_hits")
  attr(few, "checks") <- NULL
  expect_output(print(few), "Warning: Only")
  expect_trusted(sim_buffon(100))
})
