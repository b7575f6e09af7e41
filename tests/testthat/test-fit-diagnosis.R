good <- withr::with_seed(1, ar1_array(1000, 4, c(a = 0, b = 0.3)))
expect_distrusted <- function(fit, pattern) {
  expect_match(printed(fit), paste0("Do not trust these draws yet.*", pattern))
}

test_that("good draws pass, with no note", {
  expect_match(printed(fit_of(good)), "pass every check.* too\\.$")
})

test_that("a chain that is stuck or elsewhere is named", {
  good[, 3, "b"] <- good[, 3, "b"] + 5
  expect_distrusted(fit_of(good), "disagree about b:.*Chain 3 differs")
  good[, 2, "b"] <- good[, 2, "b"] + 5
  expect_false(grepl("differs", printed(fit_of(good))))
  good[, 2, ] <- 1
  expect_distrusted(fit_of(good), "for a and b, because chain 2 is stuck")
})

test_that("the advice depends on why a diagnostic is undefined", {
  expect_distrusted(fit_of(replace(good, 1, Inf)), "infinite\\. Check that the target has a finite")
  expect_distrusted(fit_of(good * 0), "are equal\\. Try other starting points")
  expect_distrusted(fit_of(good[1:3, , ]), "needs 6\\)\\. Draw more")
})

test_that("the advised continuation is long enough for a slow chain", {
  withr::local_seed(1)
  long <- ar1_array(30000, 4, c(slow = 0.97))
  short <- fit_of(long[1:1000, , , drop = FALSE], acceptance = rep(0.95, 4))
  expect_distrusted(short, "too little information on slow.*larger steps")
  more <- as.double(sub(".*mcmc_continue\\(fit, (\\d+)\\).*", "\\1", printed(short)))
  expect_gt(4 * (1000 + more) * 0.03 / 1.97, 400)
  short$acceptance <- rep(0.02, 4)
  expect_distrusted(short, "Only 2% .*smaller steps")
})

test_that("Hamiltonian problems count against a fit", {
  withr::local_seed(1)
  energy <- ar1_chains(1000, 4, 0.5)
  fit <- fit_of(good, energy = energy, divergences = numeric(4), max_depth_hits = c(0, 7, 0, 0))
  expect_match(printed(fit), "pass every check.*Note: 7 trajectories reached")
  expect_distrusted(modifyList(fit, list(divergences = c(0, 2, 1, 0))), "3 trajectories diverged")
  fit$energy[, 4] <- ar1_chains(1000, 1, 0.95) # E-BFMI is 2 (1 - rho)
  expect_distrusted(fit, "too slowly in chain 4 \\(E-BFMI 0.[01]")
})

test_that("ties, one chain and NaN proposals are notes only", {
  fit <- fit_of(good[, 1, , drop = FALSE] > 0.5, nan_proposals = 12)
  expect_match(printed(fit), "pass every check.*One chain.*few distinct values.*NaN at 12")
})

test_that("a mean that may not exist is pointed out", {
  good[, , "a"] <- qcauchy(pnorm(good[, , "a"]))
  good[, , "b"] <- exp(good[, , "b"])
  expect_match(printed(fit_of(good)), "pass every check.*tails of a are so heavy")
})

test_that("an interrupted fit prints with few draws or none", {
  for (n in c(0, 1, 3, 5)) {
    fit <- fit_of(good[seq_len(n), , , drop = FALSE], interrupted = TRUE, acceptance = rep(NaN, 4))
    expect_distrusted(fit, "too few draws.*mcmc_continue.*interrupted")
  }
})

test_that("a real run passes or fails as its kernel deserves", {
  withr::local_seed(1)
  target <- function(x) dgamma(x, 5, log = TRUE)
  run <- function(kernel) mcmc_sample(target, c(rate = 4), n = 3000, kernel = kernel)
  expect_match(printed(run(kernel_rw(5))), "4 chains of 3,000 draws.*pass every check")
  expect_distrusted(run(kernel_rw(0.02)), "disagree about rate.*larger steps")
  expect_distrusted(run(kernel_rw(2000)), "smaller steps")
})
