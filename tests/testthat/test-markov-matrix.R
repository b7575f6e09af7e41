test_that("every form of a matrix gives the same chain", {
  P <- three_states()
  colnames(P) <- rownames(P)
  file <- withr::local_tempfile()
  write.csv(P, file)
  forms <- list(
    three_states(), P[, 3:1], as.data.frame(P), as.table(P), `rownames<-`(P, NULL), read.csv(file),
    read.csv(file, row.names = 1), data.frame(from = rownames(P), to = unname(P)),
    prop.table(xtabs(Freq ~ ., as.data.frame(as.table(10 * P))), 1)
  )
  for (form in forms) expect_equal(check_transitions(form), P)
  expect_equal(check_transitions(as.data.frame(unname(P))), unname(P))
  expect_equal(check_transitions(data.frame(unname(P), row.names = rownames(P))), P)
  skip_if_not_installed("markovchain")
  expect_equal(check_transitions(as_peer(P)), P)
  expect_equal(check_transitions(Matrix::Matrix(P, sparse = TRUE)), P)
})

test_that("a row that does not sum to 1 is named, with the likely cause", {
  expect_refused(markov_stationary(rbind(c(0.5, 0.5), c(0.5, 0.3))), "row 2 sums to 0.8\\.$")
  expect_refused(markov_stationary(t(frog)), "row \"east\" sums to 1.4.*columns do sum to 1")
  expect_refused(markov_stationary(matrix(0.332, 3, 3)), "row 1 sums to 0.996.*rounding only")
  expect_refused(markov_stationary(t(frog) * 0.999), "columns sum to 1 but for rounding")
  expect_refused(markov_stationary(rbind(c(1, 1), c(2, 0))), "counts")
})

test_that("what is no transition matrix is refused by name", {
  wrong <- list(NULL, 1:4, "a", matrix(0.5, 3, 2), matrix("1"), matrix(0, 0, 0), list(1), iris)
  for (P in wrong) expect_refused(markov_stationary(P), "`P` must be a square matrix")
  for (bad in c(NA, -0.1, Inf)) {
    expect_refused(markov_stationary(replace(frog, 2, bad)), "`P\\[\"west\", \"east\"\\]`")
  }
  expect_refused(markov_stationary(`rownames<-`(frog, c("a", "a"))), "distinct names")
  expect_refused(markov_stationary(`colnames<-`(frog, c("west", "north"))), "\"east\" but no col")
})

test_that("a start is a name, a position or a distribution, and numeric names come first", {
  start <- function(init, P = frog) c(markov_distribution(P, init, 0))
  for (init in list("west", 2, factor("west"), c(0, 1), c(west = 1, east = 0))) {
    expect_equal(start(init), c(0, 1))
  }
  expect_equal(start(markov_stationary(frog)[, 2:1, drop = FALSE]), c(2, 1) / 3)
  expect_equal(start(1, three_states()), c(0, 0, 1))
  expect_refused(start(2, three_states()), "states are \"-1\", \"0\" and \"1\"")
  wrong <- list("north", 3, 1.5, NA, NULL, c(0.5, 0.6), c(-1, 2), 1:3 / 6, c(a = 0.5, b = 0.5))
  for (init in wrong) expect_refused(start(init), "`init`")
})

test_that("rounded probabilities and a table of counts are rescaled, with a message", {
  rescaled <- function(code) {
    expect_message(result <- code, class = "buffon_rescaled")
    c(result)
  }
  expect_equal(rescaled(markov_stationary(matrix(0.333, 3, 3))), rep(1 / 3, 3))
  expect_equal(rescaled(markov_stationary(table(c(1, 1, 2, 2), c(1, 2, 1, 1)))), c(2, 1) / 3)
  expect_equal(rescaled(markov_distribution(diag(3), rep(0.33, 3), 0)), rep(1 / 3, 3))
})

test_that("a start may name only the states that it gives weight to", {
  P <- matrix(1 / 3, 3, 3, dimnames = list(letters[1:3], NULL))
  start <- function(init) c(markov_distribution(P, init, 0))
  expect_equal(start(c(c = 1)), c(0, 0, 1))
  expect_equal(start(c(c = 0.2, a = 0.8)), c(0.8, 0, 0.2))
  expect_equal(start(c(b = 2)), c(0, 1, 0))
})
