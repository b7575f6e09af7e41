# Tests whether a proposal draws from the density that is stated for it.
#
# Start from a uniform point of a box, propose, and accept with the stated Hastings ratio. If that
# ratio is right, the uniform distribution is in detailed balance, so each accepted move is as
# likely as its reverse. Sign tests of the moves are therefore exact, whatever the proposal and the
# box. Constants, and terms that cancel in the ratio, play no part.
#
# A `move` is a list with these fields. Its functions take matrices with a state in each row.
#   states          a few states that the proposal really meets
#   block           the columns that it draws
#   propose(x)      the new values of the block, with a row for each state
#   log_ratio(x, y) the log of the stated density of x given y, over that of y given x
#   is_symmetric    TRUE if no density is stated
#   is_possible(x)  NULL, or whether the target is positive at each state

# Returns NULL if the moves balance. Otherwise it returns the `point` of an atom, or a function
# that tells whether another `log_ratio` `balances` the same moves. The test starts with `n` moves,
# and takes four times as many for as long as its p-value is below the next `level`.
find_imbalance <- function(move, n, levels = c(0.2, 0.02, 0.002), max_numbers = 2e6) {
  region <- test_region(move)
  for (level in if (!is.null(region)) c(levels, 0)) {
    moves <- draw_moves(move, region, n)
    atom <- if (isTRUE(move$is_symmetric)) find_atom(moves$y, region, move)
    if (!is.null(atom)) {
      return(list(point = atom))
    }
    p_value <- function(log_ratio) balance_p_value(moves, region, log_ratio)
    p <- p_value(move$log_ratio)
    # The target may be slow, so it is called only to confirm a failure.
    if (p < 1e-6 && !is.null(move$is_possible)) {
      rows <- which(move$is_possible(moves$x) & move$is_possible(moves$y))
      moves <- lapply(moves, take_rows, rows)
      p <- p_value(move$log_ratio)
    }
    if (p < 1e-6) {
      return(list(balances = \(log_ratio) p_value(log_ratio) > 1e-3))
    }
    n <- 4 * n
    if (p >= level || n * ncol(move$states) > max_numbers) break
  }
  NULL
}

with_proposals <- function(move, x) {
  x[, move$block] <- move$propose(x)
  x
}

# A number that tells the rows of a matrix apart, and ignores rounding errors.
row_keys <- function(x) signif(c(x %*% (2 + sin(seq_len(ncol(x))))), 11)

# Whether each column seems continuous. `counts` says how many of its values are fresh draws.
are_continuous <- function(x, counts = nrow(x)) {
  distinct <- vapply(seq_len(ncol(x)), function(j) sum(!duplicated(signif(x[, j], 10))), 0)
  colSums(x != round(x)) > 0 & distinct > pmax(counts / 4, 3)
}

# The region on which the starts are uniform, or NULL if there is none. Continuous coordinates get a
# box. Discrete ones get the `cells` that were seen together, which keeps a permutation valid.
test_region <- function(move, max_continuous = 50) {
  states <- move$states
  proposed <- with_proposals(move, states)
  is_drawn <- is.finite(rowSums(proposed))
  changes <- colSums(proposed[is_drawn, , drop = FALSE] != states[is_drawn, , drop = FALSE])
  seen <- rbind(states, proposed[is_drawn, , drop = FALSE])
  moved <- which(changes > 0)
  continuous <- moved[are_continuous(seen[, moved, drop = FALSE], changes[moved])]
  discrete <- setdiff(moved, continuous)
  if (length(moved) == 0 || length(continuous) > max_continuous) {
    return(NULL)
  }
  keys <- row_keys(seen[, discrete, drop = FALSE])
  box <- test_box(states[, continuous, drop = FALSE], seen[, continuous, drop = FALSE])
  if (!is.null(box)) {
    c(box, list(
      continuous = continuous, discrete = discrete, fixed = setdiff(move$block, moved),
      keys = unique(keys), cells = seen[!duplicated(keys), discrete, drop = FALSE]
    ))
  }
}

# A proposal may keep to a plane, as on a simplex, or keep its values in order. So the box is on the
# `free` coordinates, from which `plane` gives the others. A sphere has no such box.
test_box <- function(states, seen) {
  free <- seq_len(ncol(seen))
  box <- list(is_sorted = FALSE)
  if (length(free) > 1) {
    decomposition <- qr(cbind(1, seen), tol = 1e-9)
    free <- decomposition$pivot[seq_len(decomposition$rank)][-1] - 1
    if (length(free) < ncol(seen)) box$plane <- qr.coef(decomposition, seen)[c(1, free + 1), ]
    box$is_sorted <- all(are_sorted(seen))
    radii <- rowSums(seen^2)
    if (stats::mad(radii) < 1e-9 * stats::median(radii)) {
      return(NULL)
    }
  }
  # The few most extreme states are left out, since a heavy tail would make the box too wide.
  ranks <- round(c(0.02, 0.98) * (nrow(states) - 1)) + 1
  ends <- vapply(free, function(j) sort.int(states[, j], partial = ranks)[ranks], c(0, 0))
  c(box, list(free = free, lower = ends[1, ], upper = ends[2, ]))
}

are_sorted <- function(x) rowSums(x[, -1, drop = FALSE] < x[, -ncol(x), drop = FALSE]) == 0

# Returns the starts `x`, their proposals `y`, and the logs of the uniforms that accept them.
draw_moves <- function(move, region, n) {
  x <- move$states[rep_len(seq_len(nrow(move$states)), n), , drop = FALSE]
  if (length(region$discrete) > 0) {
    x[, region$discrete] <- region$cells[sample.int(nrow(region$cells), n, TRUE), ]
  }
  free <- t(matrix(stats::runif(n * length(region$free), region$lower, region$upper), ncol = n))
  x[, region$continuous] <- if (is.null(region$plane)) free else cbind(1, free) %*% region$plane
  list(x = x, y = with_proposals(move, x), log_u = log(stats::runif(n)))
}

# The cell of each state, or NA if it is outside the region.
region_cells <- function(x, region) {
  free <- t(x[, region$continuous[region$free], drop = FALSE])
  is_inside <- colSums(free > region$lower & free < region$upper) == nrow(free)
  if (region$is_sorted) is_inside <- is_inside & are_sorted(x[, region$continuous, drop = FALSE])
  inside <- which(is_inside)
  keys <- if (length(region$discrete) > 0) row_keys(x[inside, region$discrete, drop = FALSE]) else 0
  replace(rep(NA_integer_, nrow(x)), inside, match(keys, region$keys))
}

# The lowest p-value of the sign tests, times their number. They compare moves up and down, those
# with a ratio above 1 and below, those away from the centre and towards it, and those into a cell
# and out of it.
balance_p_value <- function(moves, region, log_ratio, max_columns = 4, max_cells = 30) {
  from <- region_cells(moves$x, region)
  to <- region_cells(moves$y, region)
  strays <- rowSums(moves$x[, region$fixed, drop = FALSE] != moves$y[, region$fixed, drop = FALSE])
  rows <- which(!is.na(from + to) & strays == 0)
  if (length(rows) < 20) {
    return(1)
  }
  ratios <- log_ratio(moves$x[rows, , drop = FALSE], moves$y[rows, , drop = FALSE])
  accepted <- which(moves$log_u[rows] < ratios)
  rows <- rows[accepted]
  x <- moves$x[rows, , drop = FALSE]
  y <- moves$y[rows, , drop = FALSE]
  from <- from[rows]
  to <- to[rows]

  columns <- at_most(c(region$continuous, region$discrete), max_columns)
  steps <- y[, columns, drop = FALSE] - x[, columns, drop = FALSE]
  free <- region$continuous[region$free]
  offsets <- function(x) {
    (t(x[, free, drop = FALSE]) - (region$lower + region$upper) / 2) / (region$upper - region$lower)
  }
  before <- offsets(x)
  after <- offsets(y)
  changes <- cbind(
    steps, ratios[accepted], to - from, colSums(after^2 - before^2),
    if (length(free) > 1) cbind(colSums(after - before), colSums(after)^2 - colSums(before)^2)
  )
  cells <- if (length(region$keys) <= max_cells) length(region$keys) else 0
  up <- c(colSums(changes > 1e-12), tabulate(to[to != from], cells))
  down <- c(colSums(changes < -1e-12), tabulate(from[to != from], cells))
  min(1, 2 * stats::pbinom(pmin(up, down), up + down, 0.5) * max(sum(up + down > 0), 1))
}

# A state that a continuous proposal hits again and again, as when it is clamped at a bound.
find_atom <- function(y, region, move) {
  for (j in at_most(region$continuous, 4)) {
    repeated <- y[duplicated(y[, j]) & is.finite(y[, j]), j]
    # A proposal that rounds repeats many values.
    if (length(repeated) >= 5 && length(unique(repeated)) <= 2) {
      hits <- y[y[, j] %in% repeated, , drop = FALSE]
      hits <- hits[move$is_possible(hits), , drop = FALSE]
      if (nrow(hits) >= 5) {
        return(hits[1, ])
      }
    }
  }
}
