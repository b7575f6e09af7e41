test_that("Geweke's score is standard normal on settled chains and large on a drifting one", {
  withr::local_seed(1)
  x <- ar1_chains(4000, 400, 0.5)
  z <- chain_burnin(x)$z
  expect_within_se(mean(z), 0, 1 / 20)
  expect_within_se(mean(z^2), 1, sqrt(2) / 20)
  expect_beyond_se(3 * mean(z^2), 1, sqrt(2) / 20) # with the errors of independent draws
  expect_gt(chain_burnin(x[, 1] + (1:4000 <= 400))$z, 4)
  skip_if_not_installed("coda")
  expect_gt(cor(z[1:40], coda::geweke.diag(coda::mcmc(x[, 1:40]))$z), 0.98)
})

test_that("the cut minimises the marginal error, and removes a far start", {
  withr::local_seed(1)
  x <- ar1_chains(2000, 3, 0.9) + outer(0.9^(1:2000), c(-20, 0, 1e9))
  burnin <- chain_burnin(x)
  reference <- apply(x, 2, function(chain) {
    errors <- vapply(0:1000, function(cut) {
      rest <- chain[(cut + 1):2000]
      sum((rest - mean(rest))^2) / length(rest)^2
    }, 0)
    which.min(errors) - 1
  })
  expect_equal(c(burnin$cuts), reference)
  expect_equal(burnin$cut, max(reference))
  expect_lt(1e9 * 0.9^burnin$cut, 4 / sqrt(1 - 0.81)) # what is left is within the chain's spread
  expect_match(printed(burnin), sprintf("Discard the first %d draws", burnin$cut))
})

test_that("a chain that never settles, or never moves, is named", {
  withr::local_seed(1)
  x <- ar1_array(1000, 2, c(a = 0, b = 0))
  x[, 2, "b"] <- x[, 2, "b"] + 1:1000
  expect_warning(burnin <- chain_burnin(x), "b in chain 2, because the chain has not settled")
  expect_match(printed(burnin), "No burn-in can be suggested")
  x[, 2, "b"] <- 1
  expect_warning(chain_burnin(x), "b in chain 2, because all the draws are equal")
  expect_undefined(chain_burnin(1:3), "too few")
  expect_undefined(chain_burnin(rnorm(100), first = 1e-300), "too few")
  expect_refused(chain_burnin(x, first = 0.6), "`last`")
})
