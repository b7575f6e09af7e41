#' The density of a distribution
#'
#' @param dist An [`mc_dist`].
#' @param x A numeric vector of points. For a multivariate distribution, a matrix with a row for
#'   each point, or a vector that is one point. Names are matched to those of the coordinates.
#' @param log `TRUE` for the log of the density.
#' @inheritParams shared-options
#' @return A numeric vector with the density of each point, or its probability if `dist` is
#'   discrete. It is `NA` for a point that has an `NA`.
#' @examples
#' mc_density(mc_dist("pois", lambda = 2), 0:3)
#' mc_density(mc_dist("norm", lower = 38), 38.1, log = TRUE)
#' mc_density(mc_dist("mvt", df = 4, sigma = diag(2)), rbind(c(0, 0), c(1, 2)))
#' @export
mc_density <- function(dist, x, log = FALSE, engine = "auto", threads = NULL) {
  with_checks({
    check_dist(dist)
    check_flag(log)
    check_engine(engine)
    spec <- dist_spec(dist, "density", engine = engine)
    points <- check_points(x, dist$dimension, spec$names)
    known <- if (anyNA(points)) stats::complete.cases(points)
    if (!is.null(known)) points <- points[known, , drop = FALSE]
    values <- run_specs(
      list(spec), FIXED_KEY, check_threads(threads),
      function(threads) cpp_dist_log_density(spec, points, threads), function(values) points
    )
    if (!is.null(known)) values <- replace(rep(NA_real_, length(known)), known, values)
    if (log) values else exp(values)
  })
}

check_points <- function(x, d, coordinates) {
  has_more <- length(coordinates) > 1 && NCOL(x) > d && all(coordinates %in% colnames(x))
  if (has_more) x <- x[, coordinates, drop = FALSE]
  if (is.data.frame(x)) x <- numeric_columns(x, "x")
  fits <- d == 1 || (if (is.matrix(x)) ncol(x) == d else length(x) == d)
  if (!(is.numeric(x) || is.logical(x)) || !fits) {
    shape <- sprintf("a matrix with %d columns, or one point", d)
    stop_argument("x", if (d == 1) "a numeric vector" else shape, x, describe_text(x, "x"))
  }
  points <- matrix(as.double(x), ncol = d)
  given <- if (is.matrix(x)) colnames(x) else names(x)
  order <- if (d > 1) name_order(given, coordinates, "x", "dist")
  if (is.null(order)) points else points[, order, drop = FALSE]
}

#' The quantiles of a distribution
#'
#' @param x An [`mc_dist`] on the line.
#' @param probs A numeric vector of probabilities.
#' @param lower.tail `TRUE` if they are of the lower tail, `FALSE` if of the upper.
#' @param log.p `TRUE` if they are given as logs.
#' @param ... Ignored.
#' @inheritParams shared-options
#' @return A numeric vector: for each probability, the smallest value whose distribution function
#'   reaches it.
#' @examples
#' quantile(mc_dist("pois", lambda = 2), 0.7352)
#' quantile(mc_dist("gamma", shape = 2, lower = 1000), c(0.5, 0.99))
#' @importFrom stats quantile
#' @export
quantile.mc_dist <- function(x, probs = seq(0, 1, 0.25),
                             lower.tail = TRUE, log.p = FALSE, # nolint: object_name_linter.
                             ..., engine = "auto") {
  check_dist(x)
  check_flag(lower.tail)
  log_p <- check_probabilities(probs, check_flag(log.p))
  if (!log.p) log_p <- log(log_p)
  check_engine(engine)
  spec <- dist_spec(x, "quantile", engine = engine)
  if (spec$is_multivariate) {
    stop_buffon("bad_argument", "`x` is multivariate, and so has no quantiles.", argument = "x")
  }
  known <- !is.na(log_p)
  log_p[known] <- run_specs(list(spec), FIXED_KEY, 1, function(threads) {
    cpp_dist_quantile(spec, log_p[known], lower.tail)
  }, function(values) values[is.finite(values)])
  log_p
}
