# The calls to C++ that the diagnostics have in common.

# Returns statistic x variable matrices: `values`, and the `codes` and `numbers` of any reasons.
chain_statistics <- function(draws, statistics, threads = NULL, prob = 0.5, batch_size = NULL,
                             first = 0.1, last = 0.5) {
  threads <- check_threads(threads)
  found <- cpp_chain_statistics(draws, statistics, prob, batch_size %||% 0, first, last, threads)
  labels <- list(names(statistics) %||% statistics, NULL)
  lapply(found, matrix, nrow = length(statistics), dimnames = labels)
}

# One statistic as a vector named by variable. A single unnamed variable gives an unnamed number.
chain_statistic <- function(draws, statistic, label, ...) {
  found <- chain_statistics(draws, statistic, ...)
  is_bare <- dim(draws)[3] == 1 && is.null(dimnames(draws)[[3]])
  values <- stats::setNames(c(found$values), if (!is_bare) variable_names(draws))
  explain_undefined(values, found, variable_names(draws), label)
}

multivariate_statistic <- function(draws, statistic, label, threads) {
  # The cost grows with the square of the number of variables, and LAPACK cannot be interrupted.
  limit <- MAX_SIDES[["diagnostic"]]
  if (dim(draws)[3] > limit) {
    stop_argument("x", sprintf("at most %s variables for this method", format_count(limit)), draws)
  }
  found <- cpp_chain_multivariate(draws, statistic, check_threads(threads))
  if (is.null(found$joint)) {
    return(explain_undefined(NA_real_, found$variables, variable_names(draws), label))
  }
  explain_undefined(found$joint$values, found$joint, "all variables", label)
}
