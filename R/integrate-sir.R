#' Sampling and importance resampling
#'
#' Draws a pool from `proposal`, and then draws from the pool with replacement, with probabilities
#' proportional to the weights of [mc_importance()]. The sample follows `target` only as the pool
#' grows large, and may repeat points. For an expectation, [mc_importance()] has less variance.
#'
#' A warning of class `buffon_heavy_tails` says when a few points of the pool carry the weights'
#' variance, and one of class `buffon_small_pool` when its effective size is less than `n`. The
#' search for mass that the proposal misses is that of [mc_importance()].
#'
#' @param n A whole number: how many draws.
#' @param pool A whole number: how many proposals to choose them from.
#' @param ... Data for `target`.
#' @inheritParams mc_importance
#' @return An [mc_draws], whose `count` is `pool`, with the `ess`, `pareto_k`, `log_z` and
#'   `log_z_se` of [mc_importance()]. Its `pool_se` is the standard error of the pool's weighted
#'   mean, for each coordinate. The error that `print()` shows includes it.
#' @export
#' @examples
#' set.seed(1)
#' draws <- draw_sir(function(x) -abs(x)^3, mc_dist("norm"), n = 2000)
#' draws
#' plot(draws)
draw_sir <- function(target, proposal, ..., n, pool = 10 * n, log = TRUE, init = NULL, lower = -Inf,
                     upper = Inf, args = list(), engine = "auto", threads = NULL,
                     progress = interactive()) {
  with_checks({
    data <- check_data(list(...), args, list(target = target))
    pair <- importance_pair(target, proposal, init, lower, upper, log, data, "plain", engine)
    n <- check_sample_size(n, length(pair$example))
    pool <- check_count(pool, 2, MAX_KEPT %/% length(pair$example))
    options <- estimate_options(pool, keep = TRUE, threads = threads, progress = progress)
    problem <- new_problem(
      list(), pair$example, new_estimator(0),
      dist = pair$dist, target = pair$target
    )
    key <- stream_key()
    run <- run_weighted(problem, options, key)
    found <- run$result
    if (!pair$is_misread) {
      size <- 1 / (1 / n + 1 / found$ess)
      check_proposal_covers(pair$dist, pair$target, pool, log_total = found$log_z, size = size)
    }
    check_pool(found, n, proposal_hint(pair$target))
    weights <- relative_weights(run$kept$log_weights)
    totals <- cumsum(weights)
    chosen <- findInterval(totals[pool] * mc_draw(mc_dist("unif"), n, progress = FALSE), totals) + 1
    new_draws(
      as_rows(run$kept$points[, chosen, drop = FALSE]), "importance resampling",
      c(spec_functions(pair$dist), spec_functions(pair$target)), pool,
      ess = found$ess, pareto_k = found$pareto_k, log_z = found$log_z, log_z_se = found$log_z_se,
      pool_se = pool_errors(run$kept$points, weights / totals[pool])
    )
  })
}

# The standard error of the pool's weighted mean, for each row of `points`.
pool_errors <- function(points, weights) {
  if (min(weights) == 0) {
    points <- points[, weights > 0, drop = FALSE]
    weights <- weights[weights > 0]
  }
  sqrt(drop((points - drop(points %*% weights))^2 %*% weights^2))
}
