#' Metropolis-Hastings kernels with your own proposal
#'
#' `kernel_mh()` takes a proposal that depends on the current state, and `kernel_independence()`
#' one that does not. Both work on the parameters as they are, so they serve whole numbers too. A
#' proposal beyond the bounds is rejected.
#'
#' @section Checks:
#' Before the run, the proposal is tested on draws of its own, near the states of a short chain. A
#' warning says if the Hastings ratio is wrong: if `log_density` is not that of the proposal, or if
#' there is none and the proposal is not symmetric. Terms that cancel in the ratio may be left out.
#' Unless another kernel moves the same parameters, an independence proposal must also reach all of
#' the target, and its tails must not be much lighter.
#'
#' The test can miss a small error, and one in a region that the short chain does not visit. It has
#' little power in many dimensions, and leaves out a proposal that keeps a state with `<<-`.
#'
#' @inheritSection kernel_gibbs Functions that draw
#' @inheritParams kernel-options
#' @param proposal A function that returns new values for the block as a numeric vector, in the
#'   block's order or with the parameters' names. For `kernel_mh()` it takes the current
#'   parameters. For `kernel_independence()` it takes nothing, or the number of draws, which is 1.
#'   `kernel_independence()` also takes an [mc_dist()], which brings its own density.
#' @param log_density A function that returns the log density of the proposal, up to a constant.
#'   For `kernel_mh()` it is a `function(to, from)` of all the parameters, and `NULL` declares the
#'   proposal symmetric. For `kernel_independence()` it takes the block's values.
#' @inherit kernel-options return
#' @family kernels
#' @examples
#' # A Poisson(4) count, by steps of one
#' up_or_down <- kernel_mh(function(k) k + sample(c(-1, 1), 1))
#' log_mass <- function(k) k * log(4) - lfactorial(k)
#' mean(mcmc_sample(log_mass, 0, lower = 0, kernel = up_or_down, threads = 2)$draws)
#'
#' # 45 successes in 100, with a prior in proportion to sin(pi p)^2
#' log_posterior <- function(p) 45 * log(p) + 55 * log(1 - p) + 2 * log(sin(pi * p))
#' from_beta <- kernel_independence(mc_dist("beta", shape1 = 46, shape2 = 56))
#' mean(mcmc_sample(log_posterior, 0.5, kernel = from_beta, threads = 2)$draws)
#' @export
kernel_mh <- function(proposal, log_density = NULL, block = NULL) {
  new_kernel(
    "mh", if (is.null(log_density)) "Metropolis" else "Metropolis-Hastings", block,
    proposal = check_function(proposal),
    log_density = if (!is.null(log_density)) check_function(log_density)
  )
}

#' @rdname kernel_mh
#' @export
kernel_independence <- function(proposal, log_density = NULL, block = NULL) {
  if (inherits(proposal, "mc_dist")) {
    if (!is.null(log_density)) stop_argument("log_density", "NULL with an `mc_dist`", log_density)
    return(new_kernel("independence", "independence sampler", block, dist = check_dist(proposal)))
  }
  new_kernel(
    "independence", "independence sampler", block,
    proposal = check_function(proposal), log_density = check_function(log_density)
  )
}

check_mh <- function(kernel, name) {
  check_fields(kernel, name, proposal = is.function, log_density = optional(is.function))
}

check_independence <- function(kernel, name) {
  check_fields(kernel, name, dist = optional(\(x) inherits(x, "mc_dist")))
  if (is.null(kernel$dist)) {
    return(check_mh(kernel, name))
  }
  check_dist(kernel$dist, paste0(name, "$dist"))
}

plan_proposal <- function(kernel, space, setup, block) {
  if (!is.null(kernel$dist)) {
    return(plan_dist_proposal(kernel, space, setup, block))
  }
  data_names <- names(setup$data)
  caller <- if (kernel$type == "independence") {
    function(point) as_many_as_taken(list(1), kernel$proposal, data_names)
  } else {
    parts_caller(kernel$proposal, space$example, data_names)
  }
  draw <- add_draw(setup, kernel$proposal, space, block, "proposal", caller)
  density <- if (!is.null(kernel$log_density)) add_hastings_density(kernel, space, setup, block)
  fn <- setup$functions[[draw]]
  block <- block_of_result(fn, block, space)
  draws <- list(fn = fn, is_independent = kernel$type == "independence")
  if (!is.null(density)) draws$density <- setup$functions[[density]]
  add_update(setup, kernel$label, "proposal", block, draws)
  list(type = "mh", block = block, draw = draw, log_density = density, label = fn$label)
}

plan_dist_proposal <- function(kernel, space, setup, block) {
  dist <- kernel$dist
  if (dist$dimension != length(block)) {
    stop_buffon("bad_argument", sprintf(
      "`proposal` has %d dimensions, but its block has %d.", dist$dimension, length(block)
    ), argument = "proposal")
  }
  label <- unique_label(setup, "proposal")
  spec <- dist_spec(dist, c("draw", "density"), "auto", next_engine(setup), paste0(label, "$"))
  for (fn in spec_functions(spec)) enter_function(setup, fn)
  block <- block[order(match_block(spec$names, block, space, label) %||% seq_along(block))]
  add_update(setup, kernel$label, "proposal", block, list(spec = spec))
  list(type = "independence", block = block, spec = spec, label = label)
}

# C++ passes one vector: all the parameters of `to`, and then all those of `from`.
add_hastings_density <- function(kernel, space, setup, block) {
  caller <- function(pair) {
    if (kernel$type == "independence") {
      return(list(cut_point(space$flat[block], pair, block)))
    }
    first <- seq_along(space$flat)
    arguments <- list(
      to = cut_point(space$example, pair, first),
      from = cut_point(space$example, pair, first + length(first))
    )
    takes_names <- all(names(arguments) %in% argument_names(kernel$log_density))
    if (takes_names) arguments else unname(arguments)
  }
  pairs_of <- function(points) {
    points <- space$select(points)
    rbind(points, points[, rev(seq_len(ncol(points))), drop = FALSE])
  }
  add_function(
    setup, kernel$log_density, unname(c(space$flat, space$flat)), "log_density",
    inputs = pairs_of, caller = caller
  )
}

# Adds a function of the current parameters that draws new values for a block.
add_draw <- function(setup, f, space, block, label,
                     caller = parts_caller(f, space$example, names(setup$data))) {
  add_function(
    setup, f, space$example, label,
    inputs = space$select, outputs = length(block), random = TRUE, caller = caller
  )
}

# The `caller` for a function that names only the parameters that it needs, or takes none. It is
# NULL if the function takes them all, as a target does.
parts_caller <- function(f, example, data_names) {
  free <- setdiff(argument_names(f), data_names)
  wanted <- intersect(free, names(example))
  takes_parts <- isTRUE(free[1] %in% wanted) && !is_whole_point(free[1], f, example)
  if (takes_parts || (length(wanted) == 0 && length(open_arguments(f, data_names)) == 0)) {
    function(point) point_parts(example, point)[wanted]
  }
}

# In `function(x) x["y"]` the argument holds all the parameters, even if one of them is called x.
is_whole_point <- function(argument, f, example) {
  is_subscripted <- function(expr) {
    if (!is.call(expr) || length(expr) == 1) {
      return(FALSE)
    }
    is_subscript <- as.character(expr[[1]])[1] %in% c("[", "[[", "$")
    (is_subscript && identical(expr[[2]], as.name(argument))) ||
      any(vapply(as.list(expr), is_subscripted, NA))
  }
  length(example[[argument]]) == 1 && is_subscripted(body(f))
}
