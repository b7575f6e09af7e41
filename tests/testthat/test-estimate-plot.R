test_that("the running estimate is what the first points give", {
  set.seed(1)
  result <- mc_integrate(exp, 0, 2, n = 1000, tol = 0.02, keep = TRUE)
  running <- running_estimates(result$history)
  expect_gt(length(running$n), 50)
  expect_equal(running$estimate[, 1], (cumsum(result$values) / seq_len(result$n))[running$n])
  expect_equal(running$se[10, 1], sd(result$values[1:running$n[10]]) / sqrt(running$n[10]))
})

test_that("every kind of estimate plots its interval, and leaves par() alone", {
  withr::local_pdf(NULL)
  set.seed(1)
  for (result in list(
    mc_integrate(exp, 0, 1, n = 2), mc_integrate(exp, 0, 1, method = "sobol"),
    mc_integrate(exp, 0, 1, control = list(identity, 0.5)),
    mc_importance(identity, function(x) -x^4, mc_dist("norm"), normalise = TRUE)
  )) {
    expect_identical(plot(result, main = "A title"), result)
    expect_true(par("usr")[3] < confint(result)[1] && confint(result)[2] < par("usr")[4])
  }
  plot(mc_quantile(1:100, c(0.2, 0.5)), truth = c(20, 90))
  expect_gt(par("usr")[2], 90)
  plot(mc_integrate(function(x) c(x, x^2), 0, 1), truth = 1 / 2:3)
  expect_identical(par("mfrow"), c(1L, 1L))
})

test_that("a history that was cut short is refused", {
  result <- withr::with_seed(1, mc_integrate(exp, 0, 1, n = 100))
  result$history$tallies <- result$history$tallies[-1]
  expect_error(plot(result), "history", class = "buffon_damaged_object")
})
