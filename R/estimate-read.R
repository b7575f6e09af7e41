# Reads draws that have already been made, with their order, dependence and weights.

# Returns a list:
#   points       a matrix with a row for each draw, and the chains one below another
#   rows         for each of those its row in `x`, or NULL if the order is the same
#   chains       how many chains of equal length there are, or NULL for independent draws
#   log_weights  NULL if the draws have none
#   may_depend   TRUE if `x` does not say whether its draws are independent
#   inflation    the factor by which resampling from a pool has raised the variance of a mean
#   name         the user's argument
# It also signals the checks of `x`.
read_sample <- function(x, name) {
  if (inherits(x, c("mcmc_fit", "mc_draws")) || !is.null(attr(x, "checks", exact = TRUE))) {
    pass_on_checks(mc_check(x))
  }
  sample <- arrange_sample(x, name)
  points <- sample$points
  column <- match(".log_weight", colnames(points))
  if (!is.na(column)) {
    sample$log_weights <- points[, column]
    if (!isTRUE(is.finite(max(sample$log_weights)))) {
      stop_argument(paste0(name, "$.log_weight"), "the logs of finite weights", points[, column])
    }
    points <- points[, -column, drop = FALSE]
  }
  sample$points <- points <- check_matrix(points, name)
  if (nrow(points) < 2) {
    stop_argument(name, "two or more draws, as a numeric vector or the rows of a matrix", x)
  }
  # Sorting hides the order in which the draws were made.
  is_sorted <- ncol(points) == 1 && !(is.unsorted(points) && is.unsorted(-points))
  sample$may_depend <- is.null(sample$chains) && !inherits(x, "mc_draws") && !is_sorted
  sample$inflation <- if (inherits(x, "mc_draws")) 1 + sum(nrow(points) / x[["ess"]]) else 1
  sample$name <- name
  sample
}

arrange_sample <- function(x, name) {
  if (inherits(x, "mc_draws")) {
    return(list(points = check_mc_draws(x, name)$sample))
  }
  if (is.matrix(x) && any(colnames(x) %in% ORDER_COLUMNS)) x <- as_frame(x)
  if (is.data.frame(x) && any(names(x) %in% ORDER_COLUMNS)) {
    chains <- rows_of_chains(x, name)
    rows <- unlist(chains)
    # Chains of unequal length count as one long chain.
    count <- if (length(unique(lengths(chains))) == 1) length(chains) else 1
    list(points = variable_columns(x, name)[rows, , drop = FALSE], rows = rows, chains = count)
  } else if (is.data.frame(x)) {
    list(points = numeric_columns(x, name))
  } else if (is.list(x) || length(dim(x)) == 3 || inherits(x, c("mcmc", "draws"))) {
    draws <- read_chains(x, name)
    names <- if (inherits(x, "mcmc_fit")) variable_names(draws) else dimnames(draws)[[3]]
    list(
      points = matrix(draws, ncol = dim(draws)[3], dimnames = list(NULL, names)),
      rows = if (inherits(x, "draws_matrix")) order(as.double(rownames(x))), chains = ncol(draws)
    )
  } else {
    list(points = x, chains = if (stats::is.ts(x)) 1)
  }
}

# The number of chains for the errors of the means of the centred columns of `terms`. Draws that
# came as a plain vector or matrix count as one chain if their autocorrelation is significant.
chains_for <- function(terms, sample) {
  if (!sample$may_depend) {
    return(sample$chains)
  }
  n <- nrow(terms)
  lagged <- vapply(seq_len(ncol(terms)), function(k) {
    x <- if (ncol(terms) == 1) terms else terms[, k]
    crossprod(x[2:n], x[seq_len(n - 1)]) / crossprod(x)
  }, 0)
  largest <- max(lagged, 0, na.rm = TRUE)
  if (largest * sqrt(n) > -stats::qnorm(1e-4 / ncol(terms))) {
    note_buffon("autocorrelated", sprintf(
      "Successive draws in `%s` have a correlation of %.2f, so the error is that of a chain.",
      sample$name, largest
    ), "If they are independent draws that you have put in some order, shuffle them.")
    1
  }
}
