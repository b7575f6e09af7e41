# With one step of warm-up, the scales that a kernel reports are those that it measured at the
# start.
measured_scales <- function(target, init, ...) {
  kernel <- kernel_hmc(steps = 1, metric = "diagonal")
  fit <- suppressWarnings(
    mcmc_sample(target, init, ..., chains = 1, warmup = 1, n = 1, kernel = kernel)
  )
  drop(fit$tuning[[1]]$scales)
}

test_that("hundreds of coordinates get their own scales, from a far start", {
  set.seed(1)
  sd <- sample(10^seq(-6, 6, length.out = 400))
  target <- function(x) -sum((x / sd - 1000)^2) / 2
  expect_equal(measured_scales(target, rep(1, 400)) / sd, rep(1, 400), tolerance = 1e-6)
  walk <- suppressWarnings(
    mcmc_sample(target, rep(1, 400), chains = 1, warmup = 1, n = 1, kernel = kernel_rw())
  )
  expect_lt(max(abs(walk$draws / sd - 1000)), 4)
})

test_that("many coordinates that are coupled, bounded or flat get scales of the right order", {
  set.seed(1)
  expect_order <- function(scales, truth) expect_lt(max(abs(log(scales / truth))), log(3))
  chain <- function(x) -sum(diff(c(0, x, 0))^2) / (2 * 0.01^2)
  expect_order(measured_scales(chain, numeric(400)), 0.01 / sqrt(2))
  star <- function(x) -sum((x[-1] - x[1])^2) / 2
  expect_order(measured_scales(star, numeric(401)), c(1 / 20, rep(1, 400)))
  bounded <- function(x) if (any(abs(x) > 1e-3)) -Inf else -sum((x / 1e-4)^2) / 2
  expect_order(measured_scales(bounded, numeric(400)), 1e-4)
  partly_flat <- function(x) -sum((x[1:200] / 50)^2) / 2
  expect_order(measured_scales(partly_flat, numeric(400)), rep(c(50, 1), each = 200))
})

test_that("ten times the coordinates take no more evaluations at the start", {
  evaluations <- function(size) {
    count <- 0
    target <- function(x) {
      count <<- count + 1
      -sum(x^2) / 2
    }
    set.seed(1)
    measured_scales(target, numeric(size), gradient = function(x) -x, engine = "r")
    count
  }
  expect_lt(evaluations(3000), 1.2 * evaluations(300))
})
