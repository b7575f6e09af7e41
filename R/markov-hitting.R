#' Where a finite Markov chain ends up, and how soon
#'
#' `markov_absorption()` gives the probability of ending in each closed class. `markov_hitting()`
#' gives the probability of reaching a set of states and the mean number of steps that it takes; by
#' default, that is the time to absorption. Both solve without subtraction, as
#' [markov_stationary()] does, so they stay accurate for very rare events.
#'
#' @inheritParams markov-matrix
#' @param target A vector of states, by name or position. `NULL` means all the recurrent states.
#' @return `markov_absorption()`: a matrix with a row for each transient state, and a column for
#'   each closed class that is named by its states.
#'
#'   `markov_hitting()`: a data frame with a row for each starting state, and the columns `state`,
#'   `probability` and `time`. The time is 0 in the target, and `Inf` if the target may be missed.
#' @family finite Markov chains
#' @examples
#' # A gambler stakes 1 at a time, wins 4 times in 10, and stops with 0 or 3.
#' ruin <- rbind(c(1, 0, 0, 0), c(0.6, 0, 0.4, 0), c(0, 0.6, 0, 0.4), c(0, 0, 0, 1))
#' rownames(ruin) <- 0:3
#' markov_absorption(ruin)
#' markov_hitting(ruin)
#' markov_hitting(ruin, target = 3)
#' @export
markov_absorption <- function(P) {
  with_checks({
    P <- check_transitions(P)
    classes <- classify_states(P)
    labels <- list(state = state_names(P)[!classes$recurrent], class = closed_class_names(classes))
    structure(cpp_markov_absorption(P), dimnames = labels)
  })
}

#' @rdname markov_absorption
#' @export
markov_hitting <- function(P, target = NULL) {
  with_checks({
    P <- check_transitions(P)
    positions <- seq_len(nrow(P))
    is_target <- if (is.null(target)) {
      classify_states(P)$recurrent
    } else {
      positions %in% check_states(target, P, "target")
    }
    found <- cpp_markov_hitting(P, is_target)
    data.frame(state = label_states(positions, P), found[c("probability", "time")])
  })
}
