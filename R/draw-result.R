#' A sample from your own distribution
#'
#' What [draw_inverse()], [draw_rejection()], [draw_ars()] and [draw_conditional()] return.
#'
#' For the two rejection methods `plot()` shows the target, the envelope, and the first proposals,
#' accepted and rejected; in several dimensions, their first two coordinates. For `draw_ars()` the
#' envelope is the first one, and the points lie under the tighter ones that followed. For inversion
#' it shows the distribution function, and how some uniforms become draws. Otherwise it shows the
#' sample.
#'
#' @param x An object of class `mc_draws`.
#' @param ... Graphical arguments for [plot()].
#' @return An `mc_draws` is a list with these fields, and those that its function documents:
#'   * `sample`: a numeric vector of the draws, or a matrix with a row for each;
#'   * `count`: the number of proposals used;
#'   * `acceptance`: the number of draws over `count`;
#'   * `method`: a string that names the method;
#'   * `engine`: `"native"` if all your functions were translated, else `"r"`.
#'
#'   [mc_check()] reads its checks, such as whether a plain density was given for a log density.
#'   Any other fields are for `plot()` alone. `print()` and `plot()` return `x` invisibly.
#' @seealso [mc_expect()] and [mc_quantile()] turn the draws into estimates with their errors.
#' @examples
#' draws <- draw_rejection(mc_dist("beta", 5, 2), mc_dist("unif"), n = 300)
#' draws
#' plot(draws)
#' @name mc_draws
NULL

DRAWS_FORMAT <- 1L

new_draws <- function(sample, method, functions, count = NROW(sample), ...) {
  structure(
    list(
      sample = sample, count = as.double(count), acceptance = NROW(sample) / count, method = method,
      engine = engine_of(functions), ..., format = DRAWS_FORMAT
    ),
    class = "mc_draws"
  )
}

check_mc_draws <- function(x, name = "x") {
  check_fields(
    check_format(x, DRAWS_FORMAT, name), name,
    sample = some_numbers, count = is_number, acceptance = is_number, method = is_string,
    engine = is_string, bound = optional(some_numbers), pool_se = optional(some_numbers),
    quantile = optional(is.function)
  )
  if (!is.null(x$trace)) {
    name <- paste0(name, "$trace")
    size <- NROW(check_fields(x$trace, name, points = some_numbers, has_atoms = is_flag)$points)
    check_fields(
      x$trace, name,
      accepted = \(x) is.logical(x) && length(x) == size, log_target = numeric_of(size),
      log_envelope = numeric_of(size), log_height = numeric_of(size)
    )
  }
  x
}

#' @export
mc_check.mc_draws <- function(x) { # nolint: object_name_linter.
  recorded_checks(x) %||% collect_checks({
    check_saved_trace(check_mc_draws(x)$trace)
    if (!is.null(x$pool_se)) check_pool(x, NROW(x$sample))
  })
}

# Draws that were saved without a record no longer have their target, but only its values at the
# first proposals.
check_saved_trace <- function(trace) {
  is_plain <- NCOL(trace$points) == 1 && length(trace$points) > 50 &&
    line_shape(trace$log_target[order(trace$points)], c(0, 1)) == "vanishes"
  if (is_plain) {
    warn_buffon(
      "log_scale", "`target` was taken for a log density, but it is never negative and tends to 0.",
      "If it is a plain density, draw again with `log = FALSE`."
    )
  }
}

# `found` holds the diagnostics of the weights of a pool, from which `n` draws are resampled.
check_pool <- function(found, n, hint = NULL) {
  if (is.na(found$log_z_se)) {
    problem <- "The weights have heavy tails, so the sample may be far from `target`."
    warn_buffon("heavy_tails", problem, hint)
  } else if (found$ess < n) {
    warn_buffon("small_pool", sprintf(
      "The pool is worth about %s independent draws, fewer than `n`, so many draws are repeats.",
      format_count(round(found$ess))
    ), "Raise `pool`, or use a proposal nearer to the target.")
  }
}

# The first proposals of a rejection run. Those after the last draw were never tested.
as_trace <- function(run, spec) {
  accepted <- (run$log_height < run$log_target) %in% TRUE
  accepted[-seq_len(run$used)] <- NA
  c(
    list(points = as_sample(run$points, spec), accepted = accepted),
    run[c("log_target", "log_envelope", "log_height")], has_atoms = spec$has_atoms
  )
}

# Runs `code`, which draws from the spec of the user's density, or does no more if `spec` is NULL. A
# density on the wrong scale is named in the error if there is one, and otherwise in the record.
with_scale_check <- function(spec, is_continuous, code) {
  if (is.null(spec)) {
    return(code)
  }
  result <- withCallingHandlers(code, buffon_error = function(error) {
    error$message <- paste(c(error$message, log_scale_hint(spec, is_continuous)), collapse = "\n")
    stop(error)
  })
  check_log_scale(
    spec$density, spec$is_density_log, spec$lower, spec$upper, is_continuous,
    is_confined = TRUE
  )
  result
}

warn_undefined <- function(fn, point, count = 0) {
  if (length(point) > 0) {
    where <- if (count > 1) sprintf("%s proposals, such as ", format_count(count)) else ""
    warn_buffon(
      "nan_target",
      sprintf(
        "`%s` is NaN at %s%s, where it counts as zero.", fn$label %||% "target", where,
        format_point(point)
      ),
      c("If that is outside its support, give `lower` and `upper`.", data_hints(list(fn))),
      point = point, count = count
    )
  }
}

#' @rdname mc_draws
#' @export
print.mc_draws <- function(x, ...) {
  check_mc_draws(x)
  sample <- as.matrix(x$sample)
  n <- nrow(sample)
  cat(sprintf("%s draws by %s (%s engine)\n", format_count(n), x$method, x$engine))
  if (!is.null(x$trace)) {
    se <- x$acceptance * sqrt((1 - x$acceptance) / n)
    cat(sprintf(
      "Acceptance %.4g (standard error %.2g) of %s proposals\n", x$acceptance, se,
      format_count(x$count)
    ))
  }
  if (!is.null(x$bound)) cat("Bound ", toString(signif(x$bound, 7), width = 70), "\n", sep = "")
  shown <- sample[, seq_len(min(ncol(sample), 10)), drop = FALSE]
  spread <- apply(shown, 2, stats::sd)
  se <- sqrt(spread^2 / n + utils::head(x$pool_se %||% 0, ncol(shown))^2)
  table <- cbind(mean = colMeans(shown), se = se, sd = spread)
  numbered <- if (ncol(sample) > 1) sprintf("x[%d]", seq_len(ncol(shown))) else "x"
  rownames(table) <- colnames(shown) %||% numbered
  print(signif(table, 4))
  hidden <- ncol(sample) - ncol(shown)
  if (hidden > 0) cat("and", count_of(hidden, "more coordinate"), fill = TRUE)
  print_checks(mc_check(x))
  invisible(x)
}

#' @rdname mc_draws
#' @export
plot.mc_draws <- function(x, ...) {
  check_mc_draws(x)
  if (!is.null(x$quantile)) {
    plot_inversion(x$quantile, ...)
  } else if (is.null(x$trace)) {
    plot_sample(x$sample, ...)
  } else if (NCOL(x$trace$points) > 1) {
    plot_proposals(x$trace, ...)
  } else {
    plot_envelope(x$trace, ...)
  }
  invisible(x)
}

plot_inversion <- function(quantile, ...) {
  u <- stats::ppoints(1000)
  x <- quantile(u)
  plot_with_defaults(list(
    x = x, y = u, type = "n", xlim = bulk_range(x), ylim = 0:1, xlab = "draw", ylab = "uniform"
  ), ...)
  few <- seq(25, 975, by = 50)
  corner <- graphics::grconvertX(0, "npc")
  graphics::segments(corner, u[few], x[few], u[few], col = PLOT_GREY, lty = 3)
  graphics::segments(x[few], u[few], x[few], 0, col = PLOT_GREY, lty = 3)
  graphics::lines(x, u, lwd = 2)
  graphics::points(x[few], 0 * few, pch = 16, col = plot_colours(1))
}

plot_envelope <- function(trace, ...) {
  x <- drop(trace$points)
  # If the densities are huge or tiny, they are scaled to a maximum of 1.
  top <- max(trace$log_envelope[is.finite(trace$log_envelope)])
  scaled <- function(logs) exp(logs - if (abs(top) > 30) top else 0)
  envelope <- scaled(trace$log_envelope)
  highest <- min(max(envelope), 4 * stats::median(envelope))
  plot_with_defaults(list(
    x = x, y = envelope, type = "n", xlim = bulk_range(x), ylim = c(0, 1.15 * highest), xlab = "x",
    ylab = if (abs(top) > 30) "relative density" else "density"
  ), ...)
  mark_proposals(x, scaled(trace$log_height), trace$accepted)
  along <- order(x)
  type <- if (trace$has_atoms) "b" else "l"
  target <- scaled(replace(trace$log_target, is.na(trace$log_target), -Inf))
  graphics::lines(x[along], envelope[along], type, lwd = 2, lty = 2, col = PLOT_GREY, pch = 3)
  graphics::lines(x[along], target[along], type, lwd = 2, pch = 3)
  key <- function(cex, plot) {
    graphics::legend(
      "top", c("target", "envelope", "accepted", "rejected"),
      col = c("black", PLOT_GREY, plot_colours(2)), lty = c(1, 2, NA, NA), lwd = c(2, 2, 1, 1),
      pch = c(NA, NA, 16, 4), horiz = TRUE, bty = "n", cex = cex, seg.len = 1.2, x.intersp = 0.3,
      plot = plot
    )
  }
  # In a narrow panel the legend shrinks to fit.
  key(min(0.8, abs(0.95 * diff(graphics::par("usr")[1:2]) / key(1, FALSE)$rect$w)), TRUE)
}

plot_proposals <- function(trace, ...) {
  x <- trace$points
  frame <- list(x = x[, 1:2], type = "n", xlim = bulk_range(x[, 1]), ylim = bulk_range(x[, 2]))
  plot_with_defaults(c(frame, coordinate_labels(x)), ...)
  mark_proposals(x[, 1], x[, 2], trace$accepted)
  graphics::legend(
    "topright", c("accepted", "rejected"),
    col = plot_colours(2), pch = c(16, 4), bg = "white", cex = 0.8
  )
}

mark_proposals <- function(x, y, accepted) {
  kind <- ifelse(accepted, 1, 2)
  graphics::points(x, y, pch = c(16, 4)[kind], col = plot_colours(2, 0.7)[kind], cex = 0.6)
}
