#' Posterior mean of a function of the parameters
#'
#' Averages `f` over the draws of a fit. The standard error allows for their autocorrelation.
#' A probability is the mean of a condition, and a predictive probability is the mean of the
#' probability given the parameters.
#'
#' The result inherits the checks of the fit. It also warns if a few draws dominate the mean, or if
#' the chains visit an event only a few times.
#'
#' @inheritParams shared-options
#' @inheritSection mc_expect Samples
#' @param fit A result of [mcmc_sample()], or other draws, which are always taken as chains.
#' @param f A function of the parameters that returns a numeric or logical vector of a fixed length.
#'   It takes them all, as the target does, or names those that it needs.
#' @return An [mc_estimate] with an element for each of the results of `f`. It also has `draws`,
#'   the results as an array of iterations by chains by elements, for [chain_summary()] and
#'   [chain_plot()], unless the draws have weights. If `f` takes one value only, the standard error
#'   is `NA`, with a warning.
#' @examples
#' log_posterior <- function(mu, sigma) sum(dnorm(precip, mu, sigma, log = TRUE)) - log(sigma)
#' fit <- mcmc_sample(log_posterior, c(mu = 30, sigma = 10), lower = c(sigma = 0), threads = 2)
#' mcmc_expect(fit, function(mu, sigma) c(variation = sigma / mu, is_wet = mu > 35))
#'
#' # The probability that a new city has more than 60 inches
#' mcmc_expect(fit, function(mu, sigma, y) pnorm(y, mu, sigma, lower.tail = FALSE), y = 60)
#' @export
mcmc_expect <- function(fit, f, ..., args = list(), engine = "auto", threads = NULL) {
  space <- if (inherits(fit, "mcmc_fit")) check_run(fit, "mcmc_fit")$recipe$space
  check_function(f)
  with_estimate_checks({
    data <- check_data(list(...), args, list(f = f))
    sample <- read_sample(fit, "fit")
    sample$chains <- sample$chains %||% 1
    sample$may_depend <- FALSE
    space <- space %||% space_of_draws(sample$points, f)
    points <- unname(sample$points)
    if (ncol(points) != length(space$flat)) {
      stop_argument("fit$draws", "one draw or more of all the parameters", fit$draws)
    }
    example <- eval(cut_point(space$example, points[1, ], seq_along(space$flat)), baseenv())
    fn <- user_function(
      f, example, data, engine,
      outputs = NULL, caller = parts_caller(f, example, names(data))
    )
    check_result_size(fn$outputs * as.double(nrow(points)), "The results of `f`")
    values <- evaluate_at_draws(fn, points)
    check_finite_values(fn, values, points, space$variables)
    colnames(values) <- result_names(fn$result, space$variables)
    chain_estimate(values, sample, fn$engine, threads)
  })
}

chain_estimate <- function(values, sample, engine, threads) {
  found <- sample_means(values, sample, threads)
  shape <- c(nrow(values) / sample$chains, sample$chains, ncol(values))
  draws <- array(values, shape, list(NULL, NULL, colnames(values)))
  # For a result that never changes, this gives NA and says why.
  is_constant <- colSums(values != rep(values[1, ], each = nrow(values))) == 0
  if (any(is_constant)) found$se[is_constant] <- chain_mcse(draws[, , is_constant, drop = FALSE])
  result <- new_estimate(found$estimate, found$se, nrow(values), engine, "MCMC")
  if (is.null(sample$log_weights)) {
    result$draws <- draws
  } else {
    result$correlation <- found$correlation
  }
  result
}

# If `f` takes `theta`, the columns `theta[1]`, `theta[2]` and so on of other packages' draws become
# one vector, and those with two subscripts a matrix.
space_of_draws <- function(points, f) {
  flat <- stats::setNames(points[1, ], colnames(points))
  space <- list(example = flat, flat = flat, variables = names(flat))
  stems <- sub("\\[.*", "", names(flat))
  if (any(argument_names(f) %in% setdiff(stems, names(flat)))) {
    space$example <- lapply(split(flat, factor(stems, unique(stems))), function(part) {
      last <- suppressWarnings(as.integer(strsplit(names(part)[length(part)], "[][,]")[[1]][-1]))
      is_array <- length(last) > 1 && isTRUE(prod(last) == length(part))
      if (is_array) array(part, last) else unname(part)
    })
    expected <- names(flatten_point(space$example))
    if (!all(names(flat) == expected | names(flat) == paste0(expected, "[1]"))) {
      given <- toString(names(flat), width = 80)
      stop_argument("fit", "draws with the elements of each variable in order", given)
    }
  }
  space
}

check_finite_values <- function(fn, values, points, variables) {
  bad <- which(!is.finite(values))[1]
  if (!is.na(bad)) {
    point <- stats::setNames(points[row(values)[bad], ], variables)
    problem <- sprintf("`f` is %s at the draw %s.", values[bad], format_point(point))
    stop_buffon("bad_result", problem, data_hints(list(fn)), point = point)
  }
}

# Removes the parameter names that R adds to results: it calls `p["a"] / p["b"]` "a", and `c(ratio =
# p["a"] / p["b"])` "ratio.a".
result_names <- function(result, variables) {
  labels <- names(result)
  if (is.null(labels) || (length(result) == 1 && labels %in% variables)) {
    return(NULL)
  }
  for (suffix in paste0(".", variables)) {
    is_joined <- endsWith(labels, suffix)
    labels[is_joined] <- strtrim(labels[is_joined], nchar(labels[is_joined]) - nchar(suffix))
  }
  make.unique(ifelse(nzchar(labels), labels, seq_along(labels)))
}
