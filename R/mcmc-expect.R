#' Posterior mean of a function of the parameters
#'
#' Averages `f` over the draws of a fit. The standard error allows for their autocorrelation.
#' A probability is the mean of a condition, and a predictive probability is the mean of the
#' probability given the parameters.
#'
#' @inheritParams shared-options
#' @param fit A result of [mcmc_sample()].
#' @param f A function of the parameters that returns a numeric or logical vector of a fixed length.
#'   It takes them all, as the target does, or names those that it needs.
#' @return An [mc_estimate] with an element for each of the results of `f`. It also has `draws`,
#'   the results as an array of iterations by chains by elements, for [chain_summary()] and
#'   [chain_plot()]. If `f` takes one value only, the standard error is `NA`, with a warning.
#' @examples
#' log_posterior <- function(mu, sigma) sum(dnorm(precip, mu, sigma, log = TRUE)) - log(sigma)
#' fit <- mcmc_sample(log_posterior, c(mu = 30, sigma = 10), lower = c(sigma = 0), threads = 2)
#' mcmc_expect(fit, function(mu, sigma) c(variation = sigma / mu, is_wet = mu > 35))
#'
#' # The probability that a new city has more than 60 inches
#' mcmc_expect(fit, function(mu, sigma, y) pnorm(y, mu, sigma, lower.tail = FALSE), y = 60)
#' @export
mcmc_expect <- function(fit, f, ..., args = list(), engine = "auto", threads = NULL) {
  space <- check_run(fit, "mcmc_fit")$recipe$space
  check_function(f)
  data <- check_data(list(...), args)
  points <- unname(as.matrix(fit))
  if (nrow(points) == 0 || ncol(points) != length(space$flat)) {
    stop_argument("fit$draws", "one draw or more of all the parameters", fit$draws)
  }
  example <- eval(cut_point(space$example, points[1, ], seq_along(space$flat)), baseenv())
  fn <- user_function(
    f, example, data, engine,
    outputs = NULL, caller = parts_caller(f, example, names(data))
  )
  check_result_size(fn$outputs * as.double(nrow(points)), "The results of `f`")
  few <- unique(round(seq(1, nrow(points), length.out = 5)))
  values <- run_checked(
    list(fn), stream_key(), function() cpp_evaluate_batch(fn, points),
    function(values) {
      list(list(points = t(points[few, , drop = FALSE]), values = t(values[few, , drop = FALSE])))
    }
  )
  check_finite_values(fn, values, points, space$variables)

  labels <- result_names(fn$result, space$variables)
  draws <- array(values, c(dim(fit$draws)[1:2], ncol(values)), list(NULL, NULL, labels))
  new_estimate(
    stats::setNames(colMeans(values), labels),
    stats::setNames(apply(draws, 3, event_mcse, threads), labels),
    nrow(values), fn$engine, "MCMC",
    draws = draws
  )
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
