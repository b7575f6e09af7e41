test_that("the table has variances and times, also of estimates made earlier", {
  set.seed(1)
  earlier <- mc_integrate(exp, 0, 1)
  foreign <- new_estimate(1.7, 0.01, 100, "r", "other")
  table <- mc_compare(earlier, mc_integrate(exp, 0, 1, method = "antithetic"), foreign, slow = {
    Sys.sleep(0.05)
    foreign
  })
  expect_identical(table$name, c("earlier", "antithetic", "foreign", "slow"))
  expect_equal(table$variance[c(1, 3)], c(1e5 * earlier$se^2, 0.01))
  expect_equal(table$variance_gain[2], 0.24204 / 0.007825, tolerance = 0.03)
  expect_identical(is.na(table$seconds), c(FALSE, FALSE, TRUE, FALSE))
  expect_gt(table$seconds[4], 0.04)
  expect_equal(table$efficiency[4], earlier$se^2 * table$seconds[1] / (1e-4 * table$seconds[4]))
  expect_output(print(table), "antithetic +1.71.*foreign +1.700")
  expect_identical(mc_compare(list(a = earlier, earlier))$name, c("a", "plain"))

  withr::local_pdf(NULL)
  before <- par(c("mfrow", "mar", "oma"))
  plot(table, truth = expm1(1))
  expect_identical(par(c("mfrow", "mar", "oma")), before)
  expect_error(mc_compare(earlier, 1), "`..2`", class = "buffon_bad_argument")
})
