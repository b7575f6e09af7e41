# What a finished run has to say. Whether its chains have mixed is left to the printout.

warn_of_run <- function(run, functions, earlier = NULL) {
  nans <- sum(run$events[1, ])
  if (nans > 0 && sum(earlier$events[1, ]) == 0) {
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

# A rare divergence is left to the printout.
warn_of_divergences <- function(run) {
  notable_share <- 0.002
  iterations <- (run$iteration - run$warmup) * ncol(run$events)
  divergences <- sum(run$events[2, ])
  if (run$warmup > 0 && divergences > max(notable_share * iterations, 2)) {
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

# Only the most basic fault is reported, since the others follow from it.
warn_of_target <- function(fit, prepared) {
  density <- prepared$plan$density
  if (is.null(density$target)) {
    return(invisible())
  }
  fn <- prepared$setup$functions[[density$target]]
  # Where the first chain stands, but for one coordinate.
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

# A log density that is never negative, or draws that are huge, prompt a look far beyond the draws.
# A proper density is low out there, and still falls.
improper_coordinate <- function(fit, density, log_density_at) {
  points <- fit$run$points
  lowest <- min(fit$log_density)
  is_flat <- isTRUE(lowest >= 0 || all(fit$log_density[nrow(fit$log_density), ] == lowest))
  if (!is_flat && max(abs(points)) < 1e10) {
    return(NULL)
  }
  stays_high <- function(side, j) {
    far <- side * pmin(c(1e6, 1e12) * (1 + max(abs(fit$draws[, , j]))), .Machine$double.xmax)
    heights <- vapply(far, log_density_at, 0, j)
    isTRUE(heights[2] >= max(min(lowest - 50, 0), heights[1] - 1))
  }
  is_improper <- function(j) {
    # Along a ridge the chains run away, although the density falls in every one coordinate.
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
      "The target seems improper: it does not fall as `%s` goes to infinity. The draws are no use.",
      variable
    ),
    c(
      if (may_be_plain) "If it is a plain density and not its log, pass `log = FALSE`.",
      "Is a prior missing, or a bound?"
    )
  )
}

# A coordinate with continuous steps that has stayed at a whole number, because the density is zero
# between them. R's densities allow a little rounding, so such a chain can seem to mix well.
whole_coordinate <- function(run, updates, log_density_at) {
  points <- run$points
  is_whole <- rowSums(abs(points - round(points)) > 1e-6 * pmax(abs(points), 1)) == 0
  is_stuck <- is_whole & is_moved_by(c("free", "slice"), updates, nrow(points)) &
    !is_moved_by(c("proposal", "gibbs"), updates, nrow(points))
  is_lattice <- function(j) {
    neighbours <- round(points[j, 1]) + c(-0.5, 0.5, -1, 1)
    is_positive <- is.finite(vapply(neighbours, log_density_at, 0, j))
    !any(is_positive[1:2]) && any(is_positive[3:4])
  }
  Find(is_lattice, utils::head(which(is_stuck), MAX_PROBED))
}
