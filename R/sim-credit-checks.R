# Whether the risk measures of sim_credit_loss() can be trusted.

# A result that was saved without a record has lost its portfolio.
#' @export
mc_check.sim_credit_loss <- function(x) { # nolint: object_name_linter.
  recorded_checks(x) %||% collect_checks(check_tail_draws(check_format(x, CREDIT_FORMAT)))
}

credit_hint <- function(x) {
  paste0("Raise `n`", if (x$method != "importance") ", or use `method = \"importance\"`", ".")
}

check_tail_draws <- function(x) {
  table <- x$distribution
  risk <- x$risk
  # The squared ratio of a probability to its error is about the number of draws that reach it.
  row <- match(risk$var, table$loss)
  is_scarce <- c(1, table$tail)[row] < sqrt(9.5) * c(0, table$tail_se)[row]
  if (x$method == "fft") {
    # The FFT fills any tail, but misses what comes from factors that are too rare to be drawn.
    is_rough <- risk$es - risk$var < 10 * risk$es_se
    is_scarce <- is_scarce | is_rough & x$n * (1 - risk$level) < 19.5
    if (any(risk$level > 1 - 1e-12)) {
      warn_buffon(
        "rounding", "The FFT loses a tail beyond `level` 1 - 1e-12 to rounding.",
        "Use `method = \"importance\"`."
      )
    }
  }
  if (any(is_scarce)) {
    level <- format(min(risk$level[is_scarce]), digits = 15)
    problem <- sprintf("Too few draws reach `level` %s to trust its figures.", level)
    warn_buffon("few_draws", problem, credit_hint(x))
  }
}

# The probabilities of default, with a row for each debtor and a column for each column of
# `factors`.
default_given <- function(portfolio, factors) {
  link <- if (portfolio$is_probit) stats::pnorm else stats::plogis
  link(portfolio$intercept + portfolio$loadings %*% factors)
}

# A debtor whose exposure exceeds every loss has never defaulted, so no error allows for it.
check_unseen_defaults <- function(x, portfolio) {
  unseen <- which(portfolio$exposure > max(x$distribution$loss) * (1 + 1e-9))
  if (length(unseen) == 0) {
    return(invisible())
  }
  # Standard normal factors act as one. Others are taken at 0, for a rough probability.
  spread <- sqrt(rowSums(portfolio$loadings[unseen, , drop = FALSE]^2))
  portfolio$loadings <- cbind(spread * is.null(portfolio$factor_spec))
  portfolio$intercept <- portfolio$intercept[unseen]
  scores <- seq(-8, 8, by = 0.5)
  prob <- drop(default_given(portfolio, rbind(scores)) %*% stats::dnorm(scores)) / 2
  exposure <- portfolio$exposure[unseen]
  excess <- drop(prob %*% outer(exposure, x$risk$var, `-`)) / (1 - x$risk$level)
  allowed <- pmax(2 * c(x$mean_se, x$risk$es_se), 1e-4 * c(x$mean, x$risk$es))
  if (any(c(sum(prob * exposure), excess) > allowed)) {
    worst <- which.max(prob * exposure)
    warn_buffon("unseen_default", sprintf(
      "Debtor %d, whose `exposure` is %s, never defaulted, so the losses and errors are too small.",
      unseen[worst], format(exposure[worst])
    ), credit_hint(x))
  }
}

# Importance sampling shifts the factors one way. Factors that are nearly as likely, but lie another
# way, may give as large a loss and never be drawn.
check_shift <- function(x, portfolio, shift) {
  if (any(shift != 0) && is.null(portfolio$factor_spec)) {
    # Far in a tail, factors that lie further out than this are under a twentieth as likely.
    radius <- sqrt(sum(shift^2)) + 0.7
    others <- cbind(diag(radius, length(shift)), diag(-radius, length(shift)), -shift)
    losses <- drop(portfolio$exposure %*% default_given(portfolio, cbind(shift, others)))
    along <- drop(shift %*% others) / radius
    draws <- x$n * (stats::pnorm(along - radius) / 2 + stats::pnorm(-radius) / 4)
    if (any(losses[-1] >= losses[1] & draws < 5)) {
      warn_buffon(
        "missed_losses",
        "Large losses also come from factors in another direction, which the tilted draws miss.",
        "The figures for the tail are too low. Use `method = \"plain\"` with a large `n`."
      )
    }
  }
}
