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

test_that("the names of a matrix's columns say whether they are chains or variables", {
  withr::local_seed(1)
  x <- ar1_chains(200, 2)
  apart <- x + rep(c(0, 9), each = 200)
  named <- function(x, ...) `colnames<-`(x, c(...))
  for (names in list(c("chain 1", "chain 2"), c("run1", "run2"), c("-5", "5"), c("mu", "mu"))) {
    expect_identical(expect_silent(chain_rhat(named(apart, names))), chain_rhat(apart))
  }
  by_column <- c(chain_ess(x[, 1]), chain_ess(x[, 2]))
  expect_equal(expect_silent(chain_ess(named(apart, "a", "b"))), setNames(by_column, c("a", "b")))
  expect_named(expect_silent(chain_ess(named(x, "b[1]", "b[2]"))), c("b[1]", "b[2]"))
  expect_message(chain_ess(named(x, "a", "b")), "different variables")
  expect_message(chain_summary(apart), "read as chains")

  expect_length(expect_check(chain_ess(named(x, "x1", "x2")), "ambiguous_columns", "chains"), 1)
  expect_length(expect_check(chain_ess(named(apart, "x1", "x2")), "ambiguous_columns"), 2)
  expect_gt(expect_check(chain_rhat(named(apart, "x1", "x2")), "ambiguous_columns"), 1.5)
})

test_that("stacked runs keep their order, and chains are matched by name", {
  withr::local_seed(1)
  x <- ar1_array(100, 2, c(a = 0.8, b = 0))
  stacked <- data.frame(a = c(x[, , "a"]), .iteration = 1:100)
  expect_identical(chain_ess(stacked), chain_ess(stacked["a"]))
  expect_identical(chain_mcse(list(x[, 1, ], x[, 2, 2:1])), chain_mcse(x))
})
