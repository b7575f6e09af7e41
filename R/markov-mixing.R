MIXING_FORMAT <- 1L

#' How fast a finite Markov chain forgets its start
#'
#' Follows the total variation distance between the distribution of the chain and its stationary
#' distribution: half the sum of the absolute differences. The chain must have one closed class.
#'
#' In the long run each step multiplies the distance by the modulus of the second eigenvalue. A
#' coupling gives a bound that holds from the start: each step multiplies it by at most the largest
#' distance between two rows of `P`. Distances under about 1e-15 are rounding error.
#'
#' Time grows with the cube of the number of states, which may be 2,000 at most.
#'
#' @inheritParams markov-matrix
#' @param init The start: a state, or a vector of probabilities. `NULL` takes, at each step, the
#'   worst starting state.
#' @param distance A number from 1e-10 to 1: how close counts as mixed.
#' @param steps A vector of whole numbers: where to give the curve. `NULL` takes up to 51 evenly
#'   spaced steps that reach to about three mixing times.
#' @return A list of class `markov_mixing`, with print and plot methods:
#'   * `second_eigenvalue`: the eigenvalue of largest modulus after 1, which may be complex;
#'   * `mixing_time`: the first step at which the distance is at most `distance`. It is `Inf` if a
#'     period keeps it above, and has nine correct digits if it is beyond 2^31;
#'   * `contraction`: the largest distance between two rows of `P`;
#'   * `curve`: a data frame with the columns `step`, `distance` and `bound`;
#'   * `distance`: as given.
#' @family finite Markov chains
#' @examples
#' weather <- rbind(sun = c(0.8, 0.2, 0), cloud = c(0.3, 0.4, 0.3), rain = c(0.2, 0.3, 0.5))
#' mixing <- markov_mixing(weather, distance = 0.01)
#' mixing
#' plot(mixing)
#' @export
markov_mixing <- function(P, init = NULL, distance = 0.25, steps = NULL) {
  with_checks({
    P <- check_transitions(P)
    check_count(nrow(P), max = MAX_SIDES[["mixing"]], name = "nrow(P)")
    starts <- if (is.null(init)) diag(nrow(P)) else check_start(init, P)
    distance <- check_number(distance, 1e-10, 1)
    if (!is.null(steps)) steps <- sort(unique(check_steps(steps, P)))
    stationary <- cpp_markov_stationary(P)
    classes <- classify_states(P)
    if (nrow(stationary) > 1) {
      problem <- "`P` has %d closed classes, so the chain never forgets its start."
      hint <- "See markov_classify(P), and take the rows and columns of one class."
      stop_buffon("reducible", sprintf(problem, nrow(stationary)), hint, argument = "P")
    }
    # An aperiodic chain always mixes, so search up to 2^1023 steps. A periodic one may never mix.
    doublings <- if (classes$period[classes$recurrent][1] == 1) 1023 else 53
    found <- cpp_markov_mixing(P, starts, stationary, distance, doublings)
    steps <- steps %||% curve_steps(found$time)
    distances <- cpp_markov_distances(P, starts, stationary, c(0, steps))
    bound <- distances[1] * found$contraction^steps
    structure(class = "markov_mixing", list(
      second_eigenvalue = if (Im(found$eigenvalue) == 0) Re(found$eigenvalue) else found$eigenvalue,
      mixing_time = found$time, contraction = found$contraction,
      curve = data.frame(step = steps, distance = distances[-1], bound), distance = distance,
      format = MIXING_FORMAT
    ))
  })
}

curve_steps <- function(mixing_time) {
  last <- if (is.finite(mixing_time)) min(max(3 * mixing_time, 10), 2^52) else 20
  seq(0, last, by = ceiling(last / 50))
}

#' @export
print.markov_mixing <- function(x, ...) {
  check_format(x, MIXING_FORMAT)
  if (is.finite(x$mixing_time)) {
    time <- if (x$mixing_time < 1e9) count_of(x$mixing_time, "step")
    say(
      "The chain is within %s of its stationary distribution, in total variation, after %s.",
      format(x$distance), time %||% sprintf("%.4g steps", x$mixing_time)
    )
  } else {
    say("The chain never comes within %s of its stationary distribution.", format(x$distance))
  }
  say("Second eigenvalue: %s", format(x$second_eigenvalue, digits = 4))
  say(
    "Coupling bound: each step multiplies the distance by at most %s",
    format(x$contraction, digits = 4)
  )
  print_checks(mc_check(x))
  invisible(x)
}

#' @export
plot.markov_mixing <- function(x, ...) {
  curve <- check_format(x, MIXING_FORMAT)$curve
  colours <- c(plot_colours(2), PLOT_GREY)
  plot_with_defaults(list(
    x = curve$step, y = curve$distance, type = "o", pch = 16, cex = 0.7, col = colours[1],
    ylim = if (!grepl("y", list(...)$log %||% "")) c(0, 1.2 * max(curve$bound)),
    xlab = "step", ylab = "total variation distance"
  ), ...)
  graphics::lines(curve$step, curve$bound, col = colours[2], lty = 2, lwd = 2)
  graphics::abline(h = x$distance, col = colours[3], lty = 3)
  graphics::legend(
    "topright", c("exact", "coupling bound", "mixed"),
    col = colours, lty = 1:3, lwd = c(1, 2, 1), pch = c(16, NA, NA), bg = "white"
  )
  invisible(x)
}
