#' Bootstrap confidence intervals
#'
#' * `"percentile"`: quantiles of the replicates.
#' * `"basic"`: those quantiles, reflected in the estimate.
#' * `"normal"`: the estimate minus its bias, plus or minus a multiple of the standard error.
#' * `"studentised"`: from the quantiles of each replicate's error in units of its own standard
#'   error. Unless [mc_bootstrap()] was given `se`, that comes from `inner` resamples of each
#'   resample, which takes `inner` times as long as the bootstrap did.
#' * `"bca"`: quantiles at levels corrected for bias and skewness. The skewness comes from leaving
#'   out each observation in turn, or a random 10,000 if there are more, so it needs an ordinary or
#'   a stratified bootstrap.
#'
#' The last two are the most accurate for smooth statistics. A warning says when an end of the
#' interval lies beyond the replicates, so that `n` should be larger. Any warning of the bootstrap
#' itself is repeated.
#'
#' @param object A result of [mc_bootstrap()].
#' @param parm Names or numbers of the statistic's results to show, where there are several.
#' @param level A number between 0 and 1: the confidence level.
#' @param type A string: the kind of interval, as above.
#' @param inner A whole number: how many resamples of each resample.
#' @param ... Not used.
#' @inheritParams shared-options
#' @return A matrix with a row for each result of the statistic, and its lower and upper limits.
#' @references Efron, B. (1987). Better bootstrap confidence intervals. *Journal of the American
#'   Statistical Association*, 82, 171-185.
#' @export
#' @examples
#' set.seed(1)
#' miles <- mc_bootstrap(rivers, mean, se = function(x) sd(x) / sqrt(length(x)), threads = 2)
#' confint(miles)
#' confint(miles, type = "bca", threads = 2)
#' confint(miles, type = "studentised", level = 0.9)
confint.mc_bootstrap <- function(object, parm, level = 0.95, type = "percentile", ..., inner = 100,
                                 threads = NULL) {
  object <- check_bootstrap(object, "object")
  check_no_dots(...)
  columns <- if (missing(parm)) seq_along(object$estimate) else check_parm(parm, object)
  with_checks(bootstrap_intervals(object, columns, level, type, inner, threads))
}

bootstrap_intervals <- function(object, columns, level, type, inner = 100, threads = NULL) {
  if (identical(type, "studentized")) type <- "studentised"
  check_choice(type, c("percentile", "basic", "normal", "studentised", "bca"))
  inner <- check_count(inner, min = 2, max = 1e6)
  threads <- check_threads(threads)
  centred <- new_estimate(object$estimate - object$bias, object$se, object$n, object$engine, type)
  intervals <- confint(centred, level = level)
  tails <- (1 + c(-1, 1) * level) / 2
  pass_on_checks(mc_check(object))

  limits <- switch(type,
    normal = function(k, values) intervals[k, ],
    percentile = function(k, values) {
      is_judged <- !is.null(object$recipe$simulate) && length(values) >= MIN_REPLICATES
      if (is_judged && isTRUE(is_lopsided(values, object$estimate[k]))) {
        warn_about_bias(object, k, warn_buffon)
      }
      replicate_quantiles(values, tails)
    },
    basic = function(k, values) 2 * object$estimate[k] - replicate_quantiles(values, rev(tails)),
    studentised = studentised_limits(object, tails, inner, threads),
    bca = bca_limits(object, tails, threads)
  )
  for (k in columns) {
    values <- finite_part(object$replicates[, k])
    if (is_constant(values)) warn_constant(object, k, "its interval is a single point")
    intervals[k, ] <- if (is_constant(values)) values[1] else limits(k, values)
  }
  intervals[columns, , drop = FALSE]
}

# Among n replicates, the quantile at p is the one of rank (n + 1) p.
replicate_quantiles <- function(values, tails) {
  if (isTRUE(min(tails, 1 - tails) * (length(values) + 1) < 1 - 1e-9)) {
    warn_buffon(
      "few_replicates",
      sprintf(
        "An end of the interval lies beyond the %s replicates.", format_count(length(values))
      ),
      "The most extreme replicate is used instead, so the interval is too short. Raise `n`."
    )
  }
  stats::quantile(values, tails, type = 6, names = FALSE)
}

studentised_limits <- function(object, tails, inner, threads) {
  own <- seq_along(object$estimate)
  if (is.null(object$recipe$errors)) {
    scale <- object$se
    values <- nested_replicates(object$recipe, object$n, length(own), inner, threads)
  } else {
    scale <- object$recipe$errors[[1]]
    values <- cbind(object$replicates, object$recipe$errors[[2]])
  }
  function(k, ...) {
    pivots <- (values[, k] - object$estimate[k]) / values[, k + length(own)]
    limits <- object$estimate[k] - scale[k] * replicate_quantiles(
      pivots[!is.na(pivots)], rev(tails)
    )
    if (!all(is.finite(limits))) {
      warn_buffon(
        "no_variation", "Many resamples have a standard error of 0, so the interval is infinite.",
        "Use another `type`."
      )
    }
    limits
  }
}

# Each row of the matrix has a replicate's results, followed by their bootstrap standard errors.
nested_replicates <- function(resampler, n, outputs, inner, threads) {
  if (is.null(resampler$simulate)) {
    return(run_bootstrap(resampler, n, outputs, threads, inner = inner)$values)
  }
  statistic <- resampler$statistic
  simulate <- resampler$simulate
  labels <- if (outputs > 1) resampler$labels
  resampler$se <- function(.data, ...) {
    values <- sapply(seq_len(inner), function(i) statistic(simulate(.data), ...))
    apply(matrix(values, outputs), 1, stats::sd)
  }
  # This form does not translate, and only in R can results change places.
  if (!is.null(labels) && resampler$engine == "r") {
    resampler$se <- function(.data, ...) {
      values <- sapply(seq_len(inner), \(i) match_results(statistic(simulate(.data), ...), labels))
      stats::setNames(apply(values, 1, stats::sd, na.rm = TRUE), labels)
    }
  }
  run_bootstrap(resampler, n, 2 * outputs, threads)$values
}

bca_limits <- function(object, tails, threads) {
  if (!object$method %in% c("ordinary", "stratified")) {
    stop_buffon(
      "bad_argument",
      sprintf("`type = \"bca\"` needs resampled single rows, not a %s bootstrap.", object$method),
      "Use \"studentised\", \"basic\" or \"percentile\".",
      argument = "type"
    )
  }
  skewness <- accelerations(object$recipe, length(object$estimate), threads)
  function(k, values) {
    bias <- stats::qnorm(share_below(values, object$estimate[k]))
    # No correction can move the interval of a minimum or a maximum past the estimate.
    is_end <- any(abs(range(values) - object$estimate[k]) <= rounding_error(values))
    if (isTRUE(is_end) && "extreme_statistic" %in% mc_check(object)$check) bias <- Inf
    scores <- bias + stats::qnorm(tails)
    if (!is.finite(bias) || is.na(skewness[k])) {
      reason <- if (is.finite(bias)) {
        "the statistic is not finite when an observation is left out"
      } else {
        "no replicate lies on one side of the estimate"
      }
      warn_buffon(
        "undefined", sprintf("The BCa interval is NA, because %s.", reason), "Use another `type`."
      )
      return(c(NA, NA))
    }
    # Where the denominator would be negative, the corrected level has already reached 0 or 1.
    replicate_quantiles(values, stats::pnorm(bias + scores / pmax(1 - skewness[k] * scores, 0)))
  }
}

# Efron's acceleration of a result is a sixth of the skewness of its linear approximation.
accelerations <- function(resampler, outputs, threads, max_rows = 10000) {
  size <- NROW(resampler$data)
  strata <- list(seq_len(size))
  if (!is.null(resampler$strata)) strata <- resampling_scheme(resampler)$strata
  strata <- strata[lengths(strata) > 1]
  if (length(strata) == 0) {
    return(numeric(outputs))
  }
  sample_rows <- function(rows) {
    wanted <- max(ceiling(length(rows) * max_rows / size), 100)
    if (wanted < length(rows)) sort(rows[sample.int(length(rows), wanted)]) else rows
  }
  chosen <- with_keyed_seed(resampler$key, lapply(strata, sample_rows))
  stratum <- rep(seq_along(chosen), lengths(chosen))
  leave_out <- function(replacements) {
    run_jackknife(resampler, unlist(chosen), replacements, outputs, threads)
  }
  values <- tryCatch(leave_out(integer()), buffon_error = function(e) NA, warning = function(w) NA)
  # Some statistics need every row, such as one that adds resampled residuals to fitted values. To
  # first order, replacing each row by one fixed row of its stratum is the same as leaving it out.
  if (!all(is.finite(values))) values <- leave_out(vapply(chosen, `[`, 0L, 1)[stratum])

  weights <- (lengths(strata) / lengths(chosen))[stratum]
  shrink <- (1 - 1 / lengths(strata))[stratum]
  apply(values, 2, function(value) {
    influence <- shrink * (stats::ave(value, stratum) - value)
    if (isTRUE(max(abs(influence)) <= rounding_error(value))) {
      return(0)
    }
    influence <- influence / max(abs(influence))
    sum(weights * influence^3) / (6 * sum(weights * influence^2)^1.5)
  })
}
