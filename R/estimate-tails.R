# Whether a few of `values` dominate their variance, and their tail is that of an infinite one. This
# is stricter than is_heavy_tailed(): a few hits of a rare event do not count.
has_infinite_variance <- function(values) {
  n <- length(values)
  squares <- (values - sum(values) / n)^2
  fourths <- sum(squares^2) / sum(squares)^2
  isTRUE(n * fourths > MAX_KURTOSIS && 1 / fourths < MIN_EFFECTIVE &&
    pareto_shape(abs(values - stats::median(values))) > 0.5 + 1 / n^0.25 / 2)
}
