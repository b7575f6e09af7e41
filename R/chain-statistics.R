# The way from every diagnostic to the C++ core and back.

# Two statistic x variable matrices: `values`, and `reasons`, which is "" beside a defined value.
chain_statistics <- function(draws, statistics, threads = NULL, prob = 0.5, batch_size = NULL,
                             first = 0.1, last = 0.5) {
  threads <- check_threads(threads)
  found <- cpp_chain_statistics(draws, statistics, prob, batch_size %||% 0, first, last, threads)
  labels <- list(names(statistics) %||% statistics, variable_names(draws))
  lapply(found, matrix, nrow = length(statistics), dimnames = labels)
}

# One statistic as a vector named by variable. One nameless variable gives a bare number.
chain_statistic <- function(draws, statistic, label, ...) {
  found <- chain_statistics(draws, statistic, ...)
  is_bare <- dim(draws)[3] == 1 && is.null(dimnames(draws)[[3]])
  values <- stats::setNames(c(found$values), if (!is_bare) variable_names(draws))
  explain_undefined(values, first_reasons(found$reasons), label)
}

multivariate_statistic <- function(draws, statistic, label, threads) {
  # The cost grows with the square of this, inside one call that cannot be interrupted.
  most <- MAX_SIDES[["diagnostic"]]
  if (dim(draws)[3] > most) {
    stop_argument("x", sprintf("at most %s variables for this method", format_count(most)), draws)
  }
  found <- cpp_chain_multivariate(draws, statistic, check_threads(threads))
  names(found$reasons) <- c(variable_names(draws), "all variables")
  explain_undefined(found$values, found$reasons, label)
}

# For each variable, the reason of its first undefined statistic, or "".
first_reasons <- function(reasons) {
  first <- max.col(t(reasons != ""), ties.method = "first")
  stats::setNames(reasons[cbind(first, seq_along(first))], colnames(reasons))
}

# Warns of the reasons that are not "", and attaches them to the result.
explain_undefined <- function(result, reasons, label) {
  reasons <- reasons[nzchar(reasons)]
  if (length(reasons) == 0) {
    return(result)
  }
  lines <- sprintf("%s is NA for %s.", label, describe_reasons(reasons))
  warn_buffon("undefined_diagnostic", lines, reason = reasons)
  structure(result, reason = reasons)
}

# "a and b, because ...", once for each of the first few distinct reasons.
describe_reasons <- function(reasons) {
  groups <- utils::head(split(names(reasons), factor(reasons, unique(reasons))), 5)
  paste0(vapply(groups, list_names, ""), ", because ", names(groups))
}
