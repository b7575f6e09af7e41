# Diagnostics against posterior and mcmcse, and finite chains against markovchain.

source("inst/bench/harness.R")
stopifnot(has_peer("posterior"))

ar1_draws <- function(n, chains, variables, rho) {
  noise <- matrix(rnorm(n * chains * variables), n)
  array(stats::filter(noise, rho, "recursive"), c(n, chains, variables))
}

# posterior's default summary has the mad where ours has the standard error, a fourth ESS.
for (rho in c(0, 0.9)) {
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
  job <- sprintf("`chain_summary()` of 10,000 x 4 x 100 draws, autocorrelation %s", rho)
  report(job, times, "posterior")
}

draws <- ar1_draws(1e5, 1, 20, 0.5)
one_chain <- draws[, 1, ]
for (method in c("batch", "overlapping")[has_peer("mcmcse")]) {
  times <- race(
    list(
      buffon = function() chain_mcse(draws, method, batch_size = 300),
      mcmcse = function() {
        mcmcse::mcse.mat(
          one_chain, 300, method = c(batch = "bm", overlapping = "obm")[[method]], r = 1
        )[, "se"]
      }
    ),
    function(se, name) stopifnot(abs(se * sqrt(1e5) / 2 - 1) < 0.2)
  )
  report(sprintf("`chain_mcse(method = \"%s\")` of 1e5 x 20 draws", method), times, "mcmcse")
}

# A random walk never mixes, so Geyer's sequence runs over a fixed fraction of all the lags.
for (n in c(1e3, 1e6)) {
  draws <- ar1_draws(n, 4, 1e6 / n, 1)
  times <- race(
    list(buffon = function() chain_summary(draws)),
    function(result, name) stopifnot(result$ess_bulk < 100),
    rounds = 3
  )
  report_time(sprintf("`chain_summary()` of random walks of %.0e steps, a draw", n), times / 4e6)
}

steps <- 1e6
for (size in c(3, 50)[has_peer("markovchain")]) {
  states <- paste0("s", seq_len(size))
  P <- prop.table(matrix(rexp(size^2), size, dimnames = list(states, states)), 1)
  peer_chain <- methods::new("markovchain", transitionMatrix = P)
  first <- markov_stationary(P)[1, 1]
  times <- race(
    list(
      buffon = function() markov_simulate(P, steps, "s1"),
      markovchain = function() markovchain::rmarkovchain(steps, peer_chain, t0 = "s1")
    ),
    function(path, name) stopifnot(abs(mean(path == "s1") - first) < 5 * chain_mcse(path == "s1")),
    rounds = 3
  )
  report(sprintf("`markov_simulate()`, 1e6 steps on %d states", size), times, "markovchain")
}
publish("diagnostics")
