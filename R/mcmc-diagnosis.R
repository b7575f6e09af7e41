# The diagnosis of a run, in order from causes to symptoms.

# The checks that are made anew when the draws change. The others are about the model.
RUN_CHECKS <- c(
  "interrupted", "improper_target", "whole_numbers", "mass_at_bound", "nan_proposals",
  "heavy_tails", "not_finite_draws", "stuck_chain", "almost_constant", "funnel", "divergences",
  "high_rhat", "low_ess", "short_run", "low_bfmi", "one_chain", "max_depth", "few_jumps",
  "missed_tail", "unvisited_model", "move_density", "move_jacobian", "bad_inverse"
)

# `prepared$checks` are the model's own faults, which have been signalled already. If the target can
# no longer be evaluated, `prepared` has nothing else.
diagnose_fit <- function(fit, prepared) {
  faults <- prepared$checks$check[prepared$checks$severity == "warning"]
  has_fault <- any(faults != "fixed_parameters") || isTRUE(fit$interrupted)
  screen <- screen_draws(check_draws(fit))
  if (isTRUE(fit$interrupted)) warn_interrupted(nrow(fit$draws))
  probe <- if (!isTRUE(fit$interrupted)) probe_for(fit, prepared, screen)
  if (!is.null(probe)) {
    if (check_proper(fit, probe, "log_scale" %in% faults) || check_whole_numbers(fit, probe)) {
      return(invisible())
    }
    has_fault <- has_fault || check_mass_at_bounds(probe) || check_moments(probe)
  }
  # The search for a wall runs only if a check asks for it.
  delayedAssign("wall", if (!is.null(probe) && !has_fault) find_wall(probe))
  is_cut_off <- check_nan_proposals(sum(fit$nan_proposals), prepared$setup$functions, wall)
  diagnose_draws(
    fit, screen, has_fault || is_cut_off, wall,
    !is.null(probe) && (check_stationarity(fit, probe) || check_missed_tail(fit, probe))
  )
}

# Returns NULL unless there is a target, and there are draws of all its parameters.
probe_for <- function(fit, prepared, screen) {
  parameters <- prepared$plan$variables
  can_probe <- !is.null(prepared$plan$density$target) && all(parameters %in% screen$name) &&
    nrow(screen$draws) > 0 && length(fit$log_density) > 0
  if (can_probe) {
    is_same <- identical(parameters, screen$name)
    if (!is_same) screen <- screen_draws(screen$draws[, , parameters, drop = FALSE])
    new_probe(fit, prepared, screen)
  }
}

warn_interrupted <- function(draws) {
  warn_buffon(
    "interrupted", sprintf("Interrupted with %s draws in each chain.", format_count(draws)),
    "`mcmc_continue()` finishes the run."
  )
}

# Enough of the draws to tell whether the user has dropped or changed any since their diagnosis.
draws_signature <- function(draws) {
  n <- nrow(draws)
  rows <- if (n > 0) unique(c(thinned_rows(n, 20), n))
  list(dim(draws), dimnames(draws)[[3]], sum(draws[rows, , ]))
}

# The record of a fit that has none, or whose draws have changed.
diagnose_again <- function(fit, prepare, diagnose) {
  fit$run <- tryCatch(check_run(fit, class(fit)), buffon_error = function(error) NULL)
  prepared <- if (!is.null(fit$run)) {
    tryCatch(suppressMessages(prepare_again(fit, prepare)), buffon_error = function(error) NULL)
  }
  prepared <- prepared %||% list(checks = model_checks(fit, list()))
  collect_checks({
    pass_on_checks(prepared$checks)
    diagnose(fit, prepared)
  })
}

# A fit that was saved without a record gets the `conditions` from preparing its model again.
model_checks <- function(fit, conditions) {
  checks <- recorded_checks(fit) %||% as_checks(conditions)
  do.call(new_checks, lapply(checks, `[`, !checks$check %in% RUN_CHECKS))
}

# Runs `code`, which prepares a model, and adds the record of what it signalled as `checks`.
noting_checks <- function(code) {
  conditions <- list()
  keep <- function(condition) conditions <<- c(conditions, condition$parts %||% list(condition))
  prepared <- withCallingHandlers(code, buffon_warning = keep)
  c(prepared, list(checks = as_checks(conditions)))
}

#' @export
mc_check.mcmc_fit <- function(x) { # nolint: object_name_linter.
  check_fit(x)
  recorded <- recorded_checks(x)
  is_current <- !is.null(recorded) && identical(attr(x, "diagnosed"), draws_signature(x$draws))
  if (is_current) recorded else diagnose_again(x, prepare_sampler, diagnose_fit)
}
