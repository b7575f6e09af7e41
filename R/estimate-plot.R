#' @rdname mc_estimate
#' @export
plot.mc_estimate <- function(x, parm, ..., level = 0.95, truth = NULL) {
  check_estimate(x)
  check_level(level)
  shown <- if (missing(parm)) utils::head(seq_along(x$estimate), 9) else check_parm(parm, x)
  if (!is.null(truth)) truth <- check_numbers(truth, length(shown))
  labels <- estimate_labels(x)[shown]
  if (is.null(x[["history"]])) {
    plot_estimate_rows(as.data.frame(x, level = level)[shown, ], labels, truth, ...)
    return(invisible(x))
  }
  running <- running_estimates(x$history)
  panel <- function(i) {
    label <- if (nzchar(labels[i])) paste("estimate of", labels[i]) else "estimate"
    plot_running(running, shown[i], level, truth[i], label, ...)
  }
  if (length(shown) == 1) {
    panel(1)
  } else {
    with_panels(panel_grid(length(shown)), lapply(seq_along(shown), panel))
  }
  invisible(x)
}

# The estimates that the run would have given had it stopped earlier, with a row for each stop.
running_estimates <- function(history) {
  tallies <- cpp_merge_tallies(history$tallies, history$columns, running = TRUE)
  counts <- unlist(fields_of(tallies, "count"))
  # The first few errors are too noisy to be worth plotting.
  useful <- counts >= min(max(counts), max(4, min(100, max(counts) / 100)))
  found <- lapply(tallies[useful], apply_estimator, estimator = history$estimator)
  rows <- function(name) do.call(rbind, fields_of(found, name))
  list(
    n = counts[useful] * history$unit_size, estimate = rows("estimate"), se = rows("se"),
    df = drop(rows("df"))
  )
}

plot_running <- function(running, k, level, truth, label, ...) {
  known <- is.finite(running$se[, k])
  n <- running$n[known]
  estimate <- running$estimate[known, k]
  margin <- (stats::qt((1 + level) / 2, running$df) * running$se[, k])[known]
  if (length(n) == 0) stop_buffon("bad_argument", "`x` has no finite estimate to plot.")
  plot_with_defaults(list(
    x = n, y = estimate, type = "n", log = "x", xlab = "points", ylab = label,
    ylim = range(estimate - margin, estimate + margin, truth)
  ), ...)
  graphics::polygon(
    c(n, rev(n)), c(estimate - margin, rev(estimate + margin)),
    col = plot_colours(1, 0.25), border = NA
  )
  if (!is.null(truth)) graphics::abline(h = truth, lty = 2, col = PLOT_COLOURS[["vermilion"]])
  graphics::lines(
    n, estimate, type = if (length(n) > 1) "l" else "p", lwd = 2, col = plot_colours(1)
  )
}

# A dot and an interval for each row of a table, the first at the top.
plot_estimate_rows <- function(table, labels, truth = NULL, ...) {
  at <- rev(seq_len(nrow(table)))
  ends <- c(table$estimate, table$lower, table$upper, truth)
  plot_with_defaults(list(
    x = table$estimate, y = at, xlim = range(ends, finite = TRUE), ylim = c(0.5, nrow(table) + 0.5),
    pch = 16, col = plot_colours(1), yaxt = "n", xlab = "estimate", ylab = ""
  ), ...)
  graphics::axis(2, at, labels, las = 1)
  graphics::segments(table$lower, at, table$upper, at, lwd = 2, col = plot_colours(1))
  if (!is.null(truth)) {
    graphics::segments(truth, at - 0.5, truth, at + 0.5, lty = 2, col = PLOT_COLOURS[["vermilion"]])
  }
}
