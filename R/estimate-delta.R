#' A function of estimates, with its error by the delta method
#'
#' Carries the errors of estimates, and their correlations, through a smooth function. A warning of
#' class `buffon_nonlinear` says when the function is too curved, within those errors, for a linear
#' approximation. The result also has the checks of `x`.
#'
#' @param x An [mc_estimate], or a list of independent ones.
#' @param g A function of the vector of all the estimates, with their names, that returns a number
#'   or a vector. If its arguments have those names, it gets the estimates separately.
#' @param ... Data for `g`.
#' @inheritParams shared-options
#' @return An [mc_estimate].
#' @export
#' @examples
#' set.seed(1)
#' integral <- mc_integrate(function(x) exp(-x^2 / 2), -Inf, Inf)
#' mc_delta(integral, function(i) i^2 / 2)
#'
#' # A variance from two moments of the same draws.
#' moments <- mc_expect(function(x) c(first = x, second = x^2), mc_dist("gamma", shape = 3))
#' mc_delta(moments, function(first, second) second - first^2)
mc_delta <- function(x, g, ..., args = list()) {
  parts <- if (is.list(x) && !is.object(x) && length(x) > 0) x else list(x)
  lapply(parts, check_estimate, "x")
  estimate <- unlist(lapply(parts, `[[`, "estimate"))
  # An estimate may have a name of its own, which unlist() joins to its name in the list.
  takes_parts <- all(names(parts) %in% argument_names(check_function(g)))
  if (takes_parts && length(parts) == length(estimate)) {
    names(estimate) <- names(parts) %||% names(estimate)
  }
  se <- check_numbers(unlist(fields_of(parts, "se"), use.names = FALSE), name = "x$se")
  with_estimate_checks({
    for (part in parts) pass_on_checks(mc_check(part))
    if (anyDuplicated(Filter(\(part) any(part$se > 0), unname(parts)))) {
      warn_buffon(
        "dependent", "`x` has the same estimate twice, but the errors are taken as independent.",
        "Give it once, and use it twice in `g`."
      )
    }
    delta_estimate(parts, estimate, se, g, check_data(list(...), args, list(g = g)))
  })
}

delta_estimate <- function(parts, estimate, se, g, data) {
  fn <- user_function(g, estimate, data, "r", "g", outputs = NULL)
  # Column j holds the results of `g` when estimate j alone is moved by its step.
  moved <- function(steps) {
    matrix(vapply(seq_along(estimate), function(j) {
      evaluate_in_r(fn, replace(estimate, j, estimate[j] + steps[j]))
    }, fn$result), fn$outputs)
  }
  steps <- pmax(1e-3 * se, 1e-7 * abs(estimate)) * (se > 0)
  # How far each result moves with one standard error of each estimate.
  per_step <- ifelse(se > 0, se / steps / 2, 0)
  effects <- (moved(steps) - moved(-steps)) * rep(per_step, each = fn$outputs)
  if (!all(is.finite(c(fn$result, effects)))) {
    problem <- sprintf("`g` is not finite at or beside %s.", format_point(estimate))
    stop_buffon("not_finite", problem, data_hints(list(fn)))
  }
  unit <- pmax(apply(abs(effects), 1, max), .Machine$double.xmin)
  covariance <- joint_covariance(parts, effects / unit)
  spread <- sqrt(pmax(diag(covariance), 0))
  correlation <- covariance / tcrossprod(ifelse(spread > 0, spread, 1))
  diag(correlation) <- 1
  result <- new_estimate(
    fn$result, stats::setNames(unit * spread, names(fn$result)), sum(unlist(fields_of(parts, "n"))),
    if (all(unlist(fields_of(parts, "engine")) == "native")) "native" else "r", "delta method",
    df = min(Inf, unlist(fields_of(parts, "df"))), correlation = correlation
  )
  curvature <- rowSums(abs(moved(se) + moved(-se) - 2 * fn$result))
  # A result that is flat here may jump a few errors away.
  if (any(result$se == 0)) {
    change <- \(steps) tryCatch(abs(moved(steps) - fn$result), error = \(error) 0 * effects)
    far <- rowSums(change(4 * se) + change(-4 * se), na.rm = TRUE)
    curvature <- curvature + (result$se == 0) * far
  }
  if (!isTRUE(all(curvature <= 0.3 * result$se + 1e-12 * abs(result$estimate)))) {
    problem <- "`g` is far from linear within the errors of `x`, so its error cannot be trusted."
    warn_buffon("nonlinear", problem, "Make the estimates more precise.")
  }
  result
}

# The covariance of results that move by `effects` with a standard error of each estimate.
joint_covariance <- function(parts, effects) {
  owner <- rep(seq_along(parts), lengths(fields_of(parts, "estimate")))
  Reduce(`+`, Map(function(part, i) {
    own <- effects[, owner == i, drop = FALSE]
    if (ncol(own) == 1) {
      return(tcrossprod(own))
    }
    if (!is.null(part[["draws"]])) {
      return(chain_covariance(part$draws, t(own) / ifelse(part$se > 0, part$se, Inf)))
    }
    correlation <- part[["correlation"]] %||% stop_buffon(
      "bad_argument", "`x` has several estimates, but does not say how they are correlated.",
      argument = "x"
    )
    own %*% correlation %*% t(own)
  }, parts, seq_along(parts)))
}

# Each result is linear in the draws, so it is a chain too. Estimating that chain's error directly
# stays accurate when the errors of the estimates cancel. Batch means give the correlations.
chain_covariance <- function(draws, derivatives) {
  values <- scale(matrix(draws, ncol = nrow(derivatives)), scale = FALSE) %*% derivatives
  se <- apply(values, 2, function(value) {
    if (all(value == value[1])) 0 else event_mcse(matrix(value, nrow(draws)))
  })
  products <- crossprod(rowsum(values, ceiling(seq_len(nrow(values)) / sqrt(nrow(values)))))
  products * tcrossprod(ifelse(se > 0, se / sqrt(diag(products)), 0))
}
