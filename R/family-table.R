# The families that are drawn from a table, which needs no C++ of their own. Only the values between
# the bounds are tabulated, so that a far tail keeps its digits.

FAMILY_TABLE <- list(
  spec = function(values = NULL, prob = NULL) {
    if (is.null(values) && is.null(prob)) stop_argument("values", "a numeric vector", values)
    values <- unname(check_numbers(values %||% seq_along(prob), name = "values"))
    prob <- check_weights(prob %||% rep(1, length(values)), length(values), "prob")
    merged <- if (anyDuplicated(values)) drop(rowsum(prob, values)) else prob[order(values)]
    function(lower, upper, ...) table_spec(sort(unique(values)), log(unname(merged)), lower, upper)
  },
  aliases = c("discrete", "categorical"), vectorised = FALSE,
  help = "`values`, by default 1, 2, ...; `prob`, by default equal, which need not sum to 1"
)

FAMILY_HYPER <- list(
  spec = function(m, n, k) {
    m <- check_count(m, 0, 1e10)
    n <- check_count(n, 0, 1e10)
    k <- check_count(k, 0, m + n)
    function(lower, upper, ...) {
      ends <- c(max(0, k - n, ceiling(lower)), min(m, k, floor(upper)))
      if (ends[1] > ends[2]) stop_no_mass(lower, upper)
      # By Hoeffding's bound, the probability underflows further than this from the mode.
      reach <- max(1e4, ceiling(20 * sqrt(min(m, n, k))))
      mode <- min(max(round(k * m / max(m + n, 1)), ends[1]), ends[2])
      values <- seq(max(ends[1], mode - reach), min(ends[2], mode + reach))
      table_spec(values, stats::dhyper(values, m, n, k, log = TRUE), lower, upper)
    }
  },
  aliases = "hypergeometric", vectorised = FALSE
)

FAMILY_SIGNRANK <- list(vectorised = FALSE, spec = function(n) {
  x <- 0:(check_count(n, 1, 1000) * (n + 1) / 2)
  function(lower, upper, ...) table_spec(x, stats::dsignrank(x, n, log = TRUE), lower, upper)
})

FAMILY_WILCOX <- list(vectorised = FALSE, spec = function(m, n) {
  x <- 0:(check_count(m, 1, 100) * check_count(n, 1, 100))
  function(lower, upper, ...) table_spec(x, stats::dwilcox(x, m, n, log = TRUE), lower, upper)
})

table_spec <- function(values, log_weights, lower, upper) {
  kept <- values >= lower & values <= upper & log_weights > -Inf
  if (!any(kept)) stop_no_mass(lower, upper)
  values <- as.double(values[kept])
  is_whole <- all(values == trunc(values))
  new_spec(
    "table", c(values, log_weights[kept] - log_sum_exp(log_weights[kept])),
    values[1], values[length(values)],
    methods = c(list(inversion = TRUE), TABLE_METHODS), has_atoms = TRUE, is_whole = is_whole,
    is_open = is_whole, atoms = values
  )
}

# Returns probabilities that sum to 1.
check_weights <- function(weights, size, name) {
  weights <- unname(check_numbers(weights, size, name = name))
  negative <- which(weights < 0)[1]
  if (!is.na(negative)) {
    stop_argument(sprintf("%s[%d]", name, negative), "at least 0", weights[negative])
  }
  if (all(weights == 0)) stop_buffon("bad_argument", sprintf("`%s` must not be all zero.", name))
  weights <- weights / max(weights)
  weights / sum(weights)
}
