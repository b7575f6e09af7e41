#' Print, plot and tabulate a bootstrap
#'
#' `plot()` draws a histogram of each result's replicates, with the estimate and the interval.
#'
#' @param x,object A result of [mc_bootstrap()].
#' @param type A string: the kind of interval, as in [confint.mc_bootstrap()].
#' @inheritParams confint.mc_bootstrap
#' @param ... Graphical arguments for `plot()`; otherwise not used.
#' @return `as.data.frame()` gives the columns `estimate`, `bias`, `se`, `lower` and `upper`.
#'   `summary()` adds `bias_mcse` and `se_mcse`, and prints any failed checks beneath them. The
#'   others return `x`, invisibly.
#' @export
#' @examples
#' set.seed(1)
#' quartiles <- mc_bootstrap(rivers, quantile, probs = c(0.25, 0.75), threads = 2)
#' print(quartiles, level = 0.9)
#' as.data.frame(quartiles, type = "basic")
#' plot(quartiles)
print.mc_bootstrap <- function(x, ..., level = 0.95, type = "percentile") {
  table <- summary.mc_bootstrap(x, level = level, type = type)
  say("Bootstrap of %s resamples (%s; engine: %s)", format_count(x$n), x$method, x$engine)
  shown <- t(vapply(seq_len(nrow(table)), function(k) {
    text <- format_to_error(unlist(table[k, 1:5]), table$se[k] / 100)
    c(text[1:3], paste(text[4], "to", text[5]))
  }, character(4)))
  interval <- sprintf("%s%% %s interval", format(100 * level), type)
  dimnames(shown) <- list(rownames(table), c("estimate", "bias", "std. error", interval))
  print(shown, quote = FALSE, right = TRUE)
  worst <- finite_part(x$se_mcse / x$se)
  if (length(worst) > 0) {
    say("Monte Carlo error: up to %.2g%% of the std. error.", 100 * max(worst))
  }
  dropped <- sum(!is.finite(x$replicates))
  if (dropped > 0) say("Left out as not finite: %s.", count_of(dropped, "value"))
  print_checks(mc_check(table))
  invisible(x)
}

#' @rdname print.mc_bootstrap
#' @export
summary.mc_bootstrap <- function(object, ..., level = 0.95, type = "percentile") {
  object <- check_bootstrap(object, "object")
  check_no_dots(...)
  checks <- collect_checks(table <- interval_table(object, level, type))
  # The record speaks for the default interval. Another one may fail checks of its own.
  if (level == 0.95 && type == "percentile") checks <- mc_check(object)
  table[c("bias_mcse", "se_mcse")] <- object[c("bias_mcse", "se_mcse")]
  checked_table(table, checks)
}

#' @rdname print.mc_bootstrap
#' @export
as.data.frame.mc_bootstrap <- function(x, ..., level = 0.95, type = "percentile") {
  with_checks(interval_table(check_bootstrap(x), level, type))
}

interval_table <- function(x, level, type) {
  limits <- bootstrap_intervals(x, seq_along(x$estimate), level, type)
  data.frame(
    estimate = x$estimate, bias = x$bias, se = x$se, lower = limits[, 1], upper = limits[, 2],
    row.names = make.unique(statistic_names(x$estimate))
  )
}

#' @rdname print.mc_bootstrap
#' @export
plot.mc_bootstrap <- function(x, parm, ..., level = 0.95, type = "percentile") {
  check_bootstrap(x)
  if (missing(parm)) parm <- utils::head(which(is.finite(x$se)), 12)
  limits <- confint(x, parm, level, type)
  panel <- function(i) {
    k <- check_parm(parm, x)[i]
    bars <- graphics::hist(finite_part(x$replicates[, k]), breaks = 30, plot = FALSE)
    plot_histogram(bars, list(
      xlab = statistic_names(x$estimate)[k], ylim = c(0, 1.25 * max(bars$density)),
      xlim = range(bars$breaks, x$estimate[k], limits[i, ], finite = TRUE)
    ), ...)
    colours <- plot_colours(2)
    graphics::segments(
      c(x$estimate[k], limits[i, ]), 0,
      y1 = max(bars$density), col = colours[c(1, 2, 2)], lty = c(1, 2, 2), lwd = 2
    )
    labels <- c("estimate", sprintf("%s%% %s interval", format(100 * level), type))
    if (i == 1) graphics::legend("topright", labels, col = colours, lty = 1:2, lwd = 2, bty = "n")
  }
  for_each_panel(nrow(limits), panel)
  invisible(x)
}
