test_that("sizes follow the formulas", {
  expect_equal(mc_sample_size(p = 1e-3, rel_tol = 0.1), 384.1459 * 999, tolerance = 1e-5)
  expect_identical(mc_sample_size(sd = 2, tol = 0.01, type = "chebyshev"), 8e5)
  expect_identical(
    mc_sample_size(sd = 1, mean = -10, tol = 1e-9, rel_tol = 0.01, level = 0.99), 664
  )
  pilot <- new_estimate(c(1, 100), c(0.1, 1), 400, "native", "plain")
  expect_identical(mc_sample_size(pilot, rel_tol = 0.01), mc_sample_size(sd = 2, tol = 0.01))
})

test_that("what is missing or impossible is named", {
  expect_error(mc_sample_size(sd = 1), "`tol`", class = "buffon_bad_argument")
  expect_error(mc_sample_size(sd = 1, p = 0.5, tol = 1), "one of", class = "buffon_bad_argument")
  expect_error(mc_sample_size(sd = 1, rel_tol = 0.1), "`mean`", class = "buffon_bad_argument")
  expect_error(
    mc_sample_size(sd = 1, mean = 0, rel_tol = 0.1), "value of 0", class = "buffon_bad_argument"
  )
  expect_warning(
    mc_sample_size(new_estimate(1, 1, 9, "r", "plain", doubt = "Heavy."), 1),
    class = "buffon_doubtful_pilot"
  )
})
