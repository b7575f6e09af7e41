# How the cost changes with threads, rows and parameters, and what a block update skips.

source("inst/bench/harness.R")
source("inst/bench/targets.R")

# Both runs start from one seed, and must give the same digits.
race_threads <- function(job, run) {
  on_threads <- function(threads) function() withr::with_seed(1, run(threads))
  expected <- on_threads(1)()
  times <- race(
    list(buffon = on_threads(2), "one thread" = on_threads(1)),
    function(result, name) stopifnot(identical(result, expected)), 9
  )
  report(paste0(job, ", two threads"), times, "one thread")
}

regression <- function(rows, columns) {
  design <- matrix(rnorm(rows * columns), rows)
  y <- rbinom(rows, 1, 0.5)
  function(b) {
    eta <- design %*% b
    sum(y * eta - log1p(exp(eta)))
  }
}

walk <- function(target, init, kernel, n, chains = 1, ...) {
  mcmc_sample(target, init, n = n, chains = chains, warmup = 0, kernel = kernel, ...)$draws
}

logistic <- logistic_problem()
race_threads("g-logistic, 4 chains of 25,000", function(threads) {
  kernel <- kernel_rw(cov = tcrossprod(logistic$scale))
  walk(logistic$target, logistic$start, kernel, 25000, 4, threads = threads)
})
race_threads("n-oscillating, 2e8 points", function(threads) {
  f <- function(x) x * sin(1 / cos(log(x + 1)))^2
  mc_integrate(f, 0, 2 * pi, n = 2e8, threads = threads)$estimate
})
long <- regression(1e5, 5)
race_threads("one chain on 1e5 x 5 data", function(threads) {
  walk(long, rep(0, 5), kernel_rw(0.005), 5000, threads = threads)
})

# The engine's time for each element at a large size, beside that at a usual one.
race_sizes <- function(job, make, sizes, work, kinds = c("value", "gradient")) {
  cases <- lapply(sizes, make)
  for (what in kinds) {
    evaluating <- function(case, size) {
      fn <- internal$user_function(case$f, case$point, engine = "native")
      expected <- case$f(case$point)
      points <- matrix(case$point, length(case$point), work / size)
      function() {
        found <- if (what == "value") {
          internal$cpp_evaluate(fn, points)
        } else {
          internal$cpp_gradient(fn, points)$value
        }
        found[1] / expected
      }
    }
    contenders <- stats::setNames(Map(evaluating, cases, sizes), names(sizes))
    times <- race(contenders, function(ratio, name) stopifnot(abs(ratio - 1) < 1e-12), 7) / work
    report(paste0(job, ": ", what), times, names(sizes)[2])
  }
}

rows <- c(buffon = 1e6, "1e4 rows" = 1e4)
race_sizes("a row of g-logistic at 1e6 rows", function(size) {
  x <- rnorm(size, 5, 7)
  y <- rbinom(size, 1, plogis(4.2 + 2.1 * x))
  list(f = `environment<-`(logistic$target, environment()), point = c(4, 2))
}, rows, 2e8)
race_sizes("a row of 5 columns at 1e6 rows", function(size) {
  list(f = regression(size, 5), point = rep(0.1, 5))
}, rows, 2e8)

race_sizes("the same data, only read and added up", function(size) {
  numbers <- rnorm(6 * size, 1)
  list(f = function(b) sum(b * numbers), point = 0.1)
}, rows, 2e8, "value")

grouped <- function(size) {
  group <- sample(size, 5 * size, replace = TRUE)
  y <- rnorm(5 * size)
  f <- function(p) sum(dnorm(y, p[group], log = TRUE)) + sum(dnorm(p, log = TRUE))
  list(f = f, point = rep(0.1, size))
}
parameters <- c(buffon = 1000, "100 parameters" = 100)
race_sizes("a parameter of 1,000 group means", grouped, parameters, 4e6)
leaping <- function(size) {
  case <- grouped(size)
  function() walk(case$f, case$point, kernel_hmc(0.05, steps = 20), 5e5 / size)
}
times <- race(lapply(parameters, leaping), function(draws, name) stopifnot(sd(draws[, 1, 1]) > 0.1))
report("the same in a leapfrog step", times / 1e7, "100 parameters")

# Six samples with a rate each. A whole update has to evaluate all six.
samples <- matrix(rexp(6 * 5000), ncol = 6)
rates <- function(p) {
  term <- function(j) sum(dweibull(samples[, j], 1, exp(p[j]), log = TRUE))
  term(1) + term(2) + term(3) + term(4) + term(5) + term(6)
}
times <- race(
  list(
    buffon = function() walk(rates, rep(0, 6), kernel_componentwise(0.03), 2000),
    "a whole update" = function() walk(rates, rep(0, 6), kernel_rw(0.012), 12000)
  ),
  means_check(log(colSums(samples)) - digamma(5000))
)
report("updating one of six separate terms", times / 12000, "a whole update")
publish("scaling")
