# Random variates, beside dqrng, zigg, Runuran, mvnfast, spacefillr and R.

source("inst/bench/harness.R")

n <- 1e5

# Gives the times of one value. `expected` is its mean and standard deviation.
race_draws <- function(contenders, expected, calls = 30, size = n) {
  check <- function(result, name) {
    error <- abs(mean(result) - expected[1]) / expected[2] * sqrt(n)
    stopifnot(length(result) == size, name == "allocation" || error < 6)
  }
  contenders <- lapply(Filter(Negate(is.null), contenders), repeated, calls)
  race(contenders, check, rounds = 9) / calls / size
}

drawing <- function(...) {
  dist <- mc_dist(...)
  function() mc_draw(dist, n)
}

peer <- function(package, name) {
  if (has_peer(package)) function() getExportedValue(package, name)(n)
}

for (case in list(
  list("normal", "norm", c(0, 1)), list("exponential", "exp", c(1, 1)),
  list("uniform", "unif", c(0.5, sqrt(1 / 12)))
)) {
  times <- race_draws(list(
    buffon = drawing(case[[2]]), dqrng = peer("dqrng", paste0("dqr", case[[2]])),
    # Its exponentials fail the check: their mean is 1.02, and their variance 1.17.
    zigg = if (case[[2]] != "exp") peer("zigg", paste0("zr", case[[2]])),
    allocation = function() numeric(n)
  ), case[[3]], 100)
  report(case[[1]], times, c("dqrng", "zigg"))
  net <- times - times[, "allocation"]
  report(paste0(case[[1]], ", net of allocation"), net, c("dqrng", "zigg"))
}

# Runuran's tables are built beforehand, outside the time.
from_runuran <- function(make) {
  if (has_peer("Runuran")) {
    generator <- make()
    function() Runuran::ur(generator, n)
  }
}
for (shape in c(0.5, 2.5)) {
  times <- race_draws(list(
    buffon = drawing("gamma", shape), R = function() rgamma(n, shape),
    Runuran = from_runuran(function() Runuran::pinvd.new(Runuran::udgamma(shape)))
  ), c(shape, sqrt(shape)))
  report(paste("gamma, shape", shape), times, c("R", "Runuran"))
}
for (mean in c(4, 1e9)) {
  contenders <- list(buffon = drawing("pois", mean), R = function() rpois(n, mean))
  report(paste("Poisson, mean", mean), race_draws(contenders, c(mean, sqrt(mean))), "R")
}

d <- 20
sigma <- 0.5^abs(outer(1:d, 1:d, "-"))
normal <- mc_dist("mvnorm", rep(1, d), sigma)
times <- race_draws(list(
  buffon = function() mc_draw(normal, n / d),
  mvnfast = if (has_peer("mvnfast")) function() mvnfast::rmvn(n / d, rep(1, d), sigma)
), c(1, 2))
report("normal in 20 dimensions", times, "mvnfast")

times <- race_draws(list(
  buffon = function() qmc_sobol(n / 10, 10),
  spacefillr = if (has_peer("spacefillr")) {
    function() spacefillr::generate_sobol_owen_set(n / 10, 10)
  }
), c(0.5, 0.01), 10)
report("scrambled Sobol points in 10 dimensions", times, "spacefillr")

# From a density alone, with the setting up in the time.
log_kernel <- function(x) 1.5 * log(x) - x
times <- race_draws(list(
  buffon = function() draw_inverse(density = log_kernel, n = n, lower = 0, log = TRUE)$sample,
  Runuran = if (has_peer("Runuran")) {
    function() {
      Runuran::ur(Runuran::pinv.new(log_kernel, lb = 0, ub = Inf, islog = TRUE, center = 1.5), n)
    }
  }
), c(2.5, sqrt(2.5)), 2)
report("numerical inversion of a density", times, "Runuran")
times <- race_draws(list(
  buffon = function() draw_ars(log_kernel, n = n, lower = 0)$sample,
  Runuran = if (has_peer("Runuran")) {
    function() Runuran::ur(Runuran::ars.new(log_kernel, function(x) 1.5 / x - 1, 0, Inf), n)
  }
), c(2.5, sqrt(2.5)), 2)
report("adaptive rejection", times, "Runuran")

# Rejection from a wavy density. The R version knows the bound, and the acceptance rate, so that it
# takes about one pass.
wavy <- function(x) exp(-x^2 / 2) * (pi * cos(x)^2 * sin(pi * x)^2 + 1)
in_r <- function(n, bound, acceptance) {
  sample <- numeric()
  while (length(sample) < n) {
    size <- ceiling(1.01 * (n - length(sample)) / acceptance) + 10
    x <- runif(size, -3, 3)
    sample <- c(sample, x[runif(size) * bound < wavy(x)])
  }
  sample[seq_len(n)]
}
second_moment <- integrate(function(x) x^2 * wavy(x), -3, 3)$value / 4.727378

for (size in c(1e4, 1e5, 1e6)) {
  times <- race(
    list(
      buffon = function() {
        draw_rejection(
          wavy, mc_dist("unif", -3, 3), n = size, log = FALSE, lower = -3, upper = 3
        )$sample
      },
      R = function() in_r(size, 3.166145, 0.248850)
    ),
    function(x, name) stopifnot(abs(mean(x^2) - second_moment) < 6 * sd(x^2) / sqrt(size)), 7
  )
  report(sprintf("rejection, %.0e draws", size), times / size, "R")
}
publish("draws")
