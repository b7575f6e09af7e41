#' Autocorrelations of chains
#'
#' The correlation between draws that are a given lag apart. The faster it falls to 0, the more each
#' draw is worth. Each chain is measured from its own mean, and the chains' autocovariances are
#' pooled; for one chain the result is that of [stats::acf()].
#'
#' @inheritParams chain_summary
#' @param max_lag A whole number: the last lag. `NULL` takes a fiftieth of a chain's length, but at
#'   least 30 where the chains are long enough.
#' @inheritSection chain-draws Undefined values
#' @return A matrix with a row for each lag from 0 to `max_lag`, named by it, and a column for each
#'   variable.
#' @family diagnostics
#' @examples
#' draws <- arima.sim(list(ar = 0.9), 10000)
#' cbind(chain_acf(draws, 5), truth = 0.9^(0:5))
#' chain_plot(draws, "acf")
#' @export
chain_acf <- function(x, max_lag = NULL, threads = NULL) {
  with_checks({
    draws <- check_draws(x)
    last <- max(nrow(draws) - 1, 0)
    max_lag <- max_lag %||% min(max(nrow(draws) %/% 50, 30), last)
    max_lag <- check_count(max_lag, 0, last)
    found <- cpp_chain_acf(draws, max_lag + 1, check_threads(threads))
    names <- variable_names(draws)
    labels <- list(lag = 0:max_lag, variable = names)
    values <- matrix(found$values, max_lag + 1, dimnames = labels)
    explain_undefined(values, found, names, "The autocorrelation")
  })
}
