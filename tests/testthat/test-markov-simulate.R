test_that("a path starts at init, has named states and follows set.seed()", {
  path <- withr::with_seed(1, markov_simulate(frog, 100, "west"))
  expect_length(path, 100)
  expect_identical(path[1], "west")
  positions <- withr::with_seed(1, markov_simulate(unname(frog), 100, 2))
  expect_identical(positions, match(path, rownames(frog)))
  expect_false(identical(markov_simulate(frog, 100, 1), markov_simulate(frog, 100, 1)))
  expect_identical(markov_simulate(matrix(1), 3, 1), rep(1L, 3))
  for (n in list(0, 1.5, NA, 1e12)) expect_refused(markov_simulate(frog, n, 1), "`n`")
})

test_that("steps follow the rows of the matrix, and an impossible one never happens", {
  withr::local_seed(1)
  P <- (random_transitions(7, 5) + diag(7)[c(2:7, 1), ]) / 2
  path <- markov_simulate(P, 2e5, "a")
  counts <- unclass(table(path[-2e5], path[-1]))
  expect_true(all(counts[P == 0] == 0))
  random <- P > 0 & P < 1
  se <- sqrt(P * (1 - P) / rowSums(counts))[random]
  expect_within_se((counts / rowSums(counts))[random], P[random], se)
  expect_beyond_se((counts / rowSums(counts))[random], t(P)[random], se)
})

test_that("a path is the inversion of its stream's uniforms, step for step", {
  P <- withr::with_seed(1, random_transitions(20))
  uniforms <- cpp_stream_draws(withr::with_seed(2, stream_key()), 0, 5000, "uniform")
  step <- function(state, u) findInterval(u, cumsum(P[state, ])) + 1
  reference <- Reduce(step, uniforms[-1], 3, accumulate = TRUE)
  expect_equal(withr::with_seed(2, markov_simulate(P, 5000, 3)), letters[reference])
})

test_that("n-three-states: the frequencies tend to 1/4, 1/2, 1/4", {
  withr::local_seed(1)
  visits <- as.data.frame(outer(markov_simulate(three_states(), 1e5, 0), c(-1, 0, 1), `==`))
  expect_within_se(colMeans(visits), c(1, 2, 1) / 4, chain_mcse(visits))
})

test_that("the first state is drawn from a starting distribution", {
  withr::local_seed(1)
  first <- replicate(1000, markov_simulate(frog, 1, c(0.1, 0.9)))
  expect_within_se(mean(first == "east"), 0.1, sqrt(0.09 / 1000))
})
