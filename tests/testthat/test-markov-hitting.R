gambler <- function(goal, win) {
  P <- birth_death(goal + 1, c(0, rep(win, goal)), c(rep(1 - win, goal), 0))
  `dimnames<-`(P, list(0:goal, 0:goal))
}

test_that("the gambler's ruin has its closed form, however unlikely the win", {
  found <- markov_absorption(gambler(100, 0.01))
  expect_equal(dimnames(found), list(state = as.character(1:99), class = c("0", "100")))
  expect_relative(found[, "100"], (99^(1:99) - 1) / (99^100 - 1))
  expect_equal(markov_hitting(gambler(10, 0.5))$time, 0:10 * 10:0)
  expect_equal(
    markov_hitting(gambler(10, 0.5), 10),
    data.frame(state = as.character(0:10), probability = 0:10 / 10, time = c(rep(Inf, 10), 0))
  )
})

test_that("very long waits are accurate, and any probability of a miss makes the wait infinite", {
  expect_relative(markov_hitting(rbind(c(1, 1e-200), 0:1))$time[1], 1e200)
  leaky <- rbind(c(0, 1, 1e-200), c(0, 1, 0), c(0, 0, 1))
  expect_equal(markov_hitting(leaky, 2)$time, c(Inf, 0, Inf))
  # Either exit takes two steps of 1e-200 in a row.
  P <- birth_death(5, c(0, 1, 1e-200, 3e-200, 0), c(0, 1e-200, 1e-200, 1, 0))
  expect_relative(markov_absorption(P)["3", ], c(0.25, 0.75))
})

test_that("what lies beyond the target does not matter", {
  P <- rbind(c(0.5, 0.5, 0), c(0, 0, 1), c(0, 0, 1))
  expect_equal(markov_hitting(P, 2)$time, c(2, 0, Inf))
  expect_equal(dim(markov_absorption(frog)), c(0, 1))
  expect_equal(markov_hitting(frog)$time, c(0, 0))
  expect_refused(markov_hitting(frog, c("east", "up")), "`target`.*\"up\"")
})

test_that("absorption and hitting agree with markovchain", {
  skip_if_not_installed("markovchain")
  withr::local_seed(1)
  for (i in 1:10) {
    P <- (random_transitions(7, 3) + diag(7)[c(2:7, 1), ]) / 2
    times <- markovchain::meanFirstPassageTime(as_peer(P), c("b", "e"))
    expect_equal(markov_hitting(P, c("b", "e"))$time[-c(2, 5)], unname(times))

    P[c(1, 6, 7), ] <- diag(7)[c(1, 7, 6), ]
    peer <- as_peer(P)
    entry <- markovchain::absorptionProbabilities(peer)[letters[2:5], ]
    expected <- cbind(entry[, "a"], entry[, "f"] + entry[, "g"])
    expect_equal(markov_absorption(P), expected, ignore_attr = TRUE)
    times <- markovchain::meanAbsorptionTime(peer)[letters[2:5]]
    expect_equal(markov_hitting(P)$time[2:5], unname(times))
    probabilities <- markovchain::hittingProbabilities(peer)[-4, "d"]
    expect_equal(markov_hitting(P, "d")$probability[-4], unname(probabilities))
  }
})
