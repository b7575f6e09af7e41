# Whether the tail of a sample is too heavy for its standard error.

# `fourths` is the sum of fourth powers of n deviations, over their squared sum of squares. The
# argument `values` is evaluated only if `fourths` does not settle the question.
is_heavy_tailed <- function(n, fourths, values) {
  effective <- 1 / fourths
  isTRUE(n * fourths > MAX_KURTOSIS && (effective < MIN_EFFECTIVE ||
    effective < AMPLE_EFFECTIVE && pareto_shape(abs(values - mean(values))) > 0.5))
}

# A closer look at values that is_heavy_tailed() suspects, of which `effective` carry the variance.
# A few outliers from a moderate tail do not spoil the error. Nor do bounded weights that span many
# orders of magnitude: their Pareto k is large, but Hill's estimate from the very largest is small.
has_long_tail <- function(values, effective) {
  deviations <- values - mean(values)
  deviations <- deviations / deviations[which.max(abs(deviations))]
  if (effective < 4 || anyNA(deviations)) {
    return(TRUE)
  }
  # A chain repeats its values, which would hide the gaps between them.
  deviations <- unique(deviations)
  (effective < MIN_EFFECTIVE || has_spread_extremes(deviations[deviations > 0])) &&
    !isTRUE(pareto_shape(deviations) < 0.55)
}

# Whether Hill's estimate from the very largest of `sizes` comes near to an infinite variance.
has_spread_extremes <- function(sizes) {
  largest <- at_most(sort(sizes, decreasing = TRUE), 21)
  !isTRUE(mean(log(largest / min(largest))) <= 0.4)
}

# Whether finite `values` look like a sample whose variance is infinite. This asks for more than
# is_heavy_tailed(), and passes a lognormal sample, a rare event and probabilities.
has_infinite_variance <- function(values) {
  n <- length(values)
  squares <- (values - sum(values) / n)^2
  kurtosis <- n * sum(squares^2) / sum(squares)^2
  if (n < 20 || !isTRUE(kurtosis > 6) || all(values >= 0 & values <= 1)) {
    return(FALSE)
  }
  middle <- function(sorted) sorted[ceiling(length(sorted) / 2)]
  values <- sort.int(values, method = "quick")
  values <- values - middle(values)
  quartile <- max(middle(values[values > 0]), -middle(values[values < 0]))
  logs <- log(sort.int(abs(values), method = "quick")[(n - ceiling(sqrt(n))):n] / quartile)
  # The largest sqrt(n) deviations lie further out than in 98% of lognormal samples, by a bound that
  # was fitted to simulations, and Hill's estimate from them is near 1/2 or above.
  is_power_law <- mean(logs[-1]) > 1.56 + log(n) / 8 && mean(logs[-1]) - logs[1] > 0.45
  is.finite(logs[1]) && (is_power_law || max(squares) > 0.9 * sum(squares))
}

# The shape of a generalised Pareto distribution fitted to the largest values of `x`, by the method
# of Zhang and Stephens (2009), with the tail length and the weak prior of Vehtari and others
# (2024). It is NA if there are too few values, or too many ties.
pareto_shape <- function(x) {
  n <- length(x)
  size <- ceiling(min(n / 5, 3 * sqrt(n)))
  if (size < 5) {
    return(NA_real_)
  }
  largest <- sort(sort(x, partial = n - size)[(n - size):n])
  excess <- (largest[-1] - largest[1]) / (largest[size + 1] - largest[1])
  quartile <- excess[floor(size / 4 + 0.5)]
  if (!isTRUE(quartile > 1e-300)) {
    return(NA_real_)
  }
  nodes <- 30 + floor(sqrt(size))
  thetas <- 1 + (1 - sqrt(nodes / (seq_len(nodes) - 0.5))) / (3 * quartile)
  shape_at <- function(thetas) colMeans(log1p(-outer(excess, thetas)))
  shapes <- shape_at(thetas)
  posterior <- relative_weights(size * (log(-thetas / shapes) - shapes))
  (size * shape_at(sum(thetas * posterior) / sum(posterior)) + 5) / (size + 10)
}
