#' Plot the pairs or triples of a uniform generator
#'
#' Shows successive outputs as points. The triples of a linear congruential generator are seen along
#' the planes that [rng_spectral()] finds, so that those appear as lines. The generator does not
#' advance.
#'
#' @param x An [`rng_generator`].
#' @param d 2 for pairs in the unit square, or 3 for triples in the unit cube.
#' @param n A whole number: how many points to show.
#' @param width A number up to 1. Only tuples whose first number is below it are shown, stretched to
#'   fill the picture. A fine lattice of pairs shows at 0.001 or so.
#' @param ... Graphical arguments for [plot()].
#' @return The tuples shown, invisibly, as a matrix with `d` columns.
#' @examples
#' plot(rng_lcg(a = 13, m = 31))
#' plot(rng_lcg(a = 65539, m = 2^31), d = 3)
#' plot(rng_lcg(a = 16807, m = 2^31 - 1), n = 2000, width = 0.001)
#' @export
plot.rng_generator <- function(x, d = 2, n = 5000, width = 1, ...) {
  check_generator(x)
  d <- check_count(d, 2, 3)
  n <- check_count(n, max = 1e6)
  width <- check_number(width, min = n / 1e8, max = 1)
  tuples <- successive_tuples(copy_generator(x), d, n, width)
  # Hashing each row to one number is far faster than unique() on the matrix.
  is_sparse <- length(unique(drop(tuples %*% pi^seq_len(d)))) < 500
  style <- list(pch = 16, cex = if (is_sparse) 0.9 else 0.3, col = plot_colours(1))
  if (d == 2) {
    axes <- list(xlim = c(0, width), ylim = 0:1, xlab = quote(u[i]), ylab = quote(u[i + 1]))
    plot_with_defaults(c(list(x = tuples), style, axes), ...)
  } else {
    normal <- if (x$rule == "linear") rng_spectral(x, 3)$normal[[1]] else c(3, -2, 0)
    plot_cube(sweep(tuples, 2, c(width, 1, 1), "/"), normal * c(width, 1, 1), style, ...)
  }
  invisible(tuples)
}

successive_tuples <- function(rng, d, n, width) {
  steps <- ceiling(n / width)
  chunks <- diff(unique(c(seq(0, steps, by = 1e6), steps)))
  u <- rng_next(rng, d - 1)
  do.call(rbind, lapply(chunks, function(size) {
    u <<- c(utils::tail(u, d - 1), rng_next(rng, size))
    first <- which(u[seq_len(size)] < width)
    matrix(u[outer(first, seq_len(d) - 1, "+")], ncol = d)
  }))
}

# Projects the unit cube along a direction at right angles to `normal`.
plot_cube <- function(points, normal, style, ...) {
  # The columns of diag(3) ensure that Q has a second column for every `normal`.
  view <- qr.Q(qr(cbind(normal, c(0.3, 0.35, 1), diag(3))))[, 1:2]
  view <- view * rep(sign(c(sum(view[, 1] * normal), sum(view[, 2] * 1:3))), each = 3)
  corners <- as.matrix(expand.grid(0:1, 0:1, 0:1))
  edges <- which(as.matrix(stats::dist(corners)) == 1 & lower.tri(diag(8)), arr.ind = TRUE)
  seen <- corners %*% view
  frame <- list(
    xlim = range(seen[, 1]), ylim = range(seen[, 2]), asp = 1, axes = FALSE, xlab = "", ylab = ""
  )
  plot_with_defaults(c(list(x = points %*% view), style, frame), ...)
  from <- seen[edges[, 1], ]
  to <- seen[edges[, 2], ]
  graphics::segments(from[, 1], from[, 2], to[, 1], to[, 2], col = PLOT_GREY)
  labels <- expression(0, u[i], u[i + 1], u[i + 2])
  graphics::text(rbind(-0.04, diag(1.16, 3) - 0.04) %*% view, labels = labels, xpd = NA)
}
