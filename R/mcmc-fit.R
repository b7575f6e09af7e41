# Makes a fit from the result of `advance_run()`.

finish_fit <- function(result, prepared, earlier = NULL) {
  run <- result$run
  setup <- prepared$setup
  kinds <- vapply(setup$updates, function(update) update$kind, "")
  can_reject <- kinds %in% c("free", "proposal")
  counted <- if (any(can_reject)) can_reject else kinds != "swap"
  if_hamiltonian <- function(value) if (setup$is_hamiltonian) value
  fit <- structure(
    list(
      draws = bind_iterations(earlier$draws, result$draws),
      log_density = bind_iterations(earlier$log_density, result$log_density),
      acceptance = acceptance_rate(run$reports[counted]),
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
  warn_of_run(run, setup$functions, earlier$run)
  if (!fit$interrupted) warn_of_target(fit, prepared)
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
