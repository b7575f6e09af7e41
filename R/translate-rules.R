# Less common functions, each defined by a rule. In any rule, refuse() gives up on the translation,
# and stop() becomes a trap, so that R raises its own error.

# nolint start: object_name_linter. The arguments are R's own.

# A rule for cummax() or cummin().
running_extreme <- function(extreme) {
  function(x) {
    for (i in seq_along(x)[-1]) x[i] <- extreme(x[i - 1], x[i])
    x
  }
}

rule_norm <- function(x, type = "O") {
  switch(sub("E", "F", toupper(type)),
    F = sqrt(sum(x^2)),
    M = max(abs(x)),
    I = max(rowSums(abs(x))),
    O = ,
    "1" = max(colSums(abs(x))),
    "2" = if (NCOL(x) == 1 || NROW(x) == 1) sqrt(sum(x^2)) else refuse("needs singular values"),
    refuse("asks for an unknown norm")
  )
}

rule_kronecker <- function(X, Y) {
  if (!is.matrix(X) || !is.matrix(Y)) refuse("needs two matrices")
  ones <- function(m) matrix(1, nrow(m), ncol(m))
  numbered <- function(m) matrix(seq_along(m), nrow(m))
  from_x <- kronecker(numbered(X), ones(Y))
  matrix(as.numeric(X)[c(from_x)] * Y[c(kronecker(ones(X), numbered(Y)))], nrow(from_x))
}

rule_split <- function(x, f) {
  if (is.matrix(x) || !is.numeric(x)) refuse("is supported only for a numeric vector")
  lapply(split(seq_along(x), f), function(members) x[members])
}

rule_tapply <- function(X, INDEX, FUN, ...) {
  if (is.list(INDEX) || any(table(INDEX) == 0)) refuse("has several factors or an empty group")
  results <- lapply(split(X, INDEX), FUN, ...)
  values <- unlist(results, use.names = FALSE)
  if (length(values) != length(results)) refuse("has more than one result for a group")
  array(values, length(values), list(names(results)))
}

rule_rowsum <- function(x, group) {
  members <- split(seq_along(group), group)
  totals <- sapply(members, function(rows) colSums(as.matrix(x)[rows, , drop = FALSE]))
  if (has_integers(x)) totals <- as.integer(totals)
  matrix(totals, length(members), byrow = TRUE, dimnames = list(names(members), colnames(x)))
}

rule_filter <- function(x, filter, method = "convolution", init = numeric(length(filter))) {
  if (!startsWith("recursive", method) || NCOL(x) > 1) {
    refuse("is supported only for a recursive filter of one series")
  }
  lags <- seq_along(filter)
  path <- c(rev(init), as.numeric(x))
  for (t in seq_along(x) + length(filter)) path[t] <- path[t] + sum(filter * path[t - lags])
  structure(path[-lags], tsp = c(1, length(x), 1), class = "ts")
}

rule_dmultinom <- function(x, size = sum(x), prob, log = FALSE) {
  stopifnot(
    length(x) == length(prob), is.finite(prob), prob >= 0, sum(prob) > 0, x >= 0, x == round(x),
    size == sum(x)
  )
  result <- lgamma(size + 1) - sum(lgamma(x + 1)) + sum(weigh(x, base::log(prob / sum(prob))))
  if (log) result else exp(result)
}

# The cumulative hazard, -log(1 - F), from a probability in the forms that the q functions take.
hazard_of <- function(p, lower.tail, log.p) {
  log_tail <- if (log.p) p else log(p)
  if (!lower.tail) {
    ifelse(log_tail > 0, NaN, -log_tail)
  } else if (log.p) {
    -operate("log_complement", p)
  } else {
    ifelse(p < 0, NaN, -log1p(-p))
  }
}

rule_table <- function() {
  list(
    base = lapply(list(
      cummax = running_extreme(max), cummin = running_extreme(min),
      norm = rule_norm, `%x%` = rule_kronecker,
      split = rule_split, rowsum = rule_rowsum,
      prop.table = function(x) x / sum(x),
      findInterval = function(x, vec) {
        stopifnot(diff(vec) >= 0)
        as.integer(rowSums(outer(x, vec, ">=")))
      },
      # If the values differ R returns text, so the program traps.
      all.equal = function(target, current, tolerance = sqrt(.Machine$double.eps)) {
        stopifnot(identical(names(target), names(current)), length(target) == length(current))
        stopifnot(abs(target - current) <= tolerance * abs(target))
        TRUE
      }
    ), ruled),
    stats = lapply(list(
      filter = rule_filter, dmultinom = rule_dmultinom,
      embed = function(x, dimension = 1) {
        if (is.matrix(x)) refuse("embeds a matrix")
        matrix(x[c(stats::embed(seq_along(x), dimension))], ncol = dimension)
      },
      qlnorm = function(p, meanlog = 0, sdlog = 1, lower.tail = TRUE, log.p = FALSE) {
        exp(stats::qnorm(p, meanlog, sdlog, lower.tail, log.p))
      },
      qexp = function(p, rate = 1, lower.tail = TRUE, log.p = FALSE) {
        hazard_of(p, lower.tail, log.p) / ifelse(rate < 0, NaN, rate)
      },
      qweibull = function(p, shape, scale = 1, lower.tail = TRUE, log.p = FALSE) {
        exponent <- 1 / ifelse(shape > 0, shape, NaN)
        ifelse(scale > 0, scale, NaN) * hazard_of(p, lower.tail, log.p)^exponent
      }
    ), ruled)
  )
}

# nolint end
