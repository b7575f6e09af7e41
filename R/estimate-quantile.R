#' Quantiles of a sample, with their intervals
#'
#' Estimates quantiles from draws. The number of independent draws below a quantile is binomial, so
#' two order statistics enclose it with at least the stated probability, for any distribution. The
#' standard error is read from the width of the 95% interval.
#'
#' Too few draws beyond a quantile leave that side of its interval infinite, with a warning. Chains
#' and weighted draws count as an independent sample of their effective size for that quantile, so
#' their intervals are approximate.
#'
#' @inheritSection mc_expect Samples
#' @param x The draws of one variable: see the section on samples.
#' @param probs A numeric vector of probabilities, strictly between 0 and 1.
#' @return An [mc_estimate], whose `confint()` uses the order statistics.
#' @export
#' @examples
#' set.seed(1)
#' losses <- mc_draw(mc_dist("lnorm"), 1e4)
#' risk <- mc_quantile(losses, c(0.5, 0.99))
#' risk
#' confint(risk, level = 0.999)
mc_quantile <- function(x, probs = 0.5) {
  with_estimate_checks({
    sample <- read_sample(x, "x")
    if (ncol(sample$points) > 1) {
      hint <- "Pick one variable, as `as.array(fit)[, , 1, drop = FALSE]` does for a fit."
      stop_argument("x", "draws of one number", sample$points, hint)
    }
    probs <- unname(vapply(check_numbers(probs), check_level, 0, "probs"))
    quantile_at <- empirical_quantiles(sample)
    estimate <- stats::setNames(quantile_at(probs), names(stats::quantile(0, probs)))
    windows <- Map(order_window, probs, unname(estimate), list(sample), list(quantile_at))
    result <- new_estimate(
      estimate, NA, nrow(sample$points), if (inherits(x, "mc_draws")) x$engine else "r",
      "sample quantile",
      order_statistics = windows
    )
    widths <- drop(order_intervals(result, c(0.025, 0.975)) %*% c(-1, 1))
    result$se <- stats::setNames(widths / (2 * stats::qnorm(0.975)), names(estimate))
    check_quantiles(result)
    result
  })
}

# The inverse of the sample's distribution function.
empirical_quantiles <- function(sample) {
  values <- c(sample$points)
  if (is.null(sample$log_weights)) {
    sorted <- sort(values)
    return(\(probs) sorted[ceiling(probs * length(sorted) * (1 - 4 * .Machine$double.eps))])
  }
  order <- order(values)
  totals <- cumsum(sample_weights(sample)[order])
  \(probs) values[order[findInterval(probs * max(totals), totals, left.open = TRUE) + 1]]
}

# A window of order statistics, wide enough for any level up to 1 - 1e-15. Dependent or weighted
# draws stand for an independent sample of the `size` that would count as precisely how many draws
# lie below the quantile.
order_window <- function(prob, estimate, sample, quantile_at) {
  n <- nrow(sample$points)
  size <- effective_size(prob, estimate, sample)
  ranks <- pmin(pmax(order_ranks(prob, size, c(4e-16, 1 - 4e-16)) + c(-1, 1), 1), size)
  values <- quantile_at((ranks[1]:ranks[2] - 0.5) / size)
  window <- list(prob = prob, first = ranks[1], values = values)
  if (size != n) window$size <- size
  window
}

effective_size <- function(prob, estimate, sample) {
  n <- nrow(sample$points)
  is_below <- sample$points <= estimate
  if (all(is_below)) is_below <- sample$points < estimate
  weights <- sample_weights(sample)
  share <- mean(weights * is_below)
  terms <- weights * (is_below - share)
  sample$chains <- chains_for(terms, sample)
  if (share == 0 || is.null(sample$chains) && is.null(sample$log_weights)) {
    return(ceiling(n / sample$inflation))
  }
  sample$may_depend <- FALSE
  errors <- mean_errors(terms, sample)
  check_chain_length(errors, sample)
  if (!is.null(sample$log_weights)) {
    report_check(dominance_check("The weighted sample", errors$dominant, n, "Use many more draws."))
  }
  size <- min(share * (1 - share) / errors$se^2, 1e8 / min(prob, 1 - prob), 1e15, na.rm = TRUE)
  what <- sprintf("The %g%% quantile", 100 * prob)
  check_visits(size * min(prob, 1 - prob) / max(prob, 1 - prob), what)
  ceiling(size)
}

check_quantiles <- function(result) {
  open <- which(is.infinite(result$se))[1]
  if (!is.na(open)) {
    window <- result$order_statistics[[open]]
    needed <- log(0.025) / log(max(window$prob, 1 - window$prob))
    warn_buffon("too_few_draws", sprintf(
      "%s draws are too few to bound the %s quantile on both sides.", format_count(result$n),
      names(result$estimate)[open]
    ), sprintf(
      "Use %s or more.", format_count(ceiling(needed * result$n / window$size %||% result$n))
    ))
  }
}

order_ranks <- function(p, n, tails) {
  c(stats::qbinom(tails[1], n, p), stats::qbinom(1 - tails[2], n, p, lower.tail = FALSE) + 1)
}

order_intervals <- function(x, tails) {
  t(vapply(x$order_statistics, function(window) {
    at <- order_ranks(window$prob, window$size %||% x$n, tails) - window$first + 2
    c(-Inf, window$values, Inf)[pmin(pmax(at, 1), length(window$values) + 2)]
  }, numeric(2)))
}
