# Grows a run until it meets its tolerance.
#
# A run that stops as soon as its interval is narrow enough favours errors that are too small by
# chance. That matters when the error comes from a few dozen replicates. So a pilot chooses their
# size, and the error comes from fresh replicates, as in Stein's (1945) two-stage procedure.

# Tries larger and larger replicates, until a few times as many of them would meet the tolerance.
choose_replicates <- function(run, options, restart) {
  n <- options$n
  repeat {
    before <- run$evaluations
    run <- restart(run, n, share = 1 / 2)
    excess <- excess_over_tolerance(run, options)
    spent <- run$evaluations - before + run$result$n
    rate <- if (options$method %in% c("halton", "sobol", "vegas")) 0.75 else 0.5
    growth <- min(max((excess / sqrt(2))^(1 / rate), 2), 64)
    n <- min(ceiling(spent * growth), options$max_n - run$evaluations)
    if (excess <= 2 || n < max(2 * spent, 4)) {
      return(run)
    }
  }
}

# Wraps `extend()`, so that the spread of the first replicates that it adds is a floor for the error.
two_stage_extension <- function(pilot, extend) {
  force(extend)
  fresh <- NULL
  function(run, n) {
    run <- extend(run, n)
    if (is.null(fresh)) {
      tallies <- unlist(fields_of(run$parts[-seq_along(pilot$parts)], "units"))
      units <- cpp_merge_tallies(tallies, run$problem$columns)
      fresh <<- c(apply_estimator(run$problem$estimator, units), count = units$count)
    }
    least <- fresh$se * sqrt(fresh$count / run$units$count)
    run$result$se <- pmax(run$result$se, replace(least, !is.finite(least), 0))
    run$result$df <- fresh$df
    run
  }
}

extend_to_tolerance <- function(run, options, extend) {
  size <- run$points$count / run$units$count
  is_pilot <- options$method %in% REPLICATED_METHODS
  repeat {
    run$excess <- excess_over_tolerance(run, options)
    count <- run$units$count
    growth <- if (options$method %in% REPLICATED_METHODS) {
      max(run$excess^2, 1.05)
    } else {
      max((1.1 * run$excess)^2, 1.2)
    }
    wanted <- if (is_pilot) count else max(ceiling(count * min(growth, 64)) - count, 4)
    units <- min(wanted, (options$max_n - run$evaluations) %/% size)
    if ((run$excess <= 1 && !is_pilot) || units < 2) {
      return(run)
    }
    run <- extend(run, units * size)
    is_pilot <- FALSE
  }
}

# The largest ratio of an interval's half-width to its tolerance.
excess_over_tolerance <- function(run, options) {
  result <- run$result
  margin <- abs(estimate_intervals(result, options$level) - result$estimate)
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
