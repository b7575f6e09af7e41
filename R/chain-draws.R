#' Draws that the diagnostics take
#'
#' @param x The draws, as any of:
#'   * a fit from [mcmc_sample()];
#'   * a numeric vector: one chain of one variable;
#'   * a matrix, iteration x chain, of one variable. But if its columns have the names of variables,
#'     as those of `as.matrix(fit)` do, it is one chain of those variables. Names such as `x1` and
#'     `x2` could be either, and raise a warning that says how they were read;
#'   * an array, iteration x chain x variable;
#'   * a data frame with a column for each variable. The columns `.chain`, and `.iteration` or
#'     `.draw`, give the order of its rows, if it has them;
#'   * an unnamed list with one vector, or one iteration x variable matrix, for each chain;
#'   * coda's `mcmc` or `mcmc.list`, or any of posterior's `draws` formats. The diagnostics
#'     cannot use weights, but [mc_expect()] and [mc_quantile()] can.
#' @section Undefined values:
#' A diagnostic is `NA` if a draw is not finite, if all draws are equal, if a chain never moves, or
#' if the chains are too short. A warning of class `buffon_undefined_diagnostic` then gives the
#' reason, and so does the result's attribute `"reason"`, a character vector named by variable.
#' @name chain-draws
#' @keywords internal
NULL

ORDER_COLUMNS <- c(".chain", ".iteration", ".draw")

# Returns an iteration x chain x variable array of doubles. If `x` is such an array it is not
# copied, so the result may have no names: read them with `variable_names()`.
check_draws <- function(x, compares_chains = FALSE) {
  is_table <- is.matrix(x) && holds_numbers(x) && !inherits(x, c("mcmc", "draws"))
  if (is_table && has_variable_columns(x, compares_chains)) x <- as_frame(x)
  draws <- read_chains(x, "x")
  if (".log_weight" %in% dimnames(draws)[[3]]) {
    signal <- if (inherits(x, "draws")) stop_buffon else warn_buffon
    signal(
      if (inherits(x, "draws")) "bad_argument" else "ignored_weights",
      "`x` has weights, which the diagnostics of chains cannot use.",
      "`mc_expect()` and `mc_quantile()` do use them. To diagnose the chains, drop `.log_weight`.",
      argument = "x"
    )
  }
  draws
}

as_frame <- function(x) as.data.frame(matrix(x, nrow(x), dimnames = list(NULL, colnames(x))))

# Any weights come as the variable `.log_weight`.
read_chains <- function(x, name) {
  draws <- draws_as_array(x, name)
  if (!(is.numeric(draws) || is.logical(draws)) || length(dim(draws)) != 3) {
    stop_argument(
      name, "a fit, or numeric draws in a vector, matrix, array or data frame", x,
      describe_text(x, name)
    )
  }
  if (any(dim(draws)[2:3] == 0)) stop_argument(name, "at least one chain of one variable", x)
  if (prod(dim(draws)[1:2]) > .Machine$integer.max) {
    stop_argument(name, "at most 2,147,483,647 draws of each variable", x)
  }
  if (!is.double(draws)) storage.mode(draws) <- "double"
  draws
}

draws_as_array <- function(x, name) {
  if (inherits(x, "mcmc_fit")) {
    x$draws
  } else if (is.data.frame(x)) {
    values <- variable_columns(x, name)
    bind_chains(lapply(rows_of_chains(x, name), \(rows) values[rows, , drop = FALSE]), name)
  } else if (inherits(x, c("draws", "rvar"))) {
    if (!requireNamespace("posterior", quietly = TRUE)) {
      stop_buffon("missing_package", sprintf("`%s` needs the package posterior.", name))
    }
    unclass(posterior::as_draws_array(posterior::order_draws(x)))
  } else if (inherits(x, "mcmc")) {
    bind_chains(list(x), name)
  } else if (inherits(x, "mcmc.list") || (is.list(x) && length(x) > 0 && is.null(names(x)))) {
    bind_chains(x, name)
  } else if (holds_numbers(x)) {
    array(x, c(NROW(x), NCOL(x), 1))
  } else {
    x
  }
}

variable_columns <- function(frame, name) {
  numeric_columns(as.data.frame(frame)[!names(frame) %in% ORDER_COLUMNS], name)
}

# The rows of each chain of a data frame, in the order in which they were drawn.
rows_of_chains <- function(frame, name) {
  for (column in intersect(ORDER_COLUMNS, names(frame))) {
    if (anyNA(frame[[column]])) stop_argument(paste0(name, "$", column), "given in every row", NA)
  }
  rows <- seq_len(nrow(frame))
  chain <- frame[[".chain"]]
  time <- frame[[".iteration"]] %||% frame[[".draw"]]
  in_order <- function(rows) {
    # Runs that were stacked repeat their iterations, and must not be interleaved.
    repeats <- tabulate(match(time[rows], time[rows]))
    if (length(unique(repeats[repeats > 0])) > 1 || !anyDuplicated(time[rows])) {
      return(rows[order(time[rows])])
    }
    rows[order(stats::ave(rows, time[rows], FUN = seq_along), time[rows])]
  }
  chains <- if (length(chain) > 0) unname(split(rows, chain, drop = TRUE)) else list(rows)
  if (is.numeric(time)) lapply(chains, in_order) else chains
}

bind_chains <- function(chains, name) {
  chains <- lapply(chains, chain_as_matrix, name)
  if (length(chains) == 0) stop_argument(name, "at least one chain", chains)
  first <- chains[[1]]
  for (i in seq_along(chains)) {
    if (!identical(dim(chains[[i]]), dim(first))) {
      shapes <- vapply(chains[c(1, i)], function(x) paste(dim(x), collapse = " x "), "")
      problem <- "The chains of `%s` differ in size: chain 1 is %s and chain %d is %s."
      stop_buffon("bad_argument", sprintf(problem, name, shapes[1], i, shapes[2]), argument = name)
    }
    given <- colnames(chains[[i]])
    if (!identical(given, colnames(first))) {
      if (!setequal(given, colnames(first)) || anyDuplicated(given)) {
        problem <- sprintf("Chains 1 and %d of `%s` name their variables differently.", i, name)
        stop_buffon("bad_argument", problem, argument = name)
      }
      chains[[i]] <- chains[[i]][, match(colnames(first), given)]
    }
  }
  stacked <- array(unlist(chains, use.names = FALSE), c(dim(first), length(chains)))
  structure(aperm(stacked, c(1, 3, 2)), dimnames = list(NULL, NULL, colnames(first)))
}

chain_as_matrix <- function(chain, name) {
  if (is.data.frame(chain)) {
    return(variable_columns(chain, name)[unlist(rows_of_chains(chain, name)), , drop = FALSE])
  }
  if (!holds_numbers(chain)) stop_argument(name, "a list of numeric vectors or matrices", chain)
  as.matrix(unclass(chain))
}

variable_names <- function(draws) {
  count <- dim(draws)[3]
  dimnames(draws)[[3]] %||% if (count == 1) "x" else sprintf("x[%d]", seq_len(count))
}
