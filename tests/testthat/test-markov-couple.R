test_that("each coupling meets at its exact rate on two states", {
  withr::local_seed(1)
  stays_apart <- c(maximal = 0.2, common = 0.2, independent = 0.6 * 0.2 + 0.4 * 0.8)
  for (method in names(stays_apart)) {
    curve <- markov_couple(frog, 4, c("east", "west"), method, 1e6)$curve
    expect_equal(curve$apart[1], 1)
    expect_within_se(curve$apart[-1], stays_apart[[method]]^(1:3), curve$se[-1])
  }
  expect_beyond_se(curve$apart[-1], 0.2^(1:3), curve$se[-1])
})

test_that("the maximal coupling attains the total variation distance, unlike the common one", {
  withr::local_seed(1)
  starts <- list(c(0.5, 0.5, 0), c(0, 0.5, 0.5))
  first <- function(method) markov_couple(three_states(), 1, starts, method, 10000)$curve
  expect_within_se(first("maximal")$apart, 0.5, 0.005)
  expect_equal(first("common")$apart, 1)
})

test_that("each copy follows the matrix, and they stay together once they meet", {
  withr::local_seed(1)
  P <- rbind(c(0.6, 0.2, 0.1, 0.1), c(0.1, 0.3, 0.4, 0.2), c(0.2, 0.1, 0.3, 0.4), 0.25)
  for (method in c("maximal", "independent", "common")) {
    runs <- replicate(700, markov_couple(P, 3, 1:2, method, 1)$paths)
    for (copy in 1:2) {
      fractions <- tabulate(runs[2, copy, ], 4) / 700
      se <- sqrt(P[copy, ] * (1 - P[copy, ]) / 700)
      expect_within_se(fractions, P[copy, ], se)
      expect_beyond_se(fractions, P[3 - copy, ], se)
    }
    met <- runs[2, 1, ] == runs[2, 2, ]
    expect_equal(runs[3, 1, met], runs[3, 2, met])
  }
})

test_that("a coupling prints and plots, also if it never meets", {
  withr::local_seed(1)
  coupled <- markov_couple(frog, 30, 1:2)
  expect_equal(match(TRUE, coupled$paths[, 1] == coupled$paths[, 2]) - 1, coupled$meeting_time[1])
  expect_match(printed(coupled), "1,000 pairs.*mean 1\\.[23]")
  expect_true(all(c("east", "fraction still apart") %in% plotted_text(plot(coupled))[[1]]))
  expect_match(printed(markov_couple(1 - diag(2), 10, 1:2)), "1,000 had not met after 9 steps")
  expect_refused(markov_couple(frog, 10, 1), "`init`")
  expect_refused(markov_couple(frog, 10, c(1, 3)), "`init\\[\\[2\\]\\]`")
})
