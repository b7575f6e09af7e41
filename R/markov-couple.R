COUPLING_FORMAT <- 1L

#' Run two coupled copies of a finite Markov chain
#'
#' Each copy on its own follows `P`, and once they meet they move together. So the probability that
#' they are still apart bounds the total variation distance between their distributions. Start one
#' from [markov_stationary()] to bound the other's distance from stationarity.
#'
#' Until they meet, `"maximal"` makes meeting at each step as likely as it can be, which attains
#' the contraction of [markov_mixing()] or better. `"independent"` lets them move separately.
#' `"common"` inverts both rows at the same uniform number, which suits states that have an order.
#'
#' @inheritParams markov_simulate
#' @param init The two starts: a vector of two states, or a list of two of which each is a state or
#'   a vector of probabilities.
#' @param method A string: `"maximal"`, `"independent"` or `"common"`.
#' @param replicates A whole number: how many pairs to run.
#' @return A list of class `markov_coupling`, with print and plot methods:
#'   * `paths`: an `n` x 2 matrix, the states of the first pair;
#'   * `meeting_time`: the steps that each pair took to meet, or `NA` if `n - 1` were too few;
#'   * `curve`: a data frame with the columns `step` (0 to `n - 1`), `apart` (the fraction of the
#'     pairs that have not met) and its standard error `se`, which is 0 where `apart` is 0 or 1;
#'   * `states`: all the states, in order;
#'   * `method`: as given.
#' @family finite Markov chains
#' @examples
#' weather <- rbind(sun = c(0.8, 0.2, 0), cloud = c(0.3, 0.4, 0.3), rain = c(0.2, 0.3, 0.5))
#' coupled <- markov_couple(weather, 15, c("sun", "rain"))
#' coupled
#' plot(coupled)
#' @export
markov_couple <- function(P, n, init, method = "maximal", replicates = 1000) {
  with_checks({
    P <- check_transitions(P)
    n <- check_count(n, max = MAX_MARKOV_VALUES / 5)
    if (length(init) != 2) stop_argument("init", "two states, or a list of two starts", init)
    starts <- rbind(check_start(init[[1]], P, "init[[1]]"), check_start(init[[2]], P, "init[[2]]"))
    method <- check_choice(method, c("maximal", "independent", "common"))
    replicates <- check_count(replicates, max = MAX_MARKOV_VALUES)
    found <- cpp_markov_couple(P, starts, n, replicates, method, stream_key())
    apart <- 1 - cumsum(tabulate(found$meetings + 1L, n)) / replicates
    structure(class = "markov_coupling", list(
      paths = matrix(label_states(found$paths, P), n), meeting_time = found$meetings,
      curve = data.frame(step = seq_len(n) - 1, apart, se = sqrt(apart * (1 - apart) / replicates)),
      states = label_states(seq_len(nrow(P)), P), method = method, format = COUPLING_FORMAT
    ))
  })
}

#' @export
print.markov_coupling <- function(x, ...) {
  times <- check_format(x, COUPLING_FORMAT)$meeting_time
  say("%s of chains under the %s coupling.", count_of(length(times), "pair"), x$method)
  if (anyNA(times)) {
    say(
      "%s had not met after %s, so the mean meeting time is unknown.",
      format_count(sum(is.na(times))), count_of(nrow(x$paths) - 1, "step")
    )
  } else {
    say(
      "Steps until they met: mean %.4g (standard error %.2g), at most %s.",
      mean(times), error_of_mean(times), format_count(max(times))
    )
  }
  print_checks(mc_check(x))
  invisible(x)
}

#' @export
plot.markov_coupling <- function(x, ...) {
  curve <- check_format(x, COUPLING_FORMAT)$curve
  positions <- matrix(match(x$paths, x$states), ncol = 2)
  with_panels(c(2, 1), {
    plot_with_defaults(list(
      x = range(curve$step), y = c(0.8, length(x$states) + 0.2), type = "n", yaxt = "n",
      xlab = "step", ylab = "state", main = "The first pair"
    ), ...)
    graphics::axis(2, seq_along(x$states), x$states)
    graphics::matlines(curve$step, positions, "o", 1:2, 2, c(16, 1), plot_colours(2))
    plot_with_defaults(list(
      x = curve$step, y = curve$apart, type = "n", ylim = c(0, 1), xlab = "step",
      ylab = "fraction still apart", main = "All pairs, with two standard errors"
    ), ...)
    band <- c(curve$apart - 2 * curve$se, rev(curve$apart + 2 * curve$se))
    graphics::polygon(c(curve$step, rev(curve$step)), band, col = plot_colours(1, 0.3), border = NA)
    graphics::lines(curve$step, curve$apart, col = plot_colours(1))
  })
  invisible(x)
}
