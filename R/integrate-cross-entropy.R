#' The probability of a rare event, by the cross-entropy method
#'
#' Estimates the probability that `f(x) >= threshold` for `x` from `dist`. Step by step it moves a
#' proposal of the same family towards the draws that scored highest, until the event is common
#' under it. A fresh run of importance sampling from that proposal then gives the estimate, without
#' bias.
#'
#' The family must be one of `"norm"`, `"lnorm"`, `"mvnorm"`, `"exp"`, `"gamma"`, `"chisq"`,
#' `"weibull"`, `"bernoulli"`, `"binom"`, `"pois"` and `"geom"`, not truncated, or a product of
#' such. Only its location, scale or probability of success moves.
#'
#' One proposal serves one region. If the event can happen in separate ways, as `abs(z) > 5` can,
#' the method may find one and miss the others: estimate each alone. For normal coordinates a
#' warning of class `buffon_several_regions` catches the plain cases of this.
#'
#' @param f A function of one draw that returns a number, which rises towards the event. `TRUE` or
#'   `FALSE` would give the search nothing to follow.
#' @param dist An [`mc_dist`].
#' @param threshold A number: the event is `f(x) >= threshold`.
#' @param n A whole number: how many draws in the last run, or with a tolerance how many to start
#'   with.
#' @param pilot A whole number: how many draws in each step.
#' @param elite A number between 0 and 1: the fraction of them that a step moves towards.
#' @param max_steps A whole number: the limit on steps. Not reaching the event in time is an error.
#' @inheritParams mc_integrate
#' @inheritSection mc_integrate Tolerances
#' @return An [mc_estimate] as from [mc_importance()], with the last `proposal`, an `mc_dist`, and
#'   the `levels` of `f` that the steps reached.
#' @references Rubinstein (1997), Optimization of computer simulation models with rare events,
#'   *European Journal of Operational Research* 99.
#' @export
#' @examples
#' set.seed(1)
#' # The sum of five exponentials reaches 40 with probability 5.02e-13.
#' mc_cross_entropy(sum, mc_dist("exp", rate = rep(1, 5)), threshold = 40)
mc_cross_entropy <- function(f, dist, threshold, ..., n = 1e5, pilot = 1e4, elite = 0.1,
                             max_steps = 100, tol = NULL, rel_tol = NULL, max_n = NULL,
                             level = 0.95, args = list(), engine = "auto", threads = NULL,
                             progress = interactive(), future = FALSE) {
  check_function(f)
  check_tiltable(check_dist(dist))
  search <- list(
    threshold = check_number(threshold), elite = check_level(elite),
    max_steps = check_count(max_steps, max = 1e4),
    options = estimate_options(
      check_count(pilot, 10, min(MAX_HELD, MAX_KEPT %/% dist$dimension)),
      keep = TRUE, threads = threads
    )
  )
  options <- estimate_options(
    n, "plain", tol, rel_tol, max_n, level,
    threads = threads, progress = progress, future = future
  )
  with_estimate_checks({
    pair <- importance_pair(dist, dist, NULL, -Inf, Inf, TRUE, list(), "plain", engine)
    fn <- user_function(f, pair$example, check_data(list(...), args), engine)
    problem_for <- function(proposal, ...) {
      pair$dist <- dist_spec(proposal, c("draw", "density"))
      weighted_problem(fn, pair, FALSE, ...)
    }
    found <- tilt_to_event(dist, problem_for, search)
    problem <- problem_for(found$proposal, threshold = search$threshold)
    run <- run_weighted(problem, options, stream_key())
    run$result[c("method", "proposal", "levels")] <- list(
      "cross-entropy", found$proposal, found$levels
    )
    run$result$evaluations <- run$result$evaluations + pilot * length(found$levels)
    finish_estimate(run, options)
  })
}

tilt_to_event <- function(dist, problem_for, search) {
  proposal <- dist
  levels <- numeric()
  while (length(levels) < search$max_steps) {
    kept <- run_problem(problem_for(proposal), search$options, stream_key())$kept
    scores <- kept$values[1, ]
    level <- stats::quantile(scores, 1 - search$elite, type = 1, names = FALSE)
    # On a plateau of `f` the quantile may not rise, though some draws are higher.
    reached <- max(levels, min(scores))
    if (level <= reached && any(scores > reached)) level <- min(scores[scores > reached])
    level <- min(level, search$threshold)
    best <- scores >= level
    points <- t(kept$points[, best, drop = FALSE])
    if (length(levels) == 0) warn_if_scattered(dist, points)
    weights <- relative_weights(kept$log_weights[best])
    proposal <- tilt_dist(dist, points, weights / sum(weights))
    levels <- c(levels, level)
    if (level == search$threshold) {
      return(list(proposal = proposal, levels = levels))
    }
  }
  stop_buffon(
    "event_not_reached",
    sprintf(
      "After %d steps `f` has reached %s, short of `threshold`.", length(levels),
      format(max(levels))
    ),
    "Check that the event can happen and `f` rises towards it. Or raise `pilot` or `max_steps`."
  )
}

# For each family, the arguments of mc_dist() that fit weighted draws best. `p` holds the
# parameters, and `average()` takes a weighted mean. Probabilities stay away from 0 and 1, so that
# every value can still be drawn.
TILTS <- local({
  clamp <- function(x, original) min(max(x, 0.01 * original), 1 - 0.01 * (1 - original))
  gamma_of <- function(shape, mean) list("gamma", shape = shape, scale = mean / shape)
  list(
    norm = function(p, x, average) list("norm", mean = average(x), sd = p[["sd"]] %||% 1),
    lnorm = function(p, x, average) list("lnorm", average(log(x)), p[["sdlog"]] %||% 1),
    mvnorm = function(p, x, average) c("mvnorm", replace(p, "mean", list(average(x)))),
    exp = function(p, x, average) list("exp", rate = 1 / average(x)),
    gamma = function(p, x, average) gamma_of(p$shape, average(x)),
    chisq = function(p, x, average) gamma_of(p$df / 2, average(x)),
    weibull = function(p, x, average) {
      list("weibull", shape = p$shape, scale = average(x^p$shape)^(1 / p$shape))
    },
    bernoulli = function(p, x, average) list("bernoulli", clamp(average(x), p[["prob"]] %||% 0.5)),
    binom = function(p, x, average) {
      list("binom", p$size, clamp(average(x) / max(p$size, 1), p$prob))
    },
    pois = function(p, x, average) list("pois", max(average(x), 0.01 * p$lambda)),
    geom = function(p, x, average) list("geom", min(1 / (1 + average(x)), clamp(1, p$prob)))
  )
})

check_tiltable <- function(dist) {
  if (dist$family == "product") {
    lapply(dist$parameters$dists, check_tiltable)
  } else if (!dist$family %in% names(TILTS) || any(is.finite(c(dist$lower, dist$upper)))) {
    stop_buffon(
      "bad_argument",
      sprintf("`dist` must be made of the families %s, not truncated.", toString(names(TILTS))),
      "Write your variables as functions of such ones, or give `mc_importance()` a proposal.",
      argument = "dist"
    )
  }
}

# Applies `f(part, its columns of points)` to each part of a product.
map_parts <- function(dist, points, f) {
  parts <- dist$parameters$dists
  owner <- rep(seq_along(parts), unlist(fields_of(parts, "dimension")))
  Map(function(part, i) f(part, points[, owner == i, drop = FALSE]), parts, seq_along(parts))
}

tilt_dist <- function(dist, points, weights) {
  if (dist$family == "product") {
    parts <- map_parts(dist, points, function(part, x) tilt_dist(part, x, weights))
    return(mc_dist("product", parts))
  }
  average <- function(x) stats::setNames(colSums(weights * x), names(dist$parameters[["mean"]]))
  do.call(mc_dist, TILTS[[dist$family]](dist$parameters, points, average))
}

# Restricting a normal distribution to a convex set lowers its variance. So a higher variance among
# the elite points means that they lie in several regions.
warn_if_scattered <- function(dist, points) {
  ratios <- spread_ratios(dist, points)
  if (isTRUE(max(ratios) > 1.3 + 5 * sqrt(2 / nrow(points)))) {
    warn_buffon(
      "several_regions",
      "The highest values of `f` lie in several directions, so part of the event may be missed.",
      "Split the event into parts that each lie in one direction, and add up their probabilities."
    )
  }
}

# The variance of each normal coordinate among the points, over its variance under `dist`.
spread_ratios <- function(dist, points) {
  p <- dist$parameters
  nominal <- switch(dist$family,
    product = return(unlist(map_parts(dist, points, spread_ratios))),
    norm = (p[["sd"]] %||% 1)^2,
    mvnorm = diag(as.matrix(p$cov %||% p$sigma %||% solve(p$precision %||% diag(ncol(points))))),
    Inf
  )
  apply(points, 2, stats::var) / nominal
}
