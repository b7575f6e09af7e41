# The random walk against mcmc::metrop, and Gibbs against a loop in R: Rscript inst/bench/mcmc.R
# Every time includes the translation.

source("inst/bench/harness.R")
source("inst/bench/mcmc-targets.R")

walk_contenders <- function(problem, n) {
  ours <- function(engine) {
    function() {
      mcmc_sample(
        problem$target, problem$start,
        n = n, chains = 1, warmup = 0, kernel = kernel_rw(cov = tcrossprod(problem$scale)),
        engine = engine, threads = 1
      )$draws
    }
  }
  metrop <- function() {
    draws <- mcmc::metrop(problem$target, problem$start, n, scale = drop(problem$scale))$batch
    `dim<-`(draws, c(n, 1, length(problem$start)))
  }
  list(native = ours("native"), callback = ours("r"), metrop = metrop)
}

# nolint start: object_usage_linter. The files above define these functions.
race_walks <- function(job, problem, n) {
  times <- race(walk_contenders(problem, n), means_check(problem$mean))
  report(job, times, "native", "metrop")
  report(job, times, "callback", "metrop")
}
# nolint end

logistic <- logistic_problem()
race_walks("logistic, 10,000 steps", logistic, 1e4)

walks <- walk_contenders(logistic, 1e4)
on_path <- function(path) function() withr::with_envvar(c(BUFFON_SIMD = path), walks$native())
paths <- stats::setNames(nm = buffon:::cpp_simd_paths())
times <- race(c(lapply(paths, on_path), metrop = walks$metrop), means_check(logistic$mean), 7)
for (path in paths) report("logistic, by SIMD path", times, path, "metrop")

bimodal <- list(
  target = function(x) log(0.3 * exp(-0.2 * x^2) + 0.7 * exp(-0.2 * (x - 10)^2)),
  start = 5, scale = matrix(10), mean = 7
)
race_walks("two modes, 1e6 steps", bimodal, 1e6)

on_threads <- function(threads) {
  function() {
    mcmc_sample(
      logistic$target, logistic$start,
      n = 1e4, warmup = 0, kernel = kernel_rw(cov = tcrossprod(logistic$scale)), threads = threads
    )$draws
  }
}
times <- race(list(two = on_threads(2), one = on_threads(1)), means_check(logistic$mean), 15)
report("logistic, 4 chains, by threads", times, "two", "one")

# A normal sample with mu ~ N(0, 10^2) and variance v ~ inverse Gamma(2, 2).
set.seed(1)
y <- rnorm(100, 3, 2)
size <- length(y)
total <- sum(y)
sweeps <- 2e5
conditionals <- kernel_gibbs(
  mu = function(v) rnorm(1, total / (v / 100 + size), sqrt(v / (v / 100 + size))),
  v = function(mu) 1 / rgamma(1, 2 + size / 2, 2 + sum((y - mu)^2) / 2)
)
gibbs <- function(target) {
  function() {
    mcmc_sample(
      target, c(mu = 0, v = 1),
      n = sweeps, chains = 1, warmup = 0, kernel = conditionals, engine = "native", threads = 1
    )$draws
  }
}
log_posterior <- function(mu, v) {
  sum(dnorm(y, mu, sqrt(v), log = TRUE)) - mu^2 / 200 - 3 * log(v) - 2 / v
}
loop <- function() {
  draws <- matrix(0, sweeps, 2)
  v <- 1
  for (i in seq_len(sweeps)) {
    mu <- rnorm(1, total / (v / 100 + size), sqrt(v / (v / 100 + size)))
    v <- 1 / rgamma(1, 2 + size / 2, 2 + sum((y - mu)^2) / 2)
    draws[i, 1] <- mu
    draws[i, 2] <- v
  }
  `dim<-`(draws, c(sweeps, 1, 2))
}
grid <- seq(0, 6, by = 0.001)
rates <- 2 + colSums(outer(y, grid, "-")^2) / 2
weights <- prop.table(dnorm(grid, 0, 10) * (rates / min(rates))^-(2 + size / 2))
times <- race(
  list(gibbs = gibbs(NULL), with_target = gibbs(log_posterior), loop = loop),
  means_check(c(sum(weights * grid), sum(weights * rates) / (1 + size / 2)))
)
report("Gibbs, 2e5 sweeps", times, "gibbs", "loop")
report("Gibbs, 2e5 sweeps", times, "with_target", "loop")
