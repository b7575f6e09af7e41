reference_chain <- function(steps, start, propose, ratio) {
  x <- start
  accepted <- 0
  for (i in seq_len(steps)) {
    y <- propose(x[i])
    moves <- runif(1) < ratio(x[i], y)
    accepted <- accepted + moves
    x[i + 1] <- if (moves) y else x[i]
  }
  list(acc = accepted, x = x)
}

test_that("SMC() follows the notes' order of draws", {
  for (p in c(0, 0.1, 1 / 3, 0.5)) {
    expect_draw_for_draw(function() SMC(200, p, -1), function() {
      step <- function(state, i) {
        cell <- which(rmultinom(1, 1, c(p, 1 - 2 * p, p)) == 1)
        if (state == 0) c(1, 0, -1)[cell] else c(0, state, 0)[cell]
      }
      Reduce(step, 1:199, -1, accumulate = TRUE)
    })
  }
  expect_identical(SMC(1, 0.25, 1), 1)
})

test_that("bivngibbs() is the right sampler, or the printed one on request", {
  in_r <- function(as_printed) {
    z <- matrix(0, 101, 2)
    for (i in (2 + as_printed):101) {
      z[i, 1] <- rnorm(1) * sqrt(1 - 0.9^2) + 0.9 * z[i - 1, 2]
      z[i, 2] <- rnorm(1) * sqrt(1 - 0.9^2) + 0.9 * z[i - as_printed, 1]
    }
    z[-1, ]
  }
  expect_draw_for_draw(function() bivngibbs(0.9, 100), function() in_r(FALSE))
  expect_draw_for_draw(function() bivngibbs(0.9, 100, as_printed = TRUE), function() in_r(TRUE))

  set.seed(1)
  products <- function(z) z[, 1] * z[, 2]
  right <- products(bivngibbs(0.5, 1e5))
  printed <- products(bivngibbs(0.5, 1e5, as_printed = TRUE))
  expect_within_se(mean(right), 0.5, chain_mcse(right))
  expect_beyond_se(mean(printed), 0.5, chain_mcse(printed))
})

test_that("indsamp() follows the notes' order of draws", {
  for (start in c(1, 15)) {
    expect_draw_for_draw(function() indsamp(300, start), function() {
      reference_chain(
        300, start, function(x) rexp(1), function(x, y) (y + 1)^-3 * dexp(x) / dexp(y) / (x + 1)^-3
      )
    })
  }
})

test_that("rwmh() follows the notes' order of draws, and accepts at the known rates", {
  expect_draw_for_draw(function() rwmh(300, 1, 3), function() {
    reference_chain(300, 1, function(x) x + 3 * rnorm(1), function(x, y) exp(x^2 / 2 - y^2 / 2))
  })
  set.seed(1)
  for (s in c(0.3, 3, 30)) {
    moves <- as.numeric(diff(rwmh(1e5, 0, s)$x) != 0)
    expect_within_se(mean(moves), 2 / pi * atan(2 / s), chain_mcse(moves))
  }
})

test_that("bad arguments are named", {
  expect_error(SMC(10, 0.6, 0), "`p`", class = "buffon_bad_argument")
  expect_error(SMC(10, 0.2, 2), "`x0`", class = "buffon_bad_argument")
  expect_error(bivngibbs(1.5, 10), "`rho`", class = "buffon_bad_argument")
  expect_error(indsamp(10, -1), "`x0`", class = "buffon_bad_argument")
  expect_error(rwmh(0, 0, 1), "`N`", class = "buffon_bad_argument")
})
