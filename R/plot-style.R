# What all the plots share.

# The palette of Okabe and Ito, which colour-blind readers can tell apart. The colours with the most
# contrast on white come first.
PLOT_COLOURS <- c(
  blue = "#0072B2", vermilion = "#D55E00", green = "#009E73", purple = "#CC79A7",
  orange = "#E69F00", sky = "#56B4E9", black = "#000000"
)

# For reference lines and for what is in the background.
PLOT_GREY <- "grey55"

# `n` colours, which repeat after seven.
plot_colours <- function(n, alpha = 1) {
  grDevices::adjustcolor(rep_len(unname(PLOT_COLOURS), n), alpha)
}

# Rows and columns for so many panels, as near to a square as they fit.
panel_grid <- function(panels) {
  rows <- ceiling(sqrt(panels))
  c(rows, ceiling(panels / rows))
}

# Runs `code` on a grid of panels with tight margins, and puts par() back. `...` goes to par().
# A plot of one panel should not use this, so that the user can add to it and place it in a grid.
with_panels <- function(grid, code, ...) {
  settings <- list(mfrow = grid, mar = c(3, 3.2, 1.6, 0.8), mgp = c(1.9, 0.55, 0), tcl = -0.3)
  settings <- utils::modifyList(settings, list(...))
  # Setting mfrow resets cex and mex, so they are restored after it.
  saved <- graphics::par(unique(c("mfrow", "cex", "mex", names(settings))))
  on.exit(graphics::par(saved))
  graphics::par(settings)
  code
}

# plot(), where the user's graphical arguments in `...` override the `defaults`.
plot_with_defaults <- function(defaults, ...) {
  do.call(graphics::plot, utils::modifyList(defaults, list(...)), quote = TRUE)
}

# One legend along the top of a page of panels, for which `oma` must leave a line or two.
page_legend <- function(labels, ...) {
  graphics::legend(
    graphics::grconvertX(0.5, "ndc"), graphics::grconvertY(1, "ndc"), labels,
    xjust = 0.5, yjust = 1, horiz = TRUE, bty = "n", xpd = NA, ...
  )
}

# Calls `panel(i)` on a grid, or on the user's own layout if there is only one.
for_each_panel <- function(count, panel) {
  if (count == 1) panel(1) else with_panels(rev(panel_grid(count)), lapply(seq_len(count), panel))
}

plot_histogram <- function(bars, defaults, ...) {
  style <- list(
    x = bars, freq = FALSE, col = "grey75", border = "white", main = "", ylab = "density"
  )
  plot_with_defaults(c(style, defaults), ...)
}
