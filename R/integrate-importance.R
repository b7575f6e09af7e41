#' Importance sampling
#'
#' Draws from `proposal`, and weights each value of `f` by the ratio of `target` to it. The weights
#' are handled as logs, so a log likelihood of any size is safe.
#'
#' With `normalise = FALSE` the estimate is of the integral of `f` times `target`, which is an
#' expectation if the target integrates to 1. With `normalise = TRUE` it is divided by the mean
#' weight, so the target need be known only up to a constant. Either way `log_z` estimates the log
#' of that constant. The proposal must reach wherever `f` times the target is not 0, and with
#' `normalise = TRUE`, or for `log_z`, wherever the target is not.
#'
#' With `target = NULL` the estimate is of the integral of `f` itself, from `lower` to `upper`. The
#' result then has none of the fields about the weights.
#'
#' Where the target, the proposal, `init` and the bounds have names, they are matched by name. A
#' named bound leaves the other coordinates unbounded.
#'
#' @section Checks:
#' A warning of class `buffon_heavy_tails` says when a few draws carry all the variance, or when a
#' part of the integral lies where the proposal almost never draws. One of class `buffon_uncovered`
#' says when a part lies outside the proposal's support. They check the terms that are averaged, so
#' what happens where `f` is 0, as for a rare event, raises none unless `normalise` is `TRUE`.
#'
#' For this your functions are also called at some points that the proposal does not reach, within
#' the bounds. Errors there are ignored. If their integral beyond an end of the proposal's support
#' is infinite, the support stands in for the bounds, with a note. The search runs along the axes,
#' so it can miss a narrow, distant mode of a function, above all in several dimensions.
#'
#' @param f A function of one draw that returns a number or a vector. It is not called where the
#'   target is 0, except for one trial call at the start.
#' @param target A function of one draw that returns its density, or an [`mc_dist`]. Where it is
#'   `NaN` it counts as 0, with a warning.
#' @param proposal An [`mc_dist`], or `"laplace"` for a t distribution with 4 degrees of freedom
#'   that has the mode of `target` and its curvature there.
#' @param ... Data. Both `f` and `target` get each item, unless only the other one names it.
#' @param normalise `TRUE` or `FALSE`: whether to divide by the mean weight.
#' @param log `TRUE` if the function `target` returns the log of its density.
#' @param init A numeric vector, for `proposal = "laplace"`: where the search for the mode starts.
#'   The draws get its names.
#' @param lower,upper Numeric vectors: outside these bounds the target is 0, and is not called.
#' @param method A string: one of those of [mc_expect()].
#' @param keep `TRUE` or `FALSE`: whether the result holds the `points` of positive weight, the
#'   `values` of `f` there, and their `log_weights`.
#' @inheritParams mc_integrate
#' @inheritSection mc_integrate Tolerances
#' @return An [mc_estimate], with these fields too:
#'   * `ess`: the effective sample size, `sum(w)^2 / sum(w^2)` for weights `w`;
#'   * `rne`: for each estimate, Geweke's relative numerical efficiency: the variance that `n` draws
#'     from the target itself would give, over `se^2`. With `normalise = FALSE` it takes the target
#'     to integrate to 1;
#'   * `pareto_k`: the shape of the tail of the first 1,048,576 weights (fewer if `f` has many
#'     results), or `NA` if the largest are tied. Above 0.5 their variance appears infinite;
#'   * `log_z`, `log_z_se`: the log of the mean weight, and its standard error, which is `NA` if the
#'     weights' tails are too heavy for it or the proposal misses a part of the target;
#'   * `proposal`: with `"laplace"`, the `mc_dist` that was fitted.
#' @references Geweke (1989), Bayesian inference in econometric models using Monte Carlo
#'   integration, *Econometrica* 57. Vehtari, Simpson, Gelman, Yao and Gabry (2024), Pareto smoothed
#'   importance sampling, *Journal of Machine Learning Research* 25.
#' @export
#' @examples
#' set.seed(1)
#' # P(Z > 8) is 6.221e-16.
#' mc_importance(function(z) z > 8, mc_dist("norm"), mc_dist("norm", mean = 8))
#'
#' # A plain integral, which is sqrt(pi).
#' mc_importance(function(x) exp(-x^2), target = NULL, mc_dist("norm"))
#'
#' # A posterior mean and the marginal likelihood, with a proposal fitted at the mode.
#' y <- c(2, 0, 3, 1, 4)
#' log_posterior <- function(a) sum(dpois(y, exp(a), log = TRUE)) + dnorm(a, log = TRUE)
#' mc_importance(function(a) a, log_posterior, "laplace", init = 0, normalise = TRUE)
mc_importance <- function(f, target, proposal, ..., n = 1e5, normalise = FALSE, log = TRUE,
                          init = NULL, lower = -Inf, upper = Inf, method = "plain", tol = NULL,
                          rel_tol = NULL, max_n = NULL, level = 0.95, replicates = 32, keep = FALSE,
                          args = list(), engine = "auto", threads = NULL, progress = interactive(),
                          future = FALSE) {
  check_function(f)
  check_flag(normalise)
  is_plain_integral <- is.null(target)
  if (is_plain_integral) target <- flat_target(proposal, normalise)
  options <- estimate_options(
    n, method, tol, rel_tol, max_n, level, replicates, keep, threads, progress, future
  )
  with_estimate_checks({
    data <- check_data(list(...), args, list(f = f, target = target))
    key <- stream_key()
    takes_data <- is.function(target) && !is_plain_integral
    target_data <- if (takes_data) data_for_target(target, list(f), data) else list()
    log <- check_flag(log) && !is_plain_integral
    pair <- importance_pair(target, proposal, init, lower, upper, log, target_data, method, engine)
    if (!normalise && is.null(pair$fitted)) check_normalised(proposal)
    data <- data_for_target(f, Filter(is.function, list(target)), data)
    fn <- user_function(f, pair$example, data, engine, outputs = NULL)

    run <- run_weighted(weighted_problem(fn, pair, normalise), options, key)
    if (!pair$is_misread) run <- check_missed_part(run)
    name <- paste0(if (normalise) "self-normalised ", "importance sampling")
    run$result$method <- toString(c(name, setdiff(method, "plain")))
    run$result$proposal <- pair$fitted
    if (is_plain_integral) run$result[c("ess", "rne", "pareto_k", "log_z", "log_z_se")] <- NULL
    finish_estimate(run, options)
  })
}

# A custom density that lacks its constant scales the estimate, unless the weights are normalised.
check_normalised <- function(proposal) {
  checks <- if (involves_custom(proposal)) mc_check(proposal)
  for (message in checks$message[checks$check == "unnormalised"]) {
    warn_buffon("unnormalised", paste("In `proposal`:", message))
  }
}

flat_target <- function(proposal, normalise) {
  if (normalise || identical(proposal, "laplace")) {
    stop_argument("target", "a density, with `normalise = TRUE` or a fitted proposal", NULL)
  }
  flat_density
}

# Under self-normalisation a large `f` is centred on one of its values, so that its offset does not
# swamp its variance. A small `f` is not, since centring would swamp a rare event's probability.
weighted_problem <- function(fn, pair, normalise, ...) {
  centre <- unname(ifelse(normalise & is.finite(fn$result) & abs(fn$result) > 1e3, fn$result, 0))
  estimator <- if (normalise) {
    new_estimator(fn$result, 1, "ratio", 2 * fn$outputs + 1, known = 1, centre = centre)
  } else {
    new_estimator(fn$result)
  }
  new_problem(
    list(fn), pair$example, estimator,
    dist = pair$dist, target = pair$target, centre = centre, ...
  )
}

# run_problem(), with the diagnostics of the weights added to the result.
run_weighted <- function(problem, options, key) {
  run <- run_problem(problem, options, key)
  points <- run$points
  w <- problem$columns
  log_z <- log(points$mean[w]) + points$log_scale
  if (problem$outputs > 0) check_representable(run, log_z)
  units <- run$units
  log_z_se <- units$spread[w] / units$mean[w] / sqrt(units$count * (units$count - 1))
  run$result[c("ess", "rne", "pareto_k", "log_z", "log_z_se")] <- list(
    points$count / (1 + (points$spread[w] / points$mean[w])^2 / points$count),
    relative_efficiency(run), pareto_shape(relative_weights(run$kept$log_weights)), log_z,
    if (has_heavy_tail(run, w)) NA_real_ else log_z_se
  )
  run
}

stop_no_weight <- function(n, cause, hints = NULL) {
  problem <- sprintf("%s at all %s draws, so none has any weight.", cause, format_count(n))
  advice <- "Draw where it is positive. If a product of densities underflows, add up their logs."
  stop_buffon("no_weight", problem, c(advice, hints))
}

check_representable <- function(run, log_z) {
  estimate <- run$result$estimate
  is_lost <- estimate == 0 & run$units$mean[seq_along(estimate)] != 0
  if (run$problem$estimator$kind == "mean" && any(is_lost | is.infinite(estimate))) {
    stop_buffon(
      "overflow",
      sprintf("The estimate overflows or underflows: the log of the mean weight is %.6g.", log_z),
      "With `normalise = TRUE` you get the expectation, and the log of the constant in `$log_z`."
    )
  }
}

relative_efficiency <- function(run) {
  own <- seq_len(run$problem$outputs)
  means <- run$points$mean
  means <- if (run$problem$estimator$kind == "ratio") {
    means / means[length(means)]
  } else {
    times_exp(means, run$points$log_scale)
  }
  se <- run$result$se
  efficiency <- (means[length(own) + own] / se - means[own] * (means[own] / se)) / se / run$result$n
  stats::setNames(ifelse(efficiency >= 0, efficiency, NA_real_), names(run$result$estimate))
}
