# Four standard errors: a right answer fails about once in 16,000 comparisons.
expect_within_se <- function(estimate, truth, se) {
  expect_lt(max(abs(estimate - truth) / se), 4)
}

# For showing that the test above has the power to catch a wrong algorithm.
expect_beyond_se <- function(estimate, truth, se) {
  expect_gt(max(abs(estimate - truth) / se), 4)
}

# The error of a mean of few values, scaled so that Student's t passes 4 as seldom as a normal does.
student_se <- function(values) {
  stats::sd(values) / sqrt(length(values)) * stats::qt(stats::pnorm(4), length(values) - 1) / 4
}
