# The default sampler against rstan, and on six reference posteriors: Rscript inst/bench/nuts.R
# BUFFON_POSTERIORDB must name the folder of their data.

source("inst/bench/harness.R")
source("inst/bench/mcmc-targets.R")
source("inst/bench/stan-models.R")
source("tests/testthat/helper-posteriordb.R")

# Seconds for each effective draw of the worst parameter: one thread, 4 chains, with warm-up and
# with buffon's translation, but without Stan's compilation.
# nolint start: object_usage_linter. The files above define these functions.
race_stan <- function(name, data, n, ours, check, rounds = 5) {
  model <- compiled_stan_model(name)
  stan <- function() {
    suppressWarnings(rstan::sampling(model, data, iter = 1000 + n, warmup = 1000, refresh = 0))
  }
  sizes <- list()
  check_and_measure <- function(fit, who) {
    draws <- as.array(fit)
    draws <- draws[, , dimnames(draws)[[3]] != "lp__"]
    check(draws, who)
    sizes[[who]] <<- c(sizes[[who]], min(chain_ess(draws)))
  }
  times <- race(list(buffon = function() ours(n), rstan = stan), check_and_measure, rounds)
  sizes <- do.call(cbind, sizes)[-1, ]
  report(paste(name, "for each effective draw"), times / sizes, "buffon", "rstan")
  print(rbind(seconds = apply(times, 2, median), ess_per_second = apply(sizes / times, 2, median)))
}
# nolint end

logistic <- logistic_problem()
race_stan(
  "logistic", list(n = 10000, x = cbind(logistic$x), y = logistic$y), 1000,
  function(n) mcmc_sample(logistic$target, c(0, 0), n = n, threads = 1),
  means_check(logistic$mean),
  rounds = 3
)

schools <- posteriordb_model("eight_schools")
race_stan(
  "eight_schools", schools$data, 10000,
  function(n) mcmc_sample(schools$vectors, schools$init, lower = schools$lower, n = n, threads = 1),
  function(draws, who) {
    known <- schools$reference[9:10, ]
    errors <- (apply(draws[, , 9:10], 3, mean) - known$mean) / known$mcse_mean
    if (any(abs(errors) > 5)) stop("Wrong means from ", who, call. = FALSE)
  }
)

# The worst of ten runs of 4 x 2,500 draws.
for (name in POSTERIORDB_NAMES) {
  model <- posteriordb_model(name)
  set.seed(1)
  seconds <- system.time(runs <- replicate(10, posteriordb_errors(model, name, threads = 1)))[[3]]
  cat(sprintf(
    "| %s | %.2f | %.1f%% | %.4f | %.0f | %.1f | %.2f s |\n", name, max(runs["z", ]),
    100 * max(runs["sd", ]), max(runs["rhat", ]), min(runs["ess", ]), mean(runs["divergences", ]),
    seconds / 10
  ))
}
