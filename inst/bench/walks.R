# Random walks and Gibbs sampling, beside mcmc, MCMCpack, nimble and hand-fused C++.

source("inst/bench/harness.R")
source("inst/bench/targets.R")
limits <- load_limits()

# All take the same steps from the same start, with no warm-up.
walk_contenders <- function(problem, n) {
  cov <- tcrossprod(problem$scale)
  ours <- function(engine = "native") {
    mcmc_sample(
      problem$target, problem$start,
      n = n, chains = 1, warmup = 0, kernel = kernel_rw(cov = cov), engine = engine
    )$draws
  }
  list(
    buffon = ours, callback = function() ours("r"),
    "mcmc::metrop" = if (has_peer("mcmc")) {
      function() mcmc::metrop(problem$target, problem$start, n, scale = drop(problem$scale))$batch
    },
    MCMCmetrop1R = if (has_peer("MCMCpack")) {
      function() {
        utils::capture.output(
          draws <- MCMCpack::MCMCmetrop1R(problem$target, problem$start, 0, n, V = cov)
        )
        draws
      }
    }
  )
}

# Compiling takes most of a minute, and is left out of the time.
nimble_walk <- function(problem, n) {
  suppressPackageStartupMessages(library("nimble"))
  nimble::nimbleOptions(verbose = FALSE, MCMCprogressBar = FALSE)
  code <- str2lang("{
    for (j in 1:2) b[j] ~ dnorm(0, sd = 5)
    for (i in 1:10000) y[i] ~ dbern(ilogit(b[1] + b[2] * x[i]))
  }")
  model <- nimble::nimbleModel(code, problem["x"], problem["y"], list(b = problem$start))
  sampler <- nimble::configureMCMC(model, nodes = NULL)
  sampler$addSampler("b", "RW_block", adaptive = FALSE, propCov = tcrossprod(problem$scale))
  compiled <- nimble::compileNimble(model, sampler = nimble::buildMCMC(sampler))$sampler
  function() nimble::runMCMC(compiled, n)
}

logistic <- logistic_problem()
contenders <- walk_contenders(logistic, 1e4)
contenders <- c(contenders, list(
  avx2 = on_path("avx2", contenders$buffon), baseline = on_path("baseline", contenders$buffon),
  "hand-fused C++" = function() {
    limits$logistic_walk(logistic$x, logistic$y, logistic$start, logistic$scale, 1e4)
  }
))
job <- "g-logistic, 10,000 steps"
times <- race(contenders, means_check(logistic$mean))
report(job, times, c("mcmc::metrop", "MCMCmetrop1R"))
report("the same, held to AVX2", times, "mcmc::metrop", "avx2")
report("the same, held to 128 bits", times, "mcmc::metrop", "baseline")
report("the same, with `engine = \"r\"`", times, "mcmc::metrop", "callback")
times <- race(contenders[c("buffon", "hand-fused C++")], means_check(logistic$mean), 15)
report(job, times, "hand-fused C++")

bimodal <- list(
  target = function(x) log(0.3 * exp(-0.2 * x^2) + 0.7 * exp(-0.2 * (x - 10)^2)),
  start = 5, scale = matrix(10)
)
times <- race(
  c(walk_contenders(bimodal, 1e6), "hand-fused C++" = function() limits$bimodal_walk(5, 10, 1e6)),
  means_check(7), 7
)
report("g-bimodal, 1e6 steps", times, c("mcmc::metrop", "MCMCmetrop1R"))
report("g-bimodal, 1e6 steps", times, "hand-fused C++")
report("the same, with `engine = \"r\"`", times, "mcmc::metrop", "callback")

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
      n = sweeps, chains = 1, warmup = 0, kernel = conditionals, engine = "native"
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
  draws
}
grid <- seq(0, 6, by = 0.001)
rates <- 2 + colSums(outer(y, grid, "-")^2) / 2
weights <- prop.table(dnorm(grid, 0, 10) * (rates / min(rates))^-(2 + size / 2))
times <- race(
  list(buffon = gibbs(NULL), with_target = gibbs(log_posterior), "a loop in R" = loop),
  means_check(c(sum(weights * grid), sum(weights * rates) / (1 + size / 2)))
)
report("Gibbs for a normal sample of 100, 2e5 sweeps", times, "a loop in R")
report("the same, recording a target", times, "a loop in R", "with_target")

# Last, since a model of 10,000 nodes slows R's garbage collector for everyone.
if (has_peer("nimble")) {
  times <- race(
    list(buffon = contenders$buffon, nimble = nimble_walk(logistic, 1e4)),
    means_check(logistic$mean), 3
  )
  report(job, times, "nimble")
}
publish("walks")
