# Draws on one thread against dqrng, mvnfast and R: Rscript inst/bench/draws.R

source("inst/bench/harness.R")
options(buffon.threads = 1)

# nolint start: object_usage_linter. The harness defines race() and report().

n <- 1e5

# One call is too short to time, so a contender makes many and returns its last result.
repeated <- function(draw, calls) {
  function() {
    for (i in seq_len(calls)) result <- draw()
    result
  }
}

# Prints nanoseconds a value, whole and net of allocating a result of the same size. `expected` is
# the mean and standard deviation of a value.
compare <- function(job, ours, peer_name, peer, expected, size = n, calls = 100) {
  contenders <- list(buffon = ours, peer = peer, allocation = function() numeric(size))
  check <- function(result, name) {
    error <- abs(mean(result) - expected[1]) / expected[2] * sqrt(n)
    stopifnot(length(result) == size, name == "allocation" || error < 6)
  }
  times <- race(lapply(contenders, repeated, calls), check, rounds = 9) / calls / size * 1e9
  net <- times[, 1:2] - times[, "allocation"]
  ratio <- function(t) {
    ratios <- t[, "peer"] / t[, "buffon"]
    sprintf("%.2g (%.2g to %.2g)", median(ratios), min(ratios), max(ratios))
  }
  cat(sprintf(
    "| %s | %s | %.2f | %.2f | %s | %.2f | %.2f | %.2f | %s |\n", job, peer_name,
    median(times[, "buffon"]), median(times[, "peer"]), ratio(times),
    median(times[, "allocation"]), median(net[, "buffon"]), median(net[, "peer"]), ratio(net)
  ))
}

drawing <- function(...) {
  dist <- mc_dist(...)
  function() mc_draw(dist, n)
}

cat("| law | peer | buffon | peer | ratio | allocation | buffon, net | peer, net | ratio, net |\n")
compare("uniform", drawing("unif"), "dqrunif", function() dqrng::dqrunif(n), c(0.5, sqrt(1 / 12)))
compare("normal", drawing("norm"), "dqrnorm", function() dqrng::dqrnorm(n), c(0, 1))
compare("exponential", drawing("exp"), "dqrexp", function() dqrng::dqrexp(n), c(1, 1))
for (shape in c(0.5, 2.5, 100)) {
  compare(
    paste("gamma, shape", shape), drawing("gamma", shape), "rgamma", function() rgamma(n, shape),
    c(shape, sqrt(shape)),
    calls = 30
  )
}
for (mean in c(4, 1e9)) {
  compare(
    paste("Poisson, mean", mean), drawing("pois", mean), "rpois", function() rpois(n, mean),
    c(mean, sqrt(mean)),
    calls = 30
  )
}

d <- 20
sigma <- 0.5^abs(outer(1:d, 1:d, "-"))
for (rows in c(n / d, n)) {
  normal <- mc_dist("mvnorm", rep(1, d), sigma)
  compare(
    sprintf("normal, %d x %d", rows, d), function() mc_draw(normal, rows),
    "mvnfast", function() mvnfast::rmvn(rows, rep(1, d), sigma), c(1, 2),
    size = rows * d, calls = 3 * n / rows
  )
}

# Rejection from a wavy density. The R version knows the acceptance rate, and so takes about one
# pass.
wavy <- function(x) exp(-x^2 / 2) * (pi * cos(x)^2 * sin(pi * x)^2 + 1)
in_r <- function(n, propose, envelope, acceptance) {
  sample <- numeric()
  while (length(sample) < n) {
    size <- ceiling(1.01 * (n - length(sample)) / acceptance) + 10
    x <- propose(size)
    sample <- c(sample, x[runif(size) * envelope(x) < wavy(x) & abs(x) < 3])
  }
  sample[seq_len(n)]
}
second_moment <- integrate(function(x) x^2 * wavy(x), -3, 3)$value / 4.727378

race_rejection <- function(job, n, proposal, bound, ...) {
  ours <- function(target, bound) {
    force(target)
    function() {
      draw_rejection(
        target, proposal,
        n = n, bound = bound, log = FALSE, lower = -3, upper = 3
      )$sample
    }
  }
  contenders <- list(
    "bound given" = ours(wavy, bound), "bound found" = ours(wavy, NULL),
    "translated before" = ours(mc_translate(wavy, 0), bound), R = function() in_r(n, ...)
  )
  check <- function(x, name) stopifnot(abs(mean(x^2) - second_moment) < 6 * sd(x^2) / sqrt(n))
  times <- race(contenders, check, rounds = 7)
  for (name in names(contenders)[1:3]) report(sprintf("%s, n = %g", job, n), times, name, "R")
}

for (size in c(1e4, 1e5, 1e6)) {
  race_rejection(
    "uniform envelope", size, mc_dist("unif", -3, 3), 6 * 3.166145,
    function(size) runif(size, -3, 3), function(x) 3.166145, 0.248850
  )
  race_rejection("9 N(0, 1)", size, mc_dist("norm"), 9, rnorm, function(x) 9 * dnorm(x), 0.525264)
}
# nolint end
