#' Draw by adaptive rejection
#'
#' Draws from a log-concave density on the line. The envelope is built from chords of the log
#' density, so it needs no derivative, no starting points and no proposal, and it tightens with
#' every call of the target. Each draw is exact, from the first on.
#'
#' The target is checked for log-concavity over the whole range before the first draw, and again at
#' each call. A failure is an error of class `buffon_not_log_concave`, which names the point.
#'
#' @param target A function of one number: the log density, up to a constant.
#' @param n A whole number: how many draws.
#' @param lower,upper Numbers: the draws are confined to this range.
#' @param log `TRUE` if `target` returns the log of the density, `FALSE` if the density itself.
#' @inheritParams shared-options
#' @return An [`mc_draws`].
#' @references Gilks (1992), Derivative-free adaptive rejection sampling for Gibbs sampling,
#'   *Bayesian Statistics 4*.
#' @examples
#' draws <- draw_ars(function(x, shape) (shape - 1) * log(x) - x, shape = 3, lower = 0, n = 500)
#' draws
#' plot(draws)
#' @export
draw_ars <- function(target, ..., n, lower = -Inf, upper = Inf, log = TRUE, args = list(),
                     engine = "auto", threads = NULL, progress = interactive()) {
  n <- check_sample_size(n)
  range <- check_bounds(lower, upper)
  threads <- check_threads(threads)
  example <- inner_point(range$lower, range$upper)
  report <- draw_reporter(progress, n)
  with_checks({
    data <- check_data(list(...), args, list(target = target))
    fn <- user_function(target, example, data, engine, "target")
    spec <- density_spec(fn, range$lower, range$upper, check_flag(log))
    key <- stream_key()
    run <- with_scale_check(spec, TRUE, run_specs(
      list(spec), key, threads,
      function(threads) cpp_draw_ars(spec, n, key, threads, report), function(run) run$sample
    ))
    warn_undefined(fn, run$undefined_at)
    new_draws(run$sample, "adaptive rejection", list(fn), run$count, trace = as_trace(run, spec))
  })
}
