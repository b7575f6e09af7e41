LAPLACE_DF <- 4

# A t distribution that has the mode of a density, and the negative Hessian there as its precision.
laplace_proposal <- function(spec, init) {
  fit <- function(threads) {
    if (!is.finite(cpp_dist_log_density(spec, rbind(init), 0))) {
      stop_argument("init", "a point where `target` is positive and finite", init)
    }
    found <- cpp_find_mode(spec, init)
    mode <- stats::setNames(found$mode, names(init))
    precision <- if (found$is_found) chol2inv(matrix(found$factor, length(init)))
    # Along a flat ridge, rounding can leave a Hessian that is only just negative definite.
    if (!found$is_found || min(eigen(stats::cov2cor(precision), TRUE, TRUE)$values) < 1e-8) {
      stop_buffon(
        "no_mode",
        sprintf("The search for a smooth peak of `target` failed, near %s.", format_point(mode)),
        "Try another `init`. If the peak is on a bound, use the log of that variable."
      )
    }
    list(mode = mode, precision = precision)
  }
  found <- run_specs(list(spec), FIXED_KEY, 1, fit, function(found) found$mode)
  mc_dist("mvt", df = LAPLACE_DF, mean = found$mode, precision = found$precision)
}
