# Probabilities that cut a distribution into 100 equal classes, and its tails into finer ones.
FIT_PROBABILITIES <- c(10^(-5:-3), 1:99 / 100, 1 - 10^(-3:-5))

# Pearson's test of a sample against a distribution function, in the classes that end at `edges`.
# Classes that expect fewer than 5 draws join their neighbours.
fit_p_value <- function(x, cdf, edges) {
  edges <- sort(unique(edges[is.finite(edges)]))
  below <- cdf(edges) * length(x)
  kept <- diff(c(0, below)) >= 5 & length(x) - below >= 5
  expected <- diff(c(0, below[kept], length(x)))
  counts <- tabulate(findInterval(x, edges[kept], left.open = TRUE) + 1, length(expected))
  stopifnot(sum(counts) == length(x), length(expected) > 1)
  pchisq(sum((counts - expected)^2 / expected), length(expected) - 1, lower.tail = FALSE)
}

# A correct sampler fails once in 100,000. `...` are the parameters of both functions.
expect_fit <- function(x, cdf, quantile, ..., label = "The p-value") {
  edges <- quantile(FIT_PROBABILITIES, ...)
  # Doubles cannot tell a draw this close to 0 or 1 from the pole itself.
  edges <- edges[edges %in% 0:1 | (abs(edges) > 1e-300 & abs(edges - 1) > 1e-12)]
  is_continuous <- any(edges != round(edges))
  if (is_continuous) edges <- setdiff(edges, 0:1)
  expect_gt(fit_p_value(x, function(x) cdf(x, ...), edges), 1e-5, label = label)
}

# Against a density on a range, by quadrature.
expect_fit_density <- function(x, density, lower, upper) {
  edges <- seq(lower, upper, length.out = 101)
  masses <- mapply(function(a, b) integrate(density, a, b)$value, edges[-101], edges[-1])
  cdf <- stats::approxfun(edges, c(0, cumsum(masses)) / sum(masses))
  expect_true(all(x >= lower & x <= upper))
  expect_gt(fit_p_value(x, cdf, edges), 1e-5)
}

# Returns the `point` field of an error, and checks that the message shows it too.
faulty_point <- function(code, class) {
  error <- expect_error(code, class = paste0("buffon_", class))
  expect_match(conditionMessage(error), substr(sprintf("%.7g", error$point[1]), 1, 2), fixed = TRUE)
  error$point
}

# Runs code that may fall back to callbacks, without the message that says so.
quietly <- function(code) suppressMessages(code, classes = "buffon_message")
