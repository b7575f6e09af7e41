test_that("detailed balance is judged flow by flow, however small the flows", {
  expect_true(markov_reversible(frog))
  expect_true(markov_reversible(birth_death(30, 1e-30, 0.5)))
  expect_true(markov_reversible(diag(3)))
  expect_false(markov_reversible(diag(3)[c(2, 3, 1), ]))
  circling <- diag(3) + 1e-100 * rbind(c(0, 2, 1), c(1, 0, 2), c(2, 1, 0))
  expect_false(markov_reversible(circling))
  expect_refused(markov_reversible(frog, tol = 0), "`tol`")
})

test_that("the Metropolis-Hastings matrix follows its formula and keeps its target", {
  withr::local_seed(1)
  for (i in 1:10) {
    target <- rexp(6)
    Q <- 0.9 * random_transitions(6) + 0.1 / 6
    P <- markov_metropolis(target, Q)
    expected <- Q * pmin(1, t(target * Q) / (target * Q))
    expect_equal(P, expected + diag(1 - rowSums(expected)))
    expect_equal(c(markov_stationary(P)), target / sum(target))
    expect_true(markov_reversible(P))
  }
  # A cycle of two such kernels keeps the target and loses reversibility.
  cycle <- P %*% markov_metropolis(target)
  expect_equal(c(markov_stationary(cycle)), target / sum(target))
  expect_false(markov_reversible(cycle))
})

test_that("log weights, zero weights and names are honoured", {
  P <- markov_metropolis(c(-1400, -1401), log = TRUE)
  expect_equal(c(markov_stationary(P)), c(0.73106, 0.26894), tolerance = 1e-5)
  P <- markov_metropolis(c(a = 0, b = 0, c = 1, d = 3), birth_death(4, 0.5, 0.5))
  expect_equal(markov_stationary(P)[1, ], c(a = 0, b = 0, c = 0.25, d = 0.75))
  P <- markov_metropolis(c(west = 9, east = 1), frog)
  expect_equal(markov_stationary(P)[1, ], c(east = 0.1, west = 0.9))
})

test_that("a proposal that cannot cover the target warns, and bad weights are refused", {
  expect_warning(markov_metropolis(1:3, diag(3)[c(2, 3, 1), ]), class = "buffon_reducible")
  expect_refused(markov_metropolis(c(-1, -2)), "log = TRUE")
  for (target in list(c(0, 0), c(1, Inf), c(1, NA), 1:3, "a", NULL)) {
    expect_refused(markov_metropolis(target, frog), "`target")
  }
  expect_refused(markov_metropolis(1:2, t(frog)), "row of `proposal`")
})
