# Why a diagnostic is NA. C++ gives `codes`, which are "" for a defined value, and a list of the
# `numbers` that each reason mentions. Results hold these texts, in their attribute "reason".
UNDEFINED_REASONS <- c(
  not_finite = "some draws are NA, NaN or infinite",
  too_few_draws = "there are too few draws",
  short_chains = "there are too few draws (a chain needs %s)",
  too_many_variables = "there are too few draws for so many variables",
  one_chain = "there is only one chain",
  constant = "all the draws are equal",
  one_stuck = "chain %s is stuck at one value",
  several_stuck = "chains %s are stuck at one value",
  tied = "too many of the draws are tied",
  no_variance = "the estimated variance is not positive",
  collinear = "a variable is a linear function of the others",
  constant_window = "the chain does not move in one of the two windows",
  not_settled = "the chain has not settled by about half way"
)

# Keeps, of a result of `chain_statistics()`, the first undefined statistic of each variable.
first_undefined <- function(found) {
  first <- cbind(max.col(t(found$codes != ""), ties.method = "first"), seq_len(ncol(found$codes)))
  list(codes = found$codes[first], numbers = found$numbers[first])
}

# The text of each reason, named by those `variables` that have one.
reason_texts <- function(undefined, variables) {
  texts <- stats::setNames(UNDEFINED_REASONS[undefined$codes], variables)
  for (i in which(lengths(undefined$numbers) > 0)) {
    numbers <- sprintf("%.0f", undefined$numbers[[i]])
    if (length(numbers) > 8) numbers <- paste(toString(numbers[1:8]), "and others")
    texts[i] <- sprintf(texts[i], paste(numbers, collapse = ", "))
  }
  texts[nzchar(undefined$codes)]
}

# Warns of any reasons, and attaches them to the result.
explain_undefined <- function(result, undefined, variables, label) {
  if (!any(nzchar(undefined$codes))) {
    return(result)
  }
  reasons <- reason_texts(undefined, variables)
  warn_of_reasons(label, reasons)
  structure(result, reason = reasons)
}

warn_of_reasons <- function(label, reasons) {
  lines <- sprintf("%s is NA for %s.", label, describe_reasons(reasons))
  warn_buffon("undefined_diagnostic", lines, reason = reasons)
}

# Gives "a and b, because ..." for each of the first five distinct reasons.
describe_reasons <- function(reasons) {
  groups <- utils::head(split(names(reasons), factor(reasons, unique(reasons))), 5)
  paste0(vapply(groups, list_names, ""), ", because ", names(groups))
}
