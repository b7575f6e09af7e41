test_that("rank and classic R-hat agree with posterior", {
  skip_if_not_installed("posterior")
  expect_agrees_with_posterior(chain_rhat, posterior::rhat)
  for (x in Filter(function(x) ncol(x) > 1, awkward_draws())) {
    expect_equal(chain_rhat(x, "classic"), posterior::rhat_basic(x, FALSE), tolerance = 1e-10)
  }
})

test_that("the default sees drift and unequal spread, which the classic one misses", {
  withr::local_seed(1)
  for (x in list(awkward_draws()$wide, ar1_chains(1000) + 1:1000 / 250)) {
    x <- sweep(x, 2, colMeans(x)) # the chains agree in their means alone
    expect_gt(chain_rhat(x), 1.1)
    expect_lt(chain_rhat(x, "classic"), 1.01)
  }
})

test_that("multivariate R-hat follows its definition, and coda where the two coincide", {
  withr::local_seed(1)
  x <- ar1_array(200, 3, c(0.9, 0.5, 0, 0.7))
  within <- Reduce(`+`, lapply(1:3, function(chain) cov(x[, chain, ]))) / 3
  largest <- max(Re(eigen(solve(within, cov(colMeans(x))))$values))
  expect_equal(chain_rhat(x, "multivariate"), sqrt(199 / 200 + 4 / 3 * largest))
  skip_if_not_installed("coda")
  chains <- coda::mcmc.list(lapply(1:3, function(chain) coda::mcmc(x[, chain, 1:3])))
  expected <- coda::gelman.diag(chains, autoburnin = FALSE)$mpsrf
  expect_equal(chain_rhat(chains, "multivariate"), expected)
})

test_that("multivariate R-hat sees a disagreement that no single variable shows", {
  withr::local_seed(1)
  x <- ar1_array(2000, 4, c(0, 0))
  x[, , 2] <- x[, , 1] + 0.01 * (x[, , 2] + rep(1:4, each = 2000))
  expect_lt(max(chain_rhat(x)), 1.01)
  expect_gt(chain_rhat(x, "multivariate"), 1.5)
})

test_that("R-hat is NA with a reason where its method has no value", {
  withr::local_seed(1)
  x <- ar1_array(50, 2, c(a = 0, b = 0))
  expect_undefined(chain_rhat(x[, 1, 1], "classic"), "only one chain")
  expect_undefined(chain_rhat(x[, 1, , drop = FALSE], "multivariate"), "only one chain")
  expect_undefined(chain_rhat(ar1_array(6, 2, numeric(20)), "multivariate"), "so many variables")
  x[, , "b"] <- 1 - 3 * x[, , "a"]
  expect_undefined(chain_rhat(x, "multivariate"), "linear function")
  expect_refused(chain_rhat(array(0, c(9, 2, 1001)), "multivariate"), "1,000 variables")
  expect_refused(chain_rhat(x, "split"), "`method`")
})
