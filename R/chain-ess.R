#' Effective sample size
#'
#' How many independent draws would estimate as precisely as these correlated ones do. Aim for at
#' least 400.
#'
#' * `"bulk"` is for the centre of the distribution. It works on the normal scores of the ranks, so
#'   it exists even where the mean does not.
#' * `"tail"` is the smaller of the sizes for the 5% and the 95% quantile.
#' * `"mean"` is for the mean, and `"quantile"` for the quantile at `prob`.
#' * `"multivariate"` is for the vector of all means (Vats, Flegal and Jones, 2019). It compares the
#'   determinants of the covariance of the draws and of their batch means, and corrects for the
#'   bias of a determinant from few batches.
#'
#' The first four split each chain in two and sum its autocorrelations by Geyer's initial monotone
#' sequence, as Vehtari et al. (2021) describe. Chains that alternate can be worth more than their
#' \eqn{N} draws; the estimate is capped at \eqn{N \log_{10} N}, with a message.
#'
#' @inheritParams chain_summary
#' @param method A string: `"bulk"`, `"tail"`, `"mean"`, `"quantile"` or `"multivariate"`.
#' @param prob A number between 0 and 1: which quantile `"quantile"` is about.
#' @inheritSection chain-draws Undefined values
#' @return A numeric vector, named by variable. One number for `"multivariate"`, which takes 1,000
#'   variables at most.
#' @references
#' Vats, Flegal and Jones (2019). Multivariate output analysis for Markov chain Monte Carlo.
#' *Biometrika* 106, 321-337.
#'
#' Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021). Rank-normalization, folding, and
#' localization. *Bayesian Analysis* 16, 667-718.
#' @family diagnostics
#' @examples
#' # In truth 10,000 (1 - 0.9) / (1 + 0.9) = 526 for the mean.
#' draws <- arima.sim(list(ar = 0.9), 10000)
#' chain_ess(draws, "mean")
#' chain_ess(draws, "quantile", prob = 0.99)
#' @export
chain_ess <- function(x, method = "bulk", prob = 0.5, threads = NULL) {
  with_checks({
    draws <- check_draws(x)
    check_choice(method, c("bulk", "tail", "mean", "quantile", "multivariate"))
    if (!missing(prob) && method != "quantile") stop_unused("prob", method)
    label <- "The effective sample size"
    if (method == "multivariate") {
      multivariate_statistic(draws, "ess", label, threads)
    } else {
      prob <- check_level(prob)
      sizes <- chain_statistic(draws, paste0("ess_", method), label, threads, prob = prob)
      announce_cap(sizes, draws)
      sizes
    }
  })
}

# `sizes` has a row for each variable.
announce_cap <- function(sizes, draws) {
  count <- 2 * (nrow(draws) %/% 2) * ncol(draws)
  cap <- count * log10(count)
  capped <- rowSums(cbind(abs(sizes - cap) < 1e-9 * cap), na.rm = TRUE) > 0
  if (any(capped)) {
    inform_buffon("capped_ess", sprintf(
      "The effective sample size of %s was capped at %s, since a larger estimate is unstable.",
      list_names(variable_names(draws)[capped]), format_count(round(cap))
    ))
  }
}

stop_unused <- function(name, method) {
  problem <- sprintf("`%s` has no meaning for `method = \"%s\"`.", name, method)
  stop_buffon("bad_argument", problem, "Drop it, or choose another method.", argument = name)
}
