# Makes a fit from the result of `advance_run()`, and warns of what went wrong on the way.

finish_fit <- function(result, prepared, earlier = NULL) {
  run <- result$run
  setup <- prepared$setup
  kinds <- vapply(setup$updates, function(update) update$kind, "")
  can_reject <- kinds %in% c("free", "proposal")
  if_hamiltonian <- function(value) if (setup$is_hamiltonian) value
  fit <- structure(
    list(
      draws = bind_iterations(earlier$draws, result$draws),
      log_density = bind_iterations(earlier$log_density, result$log_density),
      acceptance = acceptance_rate(run$reports[if (any(can_reject)) can_reject else kinds != "swap"]),
      tuning = Map(describe_update, setup$updates, run$reports, list(prepared$plan$variables)),
      nan_proposals = run$events[1, ],
      divergences = if_hamiltonian(run$events[2, ]),
      max_depth_hits = if_hamiltonian(run$events[3, ]),
      energy = bind_iterations(earlier$energy, result$energy),
      method = describe_method(prepared$plan$chosen, setup$updates),
      engine = engine_of(setup$functions),
      warmup = run$warmup, thin = run$thin, interrupted = run$owed > 0, run = run
    ),
    class = "mcmc_fit"
  )
  warn_of_run(run, earlier$run)
  if (!fit$interrupted && !warn_if_improper(fit, prepared)) warn_of_divergences(run)
  fit
}

# Puts one array under another.
bind_iterations <- function(upper, lower) {
  if (is.null(upper)) {
    return(lower)
  }
  others <- dim(lower)[-1]
  rows <- rbind(matrix(upper, ncol = prod(others)), matrix(lower, ncol = prod(others)))
  array(rows, c(nrow(rows), others), dimnames(lower))
}

describe_update <- function(update, report, variables) {
  size <- length(update$block)
  factors <- report[-(1:3), , drop = FALSE]
  scales <- if (nrow(factors) > size) {
    sqrt(colSums(array(factors^2, c(size, size, ncol(report)))))
  } else if (nrow(factors) > 0) {
    factors
  }
  list(
    method = update$label, variables = variables[update$block],
    acceptance = acceptance_rate(list(report)),
    step = if (!anyNA(report[3, ])) report[3, ], scales = scales
  )
}

describe_method <- function(kernel, updates) {
  if (kernel$type %in% c("nuts", "hmc")) kernel$label <- updates[[1]]$label
  paste0(
    describe_kernel(kernel),
    if (!is.null(kernel$reason)) sprintf(" (the default, as %s)", kernel$reason)
  )
}

warn_of_run <- function(run, earlier = NULL) {
  nans <- sum(run$events[1, ])
  if (nans > 0 && sum(earlier$events[1, ]) == 0) {
    warn_buffon(
      "nan_proposals",
      sprintf("The target was NaN at %s proposals, which were rejected.", format_count(nans)),
      "That is right if they lay outside its support. `lower` and `upper` keep a chain inside."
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
  notable_share <- 0.005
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

# A log density that is never negative, or draws that are huge, prompt a look far beyond the draws.
# A proper density is low out there, and still falls.
warn_if_improper <- function(fit, prepared) {
  density <- prepared$plan$density
  if (is.null(density$target)) {
    return(FALSE)
  }
  lowest <- min(fit$log_density)
  is_flat <- lowest >= 0 || all(fit$log_density[nrow(fit$log_density), ] == lowest)
  if (!is_flat && max(abs(fit$run$points)) < 1e10) {
    return(FALSE)
  }
  fn <- prepared$setup$functions[[density$target]]
  point <- fit$run$points[, 1]
  log_density_at <- function(value, j) {
    point[j] <- value
    value <- tryCatch(with_preserved_seed(evaluate_in_r(fn, point)), buffon_error = function(e) NA)
    if (density$log) value else log(max(value, 0))
  }
  stays_high <- function(j, side) {
    far <- side * pmin(c(1e6, 1e12) * (1 + max(abs(fit$draws[, , j]))), .Machine$double.xmax)
    heights <- vapply(far, log_density_at, 0, j)
    isTRUE(heights[2] >= max(min(lowest - 50, 0), heights[1] - 1))
  }
  for (j in utils::head(order(-abs(point)), 10)) {
    sides <- c(-1, 1)[is.infinite(c(density$lower[j], density$upper[j]))]
    if (any(vapply(sides, stays_high, NA, j = j))) {
      warn_improper(prepared$plan$variables[j], density$log && lowest >= 0)
      return(TRUE)
    }
  }
  FALSE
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
