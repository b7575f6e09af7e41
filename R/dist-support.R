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
    is_serious <- isTRUE(sum(masses - missed$chances) > tolerable_share(size))
    report_missed(missed, masses, 1, is_serious, sprintf("`%s`", label))
  }
}

# Leaving out this share of a normal tail moves the mean of `n` draws by about two standard errors.
tolerable_share <- function(n) 0.6 / sqrt(n)

# `sizes` are the parts of an integral at the missed points, and `found` is the rest of it.
report_missed <- function(missed, sizes, found, is_serious, what) {
  sizes <- pmin(replace(abs(sizes), is.na(sizes), 0), 1e300)
  outside <- sum(sizes[missed$is_outside])
  share <- function(size) sprintf("about %g%%", signif(100 / (1 + abs(found) / size), 2))
  problem <- function(how_often, at) {
    sprintf(
      "`proposal` %s draws near %s, so %s of %s is left out.", how_often,
      format_point(signif(missed$points[at, ], 3)), share(sum(sizes)), what
    )
  }
  if (is_serious && outside > sum(sizes) / 2) {
    warn_buffon(
      "uncovered", problem("never", which.max(sizes * missed$is_outside)),
      "Widen the proposal. If you mean to leave that part out, say so with `lower` and `upper`."
    )
  } else if (is_serious) {
    warn_buffon(
      "heavy_tails", problem("almost never", which.max(sizes)),
      "Use a proposal that is wider than the target and has heavier tails, such as a t."
    )
  } else if (isTRUE(missed$is_unbounded)) {
    note_buffon("uncovered", "The range of `proposal` stands in for `lower` and `upper`.")
  } else if (outside > 1e-9 * abs(found)) {
    note_buffon("uncovered", sprintf(
      "`proposal` leaves out %s of %s, too little to change the result.", share(outside), what
    ))
  }
  is_serious
}

# Returns NULL if it finds nothing, or else a quadrature rule for the region that `n` draws miss:
# its `points` as rows, the target's `log_masses` and the proposal's `chances` in their cells,
# whether each `is_outside` the proposal's support, and the `values` there of `fn`, if an integrand
# is given. `log_total` is a rough log of the target's mass elsewhere. `draws` are a few of the
# proposal's, as rows.
find_missed_mass <- function(proposal, target, n, fn = NULL,
                             draws = pilot_draws(proposal, min(max(n %/% 100, 12), 48))) {
  unless_failing(c(spec_functions(proposal), spec_functions(target)), {
    is_standard <- length(spec_functions(target)) == 0
    is_line <- ncol(draws) == 1 && !proposal$has_atoms
    from_target <- if (is_standard) pilot_draws(target, if (is_line) 16 else 256)
    proposal <- within_drawn_range(proposal, draws, n)
    on_lines <- missed_on_lines(proposal, target, n, fn, draws, from_target)
    by_draws <- if (is_standard && !is_line) missed_draws(proposal, target, n, fn, from_target)
    mass <- function(missed) sum(exp(missed$log_masses %||% -Inf))
    missed <- if (mass(by_draws) > 2 * mass(on_lines)) by_draws else on_lines
    if (!is.null(missed)) colnames(missed$points) <- proposal$names %||% names(fn$example)
    missed
  })
}

pilot_draws <- function(spec, n) matrix(cpp_dist_draw(spec, n, FIXED_KEY, 0, NULL), n)

# A custom density is often a formula that stays positive where the distribution never draws. If it
# is still high beyond the range of many draws, that range is taken as the support.
within_drawn_range <- function(proposal, draws, n) {
  if (length(spec_functions(proposal)) < 2 || ncol(draws) > 10) {
    return(proposal)
  }
  is_high <- function(ends, step) {
    points <- draws[rep(1, length(ends)), , drop = FALSE]
    axes <- cbind(c(seq_along(ends)), c(col(ends)))
    points[axes] <- widen(ends, step)
    probe_density(proposal, points) > stats::median(probe_density(proposal, draws)) - 3
  }
  # A heavy tail on one side must not carry the step far past an end on the other.
  widest <- pmax(5 * apply(draws, 2, stats::IQR), proposal$is_whole)
  widen <- function(ends, step) {
    steps <- pmin(ends[2, ] - ends[1, ], widest) * step
    ends + outer(c(-1, 1), ifelse(proposal$is_whole, ceiling(steps), steps))
  }
  if (any(is_high(apply(draws, 2, range), 0.2))) {
    count <- min(max(n, 1000), 1e5)
    ends <- apply(pilot_draws(proposal, count), 2, range)
    is_end <- matrix(is_high(ends, 0.05), 2)
    ends[, !proposal$is_whole] <- widen(ends, 5 / count)[, !proposal$is_whole]
    proposal$lower[is_end[1, ]] <- ends[1, is_end[1, ]]
    proposal$upper[is_end[2, ]] <- ends[2, is_end[2, ]]
  }
  proposal
}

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

# The log density of a spec at each row of `points`, and -Inf wherever it is undefined.
probe_density <- function(spec, points) {
  is_inside <- rep(TRUE, nrow(points))
  for (j in which(spec$lower > -Inf | spec$upper < Inf)) {
    is_inside <- is_inside & points[, j] >= spec$lower[j] & points[, j] <= spec$upper[j]
  }
  if (!all(is_inside)) points <- points[is_inside, , drop = FALSE]
  values <- rep(-Inf, length(is_inside))
  values[is_inside] <- probe_target(spec, points)
  replace(values, is.na(values), -Inf)
}

probe_target <- function(target, points) {
  if (is.null(target$density)) {
    return(cpp_dist_log_density(target, points, 0))
  }
  probe_log_density(target$density, points, target$is_density_log)
}
