# Decides whether a run has met its tolerance, and if not, how large the next round is.

# The largest ratio of an interval's half-width to its tolerance.
excess_over_tolerance <- function(run, options) {
  if (!options$has_tolerance) {
    return(0)
  }
  result <- run$result
  margin <- abs(confint(result, level = options$level) - result$estimate)
  margin <- pmax(margin[, 1], margin[, 2])
  # With no hit yet the standard error is 0, so use the Poisson bound for a count of zero.
  unseen <- result$estimate == 0 & margin == 0 & is_constant_column(run)
  margin[unseen] <- -log((1 - options$level) / 2) * run$problem$estimator$scale / result$n
  allowed <- pmax(options$tol %||% 0, (options$rel_tol %||% 0) * abs(result$estimate))
  excess <- ifelse(margin == 0, 0, margin / allowed)
  max(replace(excess, is.na(excess), Inf))
}

warn_budget_spent <- function(run, options) {
  width <- if (is.finite(run$excess)) sprintf("%.2g times too wide", run$excess) else "too wide"
  warn_buffon(
    "budget_spent",
    sprintf(
      "The budget is spent after %s evaluations, and the interval is still %s for the tolerance.",
      format_count(run$evaluations), width
    ),
    "Raise `max_n` or try another `method`. An estimate near 0 needs `tol`, not only `rel_tol`."
  )
}

# The size of a run whose interval should be `excess` times as narrow as that from `n` points.
# Replicates start afresh, so their size at least doubles. Quasi-Monte Carlo errors fall faster.
next_size <- function(n, excess, method) {
  rate <- if (method %in% c("halton", "sobol", "vegas")) 0.75 else 0.5
  min_growth <- if (method %in% REPLICATED_METHODS) 2 else 1.2
  ceiling(n * min(max((1.1 * excess)^(1 / rate), min_growth), 64))
}
