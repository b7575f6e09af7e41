decay <- function(x) -x
growth <- function(x) 0.1 * x

# Euler's variance for dX = -X dt + dW from 0, and the true one.
euler_variance <- function(time, steps) {
  h <- time / steps
  (1 - (1 - h)^(2 * steps)) / (2 - h)
}
true_variance <- function(time) (1 - exp(-2 * time)) / 2

advised_steps <- function(x) as.double(sub(".*steps = ([0-9]+).*", "\\1", mc_check(x)$message[1]))

test_that("a step error in the mean is estimated, and the advised steps remove it", {
  set.seed(1)
  for (method in c("euler", "milstein")) {
    x <- expect_check(
      sim_sde(growth, growth, 1, time = 30, paths = 5e4, method = method, end_only = TRUE),
      "step_error", "the mean of the ends is too low"
    )
    expect_within_se(x$step_error$error[1], 2 * (1.03^100 - 1.015^200), x$step_error$se[1])
    steps <- advised_steps(x)
    expect_lt(exp(3) - (1 + 3 / steps)^steps, error_of_mean(x$end))
  }
  expect_output(print(x), "Warning: With 100 steps")
})

test_that("a step error in the spread is seen, in a system, a callback and given noise", {
  set.seed(2)
  x <- expect_check(
    sim_sde(function(a, b) c(0, -b), 1, c(a = 0, b = 0), time = 40, paths = 5000),
    "step_error", "the sd of `b` at the end is too high"
  )
  expected <- 2 * -diff(sqrt(euler_variance(40, c(100, 200))))
  expect_within_se(x$step_error$error[4], expected, x$step_error$se[4])
  expect_lt(sqrt(euler_variance(40, advised_steps(x)) / true_variance(40)) - 1, 1 / sqrt(1e4))
  expect_check(sim_sde(decay, 1, 5, steps = 3, paths = 500, engine = "r"), "step_error")
  w <- sim_brownian(time = (0:25 / 5)^1.5, paths = 2e4)
  expect_check(sim_sde(decay, 1, 0, brownian = w), "step_error", "sim_refine")
})

test_that("an unstable scheme warns, for one path too, and the advised steps are stable", {
  set.seed(3)
  for (paths in c(1, 5, 1000)) {
    for (time in c(250, 2500)) {
      x <- expect_check(sim_sde(decay, 1, 0, time = time, paths = paths), "unstable")
      expect_lt(time / advised_steps(x), 0.5)
    }
  }
  attr(x, "checks") <- NULL
  expect_identical(mc_check(x)$check, c("unstable", "step_error_unknown"))
  expect_check(sim_sde(decay, 1, 0, time = 250, end_only = TRUE), "unstable")
})

test_that("sound runs pass, also where twice the step would be unstable", {
  set.seed(4)
  x <- expect_trusted(sim_sde(decay, 1, 1, paths = 1e4))
  expect_within_se(var(x$end), true_variance(1), error_of_variance(x$end))
  expect_trusted(sim_sde(growth, growth, 1, time = 30))
  expect_trusted(sim_sde(function(x) c(-120 * x[1], -x[2]), 0:1, 1:0, paths = 100))
  exact <- expect_trusted(sim_sde(1, 2, 0, time = (0:33)^2, paths = 1000))
  expect_equal(exact$step_error$error, c(0, 0))
})

test_that("the probes are few, leave the generator alone, and may fail", {
  calls <- 0
  limit <- Inf
  counted <- function(x) if ((calls <<- calls + 1) > limit) stop("no more") else -x
  solve <- function() {
    calls <<- 0
    withr::with_seed(5, list(sim_sde(counted, 1, 0, paths = 200, engine = "r"), runif(1)))
  }
  whole <- solve()
  expect_lt(calls, 1.2 * 200 * 100)
  expect_identical(whole[[2]], withr::with_seed(5, runif(9)[9]))
  limit <- 200 * 100 + 5
  cut <- solve()
  expect_identical(cut[[1]]$values, whole[[1]]$values)
  expect_identical(mc_check(cut[[1]])$check, "step_error_unknown")
})
