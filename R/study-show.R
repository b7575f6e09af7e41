# Prints and plots the summary that a study has saved.

STUDY_MEASURES <- c("mean", "bias", "variance", "mse", "coverage")

saved_summary <- function(x) {
  numeric <- c("scenario", "truth", "used", STUDY_MEASURES, paste0(STUDY_MEASURES, "_se"))
  check_fields(check_study(x, "x"), "x", summary = function(table) {
    is.data.frame(table) && has_columns(table, nrow(table), numeric) && is.character(table$quantity)
  })$summary
}

known_measures <- function(table) {
  known <- STUDY_MEASURES[vapply(table[STUDY_MEASURES], function(x) any(!is.na(x)), NA)]
  if ("bias" %in% known && !anyNA(table$truth)) setdiff(known, "mean") else known
}

# Returns the columns of the design that vary. A list column becomes a label for each scenario.
varying_columns <- function(design) {
  label <- function(column) {
    if (is.list(column)) names(column) %||% match(column, unique(column)) else column
  }
  labels <- lapply(Filter(function(column) is.null(dim(column)), design), label)
  Filter(function(column) length(unique(column)) > 1, labels)
}

#' @rdname summary.mc_study
#' @export
print.mc_study <- function(x, ...) {
  table <- saved_summary(x)
  say(
    "Simulation study: %s of %s (Monte Carlo errors in brackets)",
    count_of(x$n, "replicate"), count_of(nrow(x$design), "scenario")
  )
  with_error <- function(name) {
    errors <- table[[paste0(name, "_se")]]
    text <- Map(function(value, se) format_to_error(c(value, se), se / 10), table[[name]], errors)
    ifelse(is.na(table[[name]]), "", vapply(text, function(x) sprintf("%s (%s)", x[1], x[2]), ""))
  }
  shown <- c(
    lapply(varying_columns(x$design), `[`, table$scenario),
    if (length(unique(table$quantity)) > 1) table["quantity"],
    if (any(table$used < x$n)) table["used"],
    lapply(stats::setNames(nm = known_measures(table)), with_error)
  )
  if (nrow(table) > 0) print(as_table(shown, nrow(table)), row.names = FALSE)
  print_checks(mc_check(x))
  invisible(x)
}

#' @rdname summary.mc_study
#' @export
as.data.frame.mc_study <- function(x, ...) check_study(x, "x")$results

#' @rdname summary.mc_study
#' @export
plot.mc_study <- function(x, measures = NULL, ...) {
  table <- saved_summary(x)
  known <- known_measures(table)
  if (length(known) == 0) stop_buffon("bad_argument", "`x` has no results to plot.", argument = "x")
  if (!is.character(measures %||% "")) stop_argument("measures", "a character vector", measures)
  for (measure in measures) check_choice(measure, union("mean", known), "measures")
  if (length(measures) == 0) measures <- known
  varying <- varying_columns(x$design)
  axis <- if (length(varying) == 1) varying else list(scenario = seq_len(nrow(x$design)))
  is_scale <- length(varying) == 1 && is.numeric(axis[[1]])
  positions <- if (is_scale) axis[[1]] else seq_along(axis[[1]])
  quantities <- unique(table$quantity)
  group <- match(table$quantity, quantities)
  # The results of one scenario are moved slightly apart, so that their bars do not overlap.
  nudge <- max(diff(range(positions)), !is_scale) / 60
  at <- positions[table$scenario] + nudge * (group - mean(range(group)))
  colours <- plot_colours(length(quantities))
  symbols <- rep_len(c(16, 17, 15, 18), length(quantities))

  for_each_panel(length(measures), function(i) {
    y <- table[[measures[i]]]
    margin <- 2 * table[[paste0(measures[i], "_se")]]
    reference <- switch(measures[i], bias = 0, coverage = x$recipe$level)
    limits <- range(y, y - margin, y + margin, reference, if (!any(is.finite(y))) 0, finite = TRUE)
    has_legend <- i == 1 && length(quantities) > 1
    plot_with_defaults(list(
      x = at, y = y, col = colours[group], pch = symbols[group], xaxt = if (is_scale) "s" else "n",
      xlab = names(axis), ylab = sub("mse", "mean squared error", measures[i]),
      ylim = limits + c(0, has_legend * 0.15 * diff(limits))
    ), ...)
    if (!is_scale) graphics::axis(1, positions, as.character(axis[[1]]))
    graphics::abline(h = reference, col = PLOT_GREY, lty = 2)
    graphics::segments(at, y - margin, y1 = y + margin, col = colours[group])
    if (has_legend) {
      graphics::legend("top", quantities, col = colours, pch = symbols, bty = "n", horiz = TRUE)
    }
  })
  invisible(x)
}
