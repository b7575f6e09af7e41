# Turns a tally from cpp_merge_tallies() into estimates and their errors. A tally has the `count`,
# each column's `mean` and `spread` (the root of its sum of squared deviations) in units of
# exp(`log_scale`), and their `correlation`. Spreads are never squared, since that could overflow.

apply_estimator <- function(estimator, tally) {
  fit <- switch(estimator$kind, mean = fit_means, additive = fit_regression, ratio = fit_ratios)(
    estimator, tally
  )
  df <- tally$count - 1 - NROW(fit$coefficients) * (estimator$kind == "additive")
  # A residual variance is known only to within rounding.
  residual <- sqrt(pmax(diag(fit$covariance), .Machine$double.eps))
  se <- fit$unit * residual * if (df > 0) sqrt((fit$leverage %||% (1 / tally$count)) / df) else Inf
  correlation <- fit$covariance / outer(residual, residual)
  diag(correlation) <- 1
  dimnames(correlation) <- if (!is.null(estimator$names)) list(estimator$names, estimator$names)
  named <- function(x) stats::setNames(x, estimator$names)
  list(
    estimate = named(estimator$centre + estimator$scale * fit$estimate),
    se = named(estimator$scale * se), correlation = correlation, df = max(df, 1),
    coefficients = fit$coefficients
  )
}

# Each fit gives the `estimate`, and as `covariance` the residuals' sums of products, in `unit`s.
fit_means <- function(estimator, tally) {
  own <- estimator$outputs
  list(
    estimate = times_exp(tally$mean[own], tally$log_scale),
    unit = times_exp(tally$spread[own], tally$log_scale),
    covariance = tally$correlation[own, own, drop = FALSE]
  )
}

times_exp <- function(x, log_factor) {
  if (log_factor == 0) x else sign(x) * exp(log(abs(x)) + log_factor)
}

# Least squares on the controls. One that is constant, or that the others explain, is left out.
fit_regression <- function(estimator, tally) {
  own <- estimator$outputs
  varies <- which(tally$spread[estimator$controls] > 1e-12 * sqrt(tally$count) *
    abs(tally$mean[estimator$controls]))
  if (length(varies) == 0) {
    return(fit_means(estimator, tally))
  }
  decomposed <- qr(tally$correlation[estimator$controls[varies], estimator$controls[varies]], 1e-10)
  used <- varies[sort(decomposed$pivot[seq_len(decomposed$rank)])]
  controls <- estimator$controls[used]
  gaps <- (tally$mean[controls] - estimator$known[used]) / tally$spread[controls]
  across <- tally$correlation[controls, own, drop = FALSE]
  solved <- solve(tally$correlation[controls, controls], cbind(gaps, across), tol = 0)
  slopes <- unname(solved[, -1, drop = FALSE])
  coefficients <- slopes * outer(1 / tally$spread[controls], tally$spread[own])
  dimnames(coefficients) <- list(used, estimator$names)
  list(
    estimate = tally$mean[own] - tally$spread[own] * drop(gaps %*% slopes),
    unit = tally$spread[own],
    covariance = tally$correlation[own, own, drop = FALSE] - crossprod(across, slopes),
    leverage = 1 / tally$count + sum(gaps * solved[, 1]), coefficients = coefficients
  )
}

# By the delta method, the error of mean(y) / mean(c) is that of mean(y - ratio * c) / mean(c).
fit_ratios <- function(estimator, tally) {
  own <- estimator$outputs
  control <- estimator$controls
  ratio <- tally$mean[own] / tally$mean[control]
  unit <- pmax(tally$spread[own], abs(ratio) * tally$spread[control])
  loadings <- cbind(diag(tally$spread[own], length(own)), -ratio * tally$spread[control]) /
    ifelse(unit > 0, unit, 1)
  both <- c(own, control)
  list(
    estimate = ratio * estimator$known, unit = unit * abs(estimator$known / tally$mean[control]),
    covariance = loadings %*% tally$correlation[both, both] %*% t(loadings)
  )
}
