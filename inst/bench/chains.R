# Diagnostics against posterior, and finite chains against markovchain, on one thread.

source("inst/bench/harness.R")
options(buffon.threads = 1)
set.seed(1)

ar1_draws <- function(n, chains, variables, rho) {
  noise <- matrix(rnorm(n * chains * variables), n)
  array(stats::filter(noise, rho, "recursive"), c(n, chains, variables))
}

# posterior's default summary has the mad where ours has the standard error, a fourth ESS.
for (rho in c(0, 0.9, 0.9999)) {
  draws <- ar1_draws(10000, 4, 100, rho)
  peer_draws <- posterior::as_draws_array(draws)
  shared <- c("mean", "sd", "q5", "median", "q95", "ess_bulk", "ess_tail", "rhat")
  expected <- unlist(chain_summary(draws)[shared])
  times <- race(
    list(
      buffon = function() chain_summary(draws),
      posterior = function() posterior::summarise_draws(peer_draws)
    ),
    function(result, name) {
      stopifnot(abs(unlist(lapply(result[shared], as.double)) / expected - 1) < 1e-8)
    },
    rounds = 3
  )
  report(sprintf("summary of 10,000 x 4 x 100, rho %s", rho), times, "buffon", "posterior")
}

# A random walk never mixes, so Geyer's sequence runs over a fixed share of all the lags.
for (n in 10^(3:6)) {
  draws <- ar1_draws(n, 4, 1e6 / n, 1)
  times <- race(
    list(buffon = function() chain_summary(draws)),
    function(result, name) stopifnot(result$ess_bulk < 100),
    rounds = 3
  )
  cat(sprintf("| random walks, %.0f x 4 | %.0f ns a draw |\n", n, median(times) / 4e6 * 1e9))
}

invisible(loadNamespace("markovchain"))
steps <- 1e6
for (size in c(3, 50)) {
  states <- paste0("s", seq_len(size))
  P <- prop.table(matrix(rexp(size^2), size, dimnames = list(states, states)), 1)
  peer_chain <- methods::new("markovchain", transitionMatrix = P)
  law <- markov_stationary(P)[1, 1]
  times <- race(
    list(
      buffon = function() markov_simulate(P, steps, "s1"),
      markovchain = function() markovchain::rmarkovchain(steps, peer_chain, t0 = "s1")
    ),
    function(path, name) stopifnot(abs(mean(path == "s1") - law) < 5 * chain_mcse(path == "s1")),
    rounds = 3
  )
  report(sprintf("1e6 steps on %d states", size), times, "buffon", "markovchain")
}
