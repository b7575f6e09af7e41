# How time and memory grow with the size of a job: Rscript inst/bench/growth.R [pattern of jobs]
# Each job runs on one thread in a process of its own, at a usual size and at ten times that.
# Linux only, for its count of peak memory. It fails if a job grows much faster than its size.

library(buffon)
options(buffon.threads = 1)

logistic <- function(rows) {
  x <- rnorm(rows)
  y <- rbinom(rows, 1, plogis(1 + x))
  function(b) sum(y * (b[1] + b[2] * x) - log1p(exp(b[1] + b[2] * x)))
}
normal <- function(x) -sum(x^2) / 2
leapfrogs <- kernel_hmc(0.01, 10)
grows <- function(usual, code) list(usual = usual, code = substitute(code))

jobs <- list(
  "rows: random walk" = grows(1e4, mcmc_sample(logistic(k), c(1, 1), kernel = kernel_rw())),
  "rows: NUTS" = grows(1e4, mcmc_sample(logistic(k), c(1, 1), chains = 1, n = 200, warmup = 200)),
  "rows: mc_gradient" = grows(1e5, mc_gradient(logistic(k), c(1, 1))),
  "rows: mc_bootstrap" = grows(1e4, mc_bootstrap(rnorm(k), median, n = 500)),
  "rows: sim_credit_loss" = grows(1000, sim_credit_loss(rep(1, k), 0.01, 0.5)),
  "rows: markov_fit" = grows(1e6, markov_fit(sample(5, k, TRUE))),
  "draws: mc_integrate" = grows(1e7, mc_integrate(function(x) sin(x), 0, 1, n = k)),
  "draws: Sobol" = grows(2^21, mc_integrate(normal, c(0, 0), 1, n = k, method = "sobol")),
  "draws: mc_importance" = grows(2e6, mc_importance(sin, normal, mc_dist("t", 4), n = k)),
  "draws: mc_draw" = grows(2e6, mc_draw(mc_dist("gamma", 3), k)),
  "draws: draw_rejection" = grows(1e6, draw_rejection(normal, mc_dist("cauchy"), n = k)),
  "draws: draw_sir" = grows(5e4, draw_sir(normal, mc_dist("cauchy"), n = k)),
  "draws: mcmc_sample" = grows(1e4, mcmc_sample(normal, numeric(5), n = k)),
  "draws: chain_summary" = grows(1e5, chain_summary(array(rnorm(4 * k), c(k, 4, 1)))),
  "draws: mc_bootstrap" = grows(1e5, mc_bootstrap(precip, mean, n = k)),
  "draws: mc_study" = grows(2000, mc_study(function() rnorm(1), n = k)),
  "draws: sim_sde" = grows(1e4, sim_sde(function(x) -x, 1, 0, paths = k)),
  "chains: mcmc_sample" = grows(100, mcmc_sample(normal, 0, chains = k, n = 100, warmup = 100)),
  "dimensions: mc_integrate" = grows(100, mc_integrate(normal, numeric(k), 1)),
  "dimensions: mc_expect" = grows(100, mc_expect(normal, mc_dist("norm", numeric(k)))),
  "dimensions: mc_gradient" = grows(1e5, mc_gradient(normal, rnorm(k))),
  "dimensions: random walk" = grows(200, mcmc_sample(normal, numeric(k), kernel = kernel_rw())),
  "dimensions: HMC" = grows(200, mcmc_sample(normal, numeric(k), kernel = leapfrogs)),
  "dimensions: NUTS" = grows(300, mcmc_sample(normal, numeric(k), chains = 1)),
  "dimensions: chain_summary" = grows(100, chain_summary(array(rnorm(4000 * k), c(1000, 4, k)))),
  "dimensions: mcmc_expect" = grows(200, {
    mcmc_expect(mcmc_sample(normal, numeric(k), n = 100, warmup = 0, kernel = leapfrogs), identity)
  }),
  "dimensions: qmc_sobol" = grows(100, qmc_sobol(2^14, k)),
  "dimensions: sim_sde" = grows(100, sim_sde(function(x) -x, 1, numeric(k), paths = 100)),
  "dimensions: sim_ising" = grows(64, sim_ising(c(64, k), 0.3))
)

megabytes <- function(field) {
  as.double(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE))) / 1024
}

# Seconds of processor time, and the rise of peak memory.
measure <- function(job, k) {
  parallel::mccollect(parallel::mcparallel({
    set.seed(1)
    before <- megabytes("VmHWM")
    seconds <- sum(system.time(suppressWarnings(eval(job$code, list(k = k))))[1:2])
    c(seconds, megabytes("VmHWM") - before)
  }))[[1]]
}

invisible(mcmc_sample(normal, 0, n = 10)) # loads the code that every job would otherwise pay for
jobs <- jobs[grep(c(commandArgs(trailingOnly = TRUE), "")[1], names(jobs))]
growth <- do.call(rbind, lapply(jobs, function(job) {
  usual <- measure(job, job$usual)
  tenfold <- measure(job, 10 * job$usual)
  data.frame(
    usual = job$usual, seconds = usual[1], tenfold = tenfold[1], time_ratio = tenfold[1] / usual[1],
    megabytes = usual[2], tenfold_megabytes = tenfold[2], memory_ratio = tenfold[2] / usual[2]
  )
}))
print(format(growth, digits = 2), width = 150)

# Linear growth gives 10, and quadratic 100. Caches, sorting and longer trajectories add a little.
is_steep <- pmax(growth$time_ratio, growth$memory_ratio) > sqrt(10 * 100)
quit(status = as.integer(any(is_steep)))
