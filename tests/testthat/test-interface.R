test_that("the exports, their arguments and their results' fields are those on record", {
  recorded <- read_interface(test_path("fixtures", "interface.txt"))
  current <- current_interface()
  expect_identical(setdiff(recorded, current), character(), info = "These break a promise.")
  expect_identical(
    setdiff(current, recorded), character(),
    info = "If these are to be kept for good, record them with `Rscript tools/fixtures.R`."
  )
})

test_that("a promise breaks when an argument moves or changes, and not when one is added", {
  breaks <- function(f) {
    before <- argument_promises(formals(function(x, n = 1, ..., log = TRUE) NULL))
    !all(before %in% argument_promises(formals(f)))
  }
  expect_true(breaks(function(n = 1, x, ..., log = TRUE) NULL))
  expect_true(breaks(function(x, n = 2, ..., log = TRUE) NULL))
  expect_true(breaks(function(x, n = 1, ...) NULL))
  expect_false(breaks(function(x, n = 1, ..., thin = 1, log = TRUE) NULL))
})
