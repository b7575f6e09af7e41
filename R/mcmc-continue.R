#' Continue the chains of a fit
#'
#' The chains continue from where they stopped, with the same tuning and the same random streams. So
#' 100 draws continued by 100 are the 200 draws of a single run, whatever the seed is now.
#'
#' The checks of the draws are made anew, on all of them. A fault of the model, such as a density on
#' the wrong scale, is warned of again.
#'
#' A fit keeps its functions, their data, and a copy of the variables that they name. It can be
#' saved and continued in another session, and later changes to those variables do not reach it. If
#' a function has changed all the same, as through an environment or a file, that is an error.
#'
#' @inheritParams shared-options
#' @inheritParams parallel-work
#' @param fit A result of [mcmc_sample()] or [mcmc_jump()].
#' @param n A whole number: how many draws to add to each chain. `NULL` finishes an interrupted run,
#'   and doubles any other.
#' @return A fit of the same class, with the earlier draws and the new ones.
#' @examples
#' fit <- mcmc_sample(function(x) -x^2 / 2, 0, n = 500, threads = 2)
#' dim(mcmc_continue(fit, 1500, threads = 2)$draws)
#' @export
mcmc_continue <- function(fit, n = NULL, threads = NULL, progress = interactive(),
                          future = FALSE) {
  run <- check_run(fit, c("mcmc_fit", "mcmc_jump_fit"))
  n <- check_count(n %||% if (run$owed > 0) run$owed else kept_draws(run), name = "n")
  check_run_size(kept_draws(run) + n, ncol(run$starts), nrow(run$starts), run$thin)
  threads <- threads_for(threads, check_future(future))
  is_jump <- inherits(fit, "mcmc_jump_fit")
  if (is_jump) check_moves(run$recipe$moves, names(run$recipe$models))
  if (!is_jump) check_earlier_draws(fit)
  prepared <- prepare_again(fit, if (is_jump) prepare_jump else prepare_sampler)
  with_checks({
    pass_on_checks(prepared$checks)
    result <- advance_run(run, prepared$plan, prepared$setup, n, threads, progress, future)
    (if (is_jump) finish_jump else finish_fit)(result, prepared, fit)
  })
}

check_run <- function(fit, classes) {
  if (!inherits(fit, classes)) stop_argument("fit", "a result of `mcmc_sample()`", fit)
  run <- check_saved_run(check_fields(fit, "fit")$run, "fit$run")
  if (inherits(fit, "mcmc_fit")) {
    check_saved_model(run$recipe, "fit$run$recipe", target = optional(is.function), data = is.list)
  } else {
    check_saved_jump_run(run, "fit$run")
  }
  run
}

# Users may drop draws from a fit or add variables to it, so only continuing needs these to match.
check_earlier_draws <- function(fit) {
  by_chain <- numeric_of(NA, ncol(fit$run$starts))
  check_fields(
    fit, "fit",
    draws = numeric_of(NA, rev(dim(fit$run$starts))), log_density = by_chain,
    energy = optional(by_chain)
  )
}

# The result has the `checks` of the model, which are made anew if the fit was saved without any.
prepare_again <- function(fit, prepare) {
  run <- fit$run
  stop_changed <- function(problem, ...) {
    hint <- "Attach the packages and restore the data that it used, or start a new run."
    stop_buffon("changed_target", paste("The run cannot be continued.", problem), hint, ...)
  }
  tryCatch(
    {
      engines <- c(ifelse(run$engines == "r", "r", "auto"), "auto")
      found <- with_keyed_seed(run$key, gather_conditions(prepare(run$recipe, engines, run$warmup)))
      prepared <- c(found$value, list(checks = model_checks(fit, found$conditions)))
      now <- fingerprint(run, prepared$setup)
    },
    buffon_error = function(error) stop_changed(conditionMessage(error), parent = error)
  )
  for (i in seq_along(now)) {
    if (!isTRUE(all.equal(now[[i]], run$fingerprint[i][[1]], tolerance = 1e-11))) {
      label <- prepared$setup$functions[[i]]$label
      stop_changed(sprintf("`%s` no longer returns what it did.", label))
    }
  }
  prepared
}
