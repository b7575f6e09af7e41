# What the checks add to a call, against the last release that lacked most of them.

source("inst/bench/harness.R")

libraries <- c(buffon = .libPaths()[1], release = file.path(build_commit("a640270"), "library"))
workers <- lapply(libraries, function(library) {
  worker <- parallel::makePSOCKcluster(1)
  parallel::clusterCall(worker, function(library) {
    library(buffon, lib.loc = library)
    options(buffon.threads = 1)
  }, library)
  parallel::clusterEvalQ(worker, {
    set.seed(1)
    y <- rnorm(200)
    normal <- function(mu, s) sum(dnorm(y, mu, s, log = TRUE))
    gamma6 <- function(x) 5 * log(x) - x
    beta32 <- function(x) dbeta(x, 3, 2, log = TRUE)
    hastings <- kernel_mh(\(x) rlnorm(1, log(x)), \(to, from) dlnorm(to, log(from), log = TRUE))
    pair <- function(a, b) -(a^2 - 1.2 * a * b + b^2) / 1.28
    gibbs <- kernel_gibbs(a = \(b) rnorm(1, 0.6 * b, 0.8), b = \(a) rnorm(1, 0.6 * a, 0.8))
    fit <- mcmc_sample(function(x) -x^2 / 2, 0)
    NULL
  })
  worker
})

# Both builds start from one seed, so the `answer` must be the same.
time_call <- function(job, call, answer, count = 1) {
  run <- function(call, answer, count) {
    set.seed(1)
    for (i in seq_len(count)) result <- suppressWarnings(eval(call, globalenv()))
    as.vector(eval(answer, list(x = result)))
  }
  environment(run) <- globalenv()
  code <- list(substitute(call), substitute(answer))
  contenders <- lapply(workers, function(worker) {
    function() parallel::clusterCall(worker, run, code[[1]], code[[2]], count)[[1]]
  })
  expected <- contenders$release()
  check <- \(result, name) stopifnot(identical(result, expected))
  times <- race(contenders, check, if (count > 1) 21 else 9) / count
  added <- 100 * (times[, "buffon"] / times[, "release"] - 1)
  add_row(
    job, format_seconds(median(times[, "release"])), format_seconds(median(times[, "buffon"])),
    do.call(sprintf, c("%.0f%% (%.0f to %.0f)", as.list(quantile(added, c(0.5, 0.25, 0.75)))))
  )
}

add_row("**Default sizes**", "", "", "")
time_call("An integral", mc_integrate(function(x) exp(-x^2), 0, 1), x$estimate, 10)
time_call("An expectation", mc_expect(function(x) x^2, mc_dist("norm")), x$estimate, 10)
time_call(
  "Importance sampling", mc_importance(identity, gamma6, mc_dist("exp", 0.2), normalise = TRUE),
  x$estimate, 10
)
time_call("Rejection", draw_rejection(beta32, mc_dist("unif"), n = 1e4), x$sample, 10)
time_call("NUTS, one parameter", mcmc_sample(gamma6, 1, lower = 0), x$draws, 10)
time_call(
  "NUTS, a normal sample", mcmc_sample(normal, c(mu = 0, s = 1), lower = c(s = 0)), x$draws, 10
)
time_call(
  "A random walk", mcmc_sample(function(x) -x^2 / 2, 0, kernel = kernel_rw()), x$draws, 10
)
time_call("Metropolis-Hastings", mcmc_sample(gamma6, 1, lower = 0, kernel = hastings), x$draws, 10)
time_call("Gibbs, with a target", mcmc_sample(pair, c(a = 0, b = 0), kernel = gibbs), x$draws, 10)
time_call("An expectation over a fit", mcmc_expect(fit, function(x) x^2), x$estimate, 10)
time_call("The bootstrap of a mean", mc_bootstrap(y, mean), x$se, 10)
time_call("A study", mc_study(function() mean(rnorm(10)), truth = 0), x$summary$bias, 2)
time_call("An SDE, 1,000 paths", sim_sde(function(x) -x, 1, 0, paths = 1000), x$end, 10)

add_row("**About a second**", "", "", "")
time_call("An integral", mc_integrate(function(x) exp(-x^2), 0, 1, n = 2e8), x$estimate)
time_call(
  "Importance sampling",
  mc_importance(identity, gamma6, mc_dist("exp", 0.2), normalise = TRUE, n = 5e7), x$estimate
)
time_call(
  "NUTS, 1,000 parameters", mcmc_sample(function(x) -sum(x^2) / 2, numeric(1000)), x$draws[1, , ]
)
time_call(
  "A random walk, two million draws",
  mcmc_sample(normal, c(mu = 0, s = 1), lower = c(s = 0), kernel = kernel_rw(), n = 5e5),
  x$draws[1, , ]
)
time_call(
  "Metropolis-Hastings in R",
  mcmc_sample(gamma6, 1, lower = 0, kernel = hastings, engine = "r", n = 2e4), x$draws[1, , ]
)
time_call("The bootstrap of `lm()`", mc_bootstrap(cars, \(d) coef(lm(dist ~ speed, d))), x$se)
time_call("A study", mc_study(function() t.test(rnorm(10))$p.value, n = 8000), x$summary$mean)
time_call(
  "An SDE", sim_sde(function(x) -x, 1, 0, paths = 3e5, steps = 1000, end_only = TRUE), x$end[1:9]
)

for (worker in workers) parallel::stopCluster(worker)
publish("checks", c("call", "0.1.0", "now", "added (quartiles)"))
