FAMILY_CASES <- list(
  list("unif", -2, 5), list("norm", 3, 0.5), list("lnorm", 1, 2), list("cauchy", -1, 3),
  list("logis", 2, 0.1), list("exp", 2), list("weibull", 0.7, 3), list("gamma", 0.05, 3),
  list("gamma", 300, scale = 2), list("chisq", 3), list("beta", 0.5, 4), list("beta", 40, 2),
  list("t", 1.5), list("f", 4, 7), list("binom", 40, 0.3), list("pois", 2), list("pois", 1e9),
  list("geom", 0.01), list("nbinom", 2.5, 0.2), list("nbinom", 0.3, mu = 50),
  list("hyper", 10, 7, 8), list("signrank", 9), list("wilcox", 4, 6)
)

r_function <- function(letter, case, x, ...) {
  do.call(paste0(letter, case[[1]]), c(list(x), case[-1], list(...)))
}

expect_relative <- function(actual, expected, tolerance, label) {
  errors <- ifelse(actual == expected, 0, abs(actual / expected - 1))
  expect_lt(max(errors), tolerance, label = label)
}

test_that("densities and quantiles are R's, in both tails", {
  p <- c(0, 1e-12, 1e-4, 0.03, 0.41, 0.77, 0.999, 1)
  for (case in FAMILY_CASES) {
    dist <- do.call(mc_dist, case)
    for (lower in c(TRUE, FALSE)) {
      x <- r_function("q", case, p, lower.tail = lower)
      expect_relative(quantile(dist, p, lower.tail = lower), x, 1e-7, format(dist))
      x <- c(x, -3, 0, 1, -Inf, Inf)
      expect_equal(
        mc_density(dist, x, TRUE), r_function("d", case, x, log = TRUE), label = case[[1]]
      )
    }
  }
})

test_that("non-central families are R's", {
  p <- c(0.001, 0.2, 0.5, 0.99)
  cases <- list(list("chisq", 3, 50), list("beta", 2, 3, 4), list("t", 5, -2), list("f", 3, 9, 2))
  for (case in c(cases, list(list("t", 0.5, 1), list("chisq", 0.3, 0.1)))) {
    dist <- do.call(mc_dist, case)
    x <- quantile(dist, p)
    expect_relative(r_function("p", case, x), p, 1e-5, format(dist))
    expect_relative(mc_density(dist, x), r_function("d", case, x), 1e-5, format(dist))
  }
  # With one degree of freedom it is the square of a shifted normal, which is known far out.
  far <- quantile(mc_dist("chisq", 1, ncp = 9), -800, lower.tail = FALSE, log.p = TRUE)
  expect_equal(pnorm(sqrt(far) - 3, lower.tail = FALSE, log.p = TRUE), -800)
})

test_that("quantiles hold where the probability underflows", {
  log_p <- c(-50, -1000, -1e5)
  for (case in list(list("gamma", 2.5), list("t", 400), list("norm", 1, 2), list("weibull", 2))) {
    x <- quantile(do.call(mc_dist, case), log_p, lower.tail = FALSE, log.p = TRUE)
    back <- r_function("p", case, x, lower.tail = FALSE, log.p = TRUE)
    expect_relative(back, log_p, 1e-9, case[[1]])
  }
})

test_that("a discrete quantile is the smallest value that reaches the probability", {
  expect_identical(quantile(mc_dist("pois", 2), 0.7352), 3)
  expect_identical(quantile(mc_dist("pois", 2), ppois(0:6, 2)), as.double(0:6))
  expect_identical(quantile(mc_dist("bernoulli"), c(0.5, 0.5001)), c(0, 1))
  table <- mc_dist("table", c(0.5, 2, 7), c(0.1, 0.2, 0.7))
  expect_identical(quantile(table, c(0, 0.1, 0.11, 0.3, 0.31, 1)), c(0.5, 0.5, 2, 2, 7, 7))
  expect_equal(mc_density(table, c(0.5, 1, 7, 8)), c(0.1, 0, 0.7, 0))
})

test_that("NA gives NA, and bad points an error", {
  expect_identical(mc_density(mc_dist("unif"), c(0.5, NA, 2)), c(1, NA, 0))
  expect_identical(mc_density(mc_dist("unif"), numeric()), numeric())
  expect_identical(quantile(mc_dist("unif"), c(NA, 0.5)), c(NA, 0.5))
  expect_error(quantile(mc_dist("unif"), 2), "`probs`", class = "buffon_bad_argument")
  expect_error(quantile(mc_dist("exp", 1:2), 0.5), "multivariate", class = "buffon_bad_argument")
  expect_error(mc_density(mc_dist("exp", 1:2), 1:3), "2 columns", class = "buffon_bad_argument")
})
