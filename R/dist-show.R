#' @export
format.mc_dist <- function(x, ...) {
  given <- check_dist(x)$parameters
  settings <- if (x$family == "custom") {
    names(Filter(is.function, given))
  } else if (is.null(given[["dists"]])) {
    sprintf("%s = %s", names(given), vapply(given, format_parameter, ""))
  }
  head <- paste0(
    x$family, if (is.null(given[["dists"]])) sprintf("(%s)", toString(settings)),
    if (x$dimension > 1) sprintf(" in %d dimensions", x$dimension),
    if (any(is.finite(c(x$lower, x$upper)))) sprintf(" on [%.7g, %.7g]", x$lower, x$upper)
  )
  c(head, format_parts(given[["dists"]], given[["weights"]]))
}

format_parameter <- function(value) {
  if (length(dim(value)) > 1) {
    sprintf("<%s matrix>", paste(dim(value), collapse = " x "))
  } else if (length(value) == 1) {
    format(unname(value))
  } else {
    format_point(value)
  }
}

format_parts <- function(dists, weights, max_shown = 10) {
  labels <- if (is.null(weights)) names(dists) else format(weights, digits = 3)
  lines <- lapply(utils::head(seq_along(dists), max_shown), function(i) {
    lines <- format(dists[[i]])
    if (!is.null(labels) && nzchar(labels[i])) lines[1] <- paste0(labels[i], ": ", lines[1])
    lines
  })
  more <- if (length(dists) > max_shown) sprintf("and %d more", length(dists) - max_shown)
  sprintf("  %s", c(unlist(lines), more))
}

#' @export
print.mc_dist <- function(x, ...) {
  cat("Distribution: ", paste(format(x), collapse = "\n"), "\n", sep = "")
  print_checks(mc_check(x))
  invisible(x)
}

#' Plot a distribution
#'
#' Shows the density or the probabilities of a distribution on the line, or a histogram of draws if
#' it has neither. For a multivariate distribution it shows draws of the first two coordinates. R's
#' generator is left alone.
#'
#' @param x An [`mc_dist`].
#' @param xlim A numeric vector of two: the range to show. By default, most of the mass.
#' @param ... Graphical arguments for [plot()].
#' @return `x`, invisibly.
#' @examples
#' plot(mc_dist("gamma", shape = 2, upper = 4))
#' plot(mc_dist("pois", lambda = 2))
#' plot(mc_dist("dirichlet", alpha = c(2, 3, 4)))
#' @export
plot.mc_dist <- function(x, xlim = NULL, ...) {
  sample <- with_keyed_seed(FIXED_KEY, mc_draw(x, 2000, progress = FALSE))
  if (x$dimension > 1) {
    plot_sample(sample, xlim = xlim, ...)
    return(invisible(x))
  }
  spec <- dist_spec(x, character(), engine = "r")
  xlim <- check_numbers(xlim %||% bulk_range(sample), 2, name = "xlim")
  grid <- if (!spec$has_atoms) {
    seq(xlim[1], xlim[2], length.out = 501)
  } else if (spec$is_whole) {
    unique(round(seq(xlim[1], xlim[2], length.out = 501)))
  } else {
    unique(spec$atoms)
  }
  y <- tryCatch(mc_density(x, as.double(grid)), buffon_missing_function = function(error) NULL)
  if (is.null(y)) {
    plot_sample(sample, xlim = xlim, ...)
  } else {
    plot_with_defaults(list(
      x = grid, y = y, type = if (spec$has_atoms) "h" else "l", lwd = 2, xlim = xlim,
      ylim = c(0, max(y[is.finite(y)])), col = plot_colours(1), xlab = "x",
      ylab = if (spec$has_atoms) "probability" else "density"
    ), ...)
  }
  invisible(x)
}

# The range of a sample, without the outliers of a heavy tail.
bulk_range <- function(sample) {
  inner <- stats::quantile(sample, c(0.05, 0.95), names = FALSE)
  fences <- inner + c(-1, 1) * max(diff(inner), if (diff(inner) == 0) Inf)
  range(sample[is.finite(sample) & sample >= fences[1] & sample <= fences[2]])
}

# A histogram, or the first two columns against each other.
plot_sample <- function(sample, xlim = NULL, ...) {
  xlim <- xlim %||% bulk_range(as.matrix(sample)[, 1])
  if (NCOL(sample) > 1) {
    shown <- utils::head(sample, 5000)
    look <- list(x = shown[, 1:2, drop = FALSE], pch = 16, cex = 0.5, col = plot_colours(1, 0.5))
    limits <- list(xlim = xlim, ylim = bulk_range(shown[, 2]))
    return(plot_with_defaults(c(look, limits, coordinate_labels(shown)), ...))
  }
  shown <- sample[sample >= xlim[1] & sample <= xlim[2]]
  bars <- graphics::hist(shown, breaks = min(60, ceiling(sqrt(length(shown)))), plot = FALSE)
  bars$density <- bars$density * length(shown) / length(sample)
  plot_with_defaults(list(
    x = bars, freq = FALSE, col = plot_colours(1, 0.35), border = "white", main = "", xlab = "x",
    ylab = "density", xlim = range(bars$breaks, xlim)
  ), ...)
}

coordinate_labels <- function(points) {
  labels <- colnames(points) %||% c("x[1]", "x[2]")
  list(xlab = labels[1], ylab = labels[2])
}
