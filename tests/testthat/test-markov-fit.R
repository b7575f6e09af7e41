test_that("the estimate agrees with markovchain and recovers the matrix", {
  withr::local_seed(1)
  P <- three_states()
  path <- markov_simulate(P, 20000, 0)
  fit <- markov_fit(as.double(path))
  expect_within_se(fit$estimate[P > 0], P[P > 0], fit$se[P > 0])
  expect_equal(markov_stationary(fit), markov_stationary(fit$estimate))
  expect_refused(markov_stationary(modifyList(fit, list(format = 2L))), "`P`")
  expect_match(printed(fit), "from 19,999 steps")
  skip_if_not_installed("markovchain")
  peer <- markovchain::markovchainFit(path)
  expected <- peer$estimate@transitionMatrix[rownames(P), rownames(P)]
  expect_equal(fit$estimate, expected, ignore_attr = TRUE)
  expect_equal(fit$log_likelihood, peer$logLikelihood)
})

test_that("the standard error is the spread of the estimate", {
  withr::local_seed(1)
  z <- replicate(400, with(markov_fit(markov_simulate(frog, 500, 1)), (estimate[2] - 0.8) / se[2]))
  expect_within_se(mean(z^2), 1, sd(z^2) / 20)
})

test_that("no step is counted across a gap or between sequences", {
  counts <- markov_fit(list(c("b", "a", "a"), c("b", NA, "b", "b")))$counts
  expect_equal(unname(counts), rbind(c(1, 0), c(1, 1)))
  expect_equal(rownames(markov_fit(c(10, 2, 10))$counts), c("2", "10"))
  expect_equal(rownames(markov_fit(factor(c("a", "b", "a"), c("b", "a")))$counts), c("b", "a"))
})

test_that("a state that is never left is NA with a warning, unless there is a prior", {
  expect_warning(fit <- markov_fit(c("a", "a", "b")), "no step from \"b\"")
  expect_equal(unname(fit$estimate), rbind(c(0.5, 0.5), NA))
  fit <- markov_fit(c("a", "a", "a"), c("a", "b"), prior = 1)
  expect_equal(unname(fit$estimate), rbind(c(0.75, 0.25), 0.5))
  expect_equal(fit$se[2, 1], sqrt(1 / 12)) # uniform
})

test_that("what is no sequence of states is refused", {
  for (x in list(NULL, "a", c(NA, NA), list(), mean, frog, 1:20000 / 7)) {
    expect_refused(markov_fit(x), "`x`")
  }
  expect_refused(markov_fit(1:3, states = 1:2), "given `states`, not 3")
  expect_refused(markov_fit(1:3, states = c(1, 1)), "`states`")
  expect_refused(markov_fit(1:3, prior = -1), "`prior`")
})

test_that("a sequence that stays in one whole-numbered state always has a fit", {
  estimates <- replicate(100, c(markov_fit(rep(1L, 9))$estimate))
  expect_identical(estimates, rep(1, 100))
})
