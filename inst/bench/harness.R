# Shared by the benchmarks. Run each from the root of the checkout, on an idle machine.

source("tools/setup.R")
install_dependencies("bench")
install_buffon()
library(buffon)

# Times the contenders in turn, round after round, so that noise falls on all alike. Each is a
# function of no arguments; `check(result, name)` stops if its answer is wrong. The first round
# warms up and is not counted. Returns seconds, a row for each round and a column for each name.
race <- function(contenders, check, rounds = 5) {
  time_one <- function(name) {
    gc()
    start <- Sys.time()
    result <- contenders[[name]]()
    seconds <- as.double(Sys.time() - start, units = "secs")
    check(result, name)
    seconds
  }
  times <- replicate(rounds + 1, vapply(names(contenders), time_one, 0), simplify = FALSE)
  do.call(rbind, times[-1])
}

# Prints how many times as fast `ours` was as `peer`: the median over the rounds, and the range.
report <- function(job, times, ours, peer) {
  ratios <- times[, peer] / times[, ours]
  cat(sprintf(
    "| %s | %s %.3g s | %s %.3g s | %.3g (%.3g to %.3g) |\n",
    job, ours, median(times[, ours]), peer, median(times[, peer]),
    median(ratios), min(ratios), max(ratios)
  ))
}
