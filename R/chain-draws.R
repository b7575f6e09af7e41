#' Draws that the diagnostics take
#'
#' @param x The draws, as any of:
#'   * a fit from [mcmc_sample()];
#'   * a numeric vector: one chain of one variable;
#'   * a matrix, iteration x chain, of one variable;
#'   * an array, iteration x chain x variable;
#'   * a data frame with a column for each variable, and a column `.chain` if it holds several
#'     chains. So pass a matrix whose columns are variables as `as.data.frame(x)`;
#'   * an unnamed list with one vector, or one iteration x variable matrix, for each chain;
#'   * coda's `mcmc` or `mcmc.list`, or any of posterior's `draws` formats.
#' @section Undefined values:
#' A diagnostic is `NA` if a draw is not finite, if all draws are equal, if a chain never moves, or
#' if the chains are too short. A warning of class `buffon_undefined_diagnostic` then gives the
#' reason, and so does the result's attribute `"reason"`, a character vector named by variable.
#' @name chain-draws
#' @keywords internal
NULL

# Returns an iteration x chain x variable array of doubles. If `x` is such an array it is not
# copied, so the result may have no names: read them with `variable_names()`.
check_draws <- function(x) {
  draws <- draws_as_array(x)
  if (!(is.numeric(draws) || is.logical(draws)) || length(dim(draws)) != 3) {
    stop_argument(
      "x", "a fit, or numeric draws in a vector, matrix, array or data frame", x,
      describe_text(x, "x")
    )
  }
  if (any(dim(draws)[2:3] == 0)) stop_argument("x", "at least one chain of one variable", x)
  if (prod(dim(draws)[1:2]) > .Machine$integer.max) {
    stop_argument("x", "at most 2,147,483,647 draws of each variable", x)
  }
  if (!is.double(draws)) storage.mode(draws) <- "double"
  draws
}

draws_as_array <- function(x) {
  if (inherits(x, "mcmc_fit")) {
    x$draws
  } else if (inherits(x, "draws")) {
    posterior_as_array(x)
  } else if (is.data.frame(x)) {
    bind_chains(split_by_chain(x))
  } else if (inherits(x, "mcmc")) {
    bind_chains(list(x))
  } else if (inherits(x, "mcmc.list") || (is.list(x) && length(x) > 0 && is.null(names(x)))) {
    bind_chains(x)
  } else if (holds_numbers(x)) {
    array(x, c(NROW(x), NCOL(x), 1))
  } else {
    x
  }
}

split_by_chain <- function(frame) {
  chain <- frame[[".chain"]] %||% rep(1, nrow(frame))
  if (anyNA(chain)) stop_argument("x$.chain", "a chain's label in every row", NA)
  values <- as.data.frame(frame)[!names(frame) %in% c(".chain", ".iteration", ".draw")]
  if (nrow(frame) > 0) split(values, chain, drop = TRUE) else list(values)
}

posterior_as_array <- function(x) {
  if (!requireNamespace("posterior", quietly = TRUE)) {
    stop_buffon("missing_package", "`x` is a draws object, which needs the package posterior.")
  }
  draws <- unclass(posterior::as_draws_array(x))
  if (".log_weight" %in% dimnames(draws)[[3]]) {
    stop_buffon(
      "bad_argument", "`x` has weights, which the diagnostics of chains would ignore.",
      "Resample first, with posterior::resample_draws().",
      argument = "x"
    )
  }
  draws
}

bind_chains <- function(chains) {
  chains <- lapply(chains, chain_as_matrix)
  if (length(chains) == 0) stop_argument("x", "at least one chain", chains)
  first <- chains[[1]]
  for (i in seq_along(chains)) {
    if (!identical(dim(chains[[i]]), dim(first))) {
      shapes <- vapply(chains[c(1, i)], function(x) paste(dim(x), collapse = " x "), "")
      problem <- "The chains of `x` differ in size: chain 1 is %s and chain %d is %s."
      stop_buffon("bad_argument", sprintf(problem, shapes[1], i, shapes[2]), argument = "x")
    }
    if (!identical(colnames(chains[[i]]), colnames(first))) {
      problem <- sprintf("Chains 1 and %d of `x` name their variables differently.", i)
      stop_buffon("bad_argument", problem, argument = "x")
    }
  }
  stacked <- array(unlist(chains, use.names = FALSE), c(dim(first), length(chains)))
  structure(aperm(stacked, c(1, 3, 2)), dimnames = list(NULL, NULL, colnames(first)))
}

chain_as_matrix <- function(chain) {
  if (is.data.frame(chain)) {
    return(numeric_columns(chain, "x"))
  }
  if (!holds_numbers(chain)) stop_argument("x", "a list of numeric vectors or matrices", chain)
  as.matrix(unclass(chain))
}

variable_names <- function(draws) {
  count <- dim(draws)[3]
  dimnames(draws)[[3]] %||% if (count == 1) "x" else sprintf("x[%d]", seq_len(count))
}
