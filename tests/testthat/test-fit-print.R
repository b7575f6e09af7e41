test_that("a fit prints its run and its estimates", {
  withr::local_seed(1)
  fit <- fit_of(ar1_array(1000, 4, numeric(50)), thin = 3, acceptance = c(0.2, 0.3, 0.3, 0.41))
  text <- printed(fit)
  expect_match(text, "4 chains of 1,000 draws, after a warm-up of 500, keeping 1 step in 3")
  expect_match(text, "Kernel: random walk Engine: native; acceptance rate 0.2 to 0.41")
  expect_match(text, sprintf("x[20] %.2f", mean(fit$draws[, , 20])), fixed = TRUE)
  expect_match(text, "and 30 more variables")
  expect_match(printed(fit, rows = 50), "x[50]", fixed = TRUE)
})

test_that("estimates show the digits that their error supports, at any scale", {
  expect_equal(format_to_error(c(1234.5678, 0.023), 0.023), c("1234.57", "0.02"))
  expect_equal(format_to_error(c(1.2345e-9, 0), 2e-11), c("1.23e-09", "0e+00"))
  expect_equal(format_to_error(c(1.2345e12, 3e9), 3e9), c("1.234e+12", "3e+09"))
  expect_equal(format_to_error(c(1.23456, NA), NA), c("1.235", "NA"))
})
