# The warnings at the end of a run. Whether the chains have mixed is reported when the fit prints.

warn_of_run <- function(run, functions, earlier = NULL) {
  nans <- sum(event_counts(run, "nan_proposals"))
  if (nans > 0 && sum(event_counts(earlier, "nan_proposals")) == 0) {
    warn_buffon(
      "nan_proposals",
      sprintf("The target was NaN at %s proposals, which were rejected.", format_count(nans)),
      c(
        "That is right if they lay outside its support. `lower` and `upper` keep a chain inside.",
        data_hints(functions)
      )
    )
  }
  if (run$owed > 0) {
    warn_buffon(
      "interrupted",
      sprintf("Interrupted with %s draws in each chain.", format_count(kept_draws(run))),
      "`mcmc_continue()` finishes the run."
    )
  }
}

# A rare divergence gets no warning, and is reported when the fit prints.
warn_of_divergences <- function(run) {
  notable_fraction <- 0.002
  iterations <- (run$iteration - run$warmup) * ncol(run$starts)
  divergences <- sum(event_counts(run, "divergences"))
  if (run$warmup > 0 && divergences > max(notable_fraction * iterations, 2)) {
    warn_buffon(
      "divergences",
      sprintf(
        "%s trajectories diverged in %s iterations, so the draws may miss part of the posterior.",
        format_count(divergences), format_count(iterations)
      ),
      "Raise `target_acceptance` in `kernel_nuts()`, or write a hierarchy in non-centred form."
    )
  }
}

# Warns only of the most basic problem, because it causes the others.
warn_of_target <- function(fit, prepared) {
  density <- prepared$plan$density
  if (is.null(density$target)) {
    return(invisible())
  }
  fn <- prepared$setup$functions[[density$target]]
  # The log density at the state of the first chain, with parameter `j` changed to `value`.
  log_density_at <- function(value, j) {
    point <- replace(fit$run$points[, 1], j, value)
    value <- tryCatch(with_preserved_seed(evaluate_in_r(fn, point)), buffon_error = function(e) NA)
    if (density$log) value else log(max(value, 0))
  }
  variables <- prepared$plan$variables
  improper <- improper_coordinate(fit, density, log_density_at)
  whole <- whole_coordinate(fit$run, prepared$setup$updates, log_density_at)
  if (!is.null(improper)) {
    warn_improper(variables[improper], density$log && min(fit$log_density) >= 0)
  } else if (!is.null(whole)) {
    warn_buffon(
      "whole_numbers",
      sprintf("`%s` seems to be a whole number, which this kernel cannot move.", variables[whole]),
      "Give it a proposal such as `kernel_mh(function(k) k + sample(c(-1, 1), 1))`."
    )
  } else {
    warn_of_divergences(fit$run)
  }
}

# Finds a parameter along which the target seems improper, or returns NULL. Only huge draws, or a
# log density that is constant or never negative, raise the suspicion. The test is far beyond the
# draws, where a proper density is low and still falling.
improper_coordinate <- function(fit, density, log_density_at) {
  points <- fit$run$points
  lowest <- min(fit$log_density)
  is_flat <- isTRUE(lowest >= 0 || all(fit$log_density[nrow(fit$log_density), ] == lowest))
  if (!is_flat && max(abs(points)) < 1e10) {
    return(NULL)
  }
  stays_high <- function(side, j) {
    far <- side * pmin(c(1e6, 1e12) * (1 + max(abs(fit$draws[, , j]))), .Machine$double.xmax)
    log_densities <- vapply(far, log_density_at, 0, j)
    isTRUE(log_densities[2] >= max(min(lowest - 50, 0), log_densities[1] - 1))
  }
  is_improper <- function(j) {
    # On a flat ridge the chains drift away, although the density falls along each single axis.
    has_run_away <- all(abs(points[j, ]) > 1e40 * (1 + abs(fit$run$starts[j, ])))
    sides <- c(-1, 1)[is.infinite(c(density$lower[j], density$upper[j]))]
    has_run_away || any(vapply(sides, stays_high, NA, j))
  }
  Find(is_improper, utils::head(order(-abs(points[, 1])), MAX_PROBED))
}

warn_improper <- function(variable, may_be_plain) {
  warn_buffon(
    "improper_target",
    sprintf(
      "The target seems improper: it does not fall as `%s` goes to infinity. Do not use the draws.",
      variable
    ),
    c(
      if (may_be_plain) "If it is a plain density and not its log, pass `log = FALSE`.",
      "Is a prior missing, or a bound?"
    )
  )
}

# Finds a parameter that takes continuous steps but stays at a whole number, because the density is
# zero in between. R's densities allow for rounding, so such a chain can seem to mix well.
whole_coordinate <- function(run, updates, log_density_at) {
  points <- run$points
  is_whole <- rowSums(abs(points - round(points)) > 1e-6 * pmax(abs(points), 1)) == 0
  is_stuck <- is_whole & is_moved_by(c("unconstrained", "slice"), updates, nrow(points)) &
    !is_moved_by(c("proposal", "gibbs"), updates, nrow(points))
  is_lattice <- function(j) {
    neighbours <- round(points[j, 1]) + c(-0.5, 0.5, -1, 1)
    is_positive <- is.finite(vapply(neighbours, log_density_at, 0, j))
    !any(is_positive[1:2]) && any(is_positive[3:4])
  }
  Find(is_lattice, utils::head(which(is_stuck), MAX_PROBED))
}
