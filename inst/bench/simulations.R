# The bootstrap, Ising sweeps and the Euler scheme beside their peers, on one thread.

source("inst/bench/harness.R")
stopifnot(has_peer("boot"))

x <- rnorm(1000)
reference <- mc_bootstrap(x, median, n = 1e5)$se
times <- race(list(
  buffon = function() mc_bootstrap(x, median, n = 1e4, engine = "native")$se,
  boot = function() sd(boot::boot(x, function(x, i) median(x[i]), 1e4)$t)
), function(se, name) stopifnot(abs(se / reference - 1) < 0.05))
report("Bootstrap of a median, 1,000 values, 10,000 replicates", times, "boot")

# Gibbs updates of one colour at a time, with the neighbours and the chances worked out beforehand.
checkerboard <- function(side, beta, sweeps) {
  sites <- matrix(seq_len(side^2), side)
  ahead <- c(2:side, 1)
  behind <- c(side, 2:side - 1)
  around <- list(sites[ahead, ], sites[behind, ], sites[, ahead], sites[, behind])
  colours <- lapply(split(sites, (row(sites) + col(sites)) %% 2), function(own) {
    c(list(own), lapply(around, `[`, own))
  })
  chances <- plogis(2 * beta * (2 * 0:4 - 4))
  up <- rep(1L, side^2)
  magnetisation <- numeric(sweeps)
  for (sweep in seq_len(sweeps)) {
    for (at in colours) {
      ups <- up[at[[2]]] + up[at[[3]]] + up[at[[4]]] + up[at[[5]]]
      up[at[[1]]] <- runif(side^2 / 2) < chances[ups + 1L]
    }
    magnetisation[sweep] <- 2 * sum(up) / side^2 - 1
  }
  magnetisation
}
sweeps_by <- function(method) {
  function() sim_ising(c(128, 128), 0.5, n = 2000, warmup = 0, method = method)$magnetisation
}
times <- race(
  list(
    gibbs = sweeps_by("gibbs"), metropolis = sweeps_by("metropolis"),
    R = function() checkerboard(128, 0.5, 2000)
  ),
  function(magnetisation, name) stopifnot(abs(mean(magnetisation[-(1:100)]) - 0.911319) < 0.002)
)
report("Ising, 128 x 128, 2,000 Gibbs sweeps", times, "R", "gibbs")
report("the same by Metropolis, beside R's Gibbs", times, "R", "metropolis")

euler_in_r <- function(end_only) {
  function() {
    x <- rep(1, 1e5)
    values <- if (!end_only) matrix(1, 1e5, 251)
    for (step in 1:250) {
      x <- x + 0.05 * x / 250 + 0.4 * x * rnorm(1e5, sd = sqrt(1 / 250))
      if (!end_only) values[, step + 1] <- x
    }
    x
  }
}
scheme <- function(...) {
  function() {
    sim_sde(function(x) 0.05 * x, function(x) 0.4 * x, 1, steps = 250, paths = 1e5, ...)$end
  }
}
is_right <- function(end, name) stopifnot(abs(mean(end) - exp(0.05)) < 4.5 * sd(end) / sqrt(1e5))
times <- race(list(
  euler = scheme(end_only = TRUE), milstein = scheme(end_only = TRUE, method = "milstein"),
  R = euler_in_r(TRUE)
), is_right)
report("Euler, 1e5 paths of 250 steps, ends only", times, "R", "euler")
report("the same by Milstein, beside R's Euler", times, "R", "milstein")
times <- race(list(euler = scheme(), R = euler_in_r(FALSE)), is_right)
report("Euler, 1e5 paths of 250 steps, whole paths", times, "R", "euler")
publish("simulations")
