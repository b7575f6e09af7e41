# Makes requests that are too large, each in a process with 1.5 GB of address space:
# Rscript tools/limits.R. It needs `ulimit -v`, and so Linux.
#
# One past a limit must be refused by name within a second. One within the limits must end in an R
# error about memory or threads, or succeed. Either way, the next call must work.

source("tests/testthat/helper-limits.R")

within_limits <- alist(
  mc_draw(mc_dist("gamma", 2), 2e9),
  draw_inverse(qexp, n = 2e9),
  draw_ars(function(x) -x^2, n = 2e9),
  draw_rejection(function(x) -x^2, mc_dist("norm"), n = 2e9),
  draw_conditional(list(mc_dist("norm")), n = 2e9),
  draw_sir(function(x) -x^2, mc_dist("norm"), n = 1e8),
  qmc_halton(1e9, 2),
  mc_integrate(sin, 0, 1, n = 1e9, keep = TRUE),
  mc_integrate(function(x) sum(x), numeric(1e6), 1, n = 1e3),
  mc_integrate(function(x) sum(sin(x * seq_len(2e7))), 0, 1, n = 10),
  mc_integrate(sin, 0, 1, n = 1e8, threads = 1000),
  mc_gradient(function(x) sum(outer(x, x)), numeric(1e4), engine = "native"),
  mcmc_sample(function(x) -x^2, 0, n = 2e8),
  mcmc_sample(function(x) -sum(x^2), numeric(100), n = 1, chains = 1e6),
  mcmc_sample(function(x) -sum(x^2), numeric(2e4), kernel = kernel_rw(cov = "hessian")),
  chain_summary(runif(6e7)),
  chain_acf(runif(6e7)),
  mc_bootstrap(1:9, mean, n = 2e9),
  markov_simulate(diag(2), 5e8, 1),
  markov_stationary(markov_metropolis(1:5000)[, 5000:1] %x% diag(2)),
  rng_next(rng_mt(), 2e9),
  rng_test(rng_mt(), 1e8),
  sim_ar1(1e9, 0.5),
  sim_sde(0, 1, 0, paths = 2e9, end_only = TRUE),
  sim_ising(c(4, 4), 1, n = 1e9),
  sim_credit_loss(1, 0.1, n = 1e8, method = "importance"),
  buf(2e9, 1, 1), rejsim(2e9), impsamp(2e9), SMC(2e9, 0.1, 0), rwmh(2e9, 0, 1),
  bvnsim(1e9, 1:2, 1:2, 0)
)
requests <- c(PAST_LIMITS, within_limits)

try_request <- function(i) {
  library(buffon)
  options(buffon.threads = 2)
  time <- system.time(error <- tryCatch(is.null(eval(requests[[i]])), error = identity))
  seconds <- sum(time[1:2])
  said <- if (isFALSE(error)) "done" else conditionMessage(error)
  is_right <- if (i <= length(PAST_LIMITS)) {
    inherits(error, "buffon_error") && grepl(names(requests)[i], said) && seconds < 1
  } else {
    grepl("^done$|memory|allocate|thread", said)
  }
  cat(sprintf("%5.2f s  %s\n", seconds, substr(sub("\n.*", "", said), 1, 90)))
  rm(error)
  gc()
  is_right && mc_integrate(function(x) 1, 0, 2)$estimate == 2
}

chosen <- as.integer(commandArgs(trailingOnly = TRUE))
if (length(chosen) == 1) quit(status = as.integer(!try_request(chosen)))

source("tools/setup.R")
install_buffon()
failed <- Filter(function(i) {
  cat(deparse1(requests[[i]]), "\n  ")
  rscript <- shQuote(file.path(R.home("bin"), "Rscript"))
  system(sprintf("ulimit -v 1500000; ulimit -t 60; %s tools/limits.R %d", rscript, i)) != 0
}, seq_along(requests))
cat(length(requests) - length(failed), "passed,", length(failed), "failed\n")
writeLines(vapply(requests[failed], deparse1, ""))
quit(status = as.integer(length(failed) > 0))
