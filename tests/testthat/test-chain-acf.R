test_that("autocorrelations equal those of stats::acf at every lag", {
  withr::local_seed(1)
  for (n in c(2, 3, 9, 49, 64, 65, 500, 1024)) {
    x <- cumsum(rnorm(n))
    for (lag in unique(c(0, n %/% 3, n - 1))) {
      expect_equal(c(chain_acf(x, lag)), c(acf(x, lag, plot = FALSE)$acf), tolerance = 1e-12)
    }
  }
})

test_that("chains are pooled, each about its own mean", {
  withr::local_seed(1)
  x <- ar1_chains(300, 5, 0.9) + rep(1:5, each = 300)
  pooled <- rowSums(apply(x, 2, function(x) acf(x, 100, "covariance", plot = FALSE)$acf))
  expect_equal(c(chain_acf(x * 1e200, 100)), pooled / pooled[1])
})

test_that("lags and variables are named, and bad ones explained", {
  withr::local_seed(1)
  x <- ar1_array(5000, 1, c(a = 0, b = 0))
  expect_equal(dimnames(chain_acf(x)), list(lag = as.character(0:100), variable = c("a", "b")))
  expect_refused(chain_acf(x, 5000), "`max_lag`")
  expect_undefined(chain_acf(replace(x, 1, NA)), "NA, NaN")
  expect_undefined(chain_acf(numeric()), "too few")
})
