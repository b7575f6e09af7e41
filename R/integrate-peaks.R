# Finds the peaks of an integrand. Points are rows of coordinates in the unit cube, and a peak is a
# list of its `centre`, the `log_value` there, and its `width` along each axis.

MAX_CLIMBS <- 24
MAX_SWEEPS <- 10
# A sweep tries these multiples of a peak's width along each axis.
SWEEP_STEPS <- c(-1, 1) * rep(2.5^(-2:3), each = 2)
# Where the integrand is evaluated on the way from a point to a peak.
PATH_FRACTIONS <- c(0.03, 0.2, 0.4, 0.6, 0.8)

# A point belongs to another peak if the integrand dips on the way from it to each known one. That
# shows a peak from far out in its tail, however low the integrand is there. The search tries
# `count` points, within a `budget` of evaluations. The best of the `favoured` points stands for the
# known peak, and is climbed from only if there is a dip or the peak `is_sharp`.
find_peaks <- function(problem, favoured, count, budget, is_sharp) {
  evaluations <- 0
  log_f <- function(points) {
    evaluations <<- evaluations + nrow(points)
    log_integrand(problem, points)
  }
  max_starts <- min(count %/% 8, 128)
  climb_cost <- MAX_SWEEPS * (length(SWEEP_STEPS) * problem$dimension + 1) +
    (max_starts + 24) * length(PATH_FRACTIONS)
  if (4 * count + climb_cost + nrow(favoured) > budget) {
    return(list(evaluations = 0))
  }
  values <- log_f(favoured)
  first <- list(centre = favoured[which.max(values), ], log_value = max(values))
  seen <- explore(log_f, first$centre, count)
  dipping <- function(peaks) {
    rows <- which(dips_towards(log_f, seen, peaks, 0.1))
    rows[round(seq(1, length(rows), length.out = min(length(rows), max_starts)))]
  }
  rows <- dipping(list(first))
  if (length(rows) == 0 && !is_sharp) {
    return(list(evaluations = evaluations))
  }
  rows <- sort(unique(c(rows, seq_len(min(16, nrow(seen))), outlying_rows(seen, 8))))
  starts <- seen[rows, , drop = FALSE]
  if (first$log_value > -Inf) starts <- rbind(c(first$log_value, first$centre), starts)
  can_afford <- \(more) evaluations + more + climb_cost <= budget
  retest <- \(peaks) seen[if (can_afford(count)) dipping(peaks), , drop = FALSE]
  found <- climb_from(log_f, starts, retest, can_afford)
  c(found, evaluations = evaluations)
}

# Climbs from each start that no known peak explains. Peaks can hide each other, so when the starts
# run out, `retest(peaks)` gives new ones.
climb_from <- function(log_f, starts, retest, can_afford) {
  unexplained <- function(starts, peaks) {
    starts[dips_towards(log_f, starts, peaks, PATH_FRACTIONS), , drop = FALSE]
  }
  peaks <- list()
  tested <- 1
  for (attempt in seq_len(MAX_CLIMBS)) {
    if (nrow(starts) == 0 && length(peaks) > tested) {
      tested <- length(peaks)
      starts <- unexplained(retest(peaks), peaks)
    }
    if (nrow(starts) == 0 || !can_afford(0)) break
    peak <- climb(log_f, starts[1, -1], starts[1, 1])
    starts <- starts[-1, , drop = FALSE]
    is_same <- \(known) all(abs(known$centre - peak$centre) < known$width + peak$width)
    if (!any(vapply(peaks, is_same, NA))) {
      peaks <- c(peaks, list(peak))
      starts <- unexplained(starts, list(peak))
    }
  }
  list(peaks = peaks, is_complete = nrow(starts) == 0)
}

# Random points where the integrand is not 0, the best first, with its log as a first column. A
# quarter are drawn towards `centre`, to show the peaks that are close to it.
explore <- function(log_f, centre, count) {
  evaluated <- function(points) {
    values <- log_f(points)
    cbind(values, points, deparse.level = 0)[values > -Inf, , drop = FALSE]
  }
  uniform <- \(count) matrix(stats::runif(count * length(centre)), count)
  shrinkage <- stats::runif(count) * (seq_len(count) %% 4 == 0)
  seen <- evaluated(uniform(count) * (1 - shrinkage) + outer(shrinkage, centre))
  if (nrow(seen) < count / 3) seen <- rbind(evaluated(uniform(2 * count)), seen)
  seen[order(-seen[seq_len(min(nrow(seen), count)), 1]), , drop = FALSE]
}

# The rows of explore() where the integrand is highest above one bell curve that is fitted to all.
# A point just beyond a narrow peak shows no dip at first, but stands out like this.
outlying_rows <- function(seen, count) {
  points <- seen[, -1, drop = FALSE]
  rows <- seq_len(nrow(seen))
  if (length(rows) > 10 * ncol(points) && ncol(points) <= 50) {
    fitted <- round(seq.int(1, length(rows), length.out = min(length(rows), 20 * ncol(seen))))
    terms <- cbind(1, points, points^2)
    weights <- qr.coef(qr(terms[fitted, ]), seen[fitted, 1])
    at_most(order(terms %*% replace(weights, is.na(weights), 0) - seen[, 1]), count)
  }
}

# Whether the integrand falls, at any of `fractions` of the way from each start to its nearest peak.
dips_towards <- function(log_f, starts, peaks, fractions) {
  count <- nrow(starts)
  if (count == 0) {
    return(logical())
  }
  points <- starts[, -1, drop = FALSE]
  centres <- do.call(rbind, fields_of(peaks, "centre"))
  nearness <- tcrossprod(points, centres) - rep(rowSums(centres^2) / 2, each = count)
  nearest <- max.col(nearness, "first")
  towards <- centres[nearest, , drop = FALSE] - points
  path <- do.call(rbind, lapply(fractions, \(fraction) points + fraction * towards))
  values <- cbind(starts[, 1], matrix(log_f(path), count))
  tops <- unlist(fields_of(peaks, "log_value"))[nearest]
  before <- pmin(values[, -ncol(values), drop = FALSE], tops)
  rowSums(values[, -1, drop = FALSE] < before - 1e-6) > 0
}

# A pattern search along the axes. A `width` is the distance over which the log falls by a half.
climb <- function(log_f, centre, log_value) {
  d <- length(centre)
  width <- rep(0.03, d)
  axis <- rep(seq_len(d), each = length(SWEEP_STEPS))
  for (sweep in seq_len(MAX_SWEEPS)) {
    moved <- pmin(pmax(centre[axis] + width[axis] * SWEEP_STEPS, 1e-12), 1 - 1e-12)
    points <- matrix(centre, length(axis), d, byrow = TRUE)
    points[cbind(seq_along(axis), axis)] <- moved
    gains <- matrix(log_f(points) - log_value, ncol = d)
    best <- max.col(t(gains), "first") + length(SWEEP_STEPS) * (seq_len(d) - 1)
    together <- ifelse(gains[best] > 0, moved[best], centre)
    # A normal curve from the best point through each that is low enough bounds the width.
    distances <- abs(moved - together[axis])
    falls <- pmin(pmax(gains[best][axis], 0) - gains, 3)
    bounds <- matrix(ifelse(falls > 0.5, distances / sqrt(2 * falls), Inf), ncol = d)
    old_width <- width
    width <- pmax(pmin(apply(bounds, 2, min), 10 * width, 0.4), 1e-13)
    if (sum(pmax(gains[best], 0)) < 0.2 && all(abs(log(width / old_width)) < 1)) break
    gain <- log_f(t(together)) - log_value
    centre <- if (gain >= max(gains)) together else points[which.max(gains), ]
    log_value <- log_value + max(gain, gains)
  }
  list(centre = centre, log_value = log_value, width = width)
}
