scale_both <- function(p) p * exp(rnorm(2, 0, 0.7))

expect_biased <- function(kernel) {
  expect_warning(expect_not_invariant(kernel), class = "buffon_proposal_density")
}

test_that("Metropolis-Hastings is invariant with its Hastings term, and not without", {
  log_q <- function(to, from) sum(dnorm(log(to), log(from), 0.7, log = TRUE) - log(to))
  expect_invariant(kernel_mh(scale_both, log_q))
  expect_invariant(kernel_mh(scale_both, function(from, to) log_q(to, from)), engine = "r")
  expect_biased(kernel_mh(scale_both))
  expect_biased(kernel_mh(scale_both, function(x, y) log_q(y, x)))
  expect_invariant(kernel_mh(function(p) p + runif(2, -1, 1)))
})

test_that("the independence sampler is invariant with its density, and not without", {
  draw <- function() rexp(2, c(0.3, 0.8))
  expect_invariant(kernel_independence(draw, function(x) -0.3 * x[["a"]] - 0.8 * x[["b"]]))
  expect_biased(kernel_independence(draw, function(x) 0))
  expect_invariant(kernel_cycle(
    b = kernel_independence(function(n) rexp(n), function(b) -b),
    a = kernel_mh(function(a) a * exp(rnorm(1)), function(to, from) -log(to["a"]))
  ))
})

test_that("a distribution serves as an independence proposal", {
  custom <- mc_dist_custom(function(n) rexp(n, 0.8), function(x) dexp(x, 0.8, log = TRUE))
  kernel <- kernel_cycle(
    a = kernel_independence(mc_dist("gamma", shape = 2, rate = 0.5)),
    b = kernel_independence(custom)
  )
  expect_invariant(kernel)
  for (engine in c("auto", "r")) {
    run <- function(n) {
      set.seed(1)
      sample_briefly(log_gamma_pair, c(a = 1, b = 1), n = n, kernel = kernel, engine = engine)
    }
    expect_identical(continue_briefly(run(50), 50)$draws, run(100)$draws)
  }
  set.seed(1)
  posterior <- function(p) 45 * log(p) + 55 * log(1 - p) + 2 * log(sin(pi * p))
  from_beta <- kernel_independence(mc_dist("beta", shape1 = 46, shape2 = 56))
  fit <- mcmc_sample(posterior, 0.5, n = 10000, kernel = from_beta)
  expect_within_se(mean(fit$draws), 0.453229, chain_mcse(fit))
  expect_error(mcmc_sample(log_gamma_pair, c(1, 1), kernel = from_beta), "its block has 2")
})

test_that("whole numbers stay whole, may start on a bound, and get their probabilities", {
  set.seed(1)
  log_weights <- c(-1400, -1401)
  up_or_down <- kernel_mh(function(k) k + sample(c(-1, 1), 1))
  fit <- mcmc_sample(
    function(k) log_weights[k], 1L,
    lower = 1, upper = 2, n = 4000, kernel = up_or_down
  )
  expect_setequal(fit$draws, 1:2)
  expect_within_se(mean(fit$draws == 1), 0.73106, chain_mcse(fit$draws == 1))
})

test_that("a target that calls set.seed() leaves proposals fresh", {
  target <- function(x) {
    set.seed(1)
    -x^2 / 2
  }
  for (kernel in list(kernel_rw(), kernel_mh(function(x) x + rnorm(1, 0, 2)))) {
    set.seed(2)
    expect_moments(mcmc_sample(target, 0, warmup = 100, kernel = kernel, engine = "r"), 0, 1)
  }
})

test_that("a proposal at odds with its density or its block is an error", {
  run <- function(kernel) mcmc_sample(function(x) -sum(x^2), c(1, 1), kernel = kernel)
  never_negative <- function(x) if (x[1] < 0) -Inf else 0
  expect_error(
    run(kernel_independence(function() rnorm(2), never_negative)),
    "at its own draw\\. This happened at \\(x\\[1\\] = -",
    class = "buffon_bad_draw"
  )
  expect_error(run(kernel_mh(function(x) x + NaN)), "drew NaN", class = "buffon_bad_draw")
  expect_error(run(kernel_mh(function(x) rnorm(3))), "must return 2 numbers")
  expect_error(kernel_independence(function() 1), "`log_density` must be a function")
})
