test_that("g-frog and n-three-states have their known distributions", {
  expect_equal(markov_distribution(frog, c(0.5, 0.5), 1)[1, ], c(east = 0.7, west = 0.3))
  expect_equal(markov_stationary(frog)[1, ], c(east = 2 / 3, west = 1 / 3))
  for (p in c(1e-20, 0.2, 0.5)) expect_equal(c(markov_stationary(three_states(p))), c(1, 2, 1) / 4)
})

test_that("n-step distributions equal matrix powers, for steps in any order", {
  withr::local_seed(1)
  P <- 0.99 * diag(5)[c(2:5, 1), ] + 0.01 * random_transitions(5)
  steps <- c(300, 0, 1, 100, 200, 7, 7, 303)
  expected <- t(vapply(steps, function(step) matrix_power(P, step)[2, ], numeric(5)))
  expect_equal(markov_distribution(P, 2, steps), expected, ignore_attr = TRUE)
  wide <- birth_death(130, 0.3, 0.2) # more rows than one block of a product
  expect_equal(markov_distribution(wide, 130, 1e9)[1, ], markov_stationary(wide)[1, ])
})

test_that("far steps neither drift nor lose the period or a rare move", {
  expect_equal(c(markov_distribution(frog, 1, 2^53)), c(2, 1) / 3, tolerance = 1e-14)
  expect_equal(c(markov_distribution(1 - diag(2), 1, 1e15 + 1)), c(0, 1))
  expect_relative(markov_distribution(rbind(c(1, 1e-18), 0:1), 1, 1e15)[2], -expm1(-1e-3))
  for (steps in list(-1, 0.5, NA, 1e16, NULL)) {
    expect_refused(markov_distribution(frog, 1, steps), "`steps`")
  }
})

test_that("stationary distributions agree with markovchain, also if reducible or periodic", {
  skip_if_not_installed("markovchain")
  withr::local_seed(1)
  in_order <- function(rows) unname(rows[order(max.col(rows > 1e-12, "first")), , drop = FALSE])
  classes <- replicate(40, {
    P <- random_transitions(8, 2)
    expect_equal(unname(markov_stationary(P)), in_order(markovchain::steadyStates(as_peer(P))))
    nrow(markov_stationary(P))
  })
  expect_gt(max(classes), 1)
})

test_that("tiny probabilities keep their relative accuracy", {
  expect_relative(markov_stationary(rbind(c(1, 1e-300), c(3e-300, 1))), c(0.75, 0.25))
  distribution <- 1e-5^(0:49)
  expect_relative(markov_stationary(birth_death(50, 5e-6, 0.5)), distribution / sum(distribution))
})

test_that("two wells share the mass across a valley too deep for a double", {
  withr::local_seed(1)
  P <- birth_death(21, rep(c(1e-60, 0.4), c(10, 11)), rep(c(0.4, 1e-60), c(11, 10)))
  for (order in list(1:21, 21:1, sample(21), c(1, 21, 2:20))) {
    distribution <- markov_stationary(P[order, order])[order(order)]
    expect_relative(distribution[c(1, 2, 21)], c(0.5, 1.25e-60, 0.5))
  }
})
