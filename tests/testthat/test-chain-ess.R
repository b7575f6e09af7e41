test_that("effective sample sizes agree with posterior", {
  skip_if_not_installed("posterior")
  expect_agrees_with_posterior(chain_ess, posterior::ess_bulk)
  expect_agrees_with_posterior(function(x) chain_ess(x, "tail"), posterior::ess_tail)
  expect_agrees_with_posterior(function(x) chain_ess(x, "mean"), posterior::ess_mean)
  expect_agrees_with_posterior(
    function(x) chain_ess(x, "quantile", prob = 0.3), function(x) posterior::ess_quantile(x, 0.3)
  )
})

test_that("the multivariate size is the geometric mean over independent directions", {
  withr::local_seed(1)
  rhos <- rep(c(0.8, 0.5, 0, -0.3), 5)
  truth <- 8000 * exp(mean(log((1 - rhos) / (1 + rhos))))
  mixing <- matrix(rnorm(400), 20)
  sizes <- replicate(20, {
    x <- ar1_array(2000, 4, rhos)
    chain_ess(array(matrix(x, 8000) %*% mixing, dim(x)), "multivariate")
  })
  se <- error_of_mean(sizes) * student_scale(19)
  expect_within_se(mean(sizes), truth, se)
  # Without the correction of the determinant, some 45 batches would give a third more.
  expect_beyond_se(mean(sizes) * 1.3, truth, se)
})

test_that("sizes are NA with a reason where they have no value", {
  withr::local_seed(1)
  expect_undefined(chain_ess(rbinom(1000, 1, 0.3), "tail"), "tied")
  expect_undefined(chain_ess(ar1_array(100, 1, numeric(60)), "multivariate"), "so many variables")
})

test_that("a quantile is not silently ignored", {
  expect_refused(chain_ess(1:100, prob = 0.9), "`prob` has no meaning")
  expect_refused(chain_ess(1:100, "quantile", prob = 1), "`prob`")
})

test_that("a capped size comes with a message", {
  withr::local_seed(1)
  expect_message(size <- chain_ess(ar1_chains(500, 2, -0.9)), "3,000", class = "buffon_capped_ess")
  expect_equal(size, 3000)
  expect_silent(chain_ess(ar1_chains(500, 2, 0)))
})
