# Medians and quantiles. They select a few order statistics, which is quicker than sorting.

# nolint start: object_name_linter. The arguments are R's own.

# The values at some ranks. NA is left out, and a rank past the end gives NA.
order_statistics <- function(x, ranks) sort(as.numeric(x))[ranks]

lower_order_statistics <- function(x, ranks) {
  if (size_of(check_numeric(x)) == 0 || size_of(ranks) == 0) refuse("has no numbers to rank")
  ranks <- fix_length(ranks)
  emit("order_statistics", size_of(ranks), list(fill_tail(x, NA), ranks))
}

has_integers <- function(x) is.integer(x)

rule_median <- function(x, na.rm = FALSE) {
  count <- if (na.rm) sum(!is.na(x)) else length(x)
  middle <- order_statistics(x, c((count + 1) %/% 2, count %/% 2 + 1))
  centre <- (middle[1] + middle[2]) / 2
  if (has_integers(x) && count %% 2 == 1) centre <- as.integer(centre)
  if (count == 0 || (!na.rm && anyNA(x))) NA_real_ else centre
}

# The nine definitions of Hyndman and Fan (1996), "Sample quantiles in statistical packages".
rule_quantile <- function(x, probs = seq(0, 1, 0.25), na.rm = FALSE, names = TRUE, type = 7) {
  if (!all(probs >= 0 & probs <= 1) || (!na.rm && anyNA(x))) stop("trap")
  count <- if (na.rm) sum(!is.na(x)) else length(x)
  position <- count * probs + switch(type,
    0, 0, -1 / 2, 0, 1 / 2, probs, 1 - probs, (probs + 1) / 3, probs / 4 + 3 / 8
  )
  # A position that is whole up to rounding must give its neighbour no weight, because the neighbour
  # may be infinite.
  below <- floor(position + if (type > 3) 1e-15 * position else 0)
  excess <- position - below
  weight <- switch(min(type, 4),
    excess > 0,
    ((excess > 0) + 1) / 2,
    excess > 0 | below %% 2 == 1,
    ifelse(excess > 1e-15 * position, excess, 0)
  )
  values <- order_statistics(x, pmax(pmin(c(below, below + 1), count), 1))
  low <- values[seq_along(probs)]
  high <- values[-seq_along(probs)]
  between <- ifelse(weight == 1, high, (1 - weight) * low + weight * high)
  result <- as.numeric(ifelse(weight == 0 | low == high, low, between))
  if (names) name_quantiles(result, probs) else result
}

name_quantiles <- function(x, probs) stats::setNames(x, names(stats::quantile(0, probs)))

lower_name_quantiles <- function(x, probs) {
  if (is_static(probs)) {
    return(with_attributes(x, attributes(name_quantiles(probs, probs))))
  }
  builder$lost_attributes <- TRUE
  x
}

order_table <- function() {
  list(
    buffon = list(
      order_statistics = handled(lower_order_statistics),
      has_integers = handled(function(x) type_of(x) == "integer"),
      name_quantiles = handled(lower_name_quantiles)
    ),
    stats = list(
      median = ruled(rule_median),
      quantile = ruled(rule_quantile),
      IQR = ruled(function(x, na.rm = FALSE, type = 7) {
        diff(stats::quantile(x, c(0.25, 0.75), na.rm = na.rm, names = FALSE, type = type))
      }),
      mad = ruled(function(x, center, constant = 1.4826, na.rm = FALSE) {
        if (na.rm) x <- x[!is.na(x)]
        constant * stats::median(abs(x - if (missing(center)) stats::median(x) else center))
      })
    )
  )
}

# nolint end
