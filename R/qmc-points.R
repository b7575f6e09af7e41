#' Halton's and Sobol's points
#'
#' Points that fill the unit cube more evenly than random ones. Owen's nested scrambling makes each
#' of them uniform and keeps them evenly spread, so that independent copies give a valid error:
#' that is what `method = "sobol"` does in [mc_integrate()].
#'
#' Unscrambled points start at the origin, and use no random numbers. Scrambled ones lie strictly
#' inside the cube. After the same [set.seed()], a longer or wider matrix begins with a smaller one.
#' Sobol's points are most even when `n` is a power of 2, and none should be dropped. They use the
#' direction numbers of Joe and Kuo, in the order of the Gray code.
#'
#' @param n A whole number: how many points.
#' @param d A whole number: the dimension, at most 10,000 for Halton's and 3,667 for Sobol's.
#' @param scramble `TRUE` or `FALSE`: whether to scramble the digits at random.
#' @inheritParams shared-options
#' @return A matrix with `n` rows and `d` columns.
#' @references Owen (1995), Randomly permuted (t, m, s)-nets and (t, s)-sequences, in *Monte Carlo
#'   and Quasi-Monte Carlo Methods in Scientific Computing*. Joe and Kuo (2008), Constructing Sobol
#'   sequences with better two-dimensional projections, *SIAM Journal on Scientific Computing* 30.
#' @seealso [qmc_discrepancy()]
#' @export
#' @examples
#' qmc_halton(4, 2, scramble = FALSE)
#' plot(qmc_sobol(256, 2), xlab = "first coordinate", ylab = "second coordinate", asp = 1)
qmc_halton <- function(n, d = 1, scramble = TRUE, threads = NULL) {
  sequence_points("halton", n, d, scramble, threads)
}

#' @rdname qmc_halton
#' @export
qmc_sobol <- function(n, d = 1, scramble = TRUE, threads = NULL) {
  sequence_points("sobol", n, d, scramble, threads)
}

sequence_points <- function(method, n, d, scramble, threads) {
  d <- check_count(d, max = MAX_DIMENSIONS[[method]])
  n <- check_sample_size(n, d, min = 0)
  threads <- worker_threads(list(), check_threads(threads))
  key <- if (check_flag(scramble)) stream_key() else integer()
  cpp_qmc_points(method, n, d, key, threads)
}
