# Checks of whether a standard error can be trusted.
#
# The central limit theorem needs many values to contribute to the variance. For deviations d, their
# effective number is sum(d^2)^2 / sum(d^4). That is the count of hits for a rare event, a third of
# a normal sample, and only a handful if the variance is infinite, however long the run.

# With fewer effective values, 95% intervals cover less than about 92% of the time.
MIN_EFFECTIVE <- 15
# With fewer than this, the shape of the tail decides.
AMPLE_EFFECTIVE <- 200
# A sample with less kurtosis than the exponential distribution is small, not heavy-tailed.
MAX_KURTOSIS <- 9
# With fewer hits, the standard error is too small by a factor of 2 or more in many runs.
MIN_HITS <- 3

# A check returns NULL if it passes, and this if it fails.
failed_check <- function(kind, problem, hint) list(kind = kind, problem = problem, hint = hint)

# with_checks() for `code` that gives an estimate. `$doubt` repeats the first warning's problem.
with_estimate_checks <- function(code) {
  result <- with_checks(code)
  checks <- attr(result, "checks")
  result$doubt <- if (has_warning(checks)) sub("\n.*", "", checks$message[1])
  result
}

#' @export
mc_check.mc_estimate <- function(x) { # nolint: object_name_linter.
  recorded_checks(x) %||% collect_checks(check_saved_estimate(check_estimate(x)))
}

# An estimate that was saved without a record has a sentence in `$doubt`, its hits, or its draws.
check_saved_estimate <- function(x) {
  phrases <- c(
    bad_control = "^Control", nonlinear = "far from linear", too_few_draws = "too few to bound",
    no_variation = "error of 0|replicates agree", heavy_tails = ""
  )
  if (!is.null(x[["doubt"]])) {
    warn_buffon(names(which(vapply(phrases, grepl, NA, x$doubt)))[1], x$doubt)
  } else if (x$method != "midpoint" && !all(is.finite(x$se))) {
    warn_buffon("no_variation", "The draws give no standard error.", "Use more of them.")
  } else if (!is.null(x[["draws"]])) {
    values <- matrix(x$draws, ncol = length(x$estimate))
    sample_means(values, list(
      points = values, chains = ncol(x$draws), may_depend = FALSE, inflation = 1, name = "x"
    ))
  } else {
    report_check(hits_check(x))
  }
}

report_check <- function(failed) {
  if (!is.null(failed)) warn_buffon(failed$kind, failed$problem, failed$hint)
}

hits_check <- function(result) {
  hits <- result[["binomial"]]$hits
  rarer <- pmin(hits, result$n - hits)
  k <- which(rarer > 0 & rarer < MIN_HITS & result$n >= 100)[1]
  if (!is.na(k)) {
    failed_check("too_few_draws", sprintf(
      "Only %d of %s points %s, too few for the standard error. The interval still holds.",
      rarer[k], format_count(result$n), if (rarer[k] == hits[k]) "hit" else "missed"
    ), "Raise `n`, or use `mc_importance()` to draw nearer to the rare outcome.")
  }
}

# `dominant` is the number of values that dominate each heavy-tailed column, and NA for the others.
dominance_check <- function(what, dominant, n, hint) {
  if (!all(is.na(dominant))) {
    failed_check("heavy_tails", sprintf(
      "%s has heavy tails, so the error cannot be trusted: about %.0f of %s values dominate it.",
      what, min(dominant, na.rm = TRUE), format_count(n)
    ), hint)
  }
}

relative_weights <- function(log_weights) exp(log_weights - max(log_weights, -.Machine$double.xmax))
