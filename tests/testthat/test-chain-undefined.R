test_that("a warning about many variables stays short", {
  expect_warning(chain_rhat(array(0, c(10, 2, 50))), "x\\[4\\] and 46 more, because all")
})

test_that("each variable gets its own reason, with its own numbers", {
  withr::local_seed(1)
  x <- ar1_array(20, 12, c(fine = 0, one = 0, eight = 0, nine = 0))
  x[, 12, "one"] <- 0
  x[, 1:8, "eight"] <- 0
  x[, 2:10, "nine"] <- 0
  expect_identical(attr(suppressWarnings(chain_rhat(x)), "reason"), c(
    one = "chain 12 is stuck at one value",
    eight = "chains 1, 2, 3, 4, 5, 6, 7, 8 are stuck at one value",
    nine = "chains 2, 3, 4, 5, 6, 7, 8, 9 and others are stuck at one value"
  ))
})

test_that("the length that a chain needs is written in full", {
  expect_undefined(chain_burnin(sin(1:100), first = 1e-4), "a chain needs 100000\\)")
})
