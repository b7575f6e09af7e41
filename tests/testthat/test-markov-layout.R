states <- c("ill", "well", "worse")
panel <- withr::with_seed(1, matrix(sample(states, 40 * 11, TRUE), 40))
steps <- data.frame(from = c(panel[, -11]), to = c(panel[, -1]))
long <- data.frame(id = c(row(panel)), time = c(col(panel)), state = c(panel))
long <- withr::with_seed(2, long[sample(nrow(long)), ])
wide <- stats::setNames(data.frame(panel), paste0("wave", 1:11))

expect_panel <- function(x, ...) {
  expect_equal(c(expect_trusted(markov_fit(x, ...))$counts), c(table(steps)))
}

test_that("pairs, long and wide data give the same counts", {
  expect_panel(steps)
  expect_panel(steps[2:1])
  expect_panel(table(steps))
  expect_panel(as.data.frame(table(steps)))
  expect_panel(long)
  expect_panel(stats::setNames(long[3:1], c("health", "Year", "patient_id")))
  expect_panel(transform(long, time = as.Date(sprintf("2020-%02d-01", time))))
  expect_panel(transform(long, time = factor(paste0("t", time))))
  expect_panel(transform(long, time = month.abb[time]))
  expect_panel(long[order(long$time), -2])
  expect_panel(wide[sort(names(wide))])
  expect_panel(cbind(age = 41:80, wide))
  expect_panel(data.frame(subject = 1:40, panel, stringsAsFactors = TRUE))
  expect_panel(stats::setNames(data.frame(t(panel)), paste0("chain", 1:40)))
  expect_output(print(markov_fit(long)), "Note: `x` was read as the states `state` of each `id`")
  skip_if_not_installed("tibble")
  expect_panel(tibble::as_tibble(long))
})

test_that("an unclear layout is read by columns with a warning, unless it is stated", {
  unclear <- data.frame(t(panel))
  fit <- expect_check(markov_fit(unclear), "layout", "each column")
  expect_equal(c(fit$counts), c(table(steps)))
  expect_check(markov_stationary(fit), "layout")
  expect_panel(unclear, layout = "columns")
  expect_panel(panel, layout = "wide")
  expect_panel(stats::setNames(long, c("u", "v", "w")), layout = "long")
  expect_panel(stats::setNames(as.data.frame(table(steps)), c("u", "v", "w")), layout = "pairs")
  expect_check(markov_fit(cbind(steps, cost = 1)), "layout", "`cost`")
  expect_check(markov_fit(data.frame(id = 1:40, age = 1:40, panel)), "layout", "\"age\"")
  expect_check(markov_fit(stats::setNames(long, c("id", "u", "state"))), "layout", "`u`")
  expect_refused(markov_fit(long[c(1, 1:50), ]), "two rows")
  expect_refused(markov_fit(cbind(steps, n = 0.5)), "`x\\$n`")
})

test_that("a missing time or an empty cell breaks a sequence", {
  expected <- c(table(steps[-(161:240), ]))
  expect_equal(c(markov_fit(long[long$time != 6, ])$counts), expected)
  expect_equal(c(markov_fit(transform(wide, wave6 = ""))$counts), expected)
  expect_panel(transform(long, time = time^2))
})

test_that("a state that only ends sequences is absorbing", {
  careers <- list(c("x", "y", "won"), c("x", "x", "y", "lost"), c("y", "x", "won"))
  fit <- expect_trusted(markov_fit(careers))
  # From x, p = p / 4 + q / 2 + 1 / 4, and from y, q = p / 3 + 1 / 3.
  expect_equal(markov_absorption(fit)[, "won"], c(x = 5 / 7, y = 4 / 7))
  rows <- t(sapply(careers, `[`, 1:4))
  expect_equal(markov_fit(rows, layout = "wide")$estimate, fit$estimate)
  expect_equal(markov_fit(as.table(fit$counts))$estimate, fit$estimate)
  expect_check(markov_fit(c(careers, list(c("x", "y")))), "absorbing_state", "\"lost\"")
  gap <- expect_check(markov_fit(c(careers, list(c("won", NA, "x")))), "unseen_state", "\"won\"")
  attr(gap, "checks") <- NULL
  expect_identical(mc_check(gap)$check, "unseen_state")
})
