# Looks for mass of a target that the draws of a proposal do not reach. That is mass outside the
# proposal's support, and mass where the proposal is so small that no draw is expected there.

#' Warns if draws from a proposal leave out a part of the target that matters
#'
#' @param proposal A spec from `dist_spec()`, for "draw" and "density".
#' @param target A spec from `dist_spec()` or `density_spec()`, with the same coordinates.
#' @param n A number: how many proposals the run draws.
#' @param label A string that names the target in the message.
#' @param log_total `NULL`, or the log of the target's mass that the run found.
#' @param size A number: how many independent draws the result is worth.
#' @noRd
check_proposal_covers <- function(proposal, target, n, label = "target", log_total = NULL,
                                  size = n) {
  missed <- find_missed_mass(proposal, target, n)
  if (!is.null(missed)) {
    masses <- exp(missed$log_masses - (log_total %||% missed$log_total))
    # Leaving out this share of a tail moves a mean by about two standard errors.
    is_serious <- isTRUE(sum(masses - missed$chances) > 0.6 / sqrt(size))
    report_missed(missed, masses, 1, is_serious, sprintf("`%s`", label))
  }
}

# `sizes` are the parts of an integral at the missed points, and `found` is the rest of it.
report_missed <- function(missed, sizes, found, is_serious, what) {
  sizes <- pmin(replace(abs(sizes), is.na(sizes), 0), 1e300)
  is_outside <- missed$chances == 0 & missed$is_outside
  share <- function(size) sprintf("about %.2g%%", signif(100 / (1 + abs(found) / size), 2))
  at <- format_point(signif(missed$points[which.max(sizes), ], 3))
  if (is_serious && sum(sizes[is_outside]) > sum(sizes) / 2) {
    warn_buffon("uncovered", sprintf(
      "`proposal` never draws near %s, so %s of %s is left out.", at, share(sum(sizes)), what
    ), "Widen the proposal, or give `lower` and `upper` if you mean to leave that part out.")
  } else if (is_serious) {
    warn_buffon("light_tails", sprintf(
      "`proposal` almost never draws near %s, so %s of %s is left out.", at, share(sum(sizes)), what
    ), "Use a proposal that is wider than the target and has heavier tails, such as a t.")
  } else if (sum(sizes[is_outside]) > 1e-12 * abs(found)) {
    note_buffon("uncovered", sprintf(
      "`proposal` leaves out %s of %s, which is too little to change the result.",
      share(sum(sizes[is_outside])), what
    ))
  }
}

# Returns NULL if it finds nothing, or else a quadrature rule for the region that `n` draws miss:
# its `points` as rows, the target's `log_masses` and the proposal's `chances` in their cells,
# whether each `is_outside` the proposal's support, and the `values` there of `fn`, if an integrand
# is given. `log_total` is a rough log of the target's mass elsewhere.
find_missed_mass <- function(proposal, target, n, fn = NULL) {
  search <- function() {
    draws <- pilot_draws(proposal, min(max(n %/% 100, 12), 48))
    is_standard <- length(spec_functions(target)) == 0
    from_target <- if (is_standard) pilot_draws(target, 256)
    on_lines <- missed_on_lines(proposal, target, n, fn, draws, from_target)
    by_draws <- if (is_standard) missed_draws(proposal, target, n, fn, from_target)
    mass <- function(missed) sum(exp(missed$log_masses %||% -Inf))
    missed <- if (mass(by_draws) > 2 * mass(on_lines)) by_draws else on_lines
    if (length(missed$log_masses) > 0) {
      colnames(missed$points) <- proposal$names %||% names(target$density$example)
      missed
    }
  }
  # A custom distribution may fail where the run never went, and that must not end the run.
  tryCatch(suppressWarnings(with_keyed_seed(FIXED_KEY, search())), error = function(error) NULL)
}

pilot_draws <- function(spec, n) matrix(cpp_dist_draw(spec, n, FIXED_KEY, 0, NULL), n)

# The target's own draws show mass in any direction, but only if there is much of it.
missed_draws <- function(proposal, target, n, fn, draws) {
  log_ratios <- probe_density(proposal, draws) - probe_density(target, draws)
  rows <- which(log_ratios < -log(n))
  if (length(rows) > 3) {
    points <- draws[rows, , drop = FALSE]
    list(
      points = points, log_masses = rep(-log(nrow(draws)), length(rows)),
      chances = exp(log_ratios[rows]) / nrow(draws), is_outside = log_ratios[rows] == -Inf,
      values = probe_results(fn, points), log_total = log1p(-length(rows) / nrow(draws))
    )
  }
}

# Integrates along lines that run parallel to the axes through some of the proposal's draws. The
# number of points is a small share of `n`, because the user's functions may be slow.
missed_on_lines <- function(proposal, target, n, fn, draws, from_target) {
  d <- ncol(draws)
  budget <- min(max(n / 50, 40), 2000)
  axes <- which(proposal$is_open & (proposal$is_whole | d > 1 | !proposal$has_atoms))
  is_cut <- proposal$lower > target$lower | proposal$upper < target$upper
  axes <- utils::head(axes[order(!is_cut[axes])], max(budget %/% 100, 3))
  if (length(axes) == 0) {
    return(NULL)
  }
  anchors <- choose_anchors(proposal, target, fn, draws, if (d > 1 && budget > 500) 3 else 1)
  steps <- min(budget / length(axes) / nrow(anchors$points) / 4, 100)
  lines <- lapply(axes, function(j) {
    ends <- c(support_ends(proposal, j), support_ends(target, j))
    knots <- c(draws[, j], utils::head(from_target[, j], steps / 4))
    cells <- axis_cells(knots, ends, proposal$is_whole[j], max(steps, 12))
    line_cells(anchors, j, cells)
  })
  cells <- lapply(stats::setNames(nm = names(lines[[1]])), function(name) {
    do.call(if (name == "points") rbind else c, fields_of(lines, name))
  })
  log_q <- probe_density(proposal, cells$points)
  log_volumes <- cells$log_widths
  is_missed <- logical(length(log_q))
  for (rows in split(seq_along(log_q), cells$line)) {
    rows <- rows[order(log_q[rows])]
    log_chances <- log_q[rows] + cells$log_widths[rows]
    log_marginal <- log_sum_exp(log_chances)
    is_missed[rows] <- cumsum(exp(log_chances - log_marginal)) < 1 / n
    if (d > 1) log_volumes[rows] <- log_volumes[rows] - log_marginal + cells$log_shares[rows]
  }
  log_masses <- probe_density(target, cells$points) + log_volumes
  rows <- which(is_missed & log_masses > -Inf)
  values <- probe_results(fn, cells$points[rows, , drop = FALSE])
  log_sizes <- log_masses[rows] + log(rowSums(abs(values)))
  is_kept <- !is_unintended(log_sizes, log_q[rows] == -Inf, cells$ray[rows], cells$is_far[rows]) &
    log_masses[rows] < Inf
  rows <- rows[is_kept]
  list(
    points = cells$points[rows, , drop = FALSE], log_masses = log_masses[rows],
    chances = exp(log_q[rows] + log_volumes[rows]), is_outside = log_q[rows] == -Inf,
    values = values[is_kept, , drop = FALSE],
    log_total = log_sum_exp(c(log_masses[which(!is_missed)], -1e300)) - log(length(axes))
  )
}

# A formula such as exp(-x) has an infinite integral beyond the support of an exponential proposal.
# The user cannot have meant it to hold there, so the proposal's support is taken as its range.
is_unintended <- function(log_sizes, is_outside, ray, is_far) {
  result <- logical(length(ray))
  for (rows in split(which(is_outside), ray[is_outside])) {
    sizes <- log_sizes[rows]
    top <- max(sizes)
    result[rows] <- top > -Inf && (any(sizes[is_far[rows]] > top - 2) || top - sizes[1] > 300 &&
      sizes[1] > -Inf && top > 300)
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
  c(spec$lower[j], spec$upper[j], utils::head(spec$atoms, 200), of_parts)
}

# Cuts the line into cells that widen geometrically, in `steps` steps, away from the nearest of the
# `knots` and `ends`. `side` is -1 or 1 for the cells beyond all the knots.
axis_cells <- function(knots, ends, is_whole, steps) {
  ends <- unique(ends[is.finite(ends)])
  knots <- knots[is.finite(knots)]
  sorted <- sort.int(unique(c(knots, ends)), method = "quick")
  gaps <- c(Inf, diff(sorted), Inf)
  unit <- max(min(sort.int(gaps, method = "quick")[length(gaps) %/% 2], 1e300), is_whole)
  if (length(sorted) == 1) unit <- 1
  # Most of the steps go to the first thousand units, where a target's mass is likeliest.
  offsets <- unit * 2^c(seq(0, 12, length.out = 0.8 * steps), seq(13, 30, length.out = 0.2 * steps))
  counts <- findInterval(gaps / 2, offsets)
  beside <- function(counts, sign) rep(sorted, counts) + sign * offsets[sequence(counts)]
  edges <- c(sorted, beside(counts[-1], 1), beside(counts[-length(counts)], -1))
  edges <- if (is_whole) {
    c(round(edges) - 0.5, round(sorted) + 0.5)
  } else {
    c(edges, outer(ends, unit * c(-1, 1) * rep(8^-seq_len(steps / 16), each = 2), `+`))
  }
  edges <- sort.int(unique(edges), method = "quick")
  widths <- diff(edges)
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

# The log density of a spec at each row of `points`, and -Inf wherever it is undefined.
probe_density <- function(spec, points) {
  if (is.null(spec$density)) {
    values <- cpp_dist_log_density(spec, points, 0)
  } else {
    is_inside <- colSums(t(points) >= spec$lower & t(points) <= spec$upper) == ncol(points)
    found <- probe_results(spec$density, points[is_inside, , drop = FALSE], NaN)
    values <- rep(-Inf, nrow(points))
    values[is_inside] <- if (spec$is_density_log) found else log(pmax(found, 0))
  }
  replace(values, is.na(values), -Inf)
}

# The results of a user's function, with a row for each point, and `undefined` wherever it fails.
# No function stands for the constant 1. After a failure, R evaluates the points one by one.
probe_results <- function(fn, points, undefined = 0) {
  if (is.null(fn) || nrow(points) == 0) {
    return(matrix(1, nrow(points), fn$outputs %||% 1))
  }
  at <- function(x) {
    fn$frame$.point <- stats::setNames(x, names(fn$example))
    tryCatch(check_result(eval(fn$call, fn$frame), fn), error = \(error) rep(NaN, fn$outputs))
  }
  values <- tryCatch(cpp_evaluate_batch(fn, points), error = function(error) {
    fn$failed <- FALSE
    matrix(apply(points, 1, at), ncol = fn$outputs, byrow = TRUE)
  })
  replace(values, is.na(values), undefined)
}
