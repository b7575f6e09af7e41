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
