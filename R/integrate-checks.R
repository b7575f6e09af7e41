# Checks of a finished run of run_problem(). Each returns NULL or a failed_check().

# One outlying replicate widens the interval as much as it moves the estimate. So units count as
# dominated only if there are many, or if the kurtosis nears its bound, which is their number.
MAX_KURTOSIS_OF_UNITS <- 100

first_failed_check <- function(run) {
  if (run$problem$estimator$scale == 0) {
    return(NULL)
  }
  if (run$result$method == "midpoint") {
    return(midpoint_check(run))
  }
  far_peak_check(run) %||% peaks_check(run) %||% zeros_check(run) %||% constant_check(run) %||%
    hits_check(run$result) %||% tails_check(run) %||% units_check(run) %||% controls_check(run)
}

peaks_check <- function(run) {
  if (!is.null(run$unfinished_peaks)) {
    failed_check("lost_peak", sprintf(
      "`f` has more peaks than the %d that VEGAS follows, so the estimate may miss some.",
      run$unfinished_peaks
    ), "Split the box into parts with fewer peaks, or use `method = \"sobol\"` and a large `n`.")
  }
}

is_constant_column <- function(run) run$points$spread[run$problem$estimator$outputs] == 0

describe_output <- function(run, k) {
  if (length(run$result$estimate) > 1) sprintf("Result %d of `f`", k) else "`f`"
}

zeros_check <- function(run) {
  k <- which(is_constant_column(run) & run$result$estimate == 0)[1]
  if (is.na(k)) {
    return(NULL)
  }
  count <- format_count(run$result$n)
  what <- if (is.null(run$problem$log_bound) && is.null(run$problem$threshold)) {
    sprintf("%s was 0 at all %s points", describe_output(run, k), count)
  } else {
    sprintf("There was no hit in %s points", count)
  }
  failed_check(
    "no_variation", paste0(what, ", so the standard error of 0 cannot be trusted."),
    "If it is not 0 everywhere, sample nearer to where it is not, or raise `n`."
  )
}

# A function that tests a condition may be constant at all the points, and yet not everywhere.
may_jump <- function(run) {
  jumps <- c("<", "<=", ">", ">=", "floor", "ceiling", "round", "trunc", "sign", "%/%")
  any(vapply(run$problem$functions, \(fn) any(jumps %in% all.names(body(fn$f))), NA))
}

constant_check <- function(run) {
  if (all(is_constant_column(run)) && may_jump(run)) {
    failed_check("no_variation", sprintf(
      "`f` was the same at all %s points, so the standard error of 0 cannot be trusted.",
      format_count(run$result$n)
    ), "If it is not constant, sample nearer to where it differs, or raise `n`.")
  }
}

tails_check <- function(run) {
  estimator <- run$problem$estimator
  has_exact_interval <- which(!is.na(run$result$binomial$hits))
  divisor <- if (estimator$kind == "ratio") estimator$controls
  columns <- c(setdiff(estimator$outputs, has_exact_interval), divisor)
  k <- Find(function(k) has_heavy_tail(run, k), columns)
  if (is.null(k)) {
    return(NULL)
  }
  is_weighted <- !is.null(run$problem$target)
  what <- if (is_weighted) "The weight" else "The control"
  if (k %in% estimator$outputs) {
    what <- paste0(describe_output(run, k), if (is_weighted) " times the weight")
  }
  dominance_check(what, 1 / run$points$fourths[k], run$result$n, tails_hint(run))
}

tails_hint <- function(run) {
  problem <- run$problem
  if (!is.null(problem$threshold)) {
    "No proposal of this family fits the event well. Raise `pilot` and `n`, or split the event."
  } else if (!is.null(problem$target)) {
    proposal_hint(problem$target)
  } else if (!is.null(problem$dist)) {
    "Raise `n`. If that does not help the variance may be infinite: try `mc_importance()`."
  } else {
    paste(
      if (run$result$method == "vegas") {
        "VEGAS cannot follow a ridge across the axes: raise `n`, or try `mc_importance()`."
      } else {
        "If `f` has a narrow peak, try `method = \"vegas\"`, a narrower range or a larger `n`."
      },
      "If `f` is unbounded or falls slowly, check that the integral exists."
    )
  }
}

proposal_hint <- function(target) {
  advice <- "Use a proposal nearer to the target, and with heavier tails than it has."
  c(advice, log_scale_hint(target))
}

has_heavy_tail <- function(run, column) {
  fourths <- run$points$fourths[column]
  delayedAssign("values", kept_column(run, column))
  if (!is_heavy_tailed(run$points$count, fourths, values)) {
    FALSE
  } else if (run$result$method == "vegas") {
    # On a line VEGAS flattens all but the very largest values, so those decide.
    run$cube > 1 || fourths >= 1 / 2 || has_spread_extremes(abs(values))
  } else {
    length(values) < run$points$count || has_long_tail(values, 1 / fourths)
  }
}

# The kept values of a column of the tallies, up to a constant factor.
kept_column <- function(run, column) {
  if (is.null(run$problem$target)) {
    return(run$kept$values[column, ])
  }
  weights <- relative_weights(run$kept$log_weights)
  if (column > run$problem$outputs) {
    return(weights)
  }
  weights * (run$kept$values[column, ] - run$problem$centre[column])
}

# The means of pairs or replicates can have heavy tails when the values do not, as when `f` jumps.
units_check <- function(run) {
  units <- run$units
  own <- run$problem$estimator$outputs
  if (units$count == run$points$count) {
    return(NULL)
  }
  is_rounding <- units$spread[own] <= 1e-13 * sqrt(units$count) *
    (abs(units$mean[own]) + run$points$spread[own] / sqrt(run$points$count))
  is_dominated <- !is_rounding & units$fourths[own] * MIN_EFFECTIVE > 1 &
    units$fourths[own] * units$count > min(MAX_KURTOSIS_OF_UNITS, 0.88 * units$count)
  may_miss_jump <- run$result$method %in% REPLICATED_METHODS && run$cube > 1 ||
    any(is_rounding) && may_jump(run)
  all_agree <- may_miss_jump & is_rounding & run$points$spread[own] > 0
  hint <- "Raise `replicates` or `n`, or compare with `method = \"plain\"`."
  if (run$points$count == 2 * units$count) hint <- "Compare with `method = \"plain\"`."
  if (any(is_dominated)) {
    failed_check("heavy_tails", sprintf(
      "A few of the %s replicates carry all the variance, so the error cannot be trusted.",
      format_count(units$count)
    ), hint)
  } else if (any(all_agree)) {
    failed_check("no_variation", paste(
      "All replicates agree. Either they are exact, or they all miss the same jump and the error",
      "cannot be trusted."
    ), hint)
  }
}

# A control with a wrong value would shift the estimate without widening its interval.
controls_check <- function(run) {
  estimator <- run$problem$estimator
  units <- run$units
  if (is.null(estimator$controls) || !is.null(run$problem$target)) {
    return(NULL)
  }
  found <- units$mean[estimator$controls]
  se <- units$spread[estimator$controls] / sqrt(units$count * (units$count - 1))
  margin <- -stats::qt(1e-8, units$count - 1) * se + 1e-12 * abs(found)
  k <- which(abs(found - estimator$known) > margin)[1]
  if (!is.na(k)) {
    failed_check("bad_control", sprintf(
      "Control %d comes to %s, not the %s in `control`, so the estimate cannot be trusted.",
      k, format_to_error(estimator$scale * found[k], estimator$scale * se[k]),
      format(estimator$scale * estimator$known[k], digits = 15)
    ), "Check its stated value, and give it in full precision.")
  }
}
