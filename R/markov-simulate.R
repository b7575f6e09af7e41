#' Simulate a finite Markov chain
#'
#' @inheritParams markov-matrix
#' @param n A whole number: the length of the path, its start included.
#' @return A vector of `n` states: names if the states have names, and positions if not. The first
#'   is `init`, or a draw from it.
#' @family finite Markov chains
#' @examples
#' weather <- rbind(sun = c(0.8, 0.2, 0), cloud = c(0.3, 0.4, 0.3), rain = c(0.2, 0.3, 0.5))
#' markov_simulate(weather, 7, "rain")
#' table(markov_simulate(weather, 1e5, "sun")) / 1e5
#' markov_stationary(weather)
#' @export
markov_simulate <- function(P, n, init) {
  with_checks({
    P <- check_transitions(P)
    n <- check_count(n, max = MAX_MARKOV_VALUES)
    start <- check_start(init, P)
    cpp_markov_simulate(P, start, n, rownames(P), stream_key())
  })
}
