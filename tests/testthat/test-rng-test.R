test_that("RANDU fails and the Mersenne Twister passes", {
  randu <- rng_test(rng_lcg(65539, m = 2^31))
  expect_lt(max(randu$p_value[randu$test %in% c("chisq, d = 3", "birthday")]), 1e-10)
  expect_true(all(rng_test(rng_mt())$passed))
})

test_that("p-values are uniform on a good generator", {
  twister <- rng_mt(1)
  p_values <- replicate(500, rng_test(twister, n = 2e4)$p_value)
  # In fifths, because the counting statistics are discrete.
  fit <- function(p) chisq.test(tabulate(ceiling(p * 5), 5))$p.value
  expect_gt(min(apply(p_values, 1, fit)), 1e-4)
})

test_that("the statistics match plain R", {
  u <- rng_next(rng_mt(2), 5000)
  result <- rng_test(u, d = 2)
  statistic <- stats::setNames(result$statistic, result$test)
  expect_equal(statistic[["ks"]], unname(ks.test(u, "punif")$statistic))
  for (few in split(u[1:400], 1:5)) {
    expect_lt(abs(rng_test(few, tests = "ks")$p_value - ks.test(few, "punif")$p.value), 0.02)
  }
  pairs <- matrix(floor(u * 15), 2)
  counts <- tabulate(pairs[1, ] * 15 + pairs[2, ] + 1, 225)
  expect_equal(result$p_value[2], chisq.test(counts)$p.value)
  expect_equal(statistic[["monkey"]], 2500 - nrow(unique(stats::embed(floor(u * 50), 2))))
  expect_equal(statistic[["runs"]], length(rle(diff(u) > 0)$lengths))
})

test_that("the mean number of missing words is Marsaglia's", {
  expect_equal(expected_missing_words(2^21, 1024), 141909.5, tolerance = 2e-6)
  # Of the 27 strings of three letters from a, b and c, 21 avoid ab and 22 avoid aa.
  expect_equal(expected_missing_words(3, 3), (6 * 21 + 3 * 22) / 27)
})

test_that("each test catches the fault that it is made for", {
  u <- rng_next(rng_mt(3), 1e5)
  fails <- function(x, test, ...) expect_false(any(rng_test(x, tests = test, ...)$passed))
  fails(u^1.05, "ks")
  fails((seq_len(1e4) * 0.6180339887) %% 1, "ks")
  fails(rng_fibonacci(2, 1), "runs", n = 1e4)
  fails(rng_fibonacci(2, 1), "gap", n = 1e4)
  fails(rng_lcg(137, 1, 2^32), "monkey", n = 1e5)
  fails(rng_lcg(5, 1, 2^32), "chisq", n = 1e4, d = 2)
  fails(rng_lcg(16807, m = 2^31 - 1), "birthday", n = 1e5)
  fails(rep(0.9, 1e4), c("ks", "chisq", "monkey", "runs", "gap", "birthday"))
})

test_that("too few numbers give NA with the reason, and bad input an error", {
  short <- rng_test(rng_next(rng_mt(), 100))
  expect_identical(is.na(short$p_value), startsWith(short$detail, "needs"))
  expect_identical(short$detail[short$test == "monkey"], "needs 1,000 numbers")
  expect_error(rng_test(c(1:20 / 20, 1.5)), "x\\[21\\]", class = "buffon_bad_argument")
  expect_error(rng_test(c(1:20 / 20, NA)), "x\\[21\\]", class = "buffon_bad_argument")
  expect_error(rng_test(rng_mt(), tests = "poker"), "`tests`", class = "buffon_bad_argument")
})
