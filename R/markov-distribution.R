#' The distribution of a finite Markov chain after some steps
#'
#' Computes `init` times a power of `P`. Large powers come from repeated squaring, so a billion
#' steps take no longer than a few dozen matrix products.
#'
#' @inheritParams markov-matrix
#' @param steps A vector of whole numbers. Step 0 is the start.
#' @return A matrix with a row for each element of `steps` and a column for each state.
#' @family finite Markov chains
#' @examples
#' frog <- rbind(east = c(0.6, 0.4), west = c(0.8, 0.2))
#' markov_distribution(frog, c(0.5, 0.5), 0:6)
#' @export
markov_distribution <- function(P, init, steps) {
  with_checks({
    P <- check_transitions(P)
    start <- check_start(init, P)
    steps <- check_steps(steps, P)
    ascending <- sort(unique(steps))
    result <- cpp_markov_distributions(P, start, ascending)[match(steps, ascending), , drop = FALSE]
    dimnames(result) <- list(step = sprintf("%.0f", steps), state = state_names(P))
    result
  })
}

#' Stationary distributions of a finite Markov chain
#'
#' Each closed class has one stationary distribution, and every other is a mixture of these. The
#' classes come from which steps are possible, and the distributions from the state reduction of
#' Grassmann, Taksar and Heyman (1985), which never subtracts. So no probability is negative, and
#' one of 1e-200 is as accurate as one of 0.5.
#'
#' @inheritParams markov-matrix
#' @return A matrix with a column for each state, and a row for each closed class that is named by
#'   its states.
#' @references
#' Grassmann, Taksar and Heyman (1985). Regenerative analysis and steady state distributions for
#' Markov chains. *Operations Research* 33, 1107-1116.
#' @family finite Markov chains
#' @examples
#' markov_stationary(rbind(east = c(0.6, 0.4), west = c(0.8, 0.2)))
#'
#' # The two states hardly communicate, but they do.
#' markov_stationary(rbind(c(1, 1e-30), c(3e-30, 1)))
#' @export
markov_stationary <- function(P) {
  with_checks({
    P <- check_transitions(P)
    result <- cpp_markov_stationary(P)
    dimnames(result) <- list(class = closed_class_names(classify_states(P)), state = state_names(P))
    result
  })
}
