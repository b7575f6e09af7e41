# Finds the envelope for `draw_rejection()`, or checks the user's, before the first draw.

# Returns the combined `proposal`, the `log_bounds` of its pieces, and the `point` of the greatest
# ratio. A bound that the search found is raised by `margin` times the search's usual error.
find_envelope <- function(problem, margin) {
  pieces <- problem$pieces
  log_weights <- log(problem$bound %||% 1)
  if (is.null(problem$bound) && length(pieces) > 1) log_weights <- piece_log_bounds(problem)
  proposal <- if (length(pieces) > 1) mixture_spec(pieces, log_weights) else pieces[[1]]
  for (piece in pieces) check_custom_density(piece, problem$key)
  found <- search_ratio(problem, proposal)
  check_support(problem$target, proposal, found)
  check_bounded(problem, found)

  log_total <- log_sum_exp(log_weights)
  if (is.null(problem$bound)) {
    search_error <- if (length(proposal$lower) == 1) 1e-7 else 1e-3
    log_weights <- log_weights - log_total + found$log_ratio + margin * search_error
  } else if (found$log_ratio > log_total + 1e-6) {
    stop_at_point(
      "low_envelope", found$point, "The envelope is too low: at %s the target is %s times as high.",
      format(exp(found$log_ratio - log_total), digits = 7),
      hint = sprintf(
        "Raise `bound` to %s, or leave it out to have it found.",
        toString(signif(problem$bound * exp(found$log_ratio - log_total), 7))
      )
    )
  }
  list(proposal = proposal, log_bounds = unname(log_weights), point = found$point)
}

piece_log_bounds <- function(problem) {
  bounds <- vapply(problem$pieces, function(piece) search_ratio(problem, piece)$log_ratio, 0)
  if (all(bounds == -Inf)) numeric(length(bounds)) else bounds
}

search_ratio <- function(problem, proposal) {
  hints <- as.double(c(problem$hints, proposal$atoms))
  cpp_find_bound(problem$target, proposal, hints, 10 / problem$min_acceptance, problem$key)
}

stop_at_point <- function(kind, point, template, ..., hint) {
  stop_buffon(kind, sprintf(template, format_point(point), ...), hint, point = point)
}

check_bounded <- function(problem, found) {
  if (found$log_ratio == -Inf) {
    stop_at_point(
      "low_acceptance", found$point, "`target` is zero or NaN at %s and at all %s other proposals.",
      format_count(round(10 / problem$min_acceptance)),
      hint = c(
        "Move the proposal to the target's mass. If the target underflows, give its log.",
        BOUNDS_HINT
      )
    )
  }
  if (found$is_unbounded) {
    stop_at_point(
      "low_envelope", found$point,
      "No envelope is high enough: the ratio of `target` to `proposal` is still growing at %s.",
      hint = "Use a proposal with heavier tails."
    )
  }
}

# A custom density that is positive where the proposal never draws would hide the mass that it
# misses. A false alarm is very unlikely: `log_total` is an overestimate, and 1,000 correct draws
# leave 5% of the mass outside their range about once in 1e20 times.
check_custom_density <- function(proposal, key) {
  if (proposal$kind != "univariate custom" || is.null(c(proposal$random, proposal$quantile))) {
    return(invisible())
  }
  sample <- cpp_dist_draw(proposal, 1000, key, 0, NULL)
  drawn <- range(sample, finite = TRUE)
  x <- sort(unique(c(drawn, sample[1:100], cpp_grid_points(-Inf, Inf, 4))))
  if (proposal$is_whole) x <- unique(round(x))
  y <- probe_target(proposal, cbind(x))
  y[is.na(y)] <- -Inf
  log_total <- max(y[x %in% sample]) + log(diff(drawn) + proposal$is_whole)
  left <- seq_len(length(x) - 1)
  masses <- exp(pmin(y[left], y[left + 1]) + log(diff(x)) - log_total)
  suspect <- which((x[left] >= drawn[2] | x[left + 1] <= drawn[1]) & masses > 0)
  if (sum(masses[suspect]) > 0.05) {
    stop_at_point(
      "missed_support", x[suspect[which.max(pmin(masses[suspect], 1))]],
      "The proposal's `log_density` has mass at %s, but its draws run only from %s to %s.",
      format(drawn[1]), format(drawn[2]),
      hint = "Make it -Inf outside its support, or give `mc_dist_custom()` `lower` and `upper`."
    )
  }
}

# Looks along each axis through a typical point, for mass where the proposal has next to none.
check_support <- function(target, proposal, found) {
  for (j in which(proposal$is_open)) {
    probes <- support_probes(target, proposal, found, j)
    if (length(probes$log_widths) == 0) next
    log_masses <- probe_target(target, probes$points) + probes$log_widths
    log_masses[!is.finite(log_masses)] <- -Inf
    if (max(log_masses) <= max(found$low_log_target - 20, -Inf, na.rm = TRUE)) next
    # Among the points with real mass, the one nearest to the proposal is the most useful to report.
    matters <- which(log_masses > min(max(log_masses), found$low_log_target, na.rm = TRUE) - 3)
    nearest <- matters[which.min(abs(probes$points[matters, j] - found$typical_point[j]))]
    stop_at_point(
      "missed_support", probes$points[nearest, ],
      "`target` has mass at %s, where `proposal` has none or next to none.",
      hint = "Use a wider proposal, or confine the target with `lower` and `upper`."
    )
  }
}

# The grid points on axis j that the proposal does not reach, and the log of the width of each one's
# interval, in units of the proposal's spread.
support_probes <- function(target, proposal, found, j) {
  d <- length(proposal$lower)
  inner <- pmin(pmax(c(proposal$lower[j], proposal$upper[j]), target$lower[j]), target$upper[j])
  ends <- unique(c(target$lower[j], inner, target$upper[j]))
  if (length(ends) == 1) ends <- c(ends, ends)
  x <- unlist(Map(cpp_grid_points, utils::head(ends, -1), ends[-1], if (d == 1) 16 else 2))
  if (proposal$is_whole[j]) x <- unique(round(x))
  points <- matrix(found$typical_point, length(x), d, byrow = TRUE)
  points[, j] <- x
  gaps <- c(x[-1] - x[-length(x)], 0)
  log_widths <- if (proposal$is_whole[j]) 0 * x else log(gaps / max(found$spread[j], 1e-300))
  is_reached <- cpp_dist_log_density(proposal, points, 0) > found$min_log_proposal
  missed <- which(!is_reached %in% TRUE & x >= target$lower[j] & x <= target$upper[j])
  list(points = points[missed, , drop = FALSE], log_widths = log_widths[missed])
}
