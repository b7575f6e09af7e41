# What lies just beyond the draws: an edge of the support, or a tail that the chains have missed.
# `probe` is from new_probe().

# Looks just beyond the draws for a wall: a place inside the bounds where the target turns to -Inf
# or NaN. Returns NULL, or the result of describe_wall() for the most harmful one found.
find_wall <- function(probe) {
  ends <- c(probe$min, probe$max)
  reach <- ends - probe$mean
  beyond <- ends + reach
  is_allowed <- beyond > probe$lower & beyond < probe$upper
  walls <- list()
  # A wall shortens the tail on its side.
  for (k in largest_few(ifelse(is_allowed, probe$sd / abs(reach), 0), 0, MAX_PROBED)) {
    j <- (k - 1) %% length(probe$name) + 1
    cell <- arrayInd(match(ends[k], probe$draws[, , j]), dim(probe$draws)[1:2])
    point <- probe$draws[cell[1], cell[2], ]
    line <- function(x) probe$at(x, j, point)
    if (!is.finite(line(beyond[k]))) {
      walls <- c(walls, list(describe_wall(line, ends[k], beyond[k], probe$name[j], probe$sd[j])))
    }
    if (length(walls) == 2) break
  }
  Find(\(wall) wall$has_pole || wall$is_abrupt, walls) %||% walls[1][[1]]
}

# Returns its `place` and a `hint`. It `has_pole` if the density rises without limit there, and
# `is_abrupt` if the density stays level, and then turns to NaN at no round number.
describe_wall <- function(line, inside, outside, variable, sd) {
  inward <- sign(inside - outside)
  last_draw <- inside
  is_between <- function(x) (x - inside) * (x - outside) < 0
  is_wall <- function(x) all(is.finite(line(x + inward * sd * c(1e-9, -1e-9))) == c(TRUE, FALSE))
  place <- Find(function(x) is_between(x) && is_wall(x), c(0, 1, -1))
  is_round <- !is.null(place)
  if (!is_round) {
    for (step in 1:24) {
      middle <- (inside + outside) / 2
      if (is.finite(line(middle))) inside <- middle else outside <- middle
    }
    place <- inside
    is_round <- is_between(signif(place, 3)) || signif(place, 3) == outside
  }
  log_densities <- line(c(last_draw, place + inward * sd * c(1e-3, 1e-6, -1e-6)))
  rise <- log_densities[3] - log_densities[2]
  place <- sprintf("`%s` = %.4g", variable, place)
  side <- if (inward > 0) "lower" else "upper"
  list(
    place = place, has_pole = isTRUE(rise > 0.5),
    is_abrupt = !is_round && is.na(log_densities[4]) &&
      isTRUE(abs(rise) < 0.1 && log_densities[3] > log_densities[1] - 1),
    hint = sprintf("The target ends at %s. If that is a fixed bound, give it in `%s`.", place, side)
  )
}

# NaN outside the support is harmless. NaN from missing data or from overflow cuts off a part of the
# target, and shows as a wall at no special value, where the density is still high.
check_nan_proposals <- function(count, functions, wall = NULL) {
  if (count == 0) {
    return(FALSE)
  }
  problem <- paste("The target was NaN at", format_count(count), "proposals, which were rejected.")
  hints <- if (is.null(wall) || wall$is_abrupt) data_hints(functions)
  if (isTRUE(wall$is_abrupt)) {
    hints <- c(hints, sprintf(
      "The draws stop at %s, where the density is still high. %s", wall$place,
      "If that is not a bound, look for an overflow, and work on the log scale."
    ))
  }
  if (length(hints) > 0) {
    warn_buffon("nan_proposals", problem, hints)
  } else {
    hint <- "That is right outside its support. `lower` and `upper` keep a chain inside."
    note_buffon("nan_proposals", problem, hint)
  }
  length(hints) > 0
}

# Chains that seldom enter a long tail look best when they have missed it, and their mcse is then
# too small. Quadrature along the most skewed slow parameter shows how far the tail moves its mean.
check_missed_tail <- function(fit, probe) {
  above <- probe$max - probe$mean
  below <- probe$mean - probe$min
  is_slow <- probe$is_continuous & probe$ess < 2 * IDEAL[["ess"]] & probe$ess > NEEDED[["ess"]] / 2
  j <- largest_few(is_slow * pmax(above / below, below / above), 2, 1)
  if (length(j) == 0) {
    return(FALSE)
  }
  side <- if (above[j] > below[j]) 2 else 1
  ends <- c(probe$min[j], probe$max[j])
  edges <- ends[3 - side] + (ends[side] - ends[3 - side]) * c((0:40 / 40)^2, 1.1^(1:25))
  x <- (edges[-1] + edges[-length(edges)]) / 2
  is_inside <- x > probe$lower[j] & x < probe$upper[j]
  # The shift in standard errors, with the other parameters where a chain ended.
  shift_at <- function(chain) {
    log_density <- probe$at(x[is_inside], j, fit$run$points[, chain])
    masses <- relative_weights(replace(log_density, is.na(log_density), -Inf)) *
      abs(diff(edges))[is_inside]
    means <- cumsum(masses * x[is_inside]) / cumsum(masses)
    abs(means[length(means)] - means[40]) * sqrt(probe$ess[j]) / probe$sd[j]
  }
  is_missed <- isTRUE(shift_at(1) > 2 && shift_at(ncol(fit$run$points)) > 2)
  if (is_missed) {
    warn_buffon(
      "missed_tail",
      sprintf(
        "The chains never took `%s` %s %.3g, where the target has enough mass to move its mean.",
        probe$name[j], c("below", "above")[side], ends[side]
      ),
      c(
        if (is.infinite(c(probe$upper[j], probe$lower[j])[side])) {
          sprintf("If it has a bound, give `%s` for quicker steps.", c("upper", "lower")[side])
        },
        draw_more(10 * nrow(probe$draws))
      )
    )
  }
  is_missed
}
