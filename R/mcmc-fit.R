# Makes a fit from the result of `advance_run()`.

finish_fit <- function(result, prepared, earlier = NULL) {
  run <- result$run
  setup <- prepared$setup
  kinds <- vapply(setup$updates, function(update) update$kind, "")
  can_reject <- kinds %in% c("unconstrained", "proposal")
  counted <- if (any(can_reject)) can_reject else kinds != "swap"
  if_hamiltonian <- function(value) if (setup$is_hamiltonian) value
  fit <- structure(
    list(
      draws = bind_iterations(earlier$draws, result$draws),
      log_density = bind_iterations(earlier$log_density, result$log_density),
      acceptance = acceptance_rate(result$reports[counted]),
      tuning = Map(describe_update, setup$updates, result$reports, list(run$recipe$space)),
      nan_proposals = event_counts(run, "nan_proposals"),
      divergences = if_hamiltonian(event_counts(run, "divergences")),
      max_depth_hits = if_hamiltonian(event_counts(run, "max_depth_hits")),
      energy = bind_iterations(earlier$energy, result$energy),
      method = describe_method(prepared$plan$chosen, setup$updates),
      engine = engine_of(setup$functions),
      warmup = run$warmup, thin = run$thin, interrupted = run$owed > 0, run = run
    ),
    class = "mcmc_fit"
  )
  diagnose_fit(fit, prepared)
  structure(fit, diagnosed = draws_signature(fit$draws))
}

# Joins two arrays along their first dimension. `upper` may be NULL.
bind_iterations <- function(upper, lower) {
  if (is.null(upper)) {
    return(lower)
  }
  others <- dim(lower)[-1]
  rows <- rbind(matrix(upper, ncol = prod(others)), matrix(lower, ncol = prod(others)))
  array(rows, c(nrow(rows), others), dimnames(lower))
}

# The rate of each chain, over all the updates that `reports` come from.
acceptance_rate <- function(reports) {
  accepted <- attempts <- 0
  for (report in reports) {
    accepted <- accepted + report$accepted
    attempts <- attempts + report$attempts
  }
  rate <- c(accepted / attempts)
  replace(rate, is.nan(rate), NA)
}

describe_update <- function(update, report, space) {
  size <- unconstrained_size(space, update$block)
  factor <- report$factor
  scales <- if (nrow(factor) > size) {
    sqrt(colSums(array(factor^2, c(size, size, ncol(factor)))))
  } else if (nrow(factor) > 0) {
    factor
  }
  list(
    method = update$label, variables = space$variables[update$block],
    acceptance = acceptance_rate(list(report)),
    step = if (!anyNA(report$step)) c(report$step), scales = scales
  )
}

describe_method <- function(kernel, updates) {
  if (kernel$type %in% c("nuts", "hmc")) kernel$label <- updates[[1]]$label
  paste0(
    describe_kernel(kernel),
    if (!is.null(kernel$reason)) sprintf(" (the default, as %s)", kernel$reason)
  )
}
