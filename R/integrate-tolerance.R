# When a run may stop, and how far it goes on if not.

# How many times too wide the widest interval is.
excess_over_tolerance <- function(run, options) {
  if (!options$has_tolerance) {
    return(0)
  }
  result <- run$result
  margin <- abs(confint(result, level = options$level) - result$estimate)
  margin <- pmax(margin[, 1], margin[, 2])
  # With no hit yet, the error of zero means nothing.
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
# Replicates start afresh, so they at least double, and their error is expected to fall faster.
next_size <- function(n, excess, method) {
  rate <- if (method %in% c("halton", "sobol", "vegas")) 0.75 else 0.5
  least <- if (method %in% REPLICATED_METHODS) 2 else 1.2
  ceiling(n * min(max((1.1 * excess)^(1 / rate), least), 64))
}
