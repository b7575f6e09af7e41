# Turns a model into the plan that the C++ sampler reads, and checks that the two fit together.

# `model` is a list of `target`, `gradient`, `log`, `kernel` and `space`. Under reversible jump,
# `select` extracts this model's parameters from a matrix of the chain's draws.
plan_model <- function(model, setup, data, label = "target", select = identity) {
  space <- c(model$space, has_target = !is.null(model$target), select = select)
  add <- function(f, label, ...) {
    if (!is.null(f)) add_function(setup, f, space$example, label, inputs = select, ...)
  }
  target <- add(model$target, label, data = data)
  gradient <- add(
    model$gradient, "gradient",
    data = data_for_target(model$gradient, list(model$target), data), outputs = length(space$flat)
  )
  if (!is.null(gradient)) check_gradient(setup$functions[[target]], setup$functions[[gradient]])
  kernel <- model$kernel %||% default_kernel(setup$functions[[target]], space, !is.null(gradient))

  before <- length(setup$updates)
  plan <- plan_kernel(kernel, space, setup)
  check_coverage(updates_since(setup, before), space)
  list(
    density = plan_density(space, label, target, gradient, model$log),
    kernel = plan, chosen = kernel
  )
}

plan_density <- function(space, label = "", target = NULL, gradient = NULL, log = TRUE,
                         constant = NA_real_) {
  list(
    target = target, gradient = gradient, constant = constant, log = log,
    lower = space$lower, upper = space$upper, label = label
  )
}

is_moved_by <- function(kinds, updates, size) {
  blocks <- lapply(updates, function(update) if (update$kind %in% kinds) update$block)
  seq_len(size) %in% unlist(blocks)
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
