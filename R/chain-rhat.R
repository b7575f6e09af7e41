#' R-hat: do the chains agree?
#'
#' Compares the spread of all the draws with the spread inside each chain. It is near 1 when the
#' chains have forgotten their starts. Above 1.01, do not trust the draws yet.
#'
#' * `"rank"` splits each chain in two and replaces the draws by the normal scores of their ranks.
#'   It does the same to their distances from the median, and returns the larger value (Vehtari et
#'   al., 2021). It sees drift and unequal spreads, copes with heavy tails, and works on one chain.
#' * `"classic"` is \eqn{\sqrt{(n - 1) / n + B / (n W)}} on whole chains of \eqn{n} draws, where
#'   \eqn{B / n} is the variance of their means and \eqn{W} the mean of their variances (Gelman and
#'   Rubin, 1992), with no correction for degrees of freedom.
#' * `"multivariate"` is \eqn{\sqrt{(n - 1) / n + (1 + 1 / m) \lambda}} for \eqn{m} chains, where
#'   \eqn{\lambda} is the largest \eqn{B / (n W)} of any linear combination of the variables (Brooks
#'   and Gelman, 1998). coda uses the number of variables in place of \eqn{m}.
#'
#' No method depends on the unit of the draws, except through rounding: two draws that are equally
#' far from the median may tie in one unit and not in another, which moves `"rank"` slightly.
#'
#' @inheritParams chain_summary
#' @param method A string: `"rank"`, `"classic"` or `"multivariate"`.
#' @inheritSection chain-draws Undefined values
#' @return A numeric vector, named by variable. One number for `"multivariate"`, which takes 1,000
#'   variables at most.
#' @references
#' Gelman and Rubin (1992). Inference from iterative simulation using multiple sequences.
#' *Statistical Science* 7, 457-472.
#'
#' Brooks and Gelman (1998). General methods for monitoring convergence of iterative simulations.
#' *Journal of Computational and Graphical Statistics* 7, 434-455.
#'
#' Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021). Rank-normalization, folding, and
#' localization. *Bayesian Analysis* 16, 667-718.
#' @family diagnostics
#' @examples
#' draws <- matrix(rnorm(4000), ncol = 4)
#' chain_rhat(draws)
#'
#' # Only the default sees that one chain is too wide.
#' draws[, 1] <- 3 * draws[, 1]
#' chain_rhat(draws)
#' chain_rhat(draws, "classic")
#' @export
chain_rhat <- function(x, method = "rank", threads = NULL) {
  with_checks({
    draws <- check_draws(x, compares_chains = TRUE)
    if (check_choice(method, c("rank", "classic", "multivariate")) == "multivariate") {
      multivariate_statistic(draws, "rhat", "R-hat", threads)
    } else {
      chain_statistic(draws, paste0("rhat_", method), "R-hat", threads)
    }
  })
}
