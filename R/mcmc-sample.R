#' Draw from a distribution by Markov chain Monte Carlo
#'
#' Give it a log density as a plain R function, and values to start from. The function is
#' translated, so that the chains run at compiled speed, on several threads and with exact
#' gradients.
#'
#' @section The default kernel:
#' It is [kernel_nuts()] if the target is translated or has a `gradient`. It is the adaptive
#' [kernel_rw()] if the target runs in R without one, is piecewise constant, or has steps, as when
#' it rounds a parameter or has a change point. The printed fit names the kernel, and says why it
#' was chosen. Whole-number parameters need [kernel_mh()] or [kernel_gibbs()].
#'
#' @section Bounds:
#' Write the density for the parameters as they are, with no Jacobian. Random walks, slice sampling
#' and Hamiltonian kernels move a parameter with one bound as the log of its distance from it, and
#' one with two bounds as a logit. Kernels with your own proposals reject values beyond the bounds.
#' A target may also return `-Inf` outside its support, though chains mix better with bounds. A
#' proposal where the target is `NaN` is rejected and counted.
#'
#' @section Starts:
#' From a single `init`, the first chain starts there, and the others up to four conditional
#' standard deviations away, so that R-hat has something to compare. Parameters that only Gibbs
#' conditionals or your own proposals move may be whole numbers, and are left as they are. To look
#' for other modes, give each chain its own start.
#'
#' @inheritSection mcmc_fit-methods Checks
#'
#' @section Interrupting:
#' Ctrl-C returns the draws so far, with a warning, and [mcmc_continue()] finishes the run.
#'
#' @inheritParams shared-options
#' @inheritParams parallel-work
#' @param target A function of the parameters that returns their log density, up to a constant. It
#'   gets them in one argument shaped like `init`, or separately if its arguments have the names in
#'   `init`. It may be `NULL` for [kernel_gibbs()].
#' @param init The start: a numeric vector, or a named list of numeric vectors and matrices. Or an
#'   unnamed list with one such start for each chain.
#' @param n A whole number: how many draws to keep from each chain.
#' @param kernel A kernel such as [kernel_nuts()], [kernel_rw()] or [kernel_cycle()]. `NULL` chooses
#'   one.
#' @param chains A whole number: how many chains. If it is not given and `init` lists several
#'   starts, there is one for each.
#' @param warmup A whole number: how many iterations come first, tune the kernel, and are dropped.
#' @param thin A whole number: keep every `thin`-th iteration.
#' @param lower,upper Numeric vectors of bounds: one for all parameters, one for each, or some by
#'   name, as in `lower = c(tau = 0)`.
#' @param gradient `NULL`, or a function with the arguments of `target` that returns its gradient as
#'   a numeric vector. A translated target needs none.
#' @param log `TRUE` if `target` is a log density, `FALSE` if it is a plain one.
#' @return A list of class `mcmc_fit`:
#'   * `draws`: an array of iterations by chains by variables.
#'   * `log_density`: the target's at each draw, as a matrix of iterations by chains.
#'   * `acceptance`: each chain's rate after warm-up. Gibbs and slice updates, which never reject,
#'     count only if there is no other.
#'   * `tuning`: a list with an element for each update of the kernel, which holds its `method`, its
#'     `variables`, and for each chain its `acceptance`, its `step` length and, as columns, the
#'     `scales` that the step is multiplied by.
#'   * `nan_proposals`: how often each chain met `NaN`.
#'   * `divergences`, `max_depth_hits` and `energy`: for Hamiltonian kernels, two counts for each
#'     chain after warm-up, and a matrix of iterations by chains. Otherwise `NULL`.
#'   * `method`, `engine` (`"native"` or `"r"`), `warmup`, `thin` and `interrupted`.
#'   * `run`: what [mcmc_continue()] needs. Its contents are internal.
#' @seealso [chain_summary()], [mcmc_expect()], [mcmc_continue()], [mcmc_jump()]
#' @examples
#' log_posterior <- function(beta, sigma, x, y) {
#'   sum(dnorm(y, beta[1] + beta[2] * x, sigma, log = TRUE)) - log(sigma)
#' }
#' fit <- mcmc_sample(
#'   log_posterior, list(beta = c(0, 0), sigma = 1),
#'   x = cars$speed, y = cars$dist, lower = c(sigma = 0), threads = 2
#' )
#' chain_summary(fit)
#' @export
mcmc_sample <- function(target, init, ..., n = 1000, kernel = NULL, chains = 4, warmup = 1000,
                        thin = 1, lower = -Inf, upper = Inf, gradient = NULL, log = TRUE,
                        args = list(), engine = "auto", threads = NULL, progress = interactive(),
                        future = FALSE) {
  if (missing(target)) stop_argument("target", "a function", NULL)
  if (missing(init) || length(init) == 0) stop_argument("init", "the values to start from", NULL)
  starts <- split_init(init)
  is_shared <- identical(names(starts), "init")
  if (missing(chains) && !is_shared) chains <- length(starts)
  chains <- check_count(chains, max = MAX_CHAINS)
  if (!is_shared && length(starts) != chains) {
    hint <- "A list without names holds a start for each chain. Name the parts of a single start."
    stop_argument("init", sprintf("one start, or a list of %d", chains), init, hint)
  }
  sampler <- new_model(target, starts, kernel, lower, upper, gradient, log)
  n <- check_count(n)
  thin <- check_count(thin)
  warmup <- check_count(warmup, min = 0)
  check_run_size(n, chains, length(sampler$space$flat), thin)
  threads <- threads_for(threads, check_future(future))

  with_checks({
    sampler$data <- check_data(list(...), args, sampler[c("target", "gradient", "kernel")])
    prepared <- noting_checks(prepare_sampler(sampler, check_engine(engine), warmup))
    sampler$kernel <- prepared$plan$chosen
    starts <- sampler$space$starts[, rep_len(seq_along(starts), chains), drop = FALSE]
    run <- new_run(starts, is_shared, warmup, thin)
    parts <- setdiff(names(sampler), "space")
    run$recipe <- replace(sampler, parts, freeze_functions(sampler[parts]))
    result <- advance_run(run, prepared$plan, prepared$setup, n, threads, progress, future)
    finish_fit(result, prepared)
  })
}

new_model <- function(target, starts, kernel, lower, upper, gradient, log) {
  if (!is.null(target) || is.null(kernel) || !is.null(gradient)) check_function(target)
  stem <- setdiff(c(if (!is.null(target)) argument_names(target), "x"), "...")[1]
  list(
    target = target, gradient = if (!is.null(gradient)) check_function(gradient),
    log = check_flag(log), kernel = if (!is.null(kernel)) check_kernel(kernel),
    space = new_space(starts, lower, upper, stem)
  )
}

# `...` has the checks of the fields in which a sampler and an `mcmc_model` differ.
check_saved_model <- function(model, name, ...) {
  check_fields(model, name, gradient = optional(is.function), log = is_flag, ...)
  if (!is.null(model$kernel)) check_saved_kernel(model$kernel, paste0(name, "$kernel"))
  check_saved_space(model$space, paste0(name, "$space"))
}

prepare_sampler <- function(sampler, engines, warmup) {
  setup <- new_setup(sampler$data, engines, warmup)
  data <- if (!is.null(sampler$target)) {
    data_for_target(sampler$target, sampler[c("kernel", "gradient")], sampler$data)
  }
  plan <- plan_model(sampler, setup, data)
  plan$variables <- sampler$space$variables
  list(plan = plan, setup = setup)
}
