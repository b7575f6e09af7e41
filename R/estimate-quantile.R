#' Quantiles of a sample, with their intervals
#'
#' Estimates quantiles from independent draws. The number of draws below a quantile is binomial, so
#' two order statistics enclose it with at least the stated probability, for any distribution. The
#' standard error is read from the width of the 95% interval.
#'
#' Too few draws beyond a quantile leave that side of its interval infinite, with a warning. For the
#' dependent draws of a chain see [chain_summary()].
#'
#' @param x A numeric vector of independent draws, or an [mc_draws] of one dimension.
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
  if (inherits(x, "mcmc_fit")) stop_argument("x", "independent draws", x, "See `chain_summary()`.")
  engine <- if (inherits(x, "mc_draws")) x$engine else "r"
  draws <- check_sample(x)
  if (ncol(draws) > 1) stop_argument("x", "draws of one number", draws)
  probs <- unname(vapply(check_numbers(probs), check_level, 0, "probs"))
  n <- length(draws)
  sorted <- sort(as.vector(draws))
  # Each quantile keeps a window of order statistics, wide enough for any level up to 1 - 1e-15.
  windows <- lapply(probs, function(p) {
    ranks <- pmin(pmax(order_ranks(p, n, c(4e-16, 1 - 4e-16)) + c(-1, 1), 1), n)
    list(prob = p, first = ranks[1], values = sorted[ranks[1]:ranks[2]])
  })
  estimate <- stats::quantile(sorted, probs, type = 1)
  result <- new_estimate(estimate, NA, n, engine, "sample quantile", order_statistics = windows)
  intervals <- order_intervals(result, c(0.025, 0.975))
  result$se <- stats::setNames(
    drop(intervals %*% c(-1, 1)) / (2 * stats::qnorm(0.975)), names(estimate)
  )
  open <- which(is.infinite(result$se))[1]
  if (!is.na(open)) {
    problem <- sprintf(
      "%s draws are too few to bound the %s quantile on both sides.", format_count(n),
      names(estimate)[open]
    )
    needed <- ceiling(log(0.025) / log(max(probs[open], 1 - probs[open])))
    hint <- sprintf("Use %s or more.", format_count(needed))
    result <- report_check(result, failed_check("too_few_draws", problem, hint))
  }
  result
}

order_ranks <- function(p, n, tails) {
  c(stats::qbinom(tails[1], n, p), stats::qbinom(1 - tails[2], n, p, lower.tail = FALSE) + 1)
}

order_intervals <- function(x, tails) {
  t(vapply(x$order_statistics, function(window) {
    at <- order_ranks(window$prob, x$n, tails) - window$first + 2
    c(-Inf, window$values, Inf)[pmin(pmax(at, 1), length(window$values) + 2)]
  }, numeric(2)))
}
