# A run is the plain data from which chains go on: their key, starts and saved states, and the
# `recipe` from which their functions are prepared.

new_run <- function(starts, disperses, warmup, thin) {
  list(
    format = FORMATS[["run"]], key = stream_key(), starts = starts, disperses = disperses,
    warmup = warmup, thin = thin, iteration = 0, points = starts
  )
}

kept_draws <- function(run) max(run$iteration - run$warmup, 0) %/% run$thin

check_run_size <- function(n, chains, size, thin) {
  numbers <- n * chains * (size + 1)
  if (numbers > MAX_NUMBERS || n * thin > 2^52) {
    stop_too_large(
      sprintf(
        "`n` = %s draws of %s chains would take %.3g GB, in %.3g iterations each.",
        format_count(n), format_count(chains), 8e-9 * numbers, n * thin
      ),
      "`thin` lengthens a run without enlarging it.",
      argument = "n"
    )
  }
}

# Adds `n` draws, or fewer if it is interrupted. Returns the `run` as it then stands, with the new
# `draws`, `log_density` and `energy`. `plan` has `density`, `kernel` and `variables`.
advance_run <- function(run, plan, setup, n, threads, progress, future = FALSE) {
  functions <- setup$functions
  reporter <- progress_reporter(progress, "Sampling")
  plan$dimnames <- list(iteration = NULL, chain = NULL, variable = plan$variables)
  plan$has_energy <- setup$is_hamiltonian
  attempt <- function() {
    if (engine_of(functions) == "r" && is.null(run$seeds)) run$seeds <- new_seeds(ncol(run$starts))
    out <- new.env(parent = emptyenv())
    tryCatch(
      if (future) {
        run_chains_on_workers(plan, functions, run, n, threads, reporter, out)
      } else {
        workers <- worker_threads(functions, threads, prefers_main = FALSE)
        cpp_mcmc_run(plan, functions, run, n, workers, reporter, out)
      },
      interrupt = function(condition) if (is.null(out$iteration)) resume_interrupt(condition),
      buffon_error = function(error) stop_in_chain(error, plan)
    )
    collect_run(run, out, n)
  }
  result <- run_checked(functions, run$key, attempt, function(result) visits(result, plan, setup))
  result$run$engines <- vapply(functions, function(fn) fn$engine, "")
  result$run$fingerprint <- fingerprint(result$run, setup)
  result
}

# With nothing to keep, an interrupt does what it always does.
resume_interrupt <- function(condition) {
  signalCondition(condition)
  invokeRestart("abort")
}

collect_run <- function(run, out, n) {
  wanted <- kept_draws(run) + n
  saved <- intersect(c("iteration", "states", "points", "events", "reports", "seeds"), names(out))
  run[saved] <- mget(saved, out)
  run$owed <- wanted - kept_draws(run)
  result <- list(run = run, draws = out$draws, log_density = out$log_density, energy = out$energy)
  if (run$owed > 0) {
    rows <- seq_len(n - run$owed)
    result$draws <- out$draws[rows, , , drop = FALSE]
    result$log_density <- out$log_density[rows, , drop = FALSE]
    result["energy"] <- list(out$energy[rows, , drop = FALSE])
  }
  result
}

# C++ ends these messages where the point belongs, since it knows no names.
stop_in_chain <- function(error, plan) {
  hints <- list(
    bad_start = c(
      "Choose an `init` where the density is positive, and check the data for NA.",
      if (!plan$density$log) "If the density merely underflows there, write it on the log scale."
    ),
    infinite_density = "A density must be finite. Should `lower` or `upper` exclude this point?",
    negative_density = "If it is a log density, leave `log = TRUE`.",
    no_mode = "Start nearer to a mode, or let `kernel_rw()` adapt.",
    bad_draw = NULL
  )
  kind <- sub("^buffon_", "", class(error)[1])
  if (!kind %in% names(hints)) stop(error)
  point <- error$point
  if (plan$kernel$type != "jump") names(point) <- plan$variables
  problem <- paste0(conditionMessage(error), " ", format_point(point), ".")
  stop_buffon(kind, problem, hints[[kind]], point = point)
}

# For the cross-check: a few of the draws, among them the least likely, as each function sees them.
visits <- function(result, plan, setup) {
  cells <- length(result$log_density)
  if (cells == 0) {
    return(list())
  }
  chosen <- unique(c(round(seq(1, cells, length.out = 4)), which.min(result$log_density)))
  points <- matrix(
    result$draws[c(outer((seq_along(plan$variables) - 1) * cells, chosen, "+"))],
    ncol = length(chosen)
  )
  lapply(seq_along(setup$functions), function(i) {
    inputs <- if (!setup$functions[[i]]$random) inputs_at(setup, i, points)
    if (identical(i, plan$density$target)) {
      values <- result$log_density[chosen]
      list(points = inputs, values = t(if (plan$density$log) values else exp(values)))
    } else if (length(inputs) > 0) {
      list(points = inputs, values = NULL)
    }
  })
}

inputs_at <- function(setup, i, points) if (!is.null(setup$inputs[[i]])) setup$inputs[[i]](points)

# What each function returns at its example and where the first chain stands. It tells whether they
# are still the same functions when the run goes on.
fingerprint <- function(run, setup) {
  lapply(seq_along(setup$functions), function(i) {
    fn <- setup$functions[[i]]
    points <- cbind(fn$example, inputs_at(setup, i, run$points[, 1, drop = FALSE]))
    with_keyed_seed(run$key, c(apply(points, 2, evaluate_in_r, fn = fn)))
  })
}

# For each chain, over some updates. The rows of a report: attempts, acceptances, step, factor.
acceptance_rate <- function(reports) {
  total <- function(row) Reduce(`+`, lapply(reports, function(report) report[row, ]))
  rate <- total(2) / total(1)
  replace(rate, is.nan(rate), NA)
}
