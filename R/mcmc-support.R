# Edges of the support that the user has not given as bounds. `probe` is from new_probe().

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
  is_wall <- function(x) identical(is.finite(line(x + inward * sd * c(1e-9, -1e-9))), c(TRUE, FALSE))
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
  problem <- sprintf("The target was NaN at %s proposals, which were rejected.", format_count(count))
  hints <- data_hints(functions)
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
