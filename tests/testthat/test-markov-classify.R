test_that("classes, recurrence and periods follow their definitions", {
  withr::local_seed(1)
  periods <- replicate(60, {
    P <- random_transitions(7, 2)
    found <- markov_classify(P)
    reaches <- matrix_power(P + diag(7), 7) > 0
    expect_equal(outer(found$class, found$class, `==`), reaches & t(reaches), ignore_attr = TRUE)
    expect_equal(unname(found$recurrent), rowSums(reaches & !t(reaches)) == 0)
    returns <- vapply(1:21, function(step) diag(matrix_power(P, step)) > 0, logical(7))
    expect_equal(unname(found$period), apply(returns, 1, function(at) {
      if (any(at)) max(Filter(function(d) all(which(at) %% d == 0), 1:7)) else NA
    }))
    found$period
  })
  expect_true(all(c(NA, 1, 2, 3) %in% periods))
})

test_that("classes agree with markovchain", {
  skip_if_not_installed("markovchain")
  withr::local_seed(1)
  for (i in 1:20) {
    P <- random_transitions(8, 2)
    found <- markov_classify(P)
    classes <- unname(split(rownames(P), found$class))
    expect_setequal(classes, markovchain::communicatingClasses(as_peer(P)))
    expect_setequal(names(which(found$recurrent)), markovchain::recurrentStates(as_peer(P)))
  }
  cycle <- `dimnames<-`(diag(3)[c(2, 3, 1), ], list(1:3, 1:3))
  expect_equal(markov_classify(cycle)$period[[1]], markovchain::period(as_peer(cycle)))
})

test_that("the printout says what kind of chain it is", {
  expect_true(markov_classify(frog)$ergodic)
  expect_match(printed(markov_classify(rbind(c(1, 1e-300), c(1e-300, 1)))), "2 states: ergodic")
  expect_match(printed(markov_classify(three_states(0.5))), "irreducible, but periodic")
  ruin <- birth_death(4, c(0, 0.5, 0.5, 0), c(0, 0.5, 0.5, 0))
  expect_match(printed(markov_classify(ruin)), "2 closed classes.*absorbing 1 2 2, 3 2 transient 2")
})
