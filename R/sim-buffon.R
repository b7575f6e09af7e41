#' Buffon's needle, with a long needle, a grid or a cross
#'
#' Throws a needle at random on a floor of lines, and estimates pi from the number of crossings.
#' Whatever its length `l`, a needle crosses lines `d` apart `2 * l / (pi * d)` times on average. A
#' grid adds the crossings of its two sets of lines, and a cross those of its two needles.
#'
#' @param n A whole number: how many throws, at least 2.
#' @param d A positive number: the distance between the lines. Two numbers are the sides of the
#'   cells of a grid.
#' @param l A positive number: the length of the needle, or of each needle of a cross.
#' @param shape A string: `"needle"`, or `"cross"` for two needles at right angles.
#' @inheritParams shared-options
#' @return An [mc_estimate] of pi, of class `sim_buffon`, with these further elements:
#'   * `hit`, `hit_se`: the proportion of throws that crossed a line, and its standard error.
#'   * `crossings`, `crossings_se`: the mean number of crossings, and its standard error.
#'   * `running`: a data frame of the `estimate` after up to 1,000 evenly spaced numbers of
#'     `throws`.
#'   * `d`, `l` and `shape`.
#' @seealso [buf()], which gives the numbers of the lecture notes.
#' @export
#' @examples
#' set.seed(1)
#' throws <- sim_buffon(5000)
#' throws
#' plot(throws)
#'
#' # The same number of throws goes much further with a cross on a grid.
#' sim_buffon(5000, d = c(1, 1), shape = "cross")
sim_buffon <- function(n = 1e4, d = 1, l = 1, shape = "needle", threads = NULL,
                       progress = interactive()) {
  n <- check_count(n, min = 2, max = 2^53)
  d <- unname(check_numbers(d, size = 1:2))
  check_positive(min(d), "d")
  l <- check_number(check_positive(l), max = 1e6 * min(d), name = "l")
  is_cross <- check_choice(shape, c("needle", "cross")) == "cross"
  control <- simulation_control(threads, progress, n)
  blocks <- cpp_throw_needles(n, l, d, is_cross, control)

  hit <- sum(blocks$hits) / n
  crossings <- sum(blocks$crossings) / n
  crossings_se <- sqrt(max(sum(blocks$squares) / n - crossings^2, 0) / (n - 1))
  scale <- (1 + is_cross) * sum(2 * l / d)
  so_far <- cumsum(blocks$count)
  estimate <- new_estimate(
    scale / crossings, if (crossings_se > 0) scale * crossings_se / crossings^2 else Inf,
    n, "native", if (length(d) == 2) paste(shape, "on a grid") else shape
  )
  x <- structure(c(estimate, list(
    hit = hit, hit_se = sqrt(hit * (1 - hit) / (n - 1)),
    crossings = crossings, crossings_se = crossings_se,
    running = data.frame(throws = so_far, estimate = scale * so_far / cumsum(blocks$crossings)),
    d = d, l = l, shape = shape
  )), class = c("sim_buffon", class(estimate)), first_throws = matrix(blocks$first, 5))
  with_checks(check_throws(x))
}

check_throws <- function(x) {
  hint <- "Raise `n`, or lengthen the needle."
  hits <- round(x$hit * x$n)
  if (x$crossings_se == 0) {
    warn_buffon(
      if (x$crossings == 0) "no_hit" else "no_variation",
      sprintf("Every throw made %s, so the error is unknown.", count_of(x$crossings, "crossing")),
      hint
    )
  } else if (hits < 10) {
    problem <- sprintf("Only %s hit a line, too few to trust the error.", count_of(hits, "throw"))
    warn_buffon("few_hits", problem, hint)
  }
  x
}

#' @export
mc_check.sim_buffon <- function(x) { # nolint: object_name_linter.
  recorded_checks(x) %||% collect_checks(check_throws(check_estimate(x)))
}

#' @param x A result of `sim_buffon()`.
#' @param type A character vector: `"throws"` draws the first 300 throws, and `"running"` the
#'   estimate against the number of throws.
#' @param ... Graphical arguments for `plot()`; otherwise not used.
#' @rdname sim_buffon
#' @export
print.sim_buffon <- function(x, ...) {
  check_estimate(x)
  say(
    "Buffon's %s of length %s on %s: %s",
    x$shape, format(x$l),
    sprintf(if (length(x$d) == 2) "a %s grid" else "lines %s apart", paste(x$d, collapse = " x ")),
    count_of(x$n, "throw")
  )
  print_estimates(
    c(pi = x$estimate, "probability of a hit" = x$hit, "crossings per throw" = x$crossings),
    c(x$se, x$hit_se, x$crossings_se)
  )
  print_checks(mc_check(x))
  invisible(x)
}

#' @rdname sim_buffon
#' @export
plot.sim_buffon <- function(x, type = c("throws", "running"), ...) {
  check_estimate(x)
  for (each in if (length(type) > 0) type else list(NULL)) {
    check_choice(each, c("throws", "running"), "type")
  }
  for_each_panel(length(type), function(i) {
    if (type[i] == "throws") {
      return(plot_throws(x, ...))
    }
    plot_with_defaults(list(
      x = x$running$throws, y = x$running$estimate, type = "l", col = plot_colours(1),
      ylim = range(pi, x$running$estimate[x$running$throws > x$n / 50], finite = TRUE),
      xlab = "throws", ylab = expression("estimate of" ~ pi)
    ), ...)
    graphics::abline(h = pi, lty = 2, col = PLOT_GREY)
  })
  invisible(x)
}

# A throw has only a position within its cell, so a quasi-random sequence chooses the cells to show.
plot_throws <- function(x, ...) {
  throws <- attr(x, "first_throws")
  cell <- rep_len(rev(x$d), 2)
  cells <- pmin(ceiling(max(8 * x$l, 2 * cell) / cell), 200)
  chosen <- floor(cells * outer(c(0.7548777, 0.5698403), seq_len(ncol(throws))) %% 1)
  centres <- (chosen + throws[1:2, ]) * cell
  plot_with_defaults(list(
    x = c(0, cells[1] * cell[1]), y = c(0, 1.15 * cells[2] * cell[2]), type = "n", asp = 1,
    xlab = "x", ylab = "y"
  ), ...)
  graphics::abline(
    h = 0:cells[2] * cell[2], v = if (length(x$d) == 2) 0:cells[1] * cell[1], col = PLOT_GREY
  )
  colours <- plot_colours(2)
  arms <- list(throws[3:4, ], throws[4:3, ] * c(-1, 1))[seq_len(1 + (x$shape == "cross"))]
  for (arm in arms) {
    from <- centres - x$l / 2 * arm
    to <- centres + x$l / 2 * arm
    graphics::segments(from[1, ], from[2, ], to[1, ], to[2, ], colours[1 + (throws[5, ] > 0)])
  }
  graphics::legend("top", c("miss", "hit"), col = colours, lty = 1, horiz = TRUE, bg = "white")
}
