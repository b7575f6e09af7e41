#' Draw by rejection
#'
#' Draws from `proposal`, and keeps each point with probability target / (`bound` * proposal).
#'
#' Before the first draw it searches for the greatest ratio of the target to the proposal, which
#' checks your `bound` or supplies one, and looks for mass that the proposal cannot reach. Every
#' proposal is checked too. If one shows that the search's bound was too low, the run starts again
#' with a better one. These faults are errors, which name the point and hold it in `$point`:
#'
#' * `buffon_low_envelope`: the target is above the envelope, or the ratio has no bound;
#' * `buffon_missed_support`: the target has mass where the proposal has none, or next to none;
#' * `buffon_low_acceptance`: the acceptance rate is below `min_acceptance`.
#'
#' No search can find every narrow peak, least of all in many dimensions, where mass out of the
#' proposal's reach is looked for only along the axes through one point.
#'
#' For a piecewise envelope, give a list of proposals with a `bound` for each: the envelope is the
#' sum of each bound times its density. Without bounds, each covers the target on its own support,
#' so the supports should not overlap. `breaks` cuts one proposal into such pieces.
#'
#' @param target A function of one point: the log density, up to a constant. Or an [`mc_dist`].
#' @param proposal An [`mc_dist`] that has a density, or a list of them.
#' @param n A whole number: how many draws.
#' @param bound A positive number, or one for each piece: at least the supremum of target /
#'   proposal, on the natural scale whatever `log` is. `NULL` finds it.
#' @param log `TRUE` if `target` returns the log of the density, `FALSE` if the density itself.
#' @param lower,upper Numeric vectors: a function `target` counts as zero outside this box, and is
#'   not called there. Give them wherever its formula holds only on a range.
#' @param breaks A numeric vector: where to cut a proposal on the line into pieces.
#' @param min_acceptance A number between 0 and 1: the lowest acceptance rate to allow.
#' @inheritParams shared-options
#' @return An [`mc_draws`], with the further fields `bound` and `log_bound`: the bounds used, and
#'   their logs. `acceptance * sum(bound)` estimates the integral of the target.
#' @examples
#' wavy <- function(x) exp(-x^2 / 2) * (pi * cos(x)^2 * sin(pi * x)^2 + 1)
#' draws <- draw_rejection(wavy, mc_dist("norm"), n = 500, log = FALSE, lower = -3, upper = 3)
#' draws
#' plot(draws)
#'
#' # A beta density with a pole at each end, under an envelope in two pieces.
#' pieces <- list(mc_dist("beta", 0.5, 1, upper = 0.5), mc_dist("beta", 1, 0.7, lower = 0.5))
#' draw_rejection(mc_dist("beta", 0.5, 0.7), pieces, n = 500)
#'
#' # The unit disc.
#' square <- mc_dist("unif", min = c(-1, -1), max = 1)
#' plot(draw_rejection(function(x) sum(x^2) <= 1, square, n = 500, log = FALSE))
#' @export
draw_rejection <- function(target, proposal, ..., n, bound = NULL, log = TRUE, lower = -Inf,
                           upper = Inf, breaks = NULL, min_acceptance = 1e-4, args = list(),
                           engine = "auto", threads = NULL, progress = interactive()) {
  pieces <- envelope_pieces(proposal, breaks)
  n <- check_sample_size(n, pieces[[1]]$dimension)
  if (!is.null(bound)) {
    bound <- vapply(check_numbers(bound, length(pieces)), check_positive, 0, name = "bound")
  }
  check_flag(log)
  check_engine(engine)
  threads <- check_threads(threads)
  paths <- if (length(pieces) > 1) sprintf("proposal[[%d]]$", seq_along(pieces)) else "proposal$"
  report <- draw_reporter(progress, n)
  with_checks({
    if (!is.object(proposal)) bound <- by_names(bound, names(proposal), "bound", "proposal")
    pieces <- Map(dist_spec, pieces, list(c("draw", "density")), "auto", engine, paths)
    problem <- list(
      pieces = pieces, bound = bound, min_acceptance = check_number(min_acceptance, 1e-9, 0.1),
      key = stream_key(), hints = NULL
    )
    data <- check_data(list(...), args, list(target = target))
    problem$target <- target_spec(target, problem, lower, upper, log, data, engine)
    specs <- c(list(problem$target), pieces)
    own_density <- if (is.function(target)) problem$target
    run <- with_scale_check(own_density, !pieces[[1]]$has_atoms, run_specs(
      specs, problem$key, threads,
      function(threads) reject_until_covered(problem, n, threads, report), function(run) run$sample
    ))
    warn_undefined(problem$target$density, run$undefined_at, run$undefined)
    new_draws(
      as_sample(run$sample, pieces[[1]]), "rejection", do.call(c, lapply(specs, spec_functions)),
      run$count,
      bound = bound %||% exp(run$log_bounds), log_bound = run$log_bounds,
      trace = as_trace(run, pieces[[1]])
    )
  })
}

envelope_pieces <- function(proposal, breaks) {
  if (is.list(proposal) && !is.object(proposal) && is.null(breaks)) {
    return(unname(align_parts(check_dists(proposal, "proposal"))))
  }
  check_dist(proposal)
  if (is.null(breaks)) {
    return(list(proposal))
  }
  whole <- dist_spec(proposal, character(), engine = "r")
  if (whole$is_multivariate) stop_argument("breaks", "NULL for a multivariate proposal", breaks)
  breaks <- check_numbers(breaks, finite = FALSE)
  if (whole$is_whole) breaks <- floor(breaks) + 0.5
  ends <- c(-Inf, sort(unique(breaks[breaks > whole$lower & breaks < whole$upper])), Inf)
  Map(truncate_dist, list(proposal), utils::head(ends, -1), ends[-1])
}

target_spec <- function(target, problem, lower, upper, log, data, engine) {
  proposal <- problem$pieces[[1]]
  d <- length(proposal$lower)
  if (d > 1) {
    named <- stats::setNames(numeric(d), proposal$names)
    aligned <- align_vectors(list(proposal = named, lower = lower, upper = upper), d)
    lower <- aligned$lower
    upper <- aligned$upper
  }
  range <- check_bounds(lower, upper, d)
  if (inherits(target, "mc_dist")) {
    target <- match_dist(target, proposal$names, "target")
    if (any(is.finite(unlist(range)))) target <- truncate_dist(check_dist(target), lower, upper)
    spec <- dist_spec(check_dist(target), "density", "auto", engine, "target$")
    if (length(spec$lower) != d || spec$has_atoms != proposal$has_atoms) {
      stop_buffon("bad_argument", paste(
        "`target` and `proposal` must have the same dimension, and be both discrete or both",
        "continuous."
      ))
    }
    return(spec)
  }
  draw <- function(threads) cpp_dist_draw(proposal, 1, problem$key, 0, NULL)
  example <- run_specs(list(proposal), problem$key, 1, draw)
  outside <- example < range$lower | example > range$upper
  if (any(outside)) example[outside] <- inner_point(range$lower, range$upper)[outside]
  names(example) <- proposal$names %||% (if (length(lower) == d) names(lower))
  fn <- user_function(target, example, data, engine, "target")
  density_spec(fn, range$lower, range$upper, log)
}

# If the target is above the envelope at some proposal, the next search starts from that point. It
# either finds a better bound, or shows by how much the user's bound is too low.
reject_until_covered <- function(problem, n, threads, report, max_attempts = 8) {
  for (attempt in seq_len(max_attempts)) {
    envelope <- find_envelope(problem, margin = 4^(attempt - 1))
    run <- tryCatch(
      cpp_draw_rejection(
        problem$target, envelope$proposal, log_sum_exp(envelope$log_bounds), problem$min_acceptance,
        envelope$point, n, problem$key, threads, report
      ),
      buffon_low_envelope = identity
    )
    if (!inherits(run, "error")) {
      return(c(run, envelope["log_bounds"]))
    }
    problem$hints <- rbind(problem$hints, run$point)
  }
  stop(run)
}
