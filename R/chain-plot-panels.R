# The panels of chain_plot().

# Each function takes an iteration x chain matrix. It returns `x`, a matrix `y` with a column for
# each chain, `xlab` and `ylab`. It may add a line `type`, an `opacity`, the `level` of a reference
# line, and a value `floor` that the y axis must include.
chain_panels <- function() {
  list(
    trace = trace_lines, density = density_lines, acf = acf_lines, mean = running_mean_lines,
    rank = rank_lines
  )
}

plot_chain_panel <- function(chains, name, kind, ...) {
  lines <- if (sum(!is.na(chains)) > 1) chain_panels()[[kind]](chains)
  if (!any(is.finite(lines$y))) {
    graphics::plot.new()
    graphics::title(name)
    return(graphics::text(0.5, 0.5, "undefined", col = PLOT_GREY))
  }
  plot_with_defaults(list(
    x = range(lines$x), y = range(lines$y, lines$level, lines$floor, finite = TRUE), type = "n",
    main = name, xlab = lines$xlab, ylab = lines$ylab
  ), ...)
  graphics::abline(h = lines$level, col = PLOT_GREY, lty = 2)
  colours <- plot_colours(ncol(chains), if (ncol(chains) > 1) lines$opacity %||% 1 else 1)
  graphics::matlines(lines$x, lines$y, lines$type %||% "l", lty = 1, pch = 16, col = colours)
}

by_chain <- function(chains, f, ...) matrix(apply(chains, 2, f, ...), ncol = ncol(chains))

# A long chain is drawn as the minimum and maximum of each short stretch. That looks the same,
# and keeps the excursions that thinning would lose.
trace_lines <- function(chains, stretches = 1000) {
  x <- seq_len(nrow(chains))
  if (nrow(chains) > 2 * stretches) {
    stretch <- as.integer(ceiling(x / nrow(chains) * stretches))
    chains <- by_chain(chains, function(chain) vapply(split(chain, stretch), range, c(0, 0)))
    x <- c(vapply(split(x, stretch), range, c(0, 0)))
  }
  list(x = x, y = chains, xlab = "iteration", ylab = "value", opacity = 0.6)
}

density_lines <- function(chains) {
  values <- sort(unique(c(chains)))
  if (length(values) == 1 || (length(values) <= 30 && all(values == round(values)))) {
    y <- by_chain(chains, function(x) tabulate(match(x, values), length(values)) / length(x))
    return(list(x = values, y = y, xlab = "value", ylab = "proportion", type = "b", floor = 0))
  }
  ends <- stats::quantile(chains, c(0.005, 0.995), na.rm = TRUE, names = FALSE)
  if (ends[1] == ends[2]) ends <- range(values)
  # The draws are scaled to the unit interval, so that their variance cannot overflow.
  densities <- by_chain((chains - ends[1]) / diff(ends), function(chain) {
    chain <- chain[!is.na(chain)]
    if (length(chain) < 2) {
      return(rep(NA, 512))
    }
    width <- if (all(chain == chain[1])) 0.01 else max(stats::bw.nrd0(chain), 0.002)
    stats::density(chain, width, from = 0, to = 1)$y
  })
  x <- seq(ends[1], ends[2], length.out = 512)
  list(x = x, y = densities / diff(ends), xlab = "value", ylab = "density", floor = 0)
}

# Shows the lags up to twice the one where the slowest chain first falls near 0.
acf_lines <- function(chains) {
  lags <- min(max(nrow(chains) %/% 4, 31), nrow(chains))
  y <- matrix(cpp_chain_acf(array(chains, c(nrow(chains), 1, ncol(chains))), lags, 1)$values, lags)
  decayed <- apply(y, 2, function(acf) match(TRUE, is.na(acf) | acf < 0.05, lags))
  shown <- seq_len(min(max(2 * decayed, 21), lags))
  list(
    x = shown - 1, y = y[shown, , drop = FALSE], xlab = "lag", ylab = "autocorrelation", level = 0
  )
}

# The first few means are left out, because their noise would dominate the y axis.
running_mean_lines <- function(chains) {
  x <- unique(round(seq(ceiling(nrow(chains) / 100), nrow(chains), length.out = 1000)))
  means <- by_chain(chains, function(chain) cumsum(chain)[x] / x)
  list(x = x, y = means, xlab = "iteration", ylab = "running mean", level = mean(chains))
}

# Tied draws are spread evenly over their ranks, so a discrete variable gives level lines too.
rank_lines <- function(chains, bins = 20) {
  values <- sort(unique(c(chains)))
  counts <- by_chain(chains, function(chain) tabulate(match(chain, values), length(values)))
  pooled <- c(0, cumsum(rowSums(counts))) / sum(counts)
  edges <- seq(0, 1, length.out = bins + 1)
  densities <- by_chain(counts, function(count) {
    diff(stats::approx(pooled, c(0, cumsum(count)), edges)$y) * bins / sum(count)
  })
  list(
    x = 100 * edges, y = densities[c(seq_len(bins), bins), , drop = FALSE], xlab = "rank (%)",
    ylab = "relative count", type = "s", level = 1, floor = 0
  )
}
