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
#' If the event can happen in separate ways, as `abs(z) > 5` can, the proposal becomes a mixture
#' with a part for each, and each keeps a defensive share of the draws. Points far out along the
#' axes and in other directions then look for ways that the steps did not see. With 32 ways or more
#' there is a warning of class `buffon_several_regions`. No check can find a way that needs many
#' coordinates at once, if `f` does not rise towards it until the event is near.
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
    data <- check_data(list(...), args, list(f = f))
    fn <- user_function(f, pair$example, data, engine)
    problem_for <- function(proposal, ...) {
      pair$dist <- dist_spec(proposal, c("draw", "density"))
      weighted_problem(fn, pair, FALSE, ...)
    }
    found <- tilt_to_event(dist, fn, problem_for, search)
    problem <- problem_for(found$proposal, threshold = search$threshold)
    key <- stream_key()
    run <- run_weighted(problem, options, key)
    run$result[c("method", "proposal", "levels")] <- list(
      "cross-entropy", found$proposal, found$levels
    )
    run$result$evaluations <- run$result$evaluations + found$evaluations
    finish_estimate(run, options)
  })
}

tilt_to_event <- function(dist, fn, problem_for, search) {
  family <- tilt_family(dist)
  # One step draws from the proposal, and refits it to the draws above `choose_level(scores)`.
  step <- function(state, choose_level) {
    key <- stream_key()
    kept <- run_problem(problem_for(state$proposal), search$options, key)$kept
    level <- choose_level(kept$values[1, ])
    best <- which(kept$values[1, ] >= level)
    state$evaluations <- state$evaluations + search$options$n
    if (length(best) > 0) {
      statistics <- family$statistic(t(kept$points[, best, drop = FALSE]))
      weights <- relative_weights(kept$log_weights[best])
      start <- state$mixture %||% list(means = family$clamp(t(colMeans(statistics))), shares = 1)
      state$mixture <- fit_tilts(family, start, unname(statistics), weights / sum(weights))
      state$proposal <- mixture_dist(family, state$mixture)
      state$log_probability <- log_sum_exp(kept$log_weights[best]) - log(search$options$n)
      state$levels <- c(state$levels, level)
    }
    state
  }
  state <- list(proposal = dist, levels = numeric(), evaluations = 0)
  while (!search$threshold %in% state$levels) {
    if (length(state$levels) == search$max_steps) stop_event_not_reached(state$levels)
    state <- step(state, \(scores) next_level(scores, state$levels, search))
  }
  fitted <- length(state$mixture$shares)
  state <- cover_missed_regions(state, dist, family, fn, search$threshold)
  count <- length(state$mixture$shares)
  if (count > fitted) state <- step(state, \(scores) search$threshold)
  if (count >= MAX_TILTS) {
    warn_buffon("several_regions", sprintf(
      "The event can happen in %d separate ways or more, so some of them may be missed.", MAX_TILTS
    ), "Split it into parts that do not overlap, and add up their probabilities.")
  }
  state
}

next_level <- function(scores, levels, search) {
  level <- stats::quantile(scores, 1 - search$elite, type = 1, names = FALSE)
  # On a plateau of `f` the quantile may not rise, though some draws are higher.
  reached <- max(levels, min(scores))
  if (level <= reached && any(scores > reached)) level <- min(scores[scores > reached])
  min(level, search$threshold)
}

stop_event_not_reached <- function(levels) {
  stop_buffon(
    "event_not_reached",
    sprintf(
      "After %d steps `f` has reached %s, short of `threshold`.", length(levels),
      format(max(levels))
    ),
    "Check that the event can happen and `f` rises towards it. Or raise `pilot` or `max_steps`."
  )
}

# The steps cannot see a region where `f` rises late. So this tries points in many directions, as
# far out as a region with a thousandth of the probability would lie. A point that is in the event,
# and where the proposal hardly draws, gets a tilt of its own.
cover_missed_regions <- function(state, dist, family, fn, threshold) {
  radius <- -stats::qnorm(min(state$log_probability, 0) - log(1000), log.p = TRUE)
  points <- family$from_scores(radius * probe_directions(dist$dimension))
  scores <- with_preserved_seed(probe_results(fn, points, -Inf))
  state$evaluations <- state$evaluations + nrow(points)
  points <- points[scores >= threshold & is.finite(rowSums(points)), , drop = FALSE]
  if (nrow(points) == 0) {
    return(state)
  }
  statistics <- unname(family$statistic(points))
  log_densities <- function(means) tilt_log_densities(family, means, statistics)
  log_q <- row_log_sum_exp(log_densities(state$mixture$means))
  # This shift turns a ratio of tilts into the importance weight.
  first <- family$dist(state$mixture$means[1, ])
  log_p <- mc_density(dist, points, TRUE) - mc_density(first, points, TRUE) +
    log_densities(state$mixture$means)[, 1]
  added <- statistics[0, , drop = FALSE]
  while (length(state$mixture$shares) + nrow(added) < MAX_TILTS) {
    missed <- which(log_p - log_q > state$log_probability + log(300))
    if (length(missed) == 0) break
    added <- rbind(added, family$clamp(statistics[missed[1], , drop = FALSE]))
    log_q <- pmax(log_q, log_densities(added[nrow(added), , drop = FALSE]))
    log_q[missed[1]] <- Inf
  }
  state$mixture <- add_tilts(state$mixture, added)
  if (nrow(added) > 0) state$proposal <- mixture_dist(family, state$mixture)
  state
}

# Unit vectors as rows: along the axes and the main diagonal, and then in a few coordinates each.
probe_directions <- function(d) {
  directions <- with_keyed_seed(FIXED_KEY, {
    axes <- diag(1, min(d, 2^20 %/% d), d)
    count <- min(40 * (d - 1), 400)
    sparse <- matrix(stats::rnorm(count * d) * (stats::runif(count * d) < 2.5 / d), count, d)
    rbind(axes, 1, sparse[rowSums(sparse != 0) > 1, , drop = FALSE])
  })
  directions <- directions / sqrt(rowSums(directions^2))
  directions[rep(seq_len(nrow(directions)), each = 2), , drop = FALSE] * c(1, -1)
}
