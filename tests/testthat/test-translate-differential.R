test_that("random functions agree with R in value, in batches and in gradient", {
  outcomes <- differential_run(1:300)
  expect_identical(names(Filter(function(outcome) "WRONG" %in% outcome, outcomes)), character())
  # The comparison means little unless nearly all of it is conclusive.
  all <- unlist(unname(outcomes))
  expect_gt(mean(all[names(all) == "function"] == "translated"), 0.9)
  for (kind in c("value", "batch", "gradient")) {
    expect_gt(mean(all[names(all) == kind] == "agreed"), 0.9)
  }
})

test_that("the comparison catches a wrong value and a wrong gradient", {
  f <- `environment<-`(function(x) sum(exp(x)), grammar_data())
  x <- c(0.1, 0.2, 0.3)
  expect_identical(judge_value(f, x, f(x) + 1e-7, f(x)), "WRONG")
  expect_identical(judge_value(f, x, NaN, f(x)), "WRONG")
  expect_identical(judge_value(`body<-`(f, value = quote(stop())), x, 1, NULL), "WRONG")
  expect_identical(judge_gradient(f, x, exp(x) + c(0, 1e-4, 0), f(x)), "WRONG")
})
