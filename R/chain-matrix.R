# The columns of a plain matrix are chains, unless their names are those of variables.

CHAIN_NAMES <- "chain|^(c|ch|fit|mcmc|rep|result|run|seed|sim|start|trace)?[ ._:]?-?[0-9.]+$"

# `compares_chains` is TRUE for R-hat, whose users expect chains that disagree.
has_variable_columns <- function(x, compares_chains) {
  names <- colnames(x)
  axis <- tolower(c(names(dimnames(x)), "", "")[2])
  if (grepl("^(variable|parameter)", axis) || any(names %in% c(ORDER_COLUMNS, ".log_weight"))) {
    return(TRUE)
  }
  are_distinct <- length(names) > 0 && !anyDuplicated(c(names, "", NA))
  if (!are_distinct || grepl("^chain", axis) || all(grepl(CHAIN_NAMES, tolower(names)))) {
    return(FALSE)
  }
  ncol(x) == 1 || any(grepl("[", names, fixed = TRUE)) || guess_columns(x, compares_chains)
}

guess_columns <- function(x, compares_chains) {
  names <- colnames(x)
  is_numbered <- identical(names, paste0(sub("1$", "", names[1]), seq_along(names)))
  spreads <- apply(x, 2, stats::sd)
  are_alike <- isTRUE(diff(range(colMeans(x))) < min(spreads) && max(spreads) < 1.5 * min(spreads))
  are_variables <- !is_numbered || !(are_alike || compares_chains)
  if (is_numbered || are_alike || compares_chains) {
    signal <- if (is_numbered) warn_buffon else inform_buffon
    signal(
      "ambiguous_columns",
      sprintf(
        "The columns %s of `x` were read as %s.", list_names(names),
        if (are_variables) "different variables" else "chains of one variable"
      ),
      "To be clear, pass `unname(x)` for chains, or `as.data.frame(x)` for variables."
    )
  }
  are_variables
}
