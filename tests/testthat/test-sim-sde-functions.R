test_that("an argument that gets the time by its position is pointed out", {
  set.seed(1)
  sigma <- s <- 0.2
  x <- expect_check(
    sim_sde(function(x, sigma) sigma, 0, 0, steps = 4), "time_argument", "`sigma = 0.2`"
  )
  expect_equal(x$end, 3 / 8)
  expect_check(sim_sde(0, function(x, s) s, 0), "time_argument", "`diffusion`")
  expect_trusted(sim_sde(function(x, tt) tt, function(x, unused) 1, 0))
  expect_equal(expect_trusted(sim_sde(function(x, sigma) sigma, 0, 0, sigma = 2))$end, 2)
})

test_that("the names that a drift gives are matched, and those that it inherits are not", {
  start <- c(a = 0, b = 0)
  rates <- c(b = 1, a = 2)
  drifts <- list(
    rates, function(x) rates, function(a, b) c(b = 1, a = 2),
    function(x) c(b = 1 + 0 * x["a"], a = 2 + 0 * x["b"]), function(x) 2:1 + 0 * rev(x),
    function(x) c(da = 2, db = 1)
  )
  for (drift in drifts) {
    expect_equal(expect_trusted(sim_sde(drift, 0, start))$end[1, ], c(a = 2, b = 1))
  }
  expect_check(sim_sde(function(x) rates * x, 0, start), "names", "`drift` names \"b\" and \"a\"")
  expect_refused(sim_sde(function(x) c(b = 1, z = 2), 0, start), "\"z\"")
})

test_that("the rows of a diffusion and the coordinates of given noise are matched", {
  set.seed(2)
  start <- c(a = 0, b = 0)
  w <- sim_brownian(4, init = rev(start), end = c(a = 3, b = 5))
  expect_equal(w$end[1, ], c(b = 5, a = 3))
  expect_equal(sim_sde(0, c(b = 1, a = 2), start, brownian = w)$end[1, ], c(a = 6, b = 5))
  for (diffusion in list(rbind(b = 0, a = 1), function(x) rbind(b = 0, a = 1))) {
    expect_identical(sim_sde(0, diffusion, start)$end[1, ] == 0, c(a = FALSE, b = TRUE))
  }
})
