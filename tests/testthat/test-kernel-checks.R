log_gamma6 <- function(x) 5 * log(x) - x
log_normal <- function(x) -sum(x^2) / 2
log_poisson <- function(k) dpois(k, 2, log = TRUE)
scaled <- function(x) rlnorm(1, log(x), 1)

# The checks of a model, which come before its run and do not depend on the seed.
model_record <- function(kernel, target = log_gamma6, init = 1, lower = 0, engine = "auto") {
  model <- new_model(target, list(init = init), kernel, lower, Inf, NULL, TRUE)
  collect_checks(suppressMessages(prepare_sampler(c(model, list(data = list())), engine, 1000)))
}

expect_fault <- function(check, pattern, ...) {
  checks <- model_record(...)
  expect_identical(checks$check[checks$severity == "warning"], check)
  expect_match(checks$message[1], pattern)
}

expect_no_fault <- function(...) expect_identical(model_record(...)$message, character())

test_that("a density that is not the proposal's is found, with its likely cause", {
  expect_wrong <- function(pattern, ...) expect_fault("proposal_density", pattern, kernel_mh(...))
  expect_wrong("swapped", scaled, function(old, new) dlnorm(new, log(old), log = TRUE))
  expect_wrong("plain density", scaled, function(to, from) dlnorm(to, log(from)))
  expect_wrong("same family", scaled, function(to, from) dlnorm(to, from, log = TRUE))
  expect_wrong("not symmetric", function(x) x * exp(rnorm(1, 0, 0.2)))
  expect_wrong("not symmetric", function(x) x + runif(1, -1, 1.5))
  expect_fault("proposal_density", "not symmetric", kernel_mh(scaled), engine = "r")
  wide <- kernel_independence(function() rnorm(1, 0, 2), function(x) dnorm(x, 0, 4, log = TRUE))
  expect_fault("proposal_density", "same family", wide, log_normal, lower = -Inf)
})

test_that("a walk that is clamped, redrawn or reflected unevenly at a bound is found", {
  redrawn <- function(x) {
    repeat {
      y <- x + rnorm(1)
      if (y > 0) break
    }
    y
  }
  expect_wrong <- function(pattern, f, target) {
    expect_fault("proposal_density", pattern, kernel_mh(f), target)
  }
  expect_wrong("exactly on \\(x = 0\\)", function(x) max(0, x + rnorm(1)), function(x) -x)
  expect_wrong("not symmetric", redrawn, function(x) -x)
  expect_wrong("not symmetric", function(k) abs(k + sample(c(-1, 1), 1)), log_poisson)
})

test_that("a proposal is tested in its block, inside other kernels", {
  inner <- kernel_mixture(kernel_rw(), kernel_mh(function(b) b * exp(rnorm(1))), block = "b")
  kernel <- kernel_cycle(a = kernel_slice(), inner)
  expect_fault("proposal_density", "not symmetric", kernel, log_gamma_pair, c(a = 1, b = 1))
})

test_that("right Hastings ratios pass, whatever the states", {
  expect_no_fault(kernel_mh(scaled, function(to, from) -log(to)))
  expect_no_fault(kernel_mh(function(x) x + rnorm(1), function(to, from) dnorm(to, from)))
  expect_no_fault(kernel_mh(function(x) abs(x + rnorm(1))), function(x) -x)
  expect_no_fault(kernel_mh(function(x) round(x + rnorm(1), 1)))
  expect_no_fault(kernel_mh(function(k) max(0, k + sample(c(-1, 1), 1))), log_poisson)
  expect_no_fault(kernel_mh(function(x) (x + rnorm(1, 0, 2)) %% (2 * pi)), function(x) 2 * cos(x))
  expect_no_fault(kernel_mh(function(x) sort(x + rnorm(2))), log_normal, 0:1, -Inf)
  swap <- function(p) {
    i <- sample(5, 2)
    replace(p, i, p[rev(i)])
  }
  expect_no_fault(kernel_mh(swap), function(p) sum(p * 1:5) / 10, 1:5)
  normalised <- function(x, power) x / sum(x^power)^(1 / power)
  on_sphere <- kernel_mh(function(p) normalised(p + rnorm(3), 2))
  expect_no_fault(on_sphere, function(p) 2 * p[1], c(1, 0, 0), -Inf)
  on_simplex <- function(p) normalised(rgamma(3, 30 * p), 1)
  log_q <- function(to, from) sum((30 * from - 1) * log(to) - lgamma(30 * from))
  log_dirichlet <- function(p) 4 * sum(log(p))
  expect_no_fault(kernel_mh(on_simplex, log_q), log_dirichlet, rep(1, 3) / 3)
  expect_true(has_warning(model_record(kernel_mh(on_simplex), log_dirichlet, rep(1, 3) / 3)))
})

test_that("an independence proposal must reach the target, unless another kernel does", {
  expect_short <- function(pattern, kernel, target = log_normal, init = 0.5) {
    expect_fault("uncovered", pattern, kernel, target, init, -Inf)
  }
  positive <- kernel_independence(mc_dist("exp"))
  expect_short("never draws near \\(x = -", positive)
  expect_short("never draws", kernel_independence(function() rexp(1), function(x) -x))
  expect_short("never draws", kernel_mh(function(x) runif(1)))
  expect_short("never draws", kernel_mh(function(k) sample(0:3, 1)), log_poisson, 1)
  expect_short("heavier tails", kernel_independence(mc_dist("norm")), \(x) dt(x, 3, log = TRUE))
  expect_short("b = -", kernel_cycle(a = kernel_rw(), b = positive), init = c(a = 1, b = 1))
  expect_no_fault(kernel_mixture(positive, kernel_rw()), log_normal, lower = -Inf)
  expect_no_fault(positive, log_normal)
  expect_no_fault(kernel_independence(function() rnorm(1), log_normal), log_normal, lower = -Inf)
})

test_that("the warning is in the fit, and survives continuing", {
  set.seed(1)
  run <- function(...) mcmc_sample(log_gamma6, 1, lower = 0, kernel = kernel_mh(scaled, ...))
  fit <- expect_check(run(), "proposal_density")
  expect_check(mcmc_continue(fit), "proposal_density")
  fit <- expect_trusted(run(function(to, from) dlnorm(to, log(from), log = TRUE)))
  expect_within_se(mean(fit$draws), 6, chain_mcse(fit))
})

test_that("the checks leave R's generator alone, and a proposal that has a memory", {
  set.seed(1)
  seed <- .Random.seed
  model_record(kernel_mh(scaled), engine = "r")
  expect_identical(.Random.seed, seed)
  calls <- 0
  model_record(kernel_mh(function(x) x + rnorm(1, 0, calls <<- calls + 1)), engine = "r")
  expect_identical(calls, 1)
})
