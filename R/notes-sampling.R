#' Estimate pi with Buffon's needle
#'
#' Throws a needle on a floor ruled with parallel lines, and estimates pi from how often it crosses
#' one. From section 1.2 of the notes.
#'
#' @section The notes' functions:
#' [buf()], [rejsim()], [bvnsim()], [impsamp()], [SMC()], [bivngibbs()], [indsamp()] and [rwmh()]
#' have the names, arguments and results of the listings in the lecture notes *Monte Carlo Methods*
#' by Sköld and Podgórski. They draw from R's own generator in the listings' order, so after the
#' same [set.seed()] they give the same numbers, in every release.
#'
#' @param n A whole number: how many throws.
#' @param d A positive number: the distance between the lines.
#' @param l A positive number: the length of the needle, at most `d`.
#' @param plot `TRUE` or `FALSE`: whether to plot the running estimate, from the first hit on.
#' @return A number, the estimate `2 * l / (d * p)` from the fraction `p` of hits. With no hit it
#'   is `Inf`, with a warning.
#' @export
#' @examples
#' set.seed(1)
#' buf(5000, d = 1, l = 1)
buf <- function(n, d, l, plot = TRUE) {
  n <- check_count(n)
  d <- check_positive(d)
  l <- check_positive(l)
  check_flag(plot)
  if (l > d) {
    warn_buffon(
      "long_needle", "The needle is longer than the distance between the lines.",
      "The probability of a hit is then less than 2 l / (pi d), so the estimate is too high."
    )
  }
  running <- 2 * l / d / cpp_buf(n, d, l)
  throws <- which(is.finite(running))
  if (length(throws) == 0) {
    warn_buffon(
      "no_hit",
      sprintf(
        "None of the %s throws crossed a line, so the estimate is infinite.", format_count(n)
      ),
      "Raise `n`, or bring `l` closer to `d`."
    )
  } else if (plot) {
    graphics::plot(
      throws, running[throws],
      type = if (length(throws) > 1) "l" else "p", ylim = range(running[throws], pi),
      xlab = "Throws", ylab = expression("Estimate of" ~ pi)
    )
    graphics::abline(h = pi, lty = 2)
  }
  running[n]
}

#' Rejection sampling from a truncated gamma distribution
#'
#' Draws from the density proportional to `x^2 * exp(-x)` on (0, 1), with exponential proposals.
#' From section 2.3 of the notes.
#'
#' @inheritSection buf The notes' functions
#' @param n A whole number: how many draws.
#' @return A list with the draws, `sample`, and the number of proposals that they took, `count`.
#' @export
#' @examples
#' set.seed(1)
#' draws <- rejsim(1000)
#' 1000 / draws$count # about 0.1606
rejsim <- function(n) cpp_rejsim(check_count(n))

#' Draw from a bivariate normal distribution by conditioning
#'
#' Draws the first coordinate from its marginal distribution, and the second given the first. From
#' section 3.1 of the notes.
#'
#' @inheritSection buf The notes' functions
#' @param n A whole number: how many draws.
#' @param m A numeric vector: the two means.
#' @param s A numeric vector: the two standard deviations, both positive.
#' @param r A number from -1 to 1: the correlation.
#' @return A matrix with `n` rows and 2 columns.
#' @export
#' @examples
#' set.seed(1)
#' x <- bvnsim(1000, m = c(0, 0), s = c(1, 1), r = 0.5)
#' mean(x[, 1] < 1 & x[, 2] < 1) # about 0.745
bvnsim <- function(n, m, s, r) {
  n <- check_sample_size(n, 2)
  m <- check_numbers(m, size = 2)
  s <- check_numbers(s, size = 2)
  for (i in 1:2) check_positive(s[i], sprintf("s[%d]", i))
  cpp_bvnsim(n, m, s, check_number(r, -1, 1))
}

#' Importance sampling for a Cauchy tail
#'
#' Estimates the probability that a Cauchy variable exceeds 2, which is 0.147584, with proposals
#' `2 / u` for uniform `u`. From section 3.4 of the notes.
#'
#' @inheritSection buf The notes' functions
#' @param n A whole number: how many draws.
#' @return A list with the estimate, `tn`, and its value after each draw, `cum`.
#' @export
#' @examples
#' set.seed(1)
#' impsamp(1000)$tn
impsamp <- function(n) {
  terms <- cpp_impsamp(check_count(n))
  list(tn = mean(terms), cum = cumsum(terms) / seq_along(terms))
}
