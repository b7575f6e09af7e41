#' Summarise draws, with their diagnostics
#'
#' Estimates for each variable, and the figures that say how far to trust them. As a rule, trust
#' them when `rhat` is at most 1.01 and both effective sample sizes are at least 400.
#'
#' @inheritParams chain-draws
#' @inheritParams shared-options
#' @inheritSection chain-draws Undefined values
#' @return A data frame with a row for each variable, and these columns:
#'   * `variable`: its name;
#'   * `mean`, `sd`, `q5`, `median`, `q95`: of the draws of all chains together;
#'   * `mcse`: the Monte Carlo standard error of `mean`, from [chain_mcse()];
#'   * `ess_bulk`, `ess_tail`: effective sample sizes, from [chain_ess()];
#'   * `rhat`: from [chain_rhat()].
#' @family diagnostics
#' @examples
#' draws <- array(rnorm(8000), c(1000, 4, 2), list(NULL, NULL, c("a", "b")))
#' draws[, 1, "b"] <- draws[, 1, "b"] + 1 # one chain is somewhere else
#' chain_summary(draws)
#' @export
chain_summary <- function(x, threads = NULL) {
  with_checks({
    draws <- check_draws(x)
    found <- summarise_chains(draws, threads)
    announce_cap(t(found$values[c("ess_bulk", "ess_tail"), , drop = FALSE]), draws)
    if (is.matrix(x) && ncol(draws) > 1 && dim(draws)[3] == 1 && isTRUE(found$table$rhat > 1.1)) {
      inform_buffon(
        "ambiguous_columns", "The columns of `x` were read as chains, and they disagree.",
        "If they are different variables, pass `as.data.frame(x)`."
      )
    }
    explain_undefined(found$table, first_undefined(found), found$table$variable, "A diagnostic")
  })
}

# Returns the result of `chain_statistics()`, with the summary added as `table`.
summarise_chains <- function(draws, threads = NULL) {
  # R-hat comes straight after the bulk ESS, so that it can reuse its normal scores.
  found <- chain_statistics(draws, threads = threads, c(
    mean = "mean", sd = "sd", q5 = "q5", median = "median", q95 = "q95", mcse = "mcse_geyer",
    ess_bulk = "ess_bulk", rhat = "rhat_rank", ess_tail = "ess_tail"
  ))
  columns <- c("mean", "sd", "q5", "median", "q95", "mcse", "ess_bulk", "ess_tail", "rhat")
  values <- t(found$values[columns, , drop = FALSE])
  c(found, list(table = data.frame(variable = variable_names(draws), values)))
}
