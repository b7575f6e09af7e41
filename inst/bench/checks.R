# What the checks add to a call, against the last release that lacked most of them.

source("inst/bench/harness.R")

libraries <- c(.libPaths()[1], file.path(build_commit("a640270"), "library"))

SET_UP <- quote({
  set.seed(1)
  y <- rnorm(200)
  normal <- function(mu, s) sum(dnorm(y, mu, s, log = TRUE))
  gamma6 <- function(x) 5 * log(x) - x
  beta32 <- function(x) dbeta(x, 3, 2, log = TRUE)
  hastings <- kernel_mh(\(x) rlnorm(1, log(x)), \(to, from) dlnorm(to, log(from), log = TRUE))
  pair <- function(a, b) -(a^2 - 1.2 * a * b + b^2) / 1.28
  gibbs <- kernel_gibbs(a = \(b) rnorm(1, 0.6 * b, 0.8), b = \(a) rnorm(1, 0.6 * a, 0.8))
  fit <- mcmc_sample(function(x) -x^2 / 2, 0)
  draws <- rnorm(1e4)
  area <- mc_integrate(exp, 0, 1)
  NULL
})

# The two builds take turns on one core, some milliseconds at a time, so noise falls on both alike.
# Each job gets new processes, since earlier work changes how often R collects its garbage.
start_workers <- function() {
  workers <- parallel::makePSOCKcluster(2)
  parallel::clusterApply(workers, libraries, function(library) {
    library("buffon", lib.loc = library)
    if (.Platform$OS.type == "unix") parallel::mcaffinity(1)
    options(buffon.threads = 1)
  })
  parallel::clusterCall(workers, eval, SET_UP, globalenv())
  workers
}

# Repeats a call for some `seconds`. Gives the first answer, and the processor time of a call.
repeat_call <- function(call, answer, seconds) {
  set.seed(1)
  start <- proc.time()
  first <- suppressWarnings(eval(call, globalenv()))
  count <- 1
  while ((proc.time() - start)[["elapsed"]] < seconds) {
    suppressWarnings(eval(call, globalenv()))
    count <- count + 1
  }
  list(time = sum((proc.time() - start)[1:2]) / count, answer = c(eval(answer, list(x = first))))
}

# Both builds start from one seed, so the `answer` must be the same. The first round warms up.
time_call <- function(job, call, answer, seconds = 1, rounds = 5) {
  code <- list(substitute(call), substitute(answer))
  workers <- start_workers()
  on.exit(parallel::stopCluster(workers))
  times <- replicate(rounds + 1, {
    found <- parallel::clusterCall(workers, repeat_call, code[[1]], code[[2]], seconds)
    stopifnot(identical(unname(found[[1]]$answer), unname(found[[2]]$answer)))
    c(found[[1]]$time, found[[2]]$time)
  })[, -1]
  added <- 100 * (times[1, ] / times[2, ] - 1)
  add_row(
    job, format_seconds(median(times[2, ])), format_seconds(median(times[1, ])),
    sprintf("%.0f%% (%.0f to %.0f)", median(added), min(added), max(added))
  )
}

add_row("**Default sizes**", "", "", "")
time_call("An integral", mc_integrate(function(x) exp(-x^2), 0, 1), x$estimate)
time_call("An expectation", mc_expect(function(x) x^2, mc_dist("norm")), x$estimate)
time_call(
  "Importance sampling", mc_importance(identity, gamma6, mc_dist("exp", 0.2), normalise = TRUE),
  x$estimate
)
time_call("Rejection", draw_rejection(beta32, mc_dist("unif"), n = 1e4), x$sample)
time_call("NUTS, one parameter", mcmc_sample(gamma6, 1, lower = 0), x$draws)
time_call(
  "NUTS, a normal sample", mcmc_sample(normal, c(mu = 0, s = 1), lower = c(s = 0)), x$draws
)
time_call(
  "A random walk", mcmc_sample(function(x) -x^2 / 2, 0, kernel = kernel_rw()), x$draws
)
time_call("Metropolis-Hastings", mcmc_sample(gamma6, 1, lower = 0, kernel = hastings), x$draws)
time_call("Gibbs, with a target", mcmc_sample(pair, c(a = 0, b = 0), kernel = gibbs), x$draws)
time_call("An expectation over a fit", mcmc_expect(fit, function(x) x^2), x$estimate)
time_call("The bootstrap of a mean", mc_bootstrap(y, mean), x$se)
time_call("A study", mc_study(function() mean(rnorm(10)), truth = 0), x$summary$bias)
time_call("An SDE, 1,000 paths", sim_sde(function(x) -x, 1, 0, paths = 1000), x$end)
time_call("A quantile of 10,000 draws", mc_quantile(draws, 0.9), x$estimate)
time_call("The delta method", mc_delta(area, log), x$estimate)
time_call("An Ising model", sim_ising(c(16, 16), 0.3), x$energy)
time_call("A translation", mc_translate(gamma6, 1), x(2))
time_call(
  "Draws from a new custom density",
  mc_draw(mc_dist_custom(log_density = beta32, lower = 0, upper = 1), 1e4), x
)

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

publish("checks", c("call", "0.1.0", "now", "added (range)"))
