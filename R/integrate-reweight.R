#' Reweight draws to another prior
#'
#' Estimates what an expectation would have been under the prior `to`, from posterior draws made
#' under the prior `from`. The likelihood cancels, so each draw is weighted by the ratio of the two
#' priors. Any other change of one factor of a density works alike.
#'
#' A warning of class `buffon_heavy_tails` says when the new posterior is too far from the old for
#' these draws to represent it. One of class `buffon_uncovered` says when the draws press against
#' the edge of the support of `from`, and `to` has mass beyond it.
#'
#' @inheritSection mc_expect Samples
#' @param x The draws: see the section on samples. Priors with names are matched to theirs.
#' @param from,to The old and the new prior: each an [`mc_dist`], or a function of one draw that
#'   returns its density, which need not be normalised.
#' @param f A function of one draw that returns a number or a vector. By default the draw itself.
#' @param ... Data. Every function gets each item, unless only other functions name it.
#' @param log `TRUE` if the functions `from` and `to` return logs.
#' @inheritParams shared-options
#' @return An [mc_estimate], with the `ess`, `rne`, `pareto_k`, `log_z` and `log_z_se` of
#'   [mc_importance()], and the `weights` of the draws, which add up to 1. If both priors are
#'   normalised, `log_z` is the log Bayes factor of `to` against `from`.
#' @export
#' @examples
#' set.seed(1)
#' # 7 successes in 10 trials under a flat prior. Under Beta(5, 5) the posterior mean is 0.6.
#' draws <- mc_draw(mc_dist("beta", 8, 4), 1e4)
#' mc_reweight(draws, from = mc_dist("unif"), to = mc_dist("beta", 5, 5))
mc_reweight <- function(x, from, to, ..., f = NULL, log = TRUE, args = list(), engine = "auto",
                        threads = NULL) {
  started <- Sys.time()
  check_flag(log)
  check_engine(engine)
  threads <- check_threads(threads)
  functions <- Filter(is.function, list(from, to, if (!is.null(f)) check_function(f)))
  with_estimate_checks({
    data <- check_data(list(...), args, list(from = from, to = to, f = f))
    data_of <- function(g) if (is.function(g)) data_for_target(g, functions, data) else list()
    sample <- read_sample(x, "x")
    points <- sample$points
    example <- stats::setNames(points[1, ], colnames(points))
    names <- first_names(
      ncol(points),
      x = chosen_names(colnames(points)), from = dist_names(from, "from"), to = dist_names(to, "to")
    )
    priors <- Map(function(prior, label) {
      prior <- match_dist(prior, names, label)
      spec <- bounded_spec(prior, example, -Inf, Inf, log, data_of(prior), engine, label)
      if (is.function(prior)) check_prior_scale(spec$density, log, points)
      spec
    }, list(from, to), c("from", "to"))
    fn <- if (!is.null(f)) user_function(f, example, data_of(f), engine, outputs = NULL)

    given <- base::log(sample_weights(sample))
    sample$log_weights <- prior_log_ratios(priors, points, threads) + given
    if (all(sample$log_weights == -Inf)) stop_no_weight(nrow(points), "`to` is 0")
    check_prior_covered(priors, points, sample$log_weights)
    values <- if (is.null(f)) points else values_where(fn, points, sample$log_weights > -Inf)
    engine <- engine_of(c(spec_functions(priors[[1]]), spec_functions(priors[[2]]), fn))
    note_run_time(weighted_means(values, sample, engine), started)
  })
}

# Names that R or a sampler made up, such as V1 or x[1], say only where a column stands.
chosen_names <- function(names) {
  if (!all(grepl("^(V|X|var|Series |[.]{3})[0-9]+$|^x\\[", names))) names
}

# A prior has no bounds here, so the draws suggest its range.
check_prior_scale <- function(fn, log, points) {
  few <- utils::head(points, 100)
  is_positive <- colSums(few < 0) == 0
  is_share <- is_positive & colSums(few > 1) == 0
  is_continuous <- colSums(few != round(few)) > 0
  check_log_scale(fn, log, ifelse(is_positive, 0, -Inf), ifelse(is_share, 1, Inf), is_continuous)
}

prior_log_ratios <- function(priors, points, threads) {
  logs <- run_specs(priors, FIXED_KEY, threads, function(threads) {
    lapply(priors, cpp_dist_log_density, points, threads)
  }, function(logs) points)
  bad <- which(!is.finite(logs[[1]]) | is.na(logs[[2]]) | logs[[2]] == Inf)[1]
  if (!is.na(bad)) {
    stop_buffon("bad_weight", sprintf(
      "At draw %d, %s, the log densities of `from` and `to` are %s and %s.",
      bad, format_point(points[bad, ]), format(logs[[1]][bad]), format(logs[[2]][bad])
    ), c(
      "`from` must be positive at every draw, and neither may be infinite or NaN.",
      data_hints(do.call(c, lapply(priors, spec_functions)))
    ))
  }
  logs[[2]] - logs[[1]]
}

weighted_means <- function(values, sample, engine) {
  n <- nrow(values)
  weights <- sample_weights(sample)
  log_z <- log_sum_exp(sample$log_weights) - log(n)
  estimate <- colMeans(weights * values)
  deviations <- values - rep(estimate, each = n)
  # To first order, the errors of the estimates and of log_z are the means of these columns.
  errors <- mean_errors(cbind(weights * deviations, weights - 1), sample)
  own <- seq_along(estimate)
  se <- errors$se[own]
  check_chain_length(errors, sample)
  hint <- "Sample again under the new prior."
  report_check(dominance_check("The reweighted sample", errors$dominant, n, hint))
  new_estimate(
    estimate, stats::setNames(se, names(estimate)), n, engine, "reweighted",
    correlation = errors$correlation[own, own, drop = FALSE], ess = n / mean(weights^2),
    rne = colMeans(weights * (deviations / rep(se, each = n))^2) / n,
    pareto_k = pareto_shape(weights), log_z = log_z,
    log_z_se = if (is.na(errors$dominant[-own])) errors$se[[length(own) + 1]] else NA_real_,
    weights = if (is.null(sample$rows)) weights / n else weights[order(sample$rows)] / n
  )
}
