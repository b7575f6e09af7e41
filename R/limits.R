# Every limit on the size of a request. The help page below takes its figures from here.

MAX_NUMBERS <- .Machine$integer.max
MAX_POINTS <- 2^53
MAX_KEPT <- 1e9
MAX_HELD <- 1e8
MAX_COORDINATES <- 1e6
MAX_DIMENSIONS <- c(halton = 1e4, sobol = 3667, vegas = 3667)
MAX_COLUMNS <- 1024
MAX_CHAINS <- 1e6
MAX_REPLICATES <- 1e7
MAX_STEPS <- 1e9
MAX_TIMES <- 1e7
MAX_SITES <- 2^25
MAX_MARKOV_VALUES <- 5e8
MAX_MADE_STATES <- 5000
# Of a translated function: its calls, their nesting, and the iterations of an unrolled loop.
MAX_CALLS <- 5000L
MAX_DEPTH <- 120L
MAX_UNROLLED <- 1000
# Sides of the square matrices that some methods build.
MAX_SIDES <- c(identity = 1e4, metric = 2000, mixing = 2000, diagnostic = 1000)

#' Limits on the size of a request
#'
#' A request past a limit is refused at once, before any large allocation, by an error of class
#' `buffon_error` that names the argument. A request within the limits for which the machine has too
#' little memory is an ordinary R error, after which the session goes on.
#'
#' @eval limits_section()
#' @section Growth:
#' Time grows in proportion to the rows of the data, to the draws and to the dimension, and so does
#' memory at most. An integral needs no more memory for more points. The exceptions are these:
#' * A covariance or a transition matrix costs memory with the square of its side. Factorising it,
#'   [markov_stationary()] and related functions take time with the cube.
#' * A function that returns many numbers has a correlation for each pair.
#' * [kernel_slice()] and [kernel_componentwise()] evaluate the whole target for each coordinate,
#'   and so do [mc_delta()] and the search for the bound of [draw_rejection()].
#' * So does a kernel that adapts, once, if the target runs in R and has no `gradient`. A given
#'   `scale` or `step_size` avoids that.
#' * The trajectories of [kernel_nuts()] lengthen with about the fourth root of the dimension.
#' * [qmc_discrepancy()] compares every pair of points.
#' @name limits
#' @examples
#' try(mc_draw(mc_dist("norm"), 1e10))
NULL

limits_section <- function() {
  limits <- c(
    "numbers in one result, which is 17 GB" = MAX_NUMBERS,
    "points of an integral or an expectation" = MAX_POINTS,
    "numbers that `keep = TRUE` keeps, or in the pool of [draw_sir()]" = MAX_KEPT,
    "draws of [sim_credit_loss()], [rng_test()] or a pilot of [mc_cross_entropy()]" = MAX_HELD,
    "coordinates of a point" = MAX_COORDINATES,
    "dimensions of Halton's points" = MAX_DIMENSIONS[["halton"]],
    "dimensions of Sobol's points, and of VEGAS" = MAX_DIMENSIONS[["sobol"]],
    "dimensions of a normal or t distribution with no matrix" = MAX_SIDES[["identity"]],
    "dimensions of a dense metric" = MAX_SIDES[["metric"]],
    "variables of a multivariate R-hat or effective sample size" = MAX_SIDES[["diagnostic"]],
    "numbers that an integrand and its controls return" = MAX_COLUMNS,
    "chains" = MAX_CHAINS,
    "replicates of a study, over all its scenarios" = MAX_REPLICATES,
    "steps of a process in discrete time, or sweeps of [sim_ising()]" = MAX_STEPS,
    "steps of a process in continuous time" = MAX_TIMES,
    "sites of [sim_ising()]" = MAX_SITES,
    "values in a path or a table of a finite chain" = MAX_MARKOV_VALUES,
    "states of [markov_fit()] and [markov_metropolis()]" = MAX_MADE_STATES,
    "states of [markov_mixing()]" = MAX_SIDES[["mixing"]]
  )
  c(
    "@section Limits:", "| what | at most |", "|---|--:|",
    sprintf("| %s | %s |", names(limits), format_count(limits)),
    "@section The size of a function:",
    sprintf(
      "A function translates if it makes at most %s calls that depend on its argument, nested",
      format_count(MAX_CALLS)
    ),
    sprintf(
      "at most %d deep. A loop counts once, unless it must be unrolled, for at most %s iterations.",
      MAX_DEPTH, format_count(MAX_UNROLLED)
    ),
    "The size of the data does not count. A larger function runs in R, after a message that says",
    "why. See [translation]."
  )
}

# `what` is the subject of the message. It should name the arguments that set the size.
check_result_size <- function(numbers, what, hint = NULL) {
  if (numbers > MAX_NUMBERS) {
    stop_too_large(sprintf("%s would take %.3g GB.", what, 8e-9 * numbers), hint)
  }
}

check_coordinates <- function(count, name) {
  if (count > MAX_COORDINATES) {
    stop_too_large(sprintf(
      "`%s` has %s coordinates, but at most %s are allowed.", name, format_count(count),
      format_count(MAX_COORDINATES)
    ), argument = name)
  }
}

stop_too_large <- function(problem, hint = NULL, ...) {
  stop_buffon("too_large", problem, c(hint, "See `?limits`."), ...)
}
