#' Is a finite Markov chain reversible?
#'
#' Tests detailed balance: that the flow \eqn{\pi_i P_{ij}} equals the flow \eqn{\pi_j P_{ji}} for
#' all states, where \eqn{\pi} is the stationary distribution. With several closed classes it must
#' hold in each. Transient states carry no flow, and do not count.
#'
#' @inheritParams markov-matrix
#' @param tol A positive number: by how much two flows may differ, relative to their own size.
#' @return `TRUE` or `FALSE`.
#' @family finite Markov chains
#' @examples
#' markov_reversible(rbind(c(0.6, 0.4), c(0.8, 0.2)))
#'
#' # A walk round a triangle that prefers one direction.
#' markov_reversible(rbind(c(0, 0.7, 0.3), c(0.3, 0, 0.7), c(0.7, 0.3, 0)))
#' @export
markov_reversible <- function(P, tol = 1e-8) {
  with_checks(cpp_markov_reversible(check_transitions(P), check_positive(tol)))
}

#' The Metropolis-Hastings matrix of a finite target
#'
#' The chain that proposes a step from `i` to `j` with probability \eqn{Q_{ij}}, accepts it with
#' probability \eqn{\min(1, \pi_j Q_{ji} / (\pi_i Q_{ij}))}, and otherwise stays. It is reversible,
#' and the target \eqn{\pi} is stationary. From a state of weight 0 every proposal is accepted.
#'
#' @param target A numeric vector of weights, one for each state. They need not sum to 1.
#' @param proposal A transition matrix \eqn{Q}, in any form that [markov_stationary()] takes. `NULL`
#'   proposes every state with equal probability.
#' @param log `TRUE` if `target` holds the logarithms of the weights, `FALSE` if not.
#' @return A transition matrix. Its states have the names of `proposal`, or else of `target`.
#' @family finite Markov chains
#' @examples
#' P <- markov_metropolis(c(a = 1, b = 2, c = 7))
#' P
#' markov_stationary(P)
#' markov_stationary(markov_metropolis(c(-1400, -1401), log = TRUE))
#' @export
markov_metropolis <- function(target, proposal = NULL, log = FALSE) {
  with_checks({
    log <- check_flag(log)
    target <- check_numbers(target, finite = FALSE)
    states <- check_count(length(target), max = MAX_MADE_STATES, name = "length(target)")
    proposal <- check_transitions(proposal %||% matrix(1 / states, states, states), "proposal")
    target <- check_by_state(target, proposal, "target", finite = FALSE)
    if (any(target == Inf)) stop_argument("target", "finite weights", Inf)
    if (!log && any(target < 0)) {
      hint <- "For logarithms of weights, give `log = TRUE`."
      stop_argument("target", "weights of 0 or more", min(target), hint)
    }
    log_weights <- if (log) target else base::log(target)
    if (all(log_weights == -Inf)) {
      stop_buffon("bad_argument", "`target` gives every state the weight 0.", argument = "target")
    }
    P <- cpp_markov_metropolis(log_weights, proposal)
    rownames(P) <- rownames(proposal) %||% names(target)
    P <- align_states(P, "target")
    if (sum(!duplicated(classify_states(P)$class[log_weights > -Inf])) > 1) {
      warn_buffon(
        "reducible", "The chain cannot move between all the states that `target` gives weight to.",
        paste(
          "A step is accepted only if `proposal` can also take it back, and if the ratio of the",
          "weights does not underflow. See markov_classify()."
        )
      )
    }
    P
  })
}
