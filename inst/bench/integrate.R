# The notes' oscillating integral beside vectorised R, and the memory that it takes.

source("inst/bench/harness.R")

oscillating <- function(x) x * sin(1 / cos(log(x + 1)))^2
is_right <- function(result, name) stopifnot(abs(result$estimate - 8.75576) < 4.5 * result$se)
on_path <- function(path, threads = 1, n = 1e7) {
  function() {
    Sys.setenv(BUFFON_SIMD = path)
    mc_integrate(oscillating, 0, 2 * pi, n = n, threads = threads, engine = "native")
  }
}
in_r <- function() {
  values <- 2 * pi * oscillating(runif(1e7, 0, 2 * pi))
  list(estimate = mean(values), se = sd(values) / sqrt(1e7))
}
paths <- buffon:::cpp_simd_paths()

# The peak of the whole process, which only Linux reports. It must come before R's own vectors.
peak_memory <- function() grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
set.seed(1)
for (n in c(1e5, 1e7, 1e9)[file.exists("/proc/self/status")]) {
  is_right(on_path(paths[1], n = n)())
  cat("After", n, "points:", peak_memory(), "\n")
}

times <- race(c(lapply(stats::setNames(nm = paths), on_path), R = in_r), is_right)
for (path in paths) report("n-oscillating, 1e7 points", times, path, "R")

times <- race(list(two = on_path(paths[1], 2, 1e8), one = on_path(paths[1], 1, 1e8)), is_right)
report("1e8 points on two threads", times, "two", "one")

times <- race(list(small = on_path(paths[1], n = 1000)), is_right, 25)
cat(sprintf("A call of 1,000 points: %.2g ms\n", 1e3 * median(times)))
