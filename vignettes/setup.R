# What the vignettes share: their options, their tables and their plain figures. The code that a
# vignette shows uses none of it.

options(buffon.threads = 2, width = 90)

# Without smoothing a PNG has few colours, and so is small. The browser smooths it instead, as it
# scales the picture down.
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7.5, fig.height = 3, out.width = "100%", dpi = 144,
  fig.retina = 1, dev = "png", panels = 1,
  dev.args = if (capabilities("cairo")) list(type = "cairo", antialias = "none")
)

knitr::knit_hooks$set(
  panels = function(before, options) {
    if (before) {
      graphics::par(mfrow = c(1, options$panels))
      graphics::par(
        cex = 0.85, mar = c(3.2, 3.4, 1.8, 0.8), mgp = c(2, 0.6, 0), tcl = -0.3, cex.main = 1,
        font.main = 1, lwd = 4 / 3
      )
    }
    NULL
  },
  inline = function(x) knitr::combine_words(if (is.numeric(x)) number(x) else x)
)

# Okabe and Ito's colours, which colour-blind readers can tell apart, in the package's order.
grDevices::palette(c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"))

# Tables -------------------------------------------------------------------------------------------

number <- function(x, digits = 4) {
  vapply(x, format, "", digits = digits, big.mark = ",", scientific = 3, USE.NAMES = FALSE)
}

# Rounds to the second digit of the error.
to_error <- function(x, se) {
  if (is.na(se) || se == 0) {
    return(number(x, 6))
  }
  places <- 1 - floor(log10(se))
  formatC(round(x, places), format = "f", digits = max(places, 0), big.mark = ",")
}

show_table <- function(table, first = "") {
  shown <- lapply(as.data.frame(table), function(x) if (is.numeric(x)) number(x) else x)
  knitr::kable(
    data.frame(rownames(table), shown),
    col.names = c(first, colnames(table)), align = c("l", rep("r", ncol(table)))
  )
}

# Sets estimates beside their right values. It takes the rows that the functions below make.
results <- function(...) {
  rows <- rbind(...)
  is_random <- !is.na(rows$se) & rows$se > 0
  table <- cbind(
    "estimate" = mapply(to_error, rows$estimate, rows$se),
    "std. error" = ifelse(is_random, mapply(to_error, rows$se, rows$se), ""),
    "right value" = ifelse(
      is_random & rows$se < 1e-5 * abs(rows$truth), mapply(to_error, rows$truth, rows$se),
      number(rows$truth, 6)
    ),
    "errors off" = ifelse(is_random, sprintf("%.1f", abs(rows$estimate - rows$truth) / rows$se), "")
  )
  rownames(table) <- rows$label
  show_table(table[, c(TRUE, any(is_random), TRUE, any(is_random)), drop = FALSE])
}

value_row <- function(label, estimate, truth, se = NA) {
  data.frame(label, estimate = c(estimate), se = c(se), truth = c(truth), row.names = NULL)
}

# `x` is an estimate, or a list of them.
estimate_row <- function(label, x, truth) {
  if (inherits(x, "mc_estimate")) x <- list(x)
  value_row(label, unlist(lapply(x, `[[`, "estimate")), truth, unlist(lapply(x, `[[`, "se")))
}

mean_row <- function(label, values, truth) {
  value_row(label, mean(values), truth, stats::sd(values) / sqrt(length(values)))
}

dist_rows <- function(label, draws, mean, variance) {
  rbind(
    mean_row(paste0(label, ": mean"), draws, mean),
    mean_row(paste0(label, ": variance"), (draws - mean)^2, variance)
  )
}

chain_row <- function(label, draws, truth) {
  value_row(label, mean(draws), truth, buffon::chain_mcse(draws))
}

# `height` is the density at the true quantile.
quantile_row <- function(label, draws, prob, truth, height) {
  se <- buffon::chain_mcse(draws < truth) / height
  value_row(label, stats::quantile(draws, prob), truth, se)
}

acceptance_row <- function(label, draws, truth) {
  n <- NROW(draws$sample)
  rate <- n / draws$count
  value_row(label, rate, truth, rate * sqrt((1 - rate) / n))
}

# `table` is a study's summary, or some of its rows.
study_row <- function(label, table, measure, truth) {
  value_row(label, table[[measure]], truth, table[[paste0(measure, "_se")]])
}

# Figures ------------------------------------------------------------------------------------------

key <- function(where, labels, col = seq_along(labels), ...) {
  graphics::legend(where, legend = labels, col = col, bty = "n", ...)
}

mark <- function(...) graphics::abline(..., lty = 2, lwd = 1.5)

draw_curve <- function(f, from, to, ..., ylab = "integrand", xlab = "x", col = 1, n = 500) {
  x <- seq(from, to, length.out = n)
  graphics::plot(x, f(x), type = "l", lwd = 1.5, col = col, xlab = xlab, ylab = ylab, ...)
}

# Draws as a histogram, under their exact density.
draw_histogram <- function(draws, density, main = "", xlab = "x", breaks = 40) {
  bins <- graphics::hist(draws, breaks, plot = FALSE)
  ends <- range(bins$breaks)
  graphics::plot(
    bins,
    freq = FALSE, col = "grey80", border = NA, main = main, xlab = xlab, ylab = "density",
    ylim = c(0, 1.05 * max(bins$density, density(bins$mids)))
  )
  x <- seq(ends[1], ends[2], length.out = 402)[2:401]
  graphics::lines(x, density(x), col = 2, lwd = 2)
}

# Observed fractions as bars, and the exact probabilities as points.
draw_bars <- function(observed, exact, labels, xlab, main = "", ...) {
  middles <- graphics::barplot(
    as.vector(observed),
    names.arg = labels, col = "grey80", border = NA, xlab = xlab, ylab = "probability",
    main = main, ylim = c(0, 1.1 * max(observed, exact)), ...
  )
  graphics::points(middles, exact, col = 2, pch = 19)
}

draw_counts <- function(draws, mass, main = "") {
  values <- 0:max(draws)
  draw_bars(tabulate(draws + 1) / length(draws), mass(values), values, "value", main)
}

# A line for each column of `y`, told apart by dashes as well as by colour.
draw_lines <- function(x, y, xlab, ylab, where = NULL, type = "l", ...) {
  kinds <- seq_len(NCOL(y))
  graphics::matplot(
    x, y,
    type = type, col = kinds, lty = kinds, pch = kinds, lwd = 1.5, xlab = xlab, ylab = ylab, ...
  )
  if (!is.null(where)) key(where, colnames(y), lty = kinds, lwd = 1.5, pch = if (type != "l") kinds)
}

draw_trace <- function(draws, main = "", ylab = "state", ...) {
  graphics::plot(draws, type = "l", col = 1, xlab = "step", ylab = ylab, main = main, ...)
}
