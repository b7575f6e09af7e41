test_that("a long trace is shortened without losing an excursion", {
  chain <- cbind(replace(numeric(1e5), 54321, 9))
  lines <- trace_lines(chain)
  expect_length(lines$x, 2000)
  expect_equal(range(lines$x), c(1, 1e5))
  expect_lt(abs(lines$x[lines$y == 9] - 54321), 100)
})

test_that("densities, running means and autocorrelations are those of each chain", {
  withr::local_seed(1)
  chains <- 100 * ar1_chains(500, 2) + rep(c(0, 50), each = 500)
  lines <- density_lines(chains)
  expected <- density(chains[, 2], from = min(lines$x), to = max(lines$x))
  expect_equal(lines$y[, 2], expected$y)
  expect_equal(running_mean_lines(chains)$y[496, ], colMeans(chains))
  expect_equal(acf_lines(chains)$y[1:6, 2], c(acf(chains[, 2], 5, plot = FALSE)$acf))
  expect_equal(density_lines(cbind(c(0, 0, 0, 2)))$y, cbind(c(0.75, 0.25)))
})

test_that("rank lines are level for equal chains, ties included, and not for separate ones", {
  expect_equal(rank_lines(cbind(rep(0:1, 50), rep(1:0, 50)))$y, matrix(1, 21, 2))
  expect_equal(rank_lines(cbind(1:100, 101:200))$y[, 1], rep(c(2, 0), c(10, 11)))
})
