# From tallies, as src/integrate/tally.h writes them, to estimates and their errors. All the work is
# on standardised columns, so that no square of a huge or a tiny value is formed.

# A list with the merged tally, or with that of each of the first one, two, ... if `running`.
merge_tallies <- function(numbers, columns, correlated = TRUE, running = FALSE) {
  head <- 2 + 4 * columns
  size <- head + correlated * columns * (columns - 1) / 2
  merged <- matrix(cpp_merge_tallies(numbers, size, columns, running), size)
  lapply(seq_len(ncol(merged)), function(i) {
    moments <- matrix(merged[3:head, i], 4)
    upper <- matrix(0, columns, columns)
    if (correlated) upper[upper.tri(upper)] <- merged[-seq_len(head), i]
    list(
      count = merged[1, i], log_scale = merged[2, i], mean = moments[1, ], spread = moments[2, ],
      fourths = moments[4, ], correlation = upper + t(upper) + diag(columns)
    )
  })
}

apply_estimator <- function(estimator, tally) {
  fit <- switch(estimator$kind, mean = fit_means, additive = fit_regression, ratio = fit_ratios)(
    estimator, tally
  )
  df <- tally$count - 1 - NROW(fit$coefficients) * (estimator$kind == "additive")
  # What is left of a variance is known only to within rounding.
  left <- sqrt(pmax(diag(fit$covariance), .Machine$double.eps))
  se <- fit$unit * left * if (df > 0) sqrt((fit$leverage %||% (1 / tally$count)) / df) else Inf
  correlation <- fit$covariance / outer(left, left)
  diag(correlation) <- 1
  dimnames(correlation) <- if (!is.null(estimator$names)) list(estimator$names, estimator$names)
  named <- function(x) stats::setNames(x, estimator$names)
  list(
    estimate = named(estimator$centre + estimator$scale * fit$estimate),
    se = named(estimator$scale * se), correlation = correlation, df = max(df, 1),
    coefficients = fit$coefficients
  )
}

# A fit has the `estimate`, and the `covariance` of the residuals' sums of squares in `unit`s.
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
