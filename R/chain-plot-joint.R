# The plots of chain_plot() that show several variables together.

check_pairs <- function(variables) {
  if (!length(variables) %in% 2:10) {
    problem <- sprintf("A pairs plot takes 2 to 10 `variables`, not %d.", length(variables))
    stop_buffon("bad_argument", problem, argument = "variables")
  }
}

plot_pairs <- function(draws, caption, ...) {
  names <- variable_names(draws)
  # The points are drawn in the order of the iterations, so that no chain covers the others.
  kept <- unique(round(seq(1, nrow(draws), length.out = ceiling(2000 / ncol(draws)))))
  points <- matrix(aperm(draws[kept, , , drop = FALSE], c(2, 1, 3)), ncol = length(names))
  limits <- apply(points, 2, function(x) if (all(is.na(x))) 0:1 else range(x, na.rm = TRUE))
  colours <- plot_colours(ncol(draws), 0.4)
  size <- length(names) - 1
  draw_panel <- function(row, column) {
    if (column >= row) {
      return(graphics::plot.new())
    }
    plot_with_defaults(list(
      x = points[, column], y = points[, row], xlim = limits[, column], ylim = limits[, row],
      xlab = names[column], ylab = names[row], col = colours, pch = 16, cex = 0.6
    ), ...)
  }
  with_chain_page(
    c(size, size), ncol(draws), caption,
    for (row in seq_len(size) + 1) for (column in seq_len(size)) draw_panel(row, column),
    mar = c(2.8, 2.8, 0.3, 0.3), mgp = c(1.6, 0.5, 0)
  )
}

plot_intervals <- function(draws, caption, ...) {
  names <- variable_names(draws)
  ends <- apply(draws, 3, stats::quantile, c(0.05, 0.25, 0.5, 0.75, 0.95), na.rm = TRUE)
  if (all(is.na(ends))) stop_argument("x", "draws of which some are finite", draws)
  rows <- rev(seq_along(names))
  margins <- c(if (is.null(caption)) 3 else 4.2, min(1 + 0.5 * max(nchar(names)), 12), 1.6, 0.8)
  with_panels(c(1, 1), mar = margins, code = {
    plot_with_defaults(list(
      x = range(ends, na.rm = TRUE), y = c(0.5, length(names) + 0.5), type = "n", yaxt = "n",
      yaxs = "i", xlab = "median, and central 50% and 90% of the draws", ylab = ""
    ), ...)
    row_height <- graphics::par("pin")[2] / length(names) / graphics::par("csi")
    graphics::mtext(names, 2, 0.3, at = rows, las = 1, cex = min(1.1 * row_height, 1))
    graphics::abline(h = rows, col = "grey92")
    graphics::segments(ends[1, ], rows, ends[5, ], col = plot_colours(1))
    graphics::segments(ends[2, ], rows, ends[4, ], col = plot_colours(1), lwd = 3)
    graphics::points(ends[3, ], rows, pch = 16, cex = 0.7)
    if (!is.null(caption)) graphics::mtext(caption, 1, 3, cex = 0.75)
  })
}
