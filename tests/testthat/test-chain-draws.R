test_that("every form of the same draws gives the same summary", {
  withr::local_seed(1)
  x <- ar1_array(60, 3, c(a = 0.5, b = 0))
  expected <- chain_summary(x)
  chains <- lapply(1:3, function(chain) x[, chain, ])
  frame <- data.frame(do.call(rbind, chains), .chain = rep(1:3, each = 60), check.names = FALSE)
  expect_identical(chain_summary(chains), expected)
  expect_identical(chain_summary(frame), expected)
  expect_identical(chain_summary(frame[order(rep(1:60, 3)), ]), expected)

  skip_if_not_installed("coda")
  expect_identical(chain_summary(coda::mcmc.list(lapply(chains, coda::mcmc))), expected)
  expect_identical(chain_ess(coda::mcmc(chains[[1]])), chain_ess(x[, 1, , drop = FALSE]))
  expect_identical(chain_ess(coda::mcmc(x[, 1, 1])), chain_ess(x[, 1, 1]))

  skip_if_not_installed("posterior")
  draws <- posterior::as_draws_array(x)
  for (format in c("array", "df", "list", "matrix", "rvars")) {
    convert <- getExportedValue("posterior", paste0("as_draws_", format))
    expect_identical(chain_summary(convert(draws)), expected)
  }
  expect_refused(chain_summary(posterior::weight_draws(draws, runif(180))), "weights")
})

test_that("integers, logicals and time series count as their values", {
  withr::local_seed(1)
  counts <- rpois(200, 2)
  expected <- chain_ess(as.double(counts))
  expect_identical(chain_ess(counts), expected)
  expect_identical(chain_ess(ts(counts)), expected)
  expect_identical(chain_mcse(counts > 1), chain_mcse(as.double(counts > 1)))
})

test_that("results are named by variable, and a lone nameless one is a bare number", {
  withr::local_seed(1)
  expect_named(chain_rhat(ar1_chains(20)), NULL)
  expect_named(chain_rhat(ar1_array(20, 2, c(mu = 0))), "mu")
  expect_named(chain_rhat(ar1_array(20, 2, c(0, 0))), c("x[1]", "x[2]"))
})

test_that("what is not draws is refused by name", {
  wrong <- list(
    NULL, "a", factor(1:9), mean, list(), list(acc = 1, x = 1:9), array(0, rep(2, 4)), list("a"),
    matrix(0, 5, 0), data.frame(), 1i
  )
  for (x in wrong) expect_refused(chain_summary(x), "`x`")
  expect_refused(chain_summary(data.frame(a = 1:9, b = "1")), "`x\\$b` must be numeric")
  expect_refused(chain_summary(data.frame(a = 1:2, .chain = c(1, NA))), "chain")
  expect_refused(chain_summary(list(1:10, 1:12)), "chain 1 is 10 x 1 and chain 2 is 12 x 1")
  expect_refused(chain_summary(list(cbind(a = 1:9), cbind(b = 1:9))), "differently")
  expect_refused(chain_summary(1:9, threads = 0), "`threads`")
})
