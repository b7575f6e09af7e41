#' How many draws a tolerance needs
#'
#' The number of independent draws after which the half-width of the interval is at most
#' the larger of `tol` and `rel_tol` times the true value. Give a pilot run `x`, or the `sd` of one
#' draw, or the probability `p` to be estimated.
#'
#' It assumes that the error falls as `1 / sqrt(n)`, so quasi-Monte Carlo needs fewer points.
#'
#' @param x `NULL`, or an [mc_estimate]. With several estimates the most demanding decides.
#' @param tol,rel_tol `NULL` or positive numbers: the absolute and the relative tolerance.
#' @param level A number between 0 and 1: the confidence level.
#' @param type A string: `"clt"`, or `"chebyshev"` for a bound that needs no normal approximation.
#' @param sd,mean `NULL` or numbers: the standard deviation of one draw, and for `rel_tol` its mean.
#' @param p `NULL`, or a number between 0 and 1.
#' @return A whole number. If `x` cannot be trusted there is a warning, which [mc_check()] repeats.
#' @export
#' @examples
#' # A probability of 0.001, to within 10%.
#' mc_sample_size(p = 0.001, rel_tol = 0.1)
#' mc_sample_size(sd = 2, tol = 0.01, type = "chebyshev")
#' mc_sample_size(mc_integrate(exp, 0, 1, n = 1000), tol = 1e-4)
mc_sample_size <- function(x = NULL, tol = NULL, rel_tol = NULL, level = 0.95, type = "clt",
                           sd = NULL, mean = NULL, p = NULL) {
  check_level(level)
  check_choice(type, c("clt", "chebyshev"))
  if (is.null(tol) && is.null(rel_tol)) stop_buffon("bad_argument", "Give `tol` or `rel_tol`.")
  draw <- one_draw(x, sd, mean, p)
  allowed <- if (is.null(tol)) 0 else check_positive(tol)
  if (!is.null(rel_tol)) {
    allowed <- pmax(allowed, check_positive(rel_tol) * abs(check_numbers(draw$mean, name = "mean")))
  }
  if (any(allowed == 0)) {
    stop_buffon("bad_argument", "No `rel_tol` can be met for a value of 0.", "Give `tol` as well.")
  }
  multiple <- if (type == "clt") stats::qnorm((1 + level) / 2) else 1 / sqrt(1 - level)
  with_checks({
    checks <- if (!is.null(x)) mc_check(x)
    if (has_warning(checks)) warn_buffon("doubtful_pilot", paste("In `x`:", checks$message[1]))
    max(ceiling(signif((multiple * draw$sd / allowed)^2, 14)), 1)
  })
}

# The mean and standard deviation of one draw.
one_draw <- function(x, sd, mean, p) {
  if (is.null(x) + is.null(sd) + is.null(p) != 2) {
    stop_buffon("bad_argument", "Give exactly one of `x`, `sd` and `p`.")
  }
  if (!is.null(p)) {
    return(list(mean = check_level(p), sd = sqrt(p * (1 - p))))
  }
  if (!is.null(sd)) {
    return(list(mean = if (!is.null(mean)) check_number(mean), sd = check_number(sd, 0)))
  }
  se <- check_numbers(check_estimate(x)$se, name = "x$se")
  list(mean = x$estimate, sd = se * sqrt(x$n))
}
