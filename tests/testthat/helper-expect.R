# The largest distance of the estimates from the truth, in standard errors. It is NA, which fails
# either test below, if an estimate or an error is missing, infinite or of the wrong length.
largest_score <- function(estimate, truth, se) {
  sizes <- lengths(list(estimate, truth, se))
  is_valid <- min(sizes) > 0 && all(max(sizes) %% sizes == 0) &&
    all(is.finite(estimate), is.finite(truth), is.finite(se), se >= 0)
  if (is_valid) max(abs(estimate - truth) / se) else NA_real_
}

# Four standard errors: a right answer fails about once in 16,000 comparisons.
expect_within_se <- function(estimate, truth, se) {
  score <- largest_score(estimate, truth, se)
  expect(isTRUE(score < 4), sprintf("The estimate is %.3g standard errors from the truth.", score))
}

# For showing that the test above has the power to catch a wrong algorithm.
expect_beyond_se <- function(estimate, truth, se) {
  score <- largest_score(estimate, truth, se)
  expect(isTRUE(score > 4), sprintf("The estimate is only %.3g standard errors off.", score))
}

# Expects exactly one warning, which has the class of `check` and is what the result records.
# Returns the result.
expect_check <- function(code, check, pattern = NULL) {
  warnings <- list()
  result <- withCallingHandlers(code, warning = function(warning) {
    warnings <<- c(warnings, list(warning))
    invokeRestart("muffleWarning")
  })
  expect_length(warnings, 1)
  expect_s3_class(warnings[[1]], paste0("buffon_", check))
  checks <- mc_check(result)
  recorded <- paste(checks$message[checks$severity == "warning"], collapse = "\n")
  expect_identical(conditionMessage(warnings[[1]]), recorded)
  if (!is.null(pattern)) expect_match(checks$message[checks$check == check], pattern)
  invisible(result)
}

# Expects no warning, raised or recorded. Returns the result.
expect_trusted <- function(code) {
  expect_no_warning(result <- code)
  expect_false(has_warning(mc_check(result)))
  invisible(result)
}

# For an error that is estimated from few values: Student's t then passes 4 as seldom as a normal.
student_scale <- function(df) stats::qt(stats::pnorm(4), df) / 4
