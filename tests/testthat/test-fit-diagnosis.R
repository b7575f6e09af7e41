good <- withr::with_seed(1, ar1_array(1000, 4, c(a = 0, b = 0.3)))
expect_distrusted <- function(fit, pattern) {
  expect_match(printed(fit), paste0("Do not trust these draws yet.*", pattern))
  expect_no_match(printed(fit), "pass every check")
}

test_that("good draws pass, with no note", {
  expect_match(printed(fit_of(good)), "pass every check.* too\\.$")
})

test_that("the screen has the moments of the draws, at any origin", {
  draws <- 1e6 + exp(good)
  screen <- screen_draws(draws)
  centred <- sweep(draws, 3, apply(draws, 3, mean))
  moment <- function(k) unname(apply(centred^k, 3, mean))
  expect_equal(screen$sd, sqrt(moment(2)))
  expect_equal(screen$kurtosis, moment(4) / moment(2)^2)
  expect_equal(rbind(screen$min, screen$max), unname(apply(draws, 3, range)))
})

test_that("chains that are stuck or apart are explained", {
  apart <- good
  apart[, 3, "b"] <- good[, 3, "b"] + 5
  expect_distrusted(fit_of(apart), "disagree about `b`:.*several modes")
  apart[, , ] <- good + rep(c(9, 9, 0, 0, 0, 0, 9, 9), each = 1000)
  expect_distrusted(fit_of(apart), "swap labels")
  good[, 2, ] <- 1
  expect_distrusted(fit_of(good), "`a` and `b` never change in chain 2")
})

test_that("draws that cannot be checked are not trusted", {
  expect_distrusted(fit_of(replace(good, 1, Inf)), "`a` are not finite")
  expect_distrusted(fit_of(good * 0), "never change in any chain")
  expect_distrusted(fit_of(good[1:3, , ]), "needs 6 draws.*Draw more")
  expect_match(printed(fit_of(good * 1e200)), "pass every check")
})

test_that("the advised continuation is long enough for a slow chain", {
  withr::local_seed(1)
  short <- fit_of(ar1_array(1000, 4, c(slow = 0.99)))
  expect_distrusted(short, "`slow`")
  more <- as.double(sub(".*mcmc_continue\\(fit, (\\d+)\\).*", "\\1", printed(short)))
  expect_gt(4 * (1000 + more) * 0.01 / 1.99, 200)
})

test_that("one bad variable among hundreds is found, and chance raises no alarm", {
  withr::local_seed(1)
  draws <- ar1_array(1000, 4, rep(0.8, 300))
  expect_gt(max(chain_rhat(draws)), 1.01)
  expect_trusted(fit_of(draws))
  chain <- draws[, 2, 177]
  drift <- seq(-4, 4, length.out = 1000)
  for (bad in list(chain + 2 * sd(chain), 5 * chain, chain + drift * sd(chain))) {
    draws[, 2, 177] <- bad
    expect_match(mc_check(fit_of(draws))$message[1], "disagree about `x[177]`", fixed = TRUE)
  }
})

test_that("Hamiltonian problems count against a fit, unless they are rare", {
  withr::local_seed(1)
  energy <- ar1_chains(1000, 4, 0.5)
  fit <- fit_of(good, energy = energy, divergences = c(0, 2, 1, 0), max_depth_hits = c(0, 7, 0, 0))
  expect_match(printed(fit), "pass every check.*3 of 4,000 traj.*Note: 7 trajectories reached")
  expect_distrusted(modifyList(fit, list(divergences = 10 * 1:4)), "100 of 4,000.*target_acc")
  fit$energy[, 4] <- ar1_chains(1000, 1, 0.97) # E-BFMI is 2 (1 - rho)
  expect_distrusted(fit, "too slowly in chain 4 \\(E-BFMI 0.[01]")
})

test_that("ties, one chain and NaN proposals are notes at most", {
  fit <- fit_of(good[, 1, , drop = FALSE] > 0.5, nan_proposals = 12)
  expect_match(printed(fit), "pass every check.*NaN at 12.*One chain")
})

test_that("a mean that may not exist is not trusted", {
  good[, , "a"] <- qcauchy(pnorm(good[, , "a"]))
  good[, , "b"] <- exp(good[, , "b"])
  expect_distrusted(fit_of(good), "tails of `a` are so heavy")
})

test_that("an interrupted fit prints with few draws or none", {
  for (n in c(0, 1, 3, 5)) {
    fit <- fit_of(good[seq_len(n), , , drop = FALSE], interrupted = TRUE, acceptance = rep(NaN, 4))
    expect_distrusted(fit, "Interrupted.*mcmc_continue.*needs 6 draws")
  }
})

test_that("a real run passes or fails as its kernel deserves, with advice for that kernel", {
  withr::local_seed(1)
  target <- function(x) dgamma(x, 5, log = TRUE)
  run <- function(kernel) mcmc_sample(target, c(rate = 4), n = 3000, kernel = kernel)
  expect_match(printed(run(kernel_rw(5))), "4 chains of 3,000 draws.*pass every check")
  expect_check(run(kernel_rw(0.02)), "high_rhat", "disagree about `rate`.*larger steps")
  expect_distrusted(short_run(run(kernel_rw(2000))), "smaller steps")
  ridge <- kernel_gibbs(
    a = function(b) rnorm(1, 0.9999 * b, 0.014), b = function(a) rnorm(1, 0.9999 * a, 0.014)
  )
  starts <- lapply(-1:2, function(x) c(a = x, b = x))
  expect_check(mcmc_sample(NULL, starts, kernel = ridge), "high_rhat", "Update them together")
})
