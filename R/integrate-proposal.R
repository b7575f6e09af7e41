# Prepares the target and the proposal of importance sampling.

# Returns the specs of the proposal (`dist`) and the `target`, an `example` point, the `fitted`
# distribution if the proposal is "laplace", and whether the target `is_misread` as to its scale.
importance_pair <- function(target, proposal, init, lower, upper, log, data, method, engine) {
  check_flag(log)
  check_engine(engine)
  if (!is.function(target) && !inherits(target, "mc_dist")) {
    stop_argument("target", "a function or a distribution from `mc_dist()`", target)
  }
  is_fitted <- identical(proposal, "laplace")
  if (is_fitted) {
    if (is.null(init)) {
      stop_argument("init", "a point from which to search for the mode of `target`", init)
    }
    init <- check_numbers(init)
  } else if (!is.null(init)) {
    stop_buffon("bad_argument", "`init` is only for `proposal = \"laplace\"`.", argument = "init")
  } else if (!inherits(proposal, "mc_dist")) {
    stop_argument("proposal", "a distribution from `mc_dist()`, or \"laplace\"", proposal)
  }
  sampler <- function() sampling_spec(check_dist(proposal), method, engine, "proposal$", "density")
  dist <- if (!is_fitted) sampler()
  d <- length(init %||% dist$lower)
  names <- first_names(
    d, init = names(init), proposal = dist$names, lower = names(lower),
    target = dist_names(target, "target"), upper = names(upper)
  )
  lower <- match_bound(lower, -Inf, names, d, "lower")
  upper <- match_bound(upper, Inf, names, d, "upper")
  target <- match_dist(target, names, "target")
  example <- init %||% example_within(dist, lower, upper)
  if (d > 1) names(example) <- c(names)
  spec <- bounded_spec(target, example, lower, upper, log, data, engine, "target")
  is_misread <- is.function(target) && !identical(target, flat_density) &&
    check_log_scale(spec$density, log, spec$lower, spec$upper, !(dist$has_atoms %||% FALSE))
  if (is_fitted) {
    proposal <- laplace_proposal(spec, example)
    dist <- sampler()
    example <- proposal$parameters$mean
  }
  if (!is.function(target) && spec$has_atoms != dist$has_atoms) {
    stop_buffon("bad_argument", "`target` and `proposal` must be both discrete or both continuous.")
  }
  list(
    dist = dist, target = spec, example = example, fitted = if (is_fitted) proposal,
    is_misread = is_misread
  )
}

# The target of a plain integral.
flat_density <- function(x) 1

example_within <- function(spec, lower, upper) {
  example <- example_draw(spec)
  range <- check_bounds(lower, upper, length(example))
  outside <- example < range$lower | example > range$upper
  example[outside] <- inner_point(range$lower, range$upper)[outside]
  if (is.null(names(example)) && length(lower) == length(example)) names(example) <- names(lower)
  example
}

# The spec of a density that is an `mc_dist`, or a function that is 0 outside the bounds.
bounded_spec <- function(density, example, lower, upper, log, data, engine, label) {
  range <- check_bounds(lower, upper, length(example))
  if (!inherits(density, "mc_dist")) {
    fn <- user_function(density, example, data, engine, label)
    return(density_spec(fn, range$lower, range$upper, log))
  }
  if (check_dist(density, label)$dimension != length(example)) {
    stop_buffon("bad_argument", sprintf(
      "`%s` must have dimension %d, like the draws, not %d.", label, length(example),
      density$dimension
    ), argument = label)
  }
  if (any(is.finite(unlist(range)))) {
    stop_buffon(
      "bad_argument", sprintf("`lower` and `upper` are for a `%s` that is a function.", label),
      "Give them to `mc_dist()` instead."
    )
  }
  dist_spec(density, "density", "auto", engine, paste0(label, "$"))
}
