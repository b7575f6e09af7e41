#' The expectation of a function under a distribution
#'
#' Averages `f` over draws from `dist`, from `n` points or to a tolerance. Any method but `"plain"`
#' turns evenly spread uniforms into draws through quantiles, so a custom distribution must have one
#' dimension, and a `quantile` function or a density.
#'
#' If `f` returns `TRUE` or `FALSE` the estimate is a probability, and under `"plain"` its interval
#' is valid even with few hits or none: see [mc_estimate].
#'
#' @section Samples:
#' An [mc_draws], a numeric vector, or a matrix or data frame with a row for each draw, holds
#' independent draws. If successive ones are plainly correlated, they are taken as a chain, with a
#' note. Dependence cannot be seen in draws that were sorted or shuffled.
#'
#' The error allows for autocorrelation in a fit from [mcmc_sample()], coda's `mcmc` or `mcmc.list`,
#' any of posterior's `draws` formats, a `ts`, an array of iterations by chains by variables, a list
#' of chains, and a data frame with the column `.chain`, `.iteration` or `.draw`, which give its
#' order. A variable `.log_weight` weights the draws. The result inherits the checks of the draws.
#' @inheritSection mc_integrate Methods
#' @inheritSection mc_integrate Tolerances
#' @inheritSection mc_integrate Warnings
#' @param f A function of one draw, a numeric vector with the names of the coordinates of `dist`,
#'   that returns a number, or a vector of up to 1,024.
#' @param dist An [`mc_dist`]. Or a sample, which `f` is averaged over: see the section on samples.
#'   A sample takes none of the options that say how to draw.
#' @param control `NULL`, or a list that gives control variates: `f`, a function of a draw (with
#'   several results for several controls) or a list of them; `mean`, a numeric vector of their
#'   expectations; and `type`, either `"additive"`, the default, or `"multiplicative"`.
#' @inheritParams mc_integrate
#' @return An [mc_estimate].
#' @export
#' @examples
#' set.seed(1)
#' pair <- mc_dist("mvnorm", cov = matrix(c(1, 0.5, 0.5, 1), 2))
#' mc_expect(function(x) all(x < 1), pair)
#' mc_expect(function(x) all(x < 1), pair, method = "sobol", tol = 1e-4)
#'
#' # Two moments at once.
#' mc_expect(function(x) c(first = x, second = x^2), mc_dist("gamma", shape = 3))
#'
#' mc_expect(sqrt, mc_dist("exp"), control = list(f = function(x) x, mean = 1))
#'
#' # Over draws that you have made.
#' draws <- draw_rejection(function(x) -x^4, mc_dist("norm"), n = 1e4)
#' mc_expect(function(x) abs(x) > 1, draws)
mc_expect <- function(f, dist, ..., n = 1e5, method = "plain", tol = NULL, rel_tol = NULL,
                      control = NULL, max_n = NULL, level = 0.95, replicates = 32, keep = FALSE,
                      args = list(), engine = "auto", threads = NULL, progress = interactive(),
                      future = FALSE) {
  check_function(f)
  if (!inherits(dist, "mc_dist")) {
    check_sample_options(dist, names(match.call()))
    return(with_estimate_checks({
      data <- check_data(list(...), args, list(f = f))
      sample <- read_sample(dist, "dist")
      sample_expectation(f, sample, data, engine)
    }))
  }
  check_dist(dist)
  options <- estimate_options(
    n, method, tol, rel_tol, max_n, level, replicates, keep, threads, progress, future
  )
  with_estimate_checks({
    data <- check_data(list(...), args, list(f = f, control = control))
    key <- stream_key()
    spec <- sampling_spec(dist, method, engine, "dist$")
    problem <- average_problem(
      f, control, "mean", example_draw(spec), 1, data, engine, dist = spec
    )
    finish_estimate(run_problem(problem, options, key), options)
  })
}
