# The notes' oscillating integral beside vectorised R and hand-fused C++, and the cost of small
# calls.

source("inst/bench/harness.R")

oscillating <- function(x) x * sin(1 / cos(log(x + 1)))^2
is_right <- function(result, name) stopifnot(abs(result[[1]] - 8.75576) < 4.5 * result[[2]])
ours <- function(n = 1e7) mc_integrate(oscillating, 0, 2 * pi, n = n)[c("estimate", "se")]
in_r <- function(n = 1e7) {
  values <- 2 * pi * oscillating(runif(n, 0, 2 * pi))
  c(mean(values), sd(values) / sqrt(n))
}

limits <- load_limits()
job <- "n-oscillating, 1e7 points"
times <- race(list(
  buffon = ours, "hand-fused C++" = function() limits$oscillating_integral(1e7),
  avx2 = on_path("avx2", ours), baseline = on_path("baseline", ours), "vectorised R" = in_r
), is_right, 9)
report(job, times, "vectorised R")
report(job, times, "hand-fused C++")
report("the same, held to AVX2", times, "vectorised R", "avx2")
report("the same, held to 128 bits", times, "vectorised R", "baseline")

# As in a study: many calls in a row, each with its own translation.
times <- race(
  list(
    buffon = repeated(function() ours(1000), 50),
    "vectorised R" = repeated(function() in_r(1000), 50)
  ),
  is_right, 15
) / 50
report_time("a call of 1,000 points", times[, "buffon"])
report("a call of 1,000 points", times, "vectorised R")

loading <- replicate(9, as.double(system2(
  file.path(R.home("bin"), "Rscript"), c("-e", shQuote("cat(system.time(library(buffon))[[3]])")),
  stdout = TRUE
)))
report_time("`library(buffon)`", loading)
publish("integrals")
