LAPLACE_DF <- 4

# A t law with the mode of a density and its curvature there.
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

# Each search works in units of the density's own widths, which the search before it has measured.
find_mode <- function(log_density, mode) {
  d <- length(mode)
  for (search in 1:4) {
    widths <- vapply(seq_len(d), function(j) width_along(log_density, mode, j), 0)
    top <- log_density(mode)
    cost <- function(z) top - log_density(mode + widths * z)
    slope <- function(z) {
      steps <- 1e-4 * diag(d)
      moved <- function(steps) log_density(t(mode + widths * (z + steps)))
      slopes <- cbind(moved(-steps) - top + cost(z), top - cost(z) - moved(steps)) / 1e-4
      # Beside a wall only one side is of use.
      slopes[!is.finite(slopes)] <- NA
      replace(rowMeans(slopes, na.rm = TRUE), rowSums(!is.na(slopes)) == 0, 0)
    }
    best <- stats::optim(numeric(d), cost, slope, method = "BFGS", control = list(maxit = 500))
    mode <- mode + widths * best$par
    if (best$value > -1e-3) break
  }
  curvature <- stats::optimHess(numeric(d), cost, slope, control = list(ndeps = rep(0.01, d)))
  is_peak <- best$value > -1e-3 && all(is.finite(curvature)) && max(abs(slope(numeric(d)))) < 0.1 &&
    min(eigen(curvature, TRUE, TRUE)$values) > 1e-8
  if (!is_peak) {
    stop_buffon(
      "no_mode",
      sprintf("The search for a rounded peak of `target` failed, near %s.", format_point(mode)),
      "Try another `init`. If the peak is on a bound, use the log of that variable."
    )
  }
  list(mode = mode, precision = curvature / outer(widths, widths))
}

# A step along one axis over which the log density bends by about 1, or the longest within bounds.
width_along <- function(log_density, point, j) {
  steps <- 2^(-60:60)
  moved <- function(steps) {
    points <- matrix(point, length(steps), length(point), byrow = TRUE)
    points[, j] <- points[, j] + steps
    log_density(points)
  }
  centre <- log_density(point)
  is_wide <- function(k) !isTRUE(abs(sum(moved(c(-1, 1) * steps[k])) - 2 * centre) < 1)
  # Outwards from a modest step, so that the function meets no absurd point without need.
  k <- min(max(findInterval(1e-3 * max(abs(point[j]), 1), steps), 2), 120)
  while (k > 1 && is_wide(k)) k <- k - 1
  while (k < 120 && !is_wide(k + 1)) k <- k + 1
  steps[k]
}
