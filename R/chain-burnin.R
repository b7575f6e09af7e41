BURNIN_FORMAT <- 1L
BURNIN_LABEL <- "The cut or the score"

#' How many draws to discard at the start
#'
#' Tests whether each chain starts where it ends, and suggests a burn-in.
#'
#' The score of Geweke (1992) is the difference between the means of an early and a late window,
#' over its standard error. It is about standard normal in a chain that has settled. The standard
#' errors come from Geyer's initial sequence, so the scores differ a little from coda's.
#'
#' A far start also inflates the early window's error, which can hide it from that score. So the
#' suggested cut has a rule of its own (White, 1997): it is the one, in the first half of the chain,
#' that minimises the variance of the remaining draws divided by their number. A best cut past 45%
#' of the chain gives `NA`, since that chain needs a longer run. Look at the trace too: no rule can
#' detect a mode that was never visited.
#'
#' @inheritParams chain_summary
#' @param first,last Numbers between 0 and 1, which sum to 1 at most: the fractions of a chain in
#'   the early and the late window.
#' @inheritSection chain-draws Undefined values
#' @return A list of class `chain_burnin`, with a print method:
#'   * `cut`: how many draws to discard from every chain, the largest of `cuts`;
#'   * `cuts`: a chain x variable matrix of suggested cuts;
#'   * `z`: a chain x variable matrix of Geweke's scores, before any cut.
#' @references
#' Geweke (1992). Evaluating the accuracy of sampling-based approaches to the calculation of
#' posterior moments. *Bayesian Statistics* 4, 169-193.
#'
#' White (1997). An effective truncation heuristic for bias reduction in simulation output.
#' *Simulation* 69, 323-334.
#' @family diagnostics
#' @examples
#' draws <- filter(rnorm(2000), 0.9, "recursive", init = -100)
#' chain_burnin(draws)
#' @export
chain_burnin <- function(x, first = 0.1, last = 0.5, threads = NULL) {
  with_checks({
    draws <- check_draws(x)
    first <- check_level(first)
    last <- check_level(last)
    if (first + last > 1) {
      stop_argument("last", paste("at most 1 - `first` =", format(1 - first)), last)
    }
    shape <- dim(draws)
    labels <- list(chain = seq_len(shape[2]), variable = variable_names(draws))
    # Each chain of each variable is treated as a variable of its own.
    dim(draws) <- c(shape[1], 1, shape[2] * shape[3])
    found <- chain_statistics(draws, c("cut", "geweke"), threads, first = first, last = last)
    as_table <- function(statistic) matrix(found$values[statistic, ], shape[2], dimnames = labels)
    result <- structure(class = "chain_burnin", list(
      cut = max(as_table("cut")), cuts = as_table("cut"), z = as_table("geweke"),
      format = BURNIN_FORMAT
    ))
    names <- paste(rep(labels$variable, each = shape[2]), "in chain", labels$chain)
    explain_undefined(result, first_undefined(found), names, BURNIN_LABEL)
  })
}

#' @export
print.chain_burnin <- function(x, ...) {
  check_format(x, BURNIN_FORMAT)
  if (is.na(x$cut)) {
    say("No burn-in can be suggested.")
  } else if (x$cut == 0) {
    say("No draws need to be discarded.")
  } else {
    say("Discard the first %s of each chain.", count_of(x$cut, "draw"))
  }
  say("Geweke's scores before any cut (in settled chains, about 1 in 20 is beyond -2 or 2):")
  print(round(t(x$z), 2))
  print_checks(mc_check(x))
  invisible(x)
}

#' @export
mc_check.chain_burnin <- function(x) { # nolint: object_name_linter.
  reasons <- attr(x, "reason")
  recorded_checks(x) %||%
    collect_checks(if (!is.null(reasons)) warn_of_reasons(BURNIN_LABEL, reasons))
}
