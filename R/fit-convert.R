#' The draws of a fit, in other forms
#'
#' Through these methods posterior, bayesplot and coda work on a fit.
#'
#' @param x A fit from [mcmc_sample()].
#' @param ... Ignored.
#' @return
#' * `as.array()`: iteration x chain x variable.
#' * `as.matrix()`: a column for each variable, and the chains one below another.
#' * `as.data.frame()`: the same, with the further columns `.chain` and `.iteration`.
#' * `posterior::as_draws()`: a `draws_array`. posterior's other formats follow from it.
#' * `coda::as.mcmc.list()`: an `mcmc.list` whose iterations count the warm-up and the thinning.
#'   `coda::as.mcmc()` gives the `mcmc` of a fit that has one chain.
#' @name mcmc_fit-draws
#' @examples
#' fit <- mcmc_sample(function(x) -sum(x^2) / 2, c(a = 0, b = 0))
#' head(as.data.frame(fit))
#' if (requireNamespace("coda", quietly = TRUE)) coda::HPDinterval(coda::as.mcmc.list(fit))[[1]]
NULL

#' @rdname mcmc_fit-draws
#' @export
as.array.mcmc_fit <- function(x, ...) {
  draws <- check_draws(x)
  dimnames(draws) <- list(iteration = NULL, chain = NULL, variable = variable_names(draws))
  draws
}

#' @rdname mcmc_fit-draws
#' @export
as.matrix.mcmc_fit <- function(x, ...) stack_chains(check_draws(x))

stack_chains <- function(draws) {
  matrix(draws, ncol = dim(draws)[3], dimnames = list(NULL, variable_names(draws)))
}

# nolint start: object_name_linter. The generics fix these names.

#' @rdname mcmc_fit-draws
#' @export
as.data.frame.mcmc_fit <- function(x, ...) {
  check_fit(x)
  index <- arrayInd(seq_len(nrow(x$draws) * ncol(x$draws)), dim(x$draws)[1:2])
  data.frame(as.matrix(x), .chain = index[, 2], .iteration = index[, 1], check.names = FALSE)
}

#' @rdname mcmc_fit-draws
#' @exportS3Method posterior::as_draws
as_draws.mcmc_fit <- function(x, ...) posterior::as_draws_array(as.array(x))

#' @rdname mcmc_fit-draws
#' @exportS3Method coda::as.mcmc.list
as.mcmc.list.mcmc_fit <- function(x, ...) {
  draws <- check_draws(check_fit(x))
  coda::mcmc.list(lapply(seq_len(ncol(draws)), function(chain) {
    values <- stack_chains(draws[, chain, , drop = FALSE])
    coda::mcmc(values, start = x$warmup + x$thin, thin = x$thin)
  }))
}

#' @rdname mcmc_fit-draws
#' @exportS3Method coda::as.mcmc
as.mcmc.mcmc_fit <- function(x, ...) {
  check_fit(x)
  if (ncol(x$draws) > 1) {
    problem <- sprintf("`x` has %d chains, and an `mcmc` object holds one.", ncol(x$draws))
    stop_buffon("bad_argument", problem, "Use coda::as.mcmc.list(x).", argument = "x")
  }
  as.mcmc.list.mcmc_fit(x)[[1]]
}

# nolint end
