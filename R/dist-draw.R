#' Draw from a distribution
#'
#' Draws by the fastest exact method, or by a textbook method that you name. `set.seed()` governs
#' the draws, and the number of threads does not change them.
#'
#' | `method` | for | how |
#' |---|---|---|
#' | `"inversion"` | any distribution on the line | the quantile of a uniform |
#' | `"table"` | discrete families | search of the cumulative probabilities, with a guide table |
#' | `"alias"` | discrete families | Walker's alias method |
#' | `"rejection"` | a truncated distribution | from the whole distribution |
#' `r describe_methods()`
#'
#' A product hands the method to each of its parts. `"auto"` uses the ziggurat for normals and
#' exponentials, Marsaglia and Tsang's method for gammas, an alias table for a discrete distribution
#' with few likely values, and Hoermann's transformed rejection for large Poisson and binomial
#' means. Which numbers it gives for a seed may change between releases.
#'
#' @param dist An [`mc_dist`].
#' @param n A whole number: how many draws.
#' @param method A string: `"auto"`, or a method from the table.
#' @inheritParams shared-options
#' @return A numeric vector of length `n`, or a matrix with `n` rows if `dist` is multivariate.
#' @examples
#' mc_draw(mc_dist("gamma", shape = 10, rate = 5), 5)
#' mc_draw(mc_dist("gamma", shape = 10, rate = 5), 5, method = "sum")
#' mc_draw(mc_dist("dirichlet", alpha = c(a = 1, b = 2, c = 3)), 2)
#' @export
mc_draw <- function(dist, n, method = "auto", engine = "auto", threads = NULL,
                    progress = interactive()) {
  check_dist(dist)
  n <- check_sample_size(n, dist$dimension, min = 0)
  if (!is_string(method)) stop_argument("method", "a string", method)
  check_engine(engine)
  spec <- dist_spec(dist, "draw", chartr("-", "_", method), engine)
  draw_spec(spec, n, check_threads(threads), progress)
}

draw_spec <- function(spec, n, threads, progress) {
  report <- draw_reporter(progress, n)
  key <- stream_key()
  run_specs(list(spec), key, threads, function(threads) {
    as_sample(cpp_dist_draw(spec, n, key, threads, report), spec)
  })
}

# Setting up a progress bar takes longer than a few thousand draws.
draw_reporter <- function(progress, n, frame = parent.frame()) {
  progress_reporter(check_flag(progress) && n > 1e4, "Drawing", frame)
}

as_sample <- function(numbers, spec) {
  if (spec$is_multivariate) {
    d <- length(spec$lower)
    dim(numbers) <- c(length(numbers) / d, d)
    if (!is.null(spec$names)) dimnames(numbers) <- list(NULL, spec$names)
  }
  numbers
}
