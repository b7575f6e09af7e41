#' Hamiltonian kernels: NUTS and HMC
#'
#' Both follow the gradient of the log density along a simulated trajectory. `kernel_hmc()` takes a
#' fixed number of leapfrog steps. `kernel_nuts()` doubles the trajectory until it turns back, and
#' picks one of its points by their densities.
#'
#' The gradient is exact for a translated target. For a target that runs in R it is the `gradient`
#' of [mcmc_sample()], or else central differences, which are slow.
#'
#' Warm-up measures the scale of each parameter, and moves towards the mode if the start is far
#' from it. It then tunes the step size by dual averaging, and the metric in windows of growing
#' length. The metric comes from the draws and their gradients together, so a few dozen iterations
#' find strong correlations and very unequal scales.
#'
#' A trajectory whose energy error exceeds 1000 is a *divergence*: the sampler could not follow
#' the curvature there, and may be missing part of the posterior. If there are divergences late in
#' warm-up, the step size is tuned to a higher acceptance. A trajectory that reaches a point of zero
#' density ends on that side, which is no divergence.
#'
#' @inheritParams kernel-options
#' @param step_size A positive number: the leapfrog step, in units of the metric. `NULL` means
#'   `0.5 / d^0.25` in `d` dimensions, until warm-up has tuned it.
#' @param metric What the sampler takes the target's covariance to be, on the unconstrained scale.
#'   The strings `"dense"` and `"diagonal"` have warm-up estimate it. `"auto"` is dense up to 200
#'   dimensions, given 5 iterations of warm-up for each. `"unit"`, or a positive definite matrix,
#'   fixes it.
#' @param adapt `TRUE` or `FALSE`: whether warm-up tunes anything. If not, a metric that is not a
#'   matrix is the unit one.
#' @param target_acceptance A number between 0 and 1: the mean probability of acceptance that the
#'   step size is tuned to. Raise it if there are divergences.
#' @param max_depth A whole number: a trajectory has fewer than `2^max_depth` steps.
#' @param steps A whole number: the leapfrog steps in a trajectory.
#' @param jitter A number from 0 to 1: each trajectory's step size varies at random by up to this
#'   fraction, so that trajectories cannot keep returning to their start.
#' @inherit kernel-options return
#' @references
#' Hoffman, M. D. and Gelman, A. (2014). The No-U-Turn sampler. *Journal of Machine Learning
#' Research* 15, 1593-1623.
#'
#' Betancourt, M. (2017). A conceptual introduction to Hamiltonian Monte Carlo. arXiv:1701.02434.
#' @family kernels
#' @examples
#' ridge <- function(x) -(x[1]^2 - 1.96 * x[1] * x[2] + x[2]^2) / (2 * (1 - 0.98^2))
#' fit <- mcmc_sample(ridge, c(0, 0), kernel = kernel_nuts(), threads = 2)
#' chain_ess(fit)
#' fit$divergences
#' @export
kernel_nuts <- function(step_size = NULL, metric = "auto", adapt = is.null(step_size),
                        target_acceptance = 0.85, max_depth = 10, block = NULL) {
  new_hamiltonian(
    "nuts", step_size, metric, adapt, target_acceptance, block,
    max_depth = check_count(max_depth, max = 30)
  )
}

#' @rdname kernel_nuts
#' @export
kernel_hmc <- function(step_size = NULL, steps = 10, metric = "auto", adapt = is.null(step_size),
                       target_acceptance = 0.85, jitter = 0.3, block = NULL) {
  new_hamiltonian(
    "hmc", step_size, metric, adapt, target_acceptance, block,
    leapfrogs = check_count(steps), jitter = check_number(jitter, 0, 1)
  )
}

new_hamiltonian <- function(type, step_size, metric, adapt, target_acceptance, block, ...) {
  if (is.character(metric) || is.null(metric)) {
    check_choice(metric, c("auto", "dense", "diagonal", "unit"))
  } else {
    metric <- check_covariance(metric)
  }
  new_kernel(
    type, toupper(type), block,
    adapt = check_flag(adapt), step_size = if (!is.null(step_size)) check_positive(step_size),
    metric = metric, target_acceptance = check_level(target_acceptance), ...
  )
}

check_hamiltonian <- function(kernel, name, ...) {
  check_fields(
    kernel, name,
    adapt = is_flag, step_size = optional(is_number), target_acceptance = is_number,
    metric = \(x) is_string(x) || has_numbers(x), ...
  )
}

check_nuts <- function(kernel, name) check_hamiltonian(kernel, name, max_depth = is_number)

check_hmc <- function(kernel, name) {
  check_hamiltonian(kernel, name, leapfrogs = is_number, jitter = is_number)
}

choose_metric <- function(kernel, size, warmup) {
  if (is.matrix(kernel$metric)) {
    "given"
  } else if (!kernel$adapt || warmup == 0) {
    "unit"
  } else if (kernel$metric != "auto") {
    kernel$metric
  } else if (size <= min(200, warmup / 5)) {
    "dense"
  } else {
    "diagonal"
  }
}

plan_hamiltonian <- function(kernel, space, setup, block) {
  size <- unconstrained_size(space, block)
  metric <- choose_metric(kernel, size, setup$warmup)
  if (metric == "dense" && size > MAX_SIDES[["metric"]]) {
    max_size <- format_count(MAX_SIDES[["metric"]])
    expected <- sprintf("\"diagonal\" in more than %s dimensions", max_size)
    stop_argument("metric", expected, metric)
  }
  label <- sprintf("%s with a %s metric", kernel$label, metric)
  add_update(setup, label, "unconstrained", block)
  setup$is_hamiltonian <- TRUE
  factor <- rep(1, size)
  if (metric == "given") factor <- block_factor(kernel$metric, block, space, "metric")
  c(
    list(
      block = block, length = kernel$step_size %||% (0.5 / size^0.25), factor = factor,
      initial_metric = if (metric %in% c("dense", "diagonal")) "estimated" else "given",
      dense = metric == "dense" && size > 1
    ),
    kernel[setdiff(names(kernel), "block")]
  )
}
