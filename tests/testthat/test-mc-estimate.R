estimate <- new_estimate(c(a = 8.75612, b = -2e-7), c(0.0251, 1e-9), 1e5, "native", "plain")

test_that("intervals are the normal ones", {
  expect_equal(confint(estimate, "a", level = 0.9), rbind(a = c("5 %" = -1, "95 %" = 1) * 1.644854 * 0.0251 + 8.75612), tolerance = 1e-7)
  expect_equal(as.data.frame(estimate)$upper, c(8.75612, -2e-7) + 1.959964 * c(0.0251, 1e-9), tolerance = 1e-7)
  expect_error(confint(estimate, level = 95), "`level`", class = "buffon_bad_argument")
  expect_error(confint(estimate, "c"), "`parm`", class = "buffon_bad_argument")
})

test_that("an estimate prints to the digits that its error allows", {
  expect_output(print(estimate), "100,000 draws.*a +8.756 +0.025 +8.707 to 8.805")
})
