flawed <- function(value = structure(list(), class = "mc_example")) {
  with_checks({
    note_buffon("aside", "A note.")
    warn_buffon("cause", "The cause.", "The cure.")
    warn_buffon("symptom", "A symptom.")
    warn_buffon("cause", "The cause again.")
    value
  })
}

test_that("failed checks raise one warning of all their classes, and stay in the result", {
  result <- expect_check(flawed(), "cause", "The cure")
  expect_warning(flawed(), class = "buffon_symptom")
  expect_identical(mc_check(result), data.frame(
    check = c("cause", "symptom", "aside"), severity = c("warning", "warning", "note"),
    message = c("The cause.\nThe cure.", "A symptom.", "A note.")
  ))
  expect_identical(mc_check(unserialize(serialize(result, NULL))), mc_check(result))
  expect_output(print_checks(mc_check(result)), "Warning: A symptom.\nNote: A note.")
})

test_that("a call inside another adds its checks to the one warning", {
  outer <- expect_check(with_checks({
    warn_buffon("outer", "First.")
    flawed()
  }), "outer")
  expect_identical(mc_check(outer)$check[1:3], c("outer", "cause", "symptom"))
})

test_that("a warning is not lost when an error follows it", {
  expect_warning(expect_error(flawed(stop("Later.")), "Later"), "The cause")
})

test_that("plain numbers carry a record only if they cannot be trusted", {
  expect_identical(with_checks(c(note_buffon("aside", "A note."), 1)), 1)
  expect_identical(nrow(mc_check(1)), 0L)
  expect_check(flawed(1), "cause")
  expect_error(mc_check(lm(dist ~ speed, cars)), "`x`", class = "buffon_bad_argument")
})

test_that("the comparison with a standard error fails when there is nothing to compare", {
  expect_success(expect_within_se(c(1, 2), 1.5, 0.2))
  for (expectation in list(expect_within_se, expect_beyond_se)) {
    expect_failure(expectation(NULL, 1, 1))
    expect_failure(expectation(5, numeric(), 1))
    expect_failure(expectation(5, 1, NULL))
    expect_failure(expectation(5, 1, Inf))
    expect_failure(expectation(5, 1, -1))
    expect_failure(expectation(Inf, 1, 1))
    expect_failure(expectation(c(1, NA), 1, 1))
    expect_failure(expectation(1:3, 1:2, 1))
  }
})
