bootstrap <- function(...) quietly(mc_bootstrap(...))

test_that("a count with no name, or with another package's name, is noticed", {
  set.seed(1)
  x <- c(1:20, 100)
  trimmed <- expect_check(bootstrap(x, median, 1000), "stray_option", "`na.rm`.*\n.*`n = 1000`")
  expect_identical(trimmed$n, 2000)
  expect_check(bootstrap(precip, mean, R = 500), "stray_option", "Did you mean `n`")
  expect_check(bootstrap(precip, sum, B = 500), "stray_option", "Did you mean `n`")
  expect_check(bootstrap(precip, mean, trm = 0.1), "stray_option", "`trm`")
  expect_check(mc_integrate(\(x, k = 1) k * x, 0, 1, 1e4), "stray_option", "argument `k`")
  open <- function(x, ...) -x^2
  expect_check(mcmc_sample(open, 0, burnin = 500), "stray_option", "Did you mean `warmup`")
  expect_check(mc_study(\(...) rnorm(1), nsim = 50), "stray_option", "Did you mean `n`")
})

test_that("data that reach their argument raise no warning", {
  set.seed(1)
  inner <- function(x, size) x / size
  expect_trusted(bootstrap(precip, mean, trim = 0.1, na.rm = TRUE))
  expect_trusted(bootstrap(precip, quantile, probs = 0.5, type = 1))
  expect_trusted(mc_integrate(\(x, k) x / k, 0, 1, 1000))
  expect_trusted(mc_integrate(\(x, ...) inner(x, ...), 0, 1, size = 100))
  expect_trusted(mc_integrate(\(x, ...) x, 0, 1, args = list(nsim = 100)))
})

test_that("an error about a stray argument suggests the option that was meant", {
  expect_suggests <- function(code, hint) expect_error(code, hint, class = "buffon_error")
  expect_suggests(mcmc_sample(\(x) -x^2, 0, burnin = 500), "`burnin` is not an option.*`warmup`")
  expect_suggests(mcmc_sample(\(x) -x^2, 0, 5000), "`n = 5000`")
  expect_suggests(mc_integrate(sin, 0, 1, rel.tol = 0.1), "`rel_tol`")
  expect_suggests(mc_integrate(sin, 0, 1, seed = 1), "set.seed")
  expect_suggests(mc_bootstrap(precip, sd, R = 500), "Did you mean `n`")
  expect_suggests(mc_importance(sin, dnorm, mc_dist("t", 3), normalize = TRUE), "`normalise`")
  expect_suggests(sim_sde(sin, 1, 0, nsteps = 10), "`steps`")
})

test_that("a later limit on the cores is followed", {
  withr::local_options(buffon.threads = NULL)
  check_threads(NULL)
  expect_identical(withr::with_options(list(mc.cores = 1), check_threads(NULL)), 1)
})

test_that("results print without a warning where the decimal mark is a comma", {
  withr::local_options(OutDec = ",")
  set.seed(1)
  expect_no_warning(expect_output(print(mc_integrate(\(x) x, 0, 1)), "100 000 draws.* 0,[45]"))
  expect_no_warning(expect_output(print(mcmc_sample(\(x) -x^2, 0)), "1 000 draws"))
})
