# The means of values at draws that have already been made, with their errors and checks.

# With a smaller effective sample size, the error of a chain's mean is itself too uncertain.
MIN_CHAIN_ESS <- 25
# An event must occur in about this many separate visits of a chain.
MIN_VISITS <- 8

# The errors of the means of the centred columns of `terms`, for a `sample` from read_sample().
# `chains` is NULL for independent draws, and `ess` is the size of an independent sample as good.
mean_errors <- function(terms, sample, threads = NULL) {
  n <- nrow(terms)
  units <- vapply(seq_len(ncol(terms)), \(k) max(abs(terms[, k]), .Machine$double.xmin), 0)
  terms <- terms / rep(units, each = n)
  squares <- colSums(terms^2)
  se <- independent <- sqrt(squares / (n * (n - 1)))
  varies <- squares > 0
  chains <- chains_for(terms, sample)
  if (!is.null(chains)) {
    for (k in which(varies)) se[k] <- event_mcse(matrix(terms[, k], ncol = chains), threads)
  }
  fourths <- colSums((terms^2)^2) / squares^2
  is_heavy <- vapply(seq_along(se), function(k) {
    is_heavy_tailed(n, fourths[k], terms[, k]) && has_long_tail(terms[, k], 1 / fourths[k])
  }, NA)
  correlation <- crossprod(terms) / tcrossprod(sqrt(ifelse(varies, squares, 1)))
  diag(correlation) <- 1
  list(
    se = units * se * sqrt(sample$inflation), correlation = unname(correlation), chains = chains,
    ess = n * (independent / se)^2, dominant = ifelse(is_heavy, 1 / fourths, NA)
  )
}

# The means of the columns of `values`, with their checks. Adds to the result of mean_errors() the
# `estimate`, and whether each column `is_event`.
sample_means <- function(values, sample, threads = NULL) {
  n <- nrow(values)
  weights <- sample_weights(sample)
  estimate <- colMeans(weights * values)
  errors <- mean_errors(weights * (values - rep(estimate, each = n)), sample, threads)
  is_event <- colSums(values != 0 & values != 1) == 0
  check_chain_length(errors, sample)
  is_binomial <- is_event & is.null(errors$chains) & is.null(sample$log_weights)
  if (!is.null(errors$chains)) {
    check_visits((pmin(estimate, 1 - estimate) / errors$se)[is_event]^2, "The event in `f`")
  }
  report_check(dominance_check(
    if (is.null(sample$log_weights)) "`f`" else "`f` times the weight",
    errors$dominant[!is_event | !is.null(sample$log_weights)], n,
    "Use many more draws. If that does not help, estimate a quantile or the mean of a log."
  ))
  c(errors, list(estimate = estimate, is_event = is_event, is_binomial = is_binomial))
}

# The weights of the draws, with a mean of 1.
sample_weights <- function(sample) {
  weights <- relative_weights(sample$log_weights %||% 0)
  weights / mean(weights)
}

check_chain_length <- function(errors, sample) {
  ess <- min(errors$ess, Inf, na.rm = TRUE)
  if (ess < min(MIN_CHAIN_ESS, nrow(sample$points) / 4)) {
    warn_buffon("low_ess", sprintf(
      "The draws in `%s` are worth about %.0f independent ones, too few to trust the error.",
      sample$name, ess
    ), "Run the chains for longer, and look at them with `chain_plot()`.")
  }
}

# The squared ratio of a count to its error is the number of independent hits that it is worth.
check_visits <- function(visits, what) {
  if (any(visits < MIN_VISITS, na.rm = TRUE)) {
    warn_buffon("too_few_draws", sprintf(
      "%s rests on only about %s, so the error cannot be trusted.", what,
      count_of(max(round(min(visits, na.rm = TRUE)), 1), "independent draw")
    ), "Use many more draws.")
  }
}
