test_that("the tail's shape is that of a Pareto sample", {
  set.seed(1)
  for (k in c(-0.3, 0.3, 0.9)) {
    expect_within_se(pareto_shape(sign(k) * runif(1e5)^-k), k, (1 + k) / sqrt(949))
  }
  expect_identical(c(pareto_shape(rep(1, 100)), pareto_shape(1:20)), c(NA_real_, NA_real_))
})

test_that("an estimate shows one record everywhere, and passes it on", {
  set.seed(1)
  bad <- expect_check(mc_integrate(function(x) 1 / x, 0, 1), "heavy_tails")
  expect_true(startsWith(mc_check(bad)$message, bad$doubt))
  expect_output(print(bad), "Warning: `f` has heavy tails")
  expect_output(print(summary(bad)), "Warning: `f` has heavy tails")
  expect_identical(expect_check(mc_delta(bad, identity), "heavy_tails")$doubt, bad$doubt)
  expect_check(mc_sample_size(bad, 0.1), "doubtful_pilot")
  good <- expect_trusted(mc_integrate(exp, 0, 1))
  expect_identical(summary(good), as.data.frame(good))
  comparison <- expect_check(mc_compare(good, bad), "heavy_tails", "In `bad`")
  expect_identical(comparison$trusted, c(TRUE, FALSE))

  attr(bad, "checks") <- attr(comparison, "checks") <- NULL
  expect_identical(mc_check(bad), new_checks("heavy_tails", "warning", bad$doubt))
  expect_match(mc_check(comparison)$message, "`bad`")
  expect_identical(nrow(mc_check(read_fixture("estimate", "0.1.0"))), 0L)
})

test_that("one or two hits or misses are too few", {
  with_hits <- function(hits) list(n = 1000, binomial = list(hits = hits))
  expect_match(hits_check(with_hits(c(500, 2)))$problem, "2 of 1,000 points hit")
  expect_match(hits_check(with_hits(999))$problem, "1 of 1,000 points missed")
  expect_null(hits_check(with_hits(c(3, NA))))
})
