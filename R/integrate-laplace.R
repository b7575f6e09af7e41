# MCMC's warm-up has its own search for a mode, in src/mcmc/initialisation.cpp. That one is coarse
# and runs on worker threads. Using either in the other's place would change users' draws.

LAPLACE_DF <- 4

# A t distribution that has the mode of a density, and the negative Hessian there as its precision.
laplace_proposal <- function(spec, init) {
  d <- length(init)
  fit <- function(threads) {
    log_density <- function(x) {
      value <- cpp_dist_log_density(spec, matrix(x, ncol = d), 0)
      replace(value, is.na(value), -Inf)
    }
    if (!is.finite(log_density(init))) {
      stop_argument("init", "a point where `target` is positive and finite", init)
    }
    find_mode(log_density, init)
  }
  found <- run_specs(list(spec), FIXED_KEY, 1, fit, function(found) found$mode)
  mc_dist("mvt", df = LAPLACE_DF, mean = found$mode, precision = found$precision)
}

# Runs BFGS up to four times. Each run is scaled by the density's widths where the last one ended.
find_mode <- function(log_density, mode) {
  d <- length(mode)
  for (search in 1:4) {
    widths <- vapply(seq_len(d), function(j) width_along(log_density, mode, j), 0)
    top <- log_density(mode)
    cost <- function(z) top - log_density(mode + widths * z)
    gradient <- function(z) {
      steps <- 1e-4 * diag(d)
      moved <- function(steps) log_density(t(mode + widths * (z + steps)))
      differences <- cbind(moved(-steps) - top + cost(z), top - cost(z) - moved(steps)) / 1e-4
      # At the edge of the support only one of the two differences is finite.
      differences[!is.finite(differences)] <- NA
      replace(rowMeans(differences, na.rm = TRUE), rowSums(!is.na(differences)) == 0, 0)
    }
    best <- stats::optim(numeric(d), cost, gradient, method = "BFGS", control = list(maxit = 500))
    mode <- mode + widths * best$par
    if (best$value > -1e-3) break
  }
  curvature <- stats::optimHess(numeric(d), cost, gradient, control = list(ndeps = rep(0.01, d)))
  is_peak <- best$value > -1e-3 && all(is.finite(curvature)) &&
    max(abs(gradient(numeric(d)))) < 0.1 && min(eigen(curvature, TRUE, TRUE)$values) > 1e-8
  if (!is_peak) {
    stop_buffon(
      "no_mode",
      sprintf("The search for a smooth peak of `target` failed, near %s.", format_point(mode)),
      "Try another `init`. If the peak is on a bound, use the log of that variable."
    )
  }
  list(mode = mode, precision = curvature / outer(widths, widths))
}

# The step along one axis whose second difference is about 1, or the longest within the support.
width_along <- function(log_density, point, j) {
  steps <- 2^(-60:60)
  moved <- function(steps) {
    points <- matrix(point, length(steps), length(point), byrow = TRUE)
    points[, j] <- points[, j] + steps
    log_density(points)
  }
  centre <- log_density(point)
  is_wide <- function(k) !isTRUE(abs(sum(moved(c(-1, 1) * steps[k])) - 2 * centre) < 1)
  # The search starts from a small step, so that the function seldom gets extreme values.
  k <- min(max(findInterval(1e-3 * max(abs(point[j]), 1), steps), 2), 120)
  while (k > 1 && is_wide(k)) k <- k - 1
  while (k < 120 && !is_wide(k + 1)) k <- k + 1
  steps[k]
}
