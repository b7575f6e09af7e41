# Turns a model into the plan that the C++ sampler reads, and checks that the two fit together.

# `model` is a list of `target`, `gradient`, `log`, `kernel` and `space`. Under reversible jump,
# `select` extracts this model's parameters from a matrix of the chain's draws.
plan_model <- function(model, setup, data, label = "target", select = identity) {
  space <- c(model$space, has_target = !is.null(model$target), select = select)
  # A saved run lists an engine for each function. It must continue even if its names are at odds.
  space$is_continued <- length(setup$engines) > 1
  add <- function(f, label, ...) {
    if (!is.null(f)) add_function(setup, f, space$example, label, inputs = select, ...)
  }
  target <- add(model$target, label, data = data)
  gradient <- add(
    model$gradient, "gradient",
    data = data_for_target(model$gradient, list(model$target), data), outputs = length(space$flat)
  )
  kernel <- model$kernel %||% default_kernel(setup$functions[[target]], space, !is.null(gradient))

  before <- length(setup$updates)
  plan <- list(
    density = plan_density(space, label, target, gradient, model$log),
    kernel = plan_kernel(kernel, space, setup), chosen = kernel
  )
  updates <- updates_since(setup, before)
  check_coverage(updates, space)
  if (!is.null(target)) check_model(plan, updates, space, setup)
  if (!is.null(gradient)) check_gradient(setup$functions[[target]], setup$functions[[gradient]])
  plan
}

# Looks for ordinary mistakes in the target, and then in the user's proposals.
check_model <- function(plan, updates, space, setup) {
  target <- setup$functions[[plan$density$target]]
  is_free <- is_moved_by(c("unconstrained", "slice"), updates, length(space$flat))
  has_draws <- !all(vapply(fields_of(updates, "draws"), is.null, NA))
  pilot <- if (has_draws && can_run_pilot(setup)) run_pilot(plan, space, setup)
  is_continuous <- if (is.null(pilot)) is_free else is_free | are_continuous(pilot$states, 0)
  is_wrong <- check_log_scale(
    target, plan$density$log, space$lower, space$upper, is_continuous,
    has_option = target$label == "target", is_confined = !is_free
  )
  if (!is_wrong && !is.null(pilot)) {
    check_updates(updates, c(pilot, list(target = target, log = plan$density$log, space = space)))
  }
}

# Extra calls would change what a function with a memory draws, and would take too long if a
# function is slow and the run may be short.
can_run_pilot <- function(setup, slow_seconds = 0.005) {
  is_slow <- function(fn) {
    start <- Sys.time()
    probe_values(fn, rbind(fn$example))
    as.double(Sys.time()) - as.double(start) > slow_seconds
  }
  is_unfit <- function(fn) {
    fn$engine == "r" && ((fn$random && any(c("<<-", "assign") %in% all.names(body(fn$f)))) ||
      (setup$warmup < 1000 && is_slow(fn) && is_slow(fn) && is_slow(fn)))
  }
  with_preserved_seed(is.null(Find(is_unfit, setup$functions)))
}

# A short chain with its own random numbers. Returns its `states` as rows and the `best` of them, or
# NULL if it fails: the run itself then reports why.
run_pilot <- function(plan, space, setup, warmup = 50, n = 150) {
  out <- new.env(parent = emptyenv())
  plan$has_energy <- FALSE
  unless_failing(setup$functions, {
    run <- new_run(space$starts[, 1, drop = FALSE], FALSE, warmup, 1)
    if (engine_of(setup$functions) == "r") run$seeds <- new_seeds(1)
    cpp_mcmc_run(plan, setup$functions, run, n, 0, NULL, out)
    states <- matrix(out$draws, n)
    list(states = states, best = states[which.max(out$log_density), ])
  })
}

plan_density <- function(space, label = "", target = NULL, gradient = NULL, log = TRUE,
                         constant = NA_real_) {
  list(
    target = target, gradient = gradient, constant = constant, log = log,
    lower = space$lower, upper = space$upper, label = label
  )
}

is_moved_by <- function(kinds, updates, size) {
  is_moved <- logical(size)
  for (update in updates) if (any(update$kind == kinds)) is_moved[update$block] <- TRUE
  is_moved
}

check_coverage <- function(updates, space) {
  moved_by <- function(kinds) is_moved_by(kinds, updates, length(space$variables))
  on_bound <- space$starts == space$lower | space$starts == space$upper
  refuse_starts(
    on_bound & moved_by(c("unconstrained", "slice")), space, "on one of its bounds",
    "This kernel needs an `init` strictly between them."
  )
  fixed <- !moved_by(c("unconstrained", "slice", "proposal", "gibbs"))
  if (any(fixed)) {
    warn_buffon(
      "fixed_parameters",
      sprintf("The kernel never moves %s.", toString(space$variables[fixed], width = 60)),
      "The draws are conditional on the values in `init`. `kernel_cycle()` can add a kernel."
    )
  }
}

# A wrong gradient does not bias the draws, but it can make the chain mix very slowly.
check_gradient <- function(target, gradient) {
  point <- target$example
  value_at <- function(j, step) {
    point[j] <- point[j] + step
    tryCatch(with_preserved_seed(evaluate_in_r(target, point)), buffon_error = function(e) NaN)
  }
  for (j in unique(round(seq(1, length(point), length.out = MAX_PROBED)))) {
    given <- gradient$result[[j]]
    steps <- 10^c(-5, -8, -11) * max(abs(point[[j]]), 0.1)
    above <- (vapply(steps, value_at, 0, j = j) - target$result) / steps
    below <- (target$result - vapply(-steps, value_at, 0, j = j)) / steps
    tolerance <- abs(above - below) + 0.01 * abs(given) + 1e-13 * (1 + abs(target$result)) / steps
    if (isTRUE(any(abs(given - (above + below) / 2) > tolerance))) {
      warn_buffon("wrong_gradient", sprintf(
        "`gradient` gives %s for coordinate %d at %s, but differences of the target give %s.",
        format(given), j, format_point(point), format((above[1] + below[1]) / 2)
      ))
      return(invisible())
    }
  }
}
