estimate <- new_estimate(c(a = 8.75612, b = -2e-7), c(0.0251, 1e-9), 1e5, "native", "plain")

test_that("intervals are the normal ones", {
  expect_equal(
    confint(estimate, "a", level = 0.9),
    rbind(a = c("5 %" = -1, "95 %" = 1) * 1.644854 * 0.0251 + 8.75612), tolerance = 1e-7
  )
  expect_equal(
    as.data.frame(estimate)$upper, c(8.75612, -2e-7) + 1.959964 * c(0.0251, 1e-9), tolerance = 1e-7
  )
  expect_error(confint(estimate, level = 95), "`level`", class = "buffon_bad_argument")
  expect_error(confint(estimate, "c"), "`parm`", class = "buffon_bad_argument")
})

test_that("Chebyshev's interval has the slides' multiples", {
  for (multiple in 2:3) {
    expect_equal(
      confint(estimate, "a", level = 1 - 1 / multiple^2, type = "chebyshev")[[2]],
      8.75612 + multiple * 0.0251
    )
  }
  expect_error(confint(estimate, type = "binomial"), "`type`", class = "buffon_bad_argument")
  expect_error(confint(`$<-`(estimate, "format", 99L)), class = "buffon_unknown_format")
})

test_that("a probability with few hits or none has the exact binomial interval", {
  set.seed(1)
  few <- mc_integrate(function(x) x < 4e-3, 0, 2, n = 1e4)
  expect_equal(
    c(confint(few, level = 0.9)),
    2 * c(binom.test(few$estimate * 5000, 1e4, conf.level = 0.9)$conf.int)
  )
  expect_warning(
    none <- mc_expect(function(z) z > 8, mc_dist("norm"), n = 1000), class = "buffon_no_variation"
  )
  expect_equal(c(confint(none)), c(0, 1 - 0.025^(1 / 1000)))
  expect_output(print(none), "cannot be\\s+trusted")
  expect_error(confint(mc_integrate(function(x) 2 * (x < 0.5), 0, 1), type = "binomial"), "`type`")
})

test_that("an estimate prints to the digits that its error allows", {
  expect_output(print(estimate), "100,000 draws.*a +8.756 +0.025 +8.707 to 8.805")
})
