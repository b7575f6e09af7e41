# A quadrature rule for the region that a proposal's draws miss. See dist-support.R.

# Integrates along lines that run parallel to the axes through some of the proposal's draws. The
# number of points is a small share of `n`, because the user's functions may be slow.
missed_on_lines <- function(proposal, target, n, fn, draws, from_target) {
  d <- ncol(draws)
  budget <- min(max(n / 50, 40), 2000)
  axes <- which(proposal$is_open & (proposal$is_whole | d > 1 | !proposal$has_atoms))
  is_cut <- (proposal$lower > target$lower | proposal$upper < target$upper)[axes]
  axes <- at_most(c(axes[is_cut], axes[!is_cut]), max(budget %/% 100, 3))
  if (length(axes) == 0) {
    return(NULL)
  }
  anchors <- choose_anchors(proposal, target, fn, draws, if (d > 1 && budget > 500) 3 else 1)
  steps <- min(budget / length(axes) / nrow(anchors$points) / 4, if (d > 1) 40 else 70)
  lines <- lapply(axes, function(j) {
    ends <- c(support_ends(proposal, j), support_ends(target, j))
    knots <- c(draws[, j], at_most(from_target[, j], steps / 4))
    line_cells(anchors, j, axis_cells(knots, ends, proposal$is_whole[j], max(steps, 12)))
  })
  cells <- if (length(lines) == 1) lines[[1]] else do.call(Map, c(join_cells, lines))
  log_q <- probe_density(proposal, cells$points)
  log_volumes <- cells$log_widths
  is_missed <- logical(length(log_q))
  by_density <- order(log_q, method = "radix")
  for (line in unique(cells$line)) {
    rows <- by_density[cells$line[by_density] == line]
    log_chances <- log_q[rows] + cells$log_widths[rows]
    log_marginal <- log_sum_exp(log_chances)
    is_missed[rows] <- cumsum(exp(log_chances - log_marginal)) < 1 / n
    if (d > 1) log_volumes[rows] <- log_volumes[rows] - log_marginal + cells$log_shares[rows]
  }
  log_masses <- probe_density(target, cells$points) + log_volumes
  rows <- which(is_missed & log_masses > -Inf)
  values <- probe_results(fn, cells$points[rows, , drop = FALSE])
  is_unbounded <- function(log_sizes) {
    on_divergent_ray(log_sizes, log_q[rows] == -Inf, cells$ray[rows], cells$is_far[rows])
  }
  is_unmeant <- is_unbounded(log_masses[rows])
  if (any(is_unmeant)) {
    diverges <- is_unbounded(log_masses[rows] + log(rowSums(abs(values))))
    is_unmeant <- is_unmeant & cells$line[rows] %in% cells$line[rows][diverges]
  }
  is_kept <- !is_unmeant & log_masses[rows] < Inf
  rows <- rows[is_kept]
  list(
    points = cells$points[rows, , drop = FALSE], log_masses = log_masses[rows],
    chances = exp(log_q[rows] + log_volumes[rows]), is_outside = log_q[rows] == -Inf,
    values = values[is_kept, , drop = FALSE], is_unbounded = any(is_unmeant),
    log_total = log_sum_exp(c(log_masses[which(!is_missed)], -1e300)) - log(length(axes))
  )
}

join_cells <- function(...) if (is.matrix(..1)) rbind(...) else c(...)

# A formula such as exp(-x) has an infinite integral beyond the support of an exponential proposal.
# The user cannot have meant it to hold there, so the proposal's support is taken as its range.
on_divergent_ray <- function(log_sizes, is_outside, ray, is_far) {
  result <- logical(length(ray))
  for (one in unique(ray[is_outside & is_far])) {
    rows <- which(is_outside & ray == one & log_sizes > -Inf)
    result[rows] <- any(log_sizes[rows[is_far[rows]]] >= max(log_sizes[rows], -Inf) - 4)
  }
  result
}

# Resamples `count` draws by the size of the integrand. `log_shares` undo that choice.
choose_anchors <- function(proposal, target, fn, draws, count) {
  if (ncol(draws) == 1) {
    return(list(points = draws[1, , drop = FALSE], log_shares = 0))
  }
  log_sizes <- probe_density(target, draws) - probe_density(proposal, draws)
  rows <- which(is.finite(log_sizes))
  sizes <- numeric(nrow(draws))
  sizes[rows] <- exp(log_sizes[rows] - max(log_sizes[rows], -Inf)) *
    rowSums(abs(probe_results(fn, draws[rows, , drop = FALSE])))
  chances <- 0.1 / nrow(draws) + if (any(sizes > 0)) 0.9 * sizes / sum(sizes) else 0.9 / nrow(draws)
  chosen <- findInterval((seq_len(count) - 0.5) / count, cumsum(chances)) + 1
  list(
    points = draws[chosen, , drop = FALSE],
    log_shares = -log(count * nrow(draws) * chances[chosen])
  )
}

# The places on axis `j` where the support of a spec, or of one of its parts, may start or end.
support_ends <- function(spec, j) {
  if (spec$kind == "product") {
    lasts <- cumsum(lengths(fields_of(spec$parts, "lower")))
    part <- which(lasts >= j)[1]
    return(support_ends(spec$parts[[part]], j - c(0, lasts)[part]))
  }
  of_parts <- unlist(lapply(spec$parts, support_ends, j))
  c(spec$lower[j], spec$upper[j], at_most(spec$atoms, 200), of_parts)
}

# Cuts the line into cells that widen geometrically, in `steps` steps, away from the nearest of the
# `knots` and `ends`. `side` is -1 or 1 for the cells beyond all the knots.
axis_cells <- function(knots, ends, is_whole, steps) {
  ends <- unique(ends[is.finite(ends)])
  knots <- knots[is.finite(knots)]
  sorted <- sort.int(unique(c(knots, ends)), method = "quick")
  gaps <- sorted[-1] - sorted[-length(sorted)]
  unit <- max(if (length(gaps) > 0) exp(mean(log(gaps))) else 1, is_whole)
  gaps <- c(Inf, gaps, Inf)
  # Most of the steps go to the first thousands of units, where a target's mass is likeliest.
  powers <- c(seq.int(0, 12, length.out = 0.8 * steps), seq.int(13, 30, length.out = 0.2 * steps))
  offsets <- unit * 2^powers
  counts <- findInterval(gaps / 2, offsets)
  beside <- function(counts, sign) rep(sorted, counts) + sign * offsets[sequence(counts)]
  edges <- c(sorted, beside(counts[-1], 1), beside(counts[-length(counts)], -1))
  edges <- if (is_whole) {
    c(round(edges) - 0.5, round(sorted) + 0.5)
  } else {
    near <- unit * 8^-seq_len(steps / 16)
    c(edges, rep(ends, each = 2 * length(near)) + c(-near, near))
  }
  edges <- sort.int(unique(edges), method = "quick")
  widths <- edges[-1] - edges[-length(edges)]
  x <- edges[-1] - widths / 2
  list(
    x = if (is_whole) floor(x) else x, log_widths = log(widths),
    side = (x > max(knots)) - (x < min(knots)), is_far = seq_along(x) %in% c(1, length(x))
  )
}

# The cells of axis `j` on the line through each anchor. A `ray` is one side of a line.
line_cells <- function(anchors, j, cells) {
  count <- nrow(anchors$points)
  anchor <- rep(seq_len(count), each = length(cells$x))
  points <- anchors$points[anchor, , drop = FALSE]
  points[, j] <- cells$x
  line <- j * count + anchor
  list(
    points = points, log_widths = rep(cells$log_widths, count), line = line,
    log_shares = anchors$log_shares[anchor], ray = 3L * line + cells$side,
    is_far = rep(cells$is_far, count)
  )
}
