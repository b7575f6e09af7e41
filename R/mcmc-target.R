# The checks of a fit that evaluate the target where the draws have raised a suspicion.

# What these checks need: the `screen` of the draws of the parameters, their bounds, whether a
# kernel moves each on the unconstrained scale, and `at()`. That gives the log density with
# parameter `j` changed to each of `values`, and the others as in `point`.
new_probe <- function(fit, prepared, screen) {
  density <- prepared$plan$density
  updates <- prepared$setup$updates
  size <- length(density$lower)
  fn <- prepared$setup$functions[[density$target]]
  log_density <- function(points) with_preserved_seed(probe_log_density(fn, points, density$log))
  at <- function(values, j, point = fit$run$points[, 1]) {
    points <- matrix(point, length(values), size, byrow = TRUE)
    points[, j] <- values
    log_density(points)
  }
  c(screen, density[c("lower", "upper")], list(
    may_be_plain = density$log && isTRUE(fn$result > 0), log_density = log_density,
    at = at, is_continuous = is_moved_by(c("unconstrained", "slice"), updates, size),
    is_discrete = is_moved_by(c("proposal", "gibbs"), updates, size)
  ))
}

# Only huge draws, or a log density that is constant or never negative, raise the suspicion. The
# test is far beyond the draws, where a proper density is low and still falling. Like the other
# checks here, it returns TRUE if it warns.
check_proper <- function(fit, probe, has_wrong_scale) {
  points <- fit$run$points
  lowest <- min(fit$log_density)
  is_flat <- isTRUE(lowest >= 0 || all(fit$log_density[nrow(fit$log_density), ] == lowest))
  if (!is_flat && max(abs(points)) < 1e10) {
    return(FALSE)
  }
  for (j in at_most(order(-abs(points[, 1])), MAX_PROBED)) {
    sides <- improper_sides(fit, probe, j, lowest)
    if (length(sides) > 0) {
      goal <- paste(c(if (-1 %in% sides) "minus", if (1 %in% sides) "plus"), collapse = " or ")
      hint <- c(
        if (probe$may_be_plain && lowest >= 0) "If it is a plain density, pass `log = FALSE`.",
        sprintf("Is a prior missing, or %s?", c("`lower`", "a bound", "`upper`")[mean(sides) + 2])
      )
      fault <- paste("does not fall as `%s` goes to", goal, "infinity")
      return(warn_improper(fault, probe$name[j], if (!has_wrong_scale) hint))
    }
  }
  FALSE
}

# The directions, as -1 and 1, in which the density does not fall along parameter `j`.
improper_sides <- function(fit, probe, j, lowest) {
  ends <- fit$run$points[j, ]
  stays_high <- function(side) {
    far <- side * pmin(c(1e6, 1e12) * (1 + max(abs(probe$draws[, , j]))), .Machine$double.xmax)
    log_densities <- probe$at(far, j)
    # A chain that has run very far may have stopped only because the target overflows.
    is.na(log_densities[2]) && max(side * ends) > 1e30 ||
      isTRUE(log_densities[2] >= max(min(lowest - 50, 0), log_densities[1] - 1))
  }
  sides <- Filter(stays_high, c(-1, 1)[is.infinite(c(probe$lower[j], probe$upper[j]))])
  # On a flat ridge the chains drift away, although the density falls along each single axis.
  has_run_away <- all(abs(ends) > 1e40 * (1 + abs(fit$run$starts[j, ])))
  if (length(sides) == 0 && has_run_away) sort(unique(sign(ends))) else sides
}

warn_improper <- function(fault, variable, hint) {
  problem <- sprintf("The target seems improper: it %s. Do not use the draws.", fault)
  warn_buffon("improper_target", sprintf(problem, variable), hint)
  TRUE
}

# Finds a parameter that takes continuous steps but stays at a whole number, because the density is
# zero in between. R's densities allow for rounding, so such a chain can seem to mix well.
check_whole_numbers <- function(fit, probe) {
  points <- fit$run$points
  is_off <- abs(points - round(points)) > 1e-6 * pmax.int(abs(points), 1)
  is_whole <- .rowSums(is_off, nrow(points), ncol(points)) == 0
  is_lattice <- function(j) {
    is_positive <- is.finite(probe$at(round(points[j, 1]) + c(-0.5, 0.5, -1, 1), j))
    !any(is_positive[1:2]) && any(is_positive[3:4])
  }
  suspects <- which(is_whole & probe$is_continuous & !probe$is_discrete)
  j <- Find(is_lattice, at_most(suspects, MAX_PROBED))
  if (!is.null(j)) {
    warn_buffon(
      "whole_numbers",
      sprintf("`%s` seems to be a whole number, which this kernel cannot move.", probe$name[j]),
      "Give it a proposal such as `kernel_mh(function(k) k + sample(c(-1, 1), 1))`."
    )
  }
  !is.null(j)
}

# A value that rounds onto its bound is rejected, so the chains lose the mass that lies so close.
check_mass_at_bounds <- function(probe) {
  bounds <- c(probe$lower, probe$upper)
  smallest <- pmax.int(abs(bounds) * .Machine$double.eps / 2, .Machine$double.xmin)
  near <- replace(1e6 * smallest, bounds == 0, 1e-250)
  is_close <- abs(c(probe$min, probe$max) - bounds) < near & probe$is_continuous
  for (k in at_most(which(is_close), MAX_PROBED)) {
    j <- (k - 1) %% length(probe$name) + 1
    inward <- if (k == j) 1 else -1
    gaps <- abs(probe$draws[, , j] - bounds[k])
    # Close to the bound, the mass within a gap is proportional to this power of the gap.
    probed <- near[k] * c(1e-3, 1)
    power <- 1 + diff(probe$at(bounds[k] + inward * probed, j)) / diff(log(probed))
    if (isTRUE(power < 1e-4)) {
      fault <- paste("has infinite mass as `%s` goes to", format(bounds[k]))
      return(warn_improper(fault, probe$name[j], "Give it a proper prior."))
    }
    lost <- mean(gaps < near[k]) / ((near[k] / smallest[k])^power - 1)
    lost <- max(lost, mean(gaps <= 2 * smallest[k]) / 2, na.rm = TRUE)
    if (lost > 0.3 / sqrt(length(gaps))) {
      warn_buffon(
        "mass_at_bound",
        sprintf(
          "About %.0f%% of the mass is so close to `%s` = %s that it rounds onto that bound. %s",
          max(100 * lost / (1 + lost), 1), probe$name[j], format(bounds[k]), "The draws miss it."
        ),
        "Sample the log of its distance from the bound, or its logit, with the density of that."
      )
      return(TRUE)
    }
  }
  FALSE
}

# A density that falls like |x|^-3 or more slowly has no variance, and like |x|^-2 no mean. The
# draws alone seldom show that, because chains rarely go far into such a tail.
check_moments <- function(probe) {
  for (j in heavy_suspects(probe)) {
    is_open <- is.infinite(c(probe$lower[j], probe$upper[j]))
    far <- outer(c(1e3, 1e6) * (probe$max[j] - probe$min[j]), c(-1, 1)[is_open])
    if (any(is_open)) {
      powers <- -diff(matrix(probe$at(probe$mean[j] + c(far), j), 2)) / log(1e3)
      if (any(powers < 3.01, na.rm = TRUE)) {
        lacks <- if (any(powers < 2.01, na.rm = TRUE)) "mean" else "variance"
        warn_heavy_tails(probe$name[j], sprintf("its %s does not exist", lacks))
        return(TRUE)
      }
    }
  }
  FALSE
}
