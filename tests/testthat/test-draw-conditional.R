step_by_step <- function(...) quietly(draw_conditional(...))$sample

test_that("the conditional method gives the bivariate normal", {
  withr::local_seed(1)
  steps <- list(
    x = function() rnorm(1, 1, 2),
    y = function(x, rho) rnorm(1, rho * (x - 1) / 2, sqrt(1 - rho^2))
  )
  for (engine in c("auto", "r")) {
    x <- step_by_step(steps, rho = 0.8, n = if (engine == "r") 2e4 else 1e6, engine = engine)
    expect_identical(colnames(x), c("x", "y"))
    expect_fit(mahalanobis(x, 1:0, matrix(c(4, 1.6, 1.6, 1), 2)), pchisq, qchisq, 2)
  }
})

test_that("unnamed steps get the whole path, and a step may be a distribution or a vector", {
  withr::local_seed(2)
  move <- function(path) rnorm(1, path[length(path)])
  walk <- step_by_step(c(list(mc_dist("norm")), rep(list(move), 4)), n = 2e4)
  expect_fit(walk[, 5], pnorm, qnorm, 0, sqrt(5))
  steps <- list(
    rate = mc_dist("gamma", 3), counts = function(rate) rpois(2, rate),
    total = function(counts) sum(counts)
  )
  x <- step_by_step(steps, n = 2e4)
  expect_identical(colnames(x), c("rate", "counts[1]", "counts[2]", "total"))
  expect_identical(x[, "total"], x[, 2] + x[, 3])
  expect_fit(x[, "total"], pnbinom, qnbinom, 3, 1 / 3)
})

test_that("the seed governs the draws, and the threads do not", {
  steps <- list(function() runif(1), function(u) rexp(1, u))
  run <- function(threads) withr::with_seed(3, step_by_step(steps, n = 1e4, threads = threads))
  expect_identical(run(1), run(2))
  expect_identical(anyDuplicated(run(2)[, 2]), 0L)
})

test_that("a faulty step is named", {
  withr::local_seed(4)
  steps <- list(x = mc_dist("norm"), y = function(x) sqrt(x + 2))
  expect_lt(faulty_point(step_by_step(steps, n = 1000), "bad_result"), -2)
  expect_error(step_by_step(list(1), n = 1), "steps\\[\\[1\\]\\]", class = "buffon_bad_argument")
  expect_error(step_by_step(steps, rho = 1, n = 1), "`rho`", class = "buffon_bad_argument")
  expect_error(step_by_step(steps, x = 1, n = 1), "twice", class = "buffon_bad_argument")
})

test_that("a step that asks for a later one gets a warning", {
  steps <- list(a = function() rnorm(1), b = function(c) rnorm(1, c), c = function() rexp(1))
  expect_check(draw_conditional(steps, n = 5), "step_order", "`steps\\$b` takes `c`")
  expect_trusted(draw_conditional(steps[c(1, 3, 2)], n = 5))
})
