#' A Markov chain on three states
#'
#' From 0 the chain moves to 1 or to -1, each with probability `p`. From either it returns to 0 with
#' probability `2 * p`. From section 4.1 of the notes.
#'
#' @inheritSection buf The notes' functions
#' @param n A whole number: how many states, the first included.
#' @param p A number from 0 to 0.5.
#' @param x0 A number: the first state, -1, 0 or 1.
#' @return A numeric vector of `n` states.
#' @export
#' @examples
#' set.seed(1)
#' table(SMC(1000, p = 1 / 4, x0 = 0)) / 1000 # about 1/4, 1/2, 1/4
SMC <- function(n, p, x0) {
  n <- check_count(n)
  p <- check_number(p, 0, 0.5)
  if (!is_number(x0) || !x0 %in% -1:1) stop_argument("x0", "-1, 0 or 1", x0)
  cpp_smc(n, p, x0)
}

#' Gibbs sampling from a bivariate normal distribution
#'
#' Draws each coordinate of a standard bivariate normal given the other, starting from (0, 0). From
#' section 4.6 of the notes.
#'
#' The printed listing updates the second coordinate from the first one's *previous* value, which
#' makes the two uncorrelated, and it skips the first step. The default here is the correct sampler.
#'
#' @inheritSection buf The notes' functions
#' @param rho A number from -1 to 1: the correlation.
#' @param n A whole number: how many steps.
#' @param as_printed `TRUE` or `FALSE`: whether to give the numbers of the listing, with its errors.
#' @return A matrix with `n` rows and 2 columns.
#' @export
#' @examples
#' set.seed(1)
#' cor(bivngibbs(0.9, 5000))[1, 2]
#' cor(bivngibbs(0.9, 5000, as_printed = TRUE))[1, 2]
bivngibbs <- function(rho, n, as_printed = FALSE) {
  cpp_bivngibbs(check_number(rho, -1, 1), check_sample_size(n, 2), check_flag(as_printed))
}

#' An independence sampler whose proposal has too light a tail
#'
#' Samples the density proportional to `(1 + x)^-3` for positive `x`, with Exp(1) proposals. The
#' chain sticks wherever it reaches the tail. From section 4.7 of the notes.
#'
#' @inheritSection buf The notes' functions
#' @param m A whole number: how many steps.
#' @param x0 A number, 0 or more: the start.
#' @return A list with the number of accepted moves, `acc`, and the `m + 1` states, `x`.
#' @export
#' @examples
#' set.seed(1)
#' indsamp(1000, x0 = 1)$acc
#' indsamp(1000, x0 = 15)$acc
indsamp <- function(m, x0) {
  cpp_indsamp(check_count(m, max = MAX_NUMBERS - 1), check_number(x0, min = 0))
}

#' Random-walk Metropolis for the standard normal distribution
#'
#' From section 4.8 of the notes. For a target of your own, see [mcmc_sample()].
#'
#' @inheritSection buf The notes' functions
#' @param N A whole number: how many steps.
#' @param x0 A number: the start.
#' @param s A positive number: the standard deviation of a step.
#' @return A list with the number of accepted moves, `acc`, and the `N + 1` states, `x`.
#' @export
#' @examples
#' set.seed(1)
#' sapply(c(0.3, 3, 30), function(s) rwmh(1000, x0 = 1, s = s)$acc)
rwmh <- function(N, x0, s) {
  cpp_rwmh(check_count(N, max = MAX_NUMBERS - 1), check_number(x0), check_positive(s))
}
