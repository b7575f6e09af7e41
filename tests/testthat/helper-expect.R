# Four standard errors: a right answer fails about once in 16,000 comparisons.
expect_within_se <- function(estimate, truth, se) {
  expect_lt(max(abs(estimate - truth) / se), 4)
}

# For showing that the test above has the power to catch a wrong algorithm.
expect_beyond_se <- function(estimate, truth, se) {
  expect_gt(max(abs(estimate - truth) / se), 4)
}

# For an error that is estimated from few values: Student's t then passes 4 as seldom as a normal.
student_scale <- function(df) stats::qt(stats::pnorm(4), df) / 4
