#' Draw by inversion
#'
#' Turns uniforms into draws through a quantile function. Given only a distribution function or a
#' density, it first builds the quantile function numerically, with an error in the probability
#' below 1e-10 wherever the spacing of doubles allows. After that a draw costs no call of your
#' function.
#'
#' A density need not be normalised, and may have jumps, gaps, several modes, poles and heavy tails.
#' Its mass is looked for at some thousands of points, whose distances from zero and from each
#' finite bound grow in steps of 2% from 0.001 to 1e6, and in larger steps beyond. A second mode
#' that falls between them can be missed: give the log of the density, which shows a mode from much
#' further off, or bounds close to the mass.
#'
#' @param quantile A function of one probability.
#' @param n A whole number: how many draws.
#' @param cdf A function of one number: the distribution function, which may have jumps.
#' @param density A function of one number: the density, up to a constant.
#' @param lower,upper Numbers: the draws are confined to this range. Give them wherever the
#'   function's formula holds only on a range.
#' @param log `TRUE` if `density` returns the log of the density.
#' @inheritParams shared-options
#' @return An [`mc_draws`], with the further field `quantile`: the function that turned the uniforms
#'   into draws, which takes a vector of probabilities.
#' @references Derflinger, Hoermann and Leydold (2010), Random variate generation by numerical
#'   inversion when only the density is known, *ACM Transactions on Modeling and Computer
#'   Simulation* 20.
#' @examples
#' draw_inverse(function(u) -log(1 - u) / 2, n = 1000)
#' draw_inverse(cdf = function(x) x^3, lower = 0, upper = 1, n = 1000)
#' draws <- draw_inverse(density = function(x) x^2 * exp(-x), lower = 0, upper = 1, n = 1000)
#' draws$quantile(c(0.1, 0.5, 0.9))
#' plot(draws)
#' @export
draw_inverse <- function(quantile = NULL, ..., n, cdf = NULL, density = NULL, lower = -Inf,
                         upper = Inf, log = FALSE, args = list(), engine = "auto", threads = NULL,
                         progress = interactive()) {
  given <- Filter(Negate(is.null), list(quantile = quantile, cdf = cdf, density = density))
  if (length(given) != 1) {
    stop_buffon("bad_argument", "Give one of `quantile`, `cdf` and `density`.")
  }
  n <- check_sample_size(n)
  range <- check_bounds(lower, upper)
  if (check_flag(log) && is.null(density)) stop_argument("log", "FALSE without a `density`", log)
  threads <- check_threads(threads)
  example <- if (is.null(quantile)) inner_point(range$lower, range$upper) else 0.5
  with_checks({
    data <- check_data(list(...), args, given)
    fn <- user_function(given[[1]], example, data, engine, names(given))
    spec <- if (is.null(quantile)) {
      tabulate_quantiles(fn, range, log)
    } else {
      whole <- density_spec(NULL, -Inf, Inf)
      whole[c("quantile", "methods")] <- list(fn, list(inversion = TRUE))
      with_method(truncated_spec(whole, range$lower, range$upper), "inversion")
    }
    sample <- draw_spec(spec, n, threads, progress)
    method <- if (is.null(quantile)) "numerical inversion" else "inversion"
    new_draws(sample, method, list(fn), quantile = quantile_function(spec))
  })
}

# The spec of a table of quantiles, from a cdf or a density.
tabulate_quantiles <- function(fn, range, log) {
  density <- if (fn$label == "density") density_spec(fn, range$lower, range$upper, log)
  run <- function() {
    inversion <- if (is.null(density)) {
      list(table = cpp_invert_cdf(fn, range$lower, range$upper))
    } else {
      cpp_invert_density(density)
    }
    inversion$spec <- new_spec("inverse table", inversion$table, range$lower, range$upper)
    inversion
  }
  visited <- function(inversion) {
    points <- cpp_dist_from_uniforms(inversion$spec, cbind(c(0.01, 0.4, 0.99)))
    list(list(points = rbind(points), values = NULL))
  }
  inversion <- with_scale_check(density, TRUE, run_checked(list(fn), FIXED_KEY, run, visited))
  warn_undefined(fn, inversion$undefined_at)
  inversion$spec
}

# Users save this closure, so every release must keep `invert_probabilities()` and read this `spec`.
quantile_function <- function(spec) {
  force(spec)
  function(p) invert_probabilities(spec, p)
}

invert_probabilities <- function(spec, p) {
  p <- check_probabilities(p)
  known <- !is.na(p)
  invert <- function(threads) cpp_dist_from_uniforms(spec, cbind(p[known]))
  replace(p, known, run_specs(list(spec), FIXED_KEY, 1, invert))
}

# The closures that 0.1.0 saved hold the body of that function. So they need check_probabilities(),
# cpp_dist_from_uniforms() and FIXED_KEY, and call run_specs() by this name.
run_recipes <- function(...) run_specs(...)
