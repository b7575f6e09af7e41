# Memory and variance up to 1e10 points, the cost of a point, and how fast each method's error
# falls.

source("inst/bench/harness.R")
options(buffon.threads = 2)

peak_memory <- function() {
  status <- "/proc/self/status"
  if (file.exists(status)) grep("VmHWM", readLines(status), value = TRUE) else "not known"
}

# A sum of squares would lose this variance, which is 1 / 12, to the offset.
set.seed(1)
for (n in 10^c(6, 8, 10)) {
  seconds <- system.time(found <- mc_integrate(function(x) 1e9 + x, 0, 1, n = n))[["elapsed"]]
  stopifnot(abs(found$estimate - 1e9 - 0.5) < 4.5 * found$se)
  cat(sprintf("| %g | %.6f | %.3g s | %s |\n", n, 12 * n * found$se^2, seconds, peak_memory()))
}

smooth <- function(x) exp(sum(x))
sizes <- 2^(10:20)
for (method in c("plain", "antithetic", "stratified", "latin", "halton", "sobol", "vegas")) {
  run <- function(n, d) mc_integrate(smooth, rep(0, d), 1, n = n, method = method, threads = 1)
  errors <- vapply(
    sizes, function(n) sqrt(mean(replicate(10, run(n, 2)$estimate - expm1(1)^2)^2)), 0
  )
  is_right <- function(found, name) stopifnot(abs(found$estimate - expm1(1)^5) < 6 * found$se)
  seconds <- median(race(list(only = function() run(2^20, 5)), is_right, 3))
  slope <- coef(lm(log(errors) ~ log(sizes)))[[2]]
  cat(sprintf("| %s | %.2f | %.3g ns |\n", method, slope, 1e9 * seconds / 2^20))
}
