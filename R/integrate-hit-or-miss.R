#' Hit-or-miss integration
#'
#' Throws points uniformly under an envelope of area `K`, and finds the fraction under `f`.
#' For an integral `I` the variance is `I * (K - I) / n`, which is never less than that of averaging
#' over the same points with [mc_integrate()] or [mc_importance()].
#'
#' @param f A function of one point that returns a number, not negative.
#' @param lower,upper Numeric vectors: the corners of the box, finite unless there is a `proposal`.
#' @param bound A positive number: the height of a flat envelope, or the factor that turns the
#'   density of `proposal` into an envelope. `NULL` searches for the smallest, as [draw_rejection()]
#'   does. A point where `f` is above the envelope is an error.
#' @param proposal `NULL` for a flat envelope, or an [`mc_dist`] that gives it its shape.
#' @inheritParams mc_integrate
#' @inheritSection mc_integrate Tolerances
#' @return An [mc_estimate], with the number of `hits` and the `bound`.
#' @export
#' @examples
#' set.seed(1)
#' mc_hit_or_miss(function(x) 4 * sqrt(1 - x^2), 0, 1, bound = 4)
#'
#' f <- function(x) x * sqrt(sin(x)) * exp(-x^2)
#' mc_hit_or_miss(f, 0, pi, proposal = mc_dist("weibull", shape = 2, upper = pi))
mc_hit_or_miss <- function(f, lower = -Inf, upper = Inf, ..., n = 1e5, bound = NULL,
                           proposal = NULL, tol = NULL, rel_tol = NULL, max_n = NULL, level = 0.95,
                           args = list(), engine = "auto", threads = NULL,
                           progress = interactive(), future = FALSE) {
  check_function(f)
  if (!is.null(proposal)) {
    d <- check_dist(proposal)$dimension
    names <- first_names(
      d, proposal = dist_names(proposal, "proposal"), lower = names(lower), upper = names(upper)
    )
    label <- \(bound) if (d > 1 && length(bound) == d) stats::setNames(bound, c(names)) else bound
    lower <- label(match_bound(lower, -Inf, names, d, "lower"))
    upper <- label(match_bound(upper, Inf, names, d, "upper"))
  }
  box <- integration_box(lower, upper)
  options <- estimate_options(
    n, "plain", tol, rel_tol, max_n, level,
    threads = threads, progress = progress, future = future
  )
  is_flat <- is.null(proposal)
  volume <- if (is_flat) box$volume else 1
  proposal <- proposal %||% uniform_on(box)
  with_estimate_checks({
    data <- check_data(list(...), args, list(f = f))
    dist <- sampling_spec(proposal, "plain", engine, "proposal$", "density")
    example <- example_within(dist, box$lower, box$upper)
    target <- bounded_spec(f, example, box$lower, box$upper, FALSE, data, engine, "f")
    if (!is_flat) check_proposal_covers(dist, target, options$n, "f")
    area <- if (is.null(bound)) {
      draw_rejection(
        f, proposal,
        n = 1, log = FALSE, lower = box$lower, upper = box$upper, args = data,
        engine = if (target$density$engine == "r") "r" else engine, threads = threads,
        progress = FALSE
      )$bound
    } else {
      volume * check_positive(bound)
    }
    problem <- new_problem(
      list(), example, new_estimator(0, area),
      dist = dist, target = target, log_bound = log(area)
    )
    key <- stream_key()
    run <- run_problem(problem, options, key)
    run$result[c("method", "hits", "bound")] <- list(
      "hit or miss", run$result$binomial$hits, area / volume
    )
    finish_estimate(run, options)
  })
}

uniform_on <- function(box) {
  if (!all(is.finite(box$upper - box$lower)) || box$volume == 0) {
    stop_buffon(
      "bad_argument", "A flat envelope needs a finite `lower` below a finite `upper`.",
      "For an infinite range, give a `proposal`.",
      argument = "lower"
    )
  }
  mc_dist("unif", min = box$lower, max = box$upper)
}
