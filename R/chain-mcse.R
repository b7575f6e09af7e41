#' Monte Carlo standard error of a mean
#'
#' How far the mean of correlated draws is likely to be from the mean of their distribution. With
#' \eqn{N} draws in all, \eqn{N} times its square estimates the asymptotic variance.
#'
#' * `"geyer"` is the standard deviation over the root of `chain_ess(x, "mean")`, which is based on
#'   the initial monotone sequence of Geyer (1992).
#' * `"batch"` cuts each chain into batches and treats their means as independent. Draws that fill
#'   no batch are taken from the start.
#' * `"overlapping"` uses every run of `batch_size` draws, which gives a steadier estimate.
#' * `"spectral"` sums the autocovariances at lags under `batch_size`, weighted by a window.
#'
#' With every method, chains that disagree raise the error.
#'
#' @inheritParams chain_summary
#' @param method A string: `"geyer"`, `"batch"`, `"overlapping"` or `"spectral"`.
#' @param batch_size A whole number: the draws in a batch, or the width of the lag window. `NULL`
#'   takes, for each variable, 20 autocorrelation times or the root of a chain's length, whichever
#'   is more, but at most half a chain and a tenth of all the draws.
#' @param window A string: `"parzen"`, `"bartlett"` or `"tukey"` (Tukey-Hanning), for `"spectral"`.
#' @inheritSection chain-draws Undefined values
#' @return A numeric vector, named by variable.
#' @references
#' Geyer (1992). Practical Markov chain Monte Carlo. *Statistical Science* 7, 473-483.
#'
#' Flegal and Jones (2010). Batch means and spectral variance estimators in Markov chain Monte
#' Carlo. *Annals of Statistics* 38, 1034-1070.
#' @family diagnostics
#' @examples
#' # In truth 1 / (1 - 0.9) / sqrt(10000) = 0.1.
#' draws <- arima.sim(list(ar = 0.9), 10000)
#' chain_mcse(draws)
#' chain_mcse(draws, "batch", batch_size = 250)
#' sd(draws) / sqrt(10000) # wrong: it takes the draws to be independent
#' @export
chain_mcse <- function(x, method = "geyer", batch_size = NULL, window = "parzen", threads = NULL) {
  with_checks({
    draws <- check_draws(x)
    check_choice(method, c("geyer", "batch", "overlapping", "spectral"))
    if (!is.null(batch_size) && method == "geyer") stop_unused("batch_size", method)
    if (!missing(window) && method != "spectral") stop_unused("window", method)
    if (method == "spectral") method <- check_choice(window, c("parzen", "bartlett", "tukey"))
    chain_statistic(
      draws, paste0("mcse_", method), "The standard error", threads,
      batch_size = check_batch_size(batch_size, draws)
    )
  })
}

#' Confidence interval for a mean, from batch means
#'
#' Cuts the chains into \eqn{m} batches, treats the batch means as independent and normal, and gives
#' the t interval with \eqn{m - 1} degrees of freedom. It measures the Monte Carlo error of the
#' mean; for the spread of the distribution itself, see the quantiles of [chain_summary()].
#'
#' @inheritParams chain_mcse
#' @param level A number between 0 and 1: the confidence level.
#' @param batch_size A whole number: the draws in a batch. `NULL` chooses as [chain_mcse()] does.
#' @inheritSection chain-draws Undefined values
#' @return A data frame with a row for each variable, and the columns `variable`, `mean`, `mcse`,
#'   `lower`, `upper`, `batch_size` and `batches` (in all chains together).
#' @family diagnostics
#' @examples
#' draws <- arima.sim(list(ar = 0.9), 10000)
#' chain_interval(draws)
#' chain_interval(draws, level = 0.99, batch_size = 500)
#' @export
chain_interval <- function(x, level = 0.95, batch_size = NULL, threads = NULL) {
  with_checks({
    draws <- check_draws(x)
    level <- check_level(level)
    batch_size <- check_batch_size(batch_size, draws)
    statistics <- c("mean", "mcse_batch", if (is.null(batch_size)) "batch_size")
    found <- chain_statistics(draws, statistics, threads, batch_size = batch_size)
    mean <- unname(found$values["mean", ])
    mcse <- unname(found$values["mcse_batch", ])
    batch_size <- batch_size %||% unname(found$values["batch_size", ])
    batches <- dim(draws)[2] * (dim(draws)[1] %/% batch_size)
    margin <- stats::qt((1 + level) / 2, batches - 1) * mcse
    table <- data.frame(
      variable = variable_names(draws), mean, mcse, lower = mean - margin, upper = mean + margin,
      batch_size, batches
    )
    explain_undefined(table, first_undefined(found), variable_names(draws), "The interval")
  })
}

# The chains together must hold at least two batches.
check_batch_size <- function(batch_size, draws) {
  largest <- if (ncol(draws) > 1) nrow(draws) else nrow(draws) %/% 2
  if (!is.null(batch_size)) check_count(batch_size, max = largest)
}

# The indicator of a rare event may be constant in a chain that is not stuck, and `chain_mcse()`
# would give NA. The chains are then concatenated. Chains that disagree still give a large error.
event_mcse <- function(values, threads = NULL) {
  has_constant_chain <- any(apply(values, 2, function(chain) all(chain == chain[1])))
  chains <- if (has_constant_chain) 1 else ncol(values)
  draws <- array(as.double(values), c(length(values) / chains, chains, 1))
  as.vector(chain_statistic(draws, "mcse_geyer", "The standard error", threads))
}
