draws <- withr::with_seed(1, ar1_array(50, 3, c(mu = 0, `b[1]` = 0.5)))
fit <- fit_of(draws, thin = 5)

test_that("base conversions keep every draw in its place", {
  expect_equal(as.array(fit), draws, ignore_attr = "dimnames")
  expect_equal(as.matrix(fit), rbind(draws[, 1, ], draws[, 2, ], draws[, 3, ]))
  frame <- as.data.frame(fit)
  expect_named(frame, c("mu", "b[1]", ".chain", ".iteration"))
  expect_equal(frame$`b[1]`, draws[cbind(frame$.iteration, frame$.chain, 2)])
  expect_identical(c(chain_summary(frame)), c(summary(fit)))
  expect_equal(dim(as.data.frame(fit_of(draws[0, , ]))), c(0, 4))
})

test_that("posterior and bayesplot work on a fit", {
  skip_if_not_installed("posterior")
  expect_s3_class(posterior::as_draws(fit), "draws_array")
  expect_equal(posterior::as_draws_df(fit)$mu, c(draws[, , "mu"]))
  expect_equal(as.double(posterior::summarise_draws(fit)$rhat), summary(fit)$rhat)
  skip_if_not_installed("bayesplot")
  expect_equal(bayesplot::mcmc_trace_data(fit, pars = "mu")$value, c(draws[, , "mu"]))
})

test_that("coda works on a fit, and counts its warm-up and thinning", {
  skip_if_not_installed("coda")
  chains <- coda::as.mcmc.list(fit)
  expect_equal(as.matrix(chains), as.matrix(fit))
  expect_equal(coda::mcpar(chains[[3]]), c(505, 750, 5))
  expect_equal(coda::gelman.diag(fit), coda::gelman.diag(chains))
  expect_equal(c(coda::as.mcmc(fit_of(draws[, 1, 1, drop = FALSE]))), draws[, 1, 1])
  expect_refused(coda::as.mcmc(fit), "as.mcmc.list")
})
