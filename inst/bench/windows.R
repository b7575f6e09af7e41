# The headline jobs from the core, built by MinGW and run under wine, beside the same on Linux.

source("inst/bench/harness.R")
source("inst/bench/targets.R")
source("tools/reliability/platforms.R")

platforms <- lapply(c(windows = "windows", linux = "native"), build_platform)
logistic <- logistic_problem()
cases <- write_cases("headline_cases", logistic)
truths <- c(logistic = logistic$mean[1], bimodal = 7, integral = 8.75576)
labels <- c("g-logistic, 10,000 steps", "g-bimodal, 1e6 steps", "n-oscillating, 1e7 points")

# The program times itself, since wine takes a while to start.
seconds_on <- function(platform, job, path) {
  result <- scan(text = run_platform(platform, c("time", cases, job), path), quiet = TRUE)
  stopifnot(abs(result[2] - truths[[job]]) < 5 * result[3])
  result[1]
}

for (path in run_platform(platforms$windows, "paths")) {
  for (k in seq_along(truths)) {
    times <- t(replicate(15, vapply(platforms, seconds_on, 0, names(truths)[k], path)))
    ratios <- times[, "windows"] / times[, "linux"]
    add_row(
      labels[k], path, vapply(apply(times, 2, median), format_seconds, ""),
      do.call(sprintf, c("%.2f (%.2f to %.2f)", as.list(quantile(ratios, c(0.5, 0.25, 0.75)))))
    )
  }
}
publish("windows", c("job", "path", "under wine", "on Linux", "times as long (quartiles)"))
