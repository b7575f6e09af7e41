# Probes a function along a few axes, for signs that it is not a log density.

# A word from line_shape() for each axis that is probed.
probe_shapes <- function(fn, lower, upper, is_continuous, is_confined, max_axes = 3) {
  d <- length(fn$example)
  lower <- rep_len(lower, d)
  upper <- rep_len(upper, d)
  shape_along <- function(j) {
    values_at <- function(x) {
      points <- matrix(fn$example, length(x), d, byrow = TRUE)
      points[, j] <- x
      probe_values(fn, points)
    }
    ends <- c(lower[j], upper[j])
    x <- probe_line(fn$example[[j]], ends)
    if (!rep_len(is_continuous, d)[j]) {
      x <- unique(round(x))
      y <- values_at(x[x >= ends[1] & x <= ends[2]])
      # An energy of discrete states takes few values, and a probability takes many.
      is_smooth <- length(unique(y[which(y > 0)])) >= min(sum(is.infinite(ends)) + 2, 4)
      return(if (is_smooth && line_shape(y, ends) == "vanishes") "vanishes" else "")
    }
    shape <- line_shape(values_at(x), ends)
    if (shape %in% c("grows", "pole") && rep_len(is_confined, d)[j]) shape <- ""
    if (shape == "positive" && d == 1 && is_normalised(values_at, ends)) "normalised" else shape
  }
  # Among several coordinates, one that is a whole number tells nothing.
  vapply(at_most(which(lower < upper & (is_continuous | d == 1)), max_axes), shape_along, "")
}

# Increasing points on a range, which come close to each finite end and go far towards the others.
probe_line <- function(centre, ends) {
  if (all(is.finite(ends))) {
    return(ends[1] + diff(ends) * c(1e-9, 1e-6, 0.02, 1:7 / 8.3, 0.98, 1 - 1e-6, 1 - 1e-9))
  }
  steps <- max(abs(centre), 1) * c(0.13, 0.5, 1.1, 3, 10, 100, 1e3, 1e4)
  side <- function(end, sign) {
    if (is.finite(end)) end + (centre - end) * c(0.7, 0.3, 1e-6, 1e-9) else centre + sign * steps
  }
  c(rev(side(ends[1], -1)), centre, side(ends[2], 1))
}

# What the values `y` at the points of probe_line() look like.
line_shape <- function(y, ends) {
  is_open <- is.infinite(ends) & !y[c(1, length(y))] %in% -Inf
  y <- y[which(y > -Inf)]
  if (length(y) < 4 || any(y < 0)) {
    return(if (any(y < 0)) "negative" else "")
  }
  last <- y[c(1, length(y))]
  before <- y[c(2, length(y) - 1)]
  top <- max(y[is.finite(y)], 0)
  # The last point is 1,000 times closer to a bound than the one before. If the log density gains
  # more than log(1000) there, its integral is infinite.
  gain <- replace(last - before, last == Inf, if (top > min(y)) Inf else 0)
  is_low <- last < 0.05 * top
  if (any(is_open & gain > 7)) {
    "grows"
  } else if (any(is.finite(ends) & gain > 7)) {
    if (any(last > 2 * before)) "pole" else "grows"
  } else if (all(is.finite(ends) & last > min(y) + 7 & abs(gain) < 0.1)) {
    "grows"
  } else if (any(is_open & last < 1e-3 * top & gain <= 0)) {
    "vanishes"
  } else if (length(unique(y[y > 0])) <= sum(y > 0) / 2) {
    "steps"
  } else if (all(is_low)) {
    "vanishes"
  } else {
    "positive"
  }
}

# A straight line does not count, because it is also the log density of an exponential.
is_normalised <- function(values_at, ends) {
  if (any(is.infinite(ends))) {
    return(FALSE)
  }
  y <- values_at(ends[1] + diff(ends) * (1:32 - 0.5) / 32)
  isTRUE(abs(mean(y) * diff(ends) - 1) < 0.005 && max(abs(diff(y, differences = 2))) > 1e-9)
}
