test_that("each kind of bound gives the written distribution, with no Jacobian from the user", {
  target <- function(up, down, between) {
    2 * log(up - 1) - up + log(-2 - down) + down + log(between - 1) + 4 * log(4 - between)
  }
  for (kernel in list(kernel_rw(), kernel_slice(), kernel_nuts())) {
    set.seed(1)
    fit <- mcmc_sample(
      target, c(up = 2, down = -3, between = 2),
      lower = c(up = 1, between = 1), upper = c(between = 4, down = -2), n = 2500, kernel = kernel
    )
    expect_moments(fit, c(4, -4, 1 + 6 / 7), c(sqrt(3), sqrt(2), 3 * sqrt(10 / 392)))
  }
})

test_that("a block in any order gives each parameter its own transform and gradient", {
  set.seed(1)
  target <- function(x) sum(c(2, 5) * log(x[1:2]) - x[1:2]) - x[3]^2 / 2 + sum(log(x[4:5]))
  for (block in list(1:5, c(5, 3, 1, 2, 4))) {
    run <- function(...) {
      mcmc_sample(
        target, c(1, 1, 0, 0.5, 1),
        lower = c(0, 0, -Inf, 0, 0), upper = c(Inf, Inf, Inf, 1, 2), ...
      )
    }
    fit <- run(kernel = kernel_nuts(block = block))
    expect_moments(fit, c(3, 6, 0, 2 / 3, 4 / 3), sqrt(c(3, 6, 1, 1 / 18, 4 / 18)))
    short_steps <- short_run(run(n = 20, warmup = 0, kernel = kernel_hmc(0.01, 100, block = block)))
    expect_gt(min(short_steps$acceptance), 0.999)
  }
})

test_that("bounds that stand for infinity cost no precision", {
  set.seed(1)
  huge <- .Machine$double.xmax
  expect_moments(mcmc_sample(function(x) -(x - 1)^2 / 2, 0, lower = -huge, upper = huge), 1, 1)
})

test_that("a list keeps its shapes, and names its variables", {
  set.seed(1)
  centre <- matrix(1:4, 2)
  target <- function(m, z, tau) -sum((m[, 2:1] - centre)^2) / 2 - sum(z^2) / 2 - tau
  init <- list(m = diag(2), z = 1:2, tau = 1)
  fit <- mcmc_sample(target, init, lower = c(tau = 0), kernel = kernel_slice())
  variables <- c("m[1,1]", "m[2,1]", "m[1,2]", "m[2,2]", "z[1]", "z[2]", "tau")
  expect_equal(dimnames(fit$draws)[[3]], variables)
  expect_moments(fit, c(3, 4, 1, 2, 0, 0, 1), 1)
  fit <- mcmc_sample(
    function(p) -sum(p$z^2) - p$tau^2, init[-1],
    lower = list(z = c(0, 1.5)), upper = c("z[1]" = 1.1), n = 100
  )
  expect_true(all(fit$draws[, , 1] > 0 & fit$draws[, , 1] < 1.1 & fit$draws[, , 2] > 1.5))
})

test_that("a single start is dispersed on the target's own scale, and listed starts are kept", {
  starts <- function(init, ...) {
    target <- function(p) -(p[1] / 1e-6)^2 / 2 - (p[2] / 1e6)^2 / 2
    sample_briefly(target, init, n = 1, warmup = 0, kernel = kernel_rw(1e-30), ...)$draws[1, , ]
  }
  set.seed(1)
  scaled <- sweep(starts(c(0, 0), chains = 200), 2, c(1e-6, 1e6), "/")
  expect_equal(scaled[1, ], c(0, 0), ignore_attr = TRUE)
  expect_gt(min(apply(scaled, 2, sd)), 2)
  expect_lt(max(abs(scaled)), 4.001)
  expect_equal(starts(list(c(a = 1, b = 2), c(b = 4, a = 3))), rbind(1:2, 3:4), ignore_attr = TRUE)
})

test_that("bad starts and bounds are refused by name", {
  run <- function(init, ...) mcmc_sample(function(p) -sum(unlist(p)^2), init, ...)
  expect_error(run(c(1, NA)), "`init[2]`", fixed = TRUE)
  expect_error(run(list(a = "1")), "`init$a`", fixed = TRUE)
  expect_error(run(list(a = 1, 2)), "a different name for each")
  expect_error(run(c(a = 1, a = 2)), "\"a\" twice")
  expect_error(run(diag(2)), "named list")
  expect_error(run(list(1, 2), chains = 3), "a list of 3")
  expect_error(run(list(1, 1:2)), "`init[[2]]` must have", fixed = TRUE)
  expect_error(run(list(c(a = 1), c(b = 1))), "`init[[2]]` must have", fixed = TRUE)
  expect_error(run(c(a = 1), lower = 2, upper = 0), "above `upper` \\(0\\) for `a`")
  expect_error(run(c(a = 1), lower = c(b = 0)), "\"b\"", class = "buffon_unknown_name")
  expect_error(run(1:2, upper = 1:3), "`upper` must be of length 1 or 2")
  expect_error(run(c(a = 1), lower = NA), "`lower`")
  expect_error(run(c(a = -1), lower = 0), "-1\\) has `a` outside", class = "buffon_bad_start")
  expect_error(run(c(a = 0), lower = 0), "on one of its bounds", class = "buffon_bad_start")
})
