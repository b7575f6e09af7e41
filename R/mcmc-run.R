# A run is the plain data from which chains can be continued: their key, starts and saved states.
# `run$recipe` holds the user's functions and data, and `run$owed` counts the draws that an
# interrupt left undone.

RUN_FORMAT <- 1L

# The rows of the saved matrices `run$events` and `run$reports[[k]]`, which have a column for each
# chain. `factor` takes as many rows as it needs.
EVENT_ROWS <- c("nan_proposals", "divergences", "max_depth_hits")
REPORT_ROWS <- c("attempts", "accepted", "step", "factor")

event_counts <- function(run, event) run$events[match(event, EVENT_ROWS), ]

new_run <- function(starts, disperses, warmup, thin) {
  list(
    format = RUN_FORMAT, key = stream_key(), starts = starts, disperses = disperses,
    warmup = warmup, thin = thin, iteration = 0, points = starts
  )
}

check_saved_run <- function(run, name) {
  check_format(run, RUN_FORMAT, name)
  check_fields(run, name, starts = numeric_of(NA, NA), engines = is.character)
  chains <- ncol(run$starts)
  check_fields(
    run, name,
    key = numeric_of(8), points = numeric_of(dim(run$starts)), disperses = is_flag,
    warmup = is_number, thin = is_number, iteration = is_number, owed = is_number,
    states = numeric_of(NA, chains), events = numeric_of(length(EVENT_ROWS), chains),
    seeds = optional(\(x) length(x) > 0 && is_list_of(x, is.numeric)),
    fingerprint = \(x) length(x) == length(run$engines) && is_list_of(x, is.numeric)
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

# Adds `n` draws, or fewer if it is interrupted. Returns the updated `run`, the new `draws`,
# `log_density` and `energy`, and for each update a report with the fields in REPORT_ROWS. `plan`
# has `density`, `kernel` and `variables`.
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
      buffon_error = function(error) stop_in_chain(error, plan, functions)
    )
    collect_run(run, out, n)
  }
  result <- run_checked(functions, run$key, attempt, \(result) chain_visits(result, plan, setup))
  result$run$engines <- vapply(functions, function(fn) fn$engine, "")
  result$run$fingerprint <- fingerprint(result$run, setup)
  result
}

# If there are no draws to keep, the interrupt stops the call as usual.
resume_interrupt <- function(condition) {
  signalCondition(condition)
  invokeRestart("abort")
}

collect_run <- function(run, out, n) {
  wanted <- kept_draws(run) + n
  stack <- function(fields, rows) do.call(rbind, unname(fields[rows]))
  run[c("iteration", "states", "points")] <- list(out$iteration, out$states, out$points)
  run$events <- stack(as.list(out), EVENT_ROWS)
  run$reports <- lapply(out$reports, stack, REPORT_ROWS)
  run$seeds <- out$seeds %||% run$seeds
  run$owed <- wanted - kept_draws(run)
  result <- list(
    run = run, draws = out$draws, log_density = out$log_density, energy = out$energy,
    reports = out$reports
  )
  if (run$owed > 0) {
    rows <- seq_len(n - run$owed)
    result$draws <- out$draws[rows, , , drop = FALSE]
    result$log_density <- out$log_density[rows, , drop = FALSE]
    result["energy"] <- list(out$energy[rows, , drop = FALSE])
  }
  result
}

# Adds what C++ does not know to an error from a chain: the names of the parameters, and a hint.
stop_in_chain <- function(error, plan, functions) {
  hints <- list(
    bad_start = c(
      "Choose an `init` where the density is positive, and check the data for NA.",
      if (!plan$density$log) "If the density merely underflows there, write it on the log scale."
    ),
    infinite_density = "A density must be finite. Should `lower` or `upper` exclude these values?",
    negative_density = if (inherits(error, "buffon_negative_density")) {
      negative_density_hint(functions[[plan$density$target]], error$point, plan$variables)
    },
    no_mode = "Start nearer to a mode, or let `kernel_rw()` adapt.",
    bad_draw = NULL
  )
  kind <- Find(\(kind) inherits(error, paste0("buffon_", kind)), names(hints)) %||% stop(error)
  point <- error$point
  if (plan$kernel$type != "jump") names(point) <- plan$variables
  where <- sprintf("This happened at %s.", format_point(point))
  stop_buffon(kind, paste(conditionMessage(error), where), hints[[kind]], point = point)
}

# A density that is positive at its start, and negative elsewhere, has probably left its support.
negative_density_hint <- function(fn, point, variables) {
  if (!isTRUE(fn$result > 0) || has_any(scale_terms(fn), LOG_KINDS)) {
    return("If it is a log density, leave `log = TRUE`.")
  }
  is_cause <- function(j) {
    isTRUE(with_preserved_seed(probe_values(fn, rbind(replace(fn$example, j, point[j])))) < 0)
  }
  j <- Find(is_cause, utils::head(seq_along(point), 10 * MAX_PROBED))
  bound <- if (is.null(j)) {
    "`lower` and `upper`"
  } else {
    side <- if (point[j] < fn$example[j]) "lower" else "upper"
    value <- if (point[j] * fn$example[j] < 0) ", perhaps 0," else ""
    sprintf("`%s`%s for `%s`", side, value, variables[j])
  }
  sprintf("If the formula holds only on a range, give %s.", bound)
}

# Chooses a few draws, including the one of lowest density, at which run_checked() compares each
# translated function with R.
chain_visits <- function(result, plan, setup) {
  cells <- length(result$log_density)
  if (cells == 0) {
    return(list())
  }
  chosen <- unique(c(round(1 + 0:3 * (cells - 1) / 3), which.min(result$log_density)))
  offsets <- (seq_along(plan$variables) - 1) * cells
  points <- matrix(result$draws[offsets + rep(chosen, each = length(offsets))], length(offsets))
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

# What each function returns at its example and at the state of the first chain. mcmc_continue()
# compares these values to find out whether a function has changed.
fingerprint <- function(run, setup) {
  lapply(seq_along(setup$functions), function(i) {
    fn <- setup$functions[[i]]
    points <- cbind(fn$example, inputs_at(setup, i, run$points[, 1, drop = FALSE]))
    with_keyed_seed(run$key, c(naming_errors(fn, at_columns(points, result_at, fn))))
  })
}
