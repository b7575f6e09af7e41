# When an error bar cannot be trusted.
#
# The central limit theorem needs the variance to come from many values. How many it comes from is
# measured by sum(d^2)^2 / sum(d^4), for deviations d: the hits of a rare event, a third of a normal
# sample, and a handful however long the run if the variance is infinite.

# With fewer values than this, 95% intervals cover less than about 92% of the time.
MIN_EFFECTIVE <- 15
# With fewer than this, the shape of the tail decides.
AMPLE_EFFECTIVE <- 200
# A sample whose kurtosis is below that of the exponential law is merely small.
MAX_KURTOSIS <- 9
# The means of replicates are often as skewed as that, and still cover. One alone must stand out.
MAX_KURTOSIS_OF_UNITS <- 20

# NULL, or the `kind`, `problem` and `hint` of a warning.
find_doubt <- function(run) {
  estimator <- run$problem$estimator
  if (estimator$scale == 0 || run$result$method == "midpoint") {
    return(NULL)
  }
  doubt_no_hit(run) %||% doubt_tails(run) %||% doubt_units(run) %||% doubt_controls(run)
}

new_doubt <- function(kind, problem, hint) list(kind = kind, problem = problem, hint = hint)

is_constant_column <- function(run) run$points$spread[run$problem$estimator$outputs] == 0

# "`f`", or "Result 2 of `f`".
describe_output <- function(run, k) {
  if (length(run$result$estimate) > 1) sprintf("Result %d of `f`", k) else "`f`"
}

doubt_no_hit <- function(run) {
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
  new_doubt(
    "no_variation", paste0(what, ", so the standard error of 0 cannot be trusted."),
    "If it is not 0 everywhere, sample nearer to where it is not, or raise `n`."
  )
}

doubt_tails <- function(run) {
  estimator <- run$problem$estimator
  has_exact_interval <- which(!is.na(run$result$binomial$hits))
  columns <- c(setdiff(estimator$outputs, has_exact_interval), if (estimator$kind == "ratio") {
    estimator$controls
  })
  k <- Find(function(k) has_heavy_tail(run, k), columns)
  if (is.null(k)) {
    return(NULL)
  }
  is_weighted <- !is.null(run$problem$target)
  what <- if (is_weighted) "The weight" else "The control"
  if (k %in% estimator$outputs) {
    what <- paste0(describe_output(run, k), if (is_weighted) " times the weight")
  }
  heavy_tail_doubt(what, 1 / run$points$fourths[k], run$result$n, if (is_weighted) {
    proposal_hint(run$problem$target)
  } else {
    "Raise `n`. If that does not help the variance may be infinite: try `mc_importance()`."
  })
}

proposal_hint <- function(target) {
  advice <- "Use a proposal nearer to the target, and with heavier tails than it has."
  c(advice, log_scale_hint(target))
}

heavy_tail_doubt <- function(what, effective, n, hint) {
  new_doubt("heavy_tails", sprintf(
    "%s has heavy tails, so the error cannot be trusted: about %.0f of %s values dominate it.",
    what, effective, format_count(n)
  ), hint)
}

has_heavy_tail <- function(run, column) {
  is_heavy_tailed(run$points$count, run$points$fourths[column], kept_column(run, column))
}

# `fourths` is the sum of fourth powers of n deviations, over their squared sum of squares. `values`
# is evaluated only if that leaves a doubt.
is_heavy_tailed <- function(n, fourths, values) {
  effective <- 1 / fourths
  isTRUE(n * fourths > MAX_KURTOSIS && (effective < MIN_EFFECTIVE ||
    effective < AMPLE_EFFECTIVE && pareto_shape(abs(values - mean(values))) > 0.5))
}

# The first values of a column, up to a factor.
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

relative_weights <- function(log_weights) exp(log_weights - max(log_weights, -.Machine$double.xmax))

# Pairs and replicates can be badly behaved where the values are not: on a jump, say.
doubt_units <- function(run) {
  units <- run$units
  own <- run$problem$estimator$outputs
  if (units$count == run$points$count) {
    return(NULL)
  }
  is_rounding <- units$spread[own] <= 1e-13 * sqrt(units$count) *
    (abs(units$mean[own]) + run$points$spread[own] / sqrt(run$points$count))
  is_lopsided <- !is_rounding & units$fourths[own] * MIN_EFFECTIVE > 1 &
    units$fourths[own] * units$count > MAX_KURTOSIS_OF_UNITS
  may_miss_jump <- run$result$method %in% REPLICATED_METHODS && run$cube > 1
  all_agree <- may_miss_jump & is_rounding & run$points$spread[own] > 0
  hint <- "Raise `replicates` or `n`, or compare with `method = \"plain\"`."
  if (any(is_lopsided)) {
    new_doubt("heavy_tails", sprintf(
      "A few of the %s replicates carry all the variance, so the error cannot be trusted.",
      format_count(units$count)
    ), hint)
  } else if (any(all_agree)) {
    new_doubt("no_variation", paste(
      "All replicates agree. Either they are exact, or they all miss the same jump and the error",
      "cannot be trusted."
    ), hint)
  }
}

# A control with a wrong value would shift the estimate without widening its interval.
doubt_controls <- function(run) {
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
    new_doubt("bad_control", sprintf(
      "Control %d comes to %s, not the %s in `control`, so the estimate cannot be trusted.",
      k, format_to_error(estimator$scale * found[k], estimator$scale * se[k]),
      format(estimator$scale * estimator$known[k], digits = 15)
    ), "Check its stated value, and give it in full precision.")
  }
}

# The shape of a generalised Pareto law for the largest of `x`, by the estimator of Zhang and
# Stephens (2009), with the tail length and the weak prior of Vehtari and others (2024).
# NA if there are too few values, or too many ties.
pareto_shape <- function(x) {
  n <- length(x)
  size <- ceiling(min(n / 5, 3 * sqrt(n)))
  if (size < 5) {
    return(NA_real_)
  }
  largest <- sort(sort(x, partial = n - size)[(n - size):n])
  excess <- (largest[-1] - largest[1]) / (largest[size + 1] - largest[1])
  quartile <- excess[floor(size / 4 + 0.5)]
  if (!isTRUE(quartile > 1e-300)) {
    return(NA_real_)
  }
  nodes <- 30 + floor(sqrt(size))
  thetas <- 1 + (1 - sqrt(nodes / (seq_len(nodes) - 0.5))) / (3 * quartile)
  shape_at <- function(thetas) colMeans(log1p(-outer(excess, thetas)))
  shapes <- shape_at(thetas)
  posterior <- relative_weights(size * (log(-thetas / shapes) - shapes))
  (size * shape_at(sum(thetas * posterior) / sum(posterior)) + 5) / (size + 10)
}

REPLICATED_METHODS <- c("stratified", "latin", "halton", "sobol", "vegas")
