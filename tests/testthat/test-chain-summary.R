test_that("the summary holds the estimates and diagnostics of each variable", {
  withr::local_seed(1)
  x <- ar1_array(501, 4, c(a = 0.95, b = -0.3, c = 0.5))
  x[, , "c"] <- exp(x[, , "c"])
  quantiles <- apply(x, 3, quantile, c(0.05, 0.5, 0.95))
  expect_equal(chain_summary(x), tolerance = 1e-12, data.frame(
    variable = c("a", "b", "c"), mean = apply(x, 3, mean), sd = apply(x, 3, sd),
    q5 = quantiles[1, ], median = quantiles[2, ], q95 = quantiles[3, ], mcse = chain_mcse(x),
    ess_bulk = chain_ess(x), ess_tail = chain_ess(x, "tail"), rhat = chain_rhat(x),
    row.names = NULL
  ))
})

test_that("a variable's row depends neither on its neighbours nor on the threads", {
  withr::local_seed(1)
  x <- ar1_array(700, 3, c(0.999, 0, 0.9, 0.999, -0.5, 0.8))
  together <- chain_summary(x, threads = 1)
  expect_identical(chain_summary(x, threads = 2), together)
  for (i in 1:6) expect_identical(unlist(chain_summary(x[, , i])[-1]), unlist(together[i, -1]))
})

test_that("estimates survive where only the diagnostics are undefined", {
  withr::local_seed(1)
  x <- ar1_array(100, 2, c(fine = 0, fixed = 0, missing = 0))
  x[, , "fixed"] <- 0.1
  x[5, 1, "missing"] <- NA
  expect_warning(table <- chain_summary(x), "fixed, because all the draws are equal")
  expect_named(attr(table, "reason"), c("fixed", "missing"))
  expect_false(anyNA(table[1, ]))
  expect_identical(unlist(table[2, -1], use.names = FALSE), c(0.1, 0, 0.1, 0.1, 0.1, rep(NA, 4)))
  expect_true(all(is.na(table[3, -1])))
})
