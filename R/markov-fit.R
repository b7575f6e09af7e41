MARKOV_FIT_FORMAT <- 1L

#' Estimate a transition matrix from observed states
#'
#' Counts the steps from each state to each other one, and divides each row by its sum. That is the
#' maximum likelihood estimate.
#'
#' @param x A vector or factor of states in the order observed, or a list of such sequences. A step
#'   to or from `NA` is left out.
#' @param states A vector of all the states, in the order wanted. `NULL` takes the levels of a
#'   factor, or else the sorted values.
#' @param prior A number, 0 or more, that is added to every count. The estimate is then the mean of
#'   a Dirichlet posterior, and `se` its standard deviation.
#' @return A list of class `markov_fit`, with a print method, that can stand for `P` in the other
#'   `markov_` functions:
#'   * `estimate`: the transition matrix. With no prior, a state from which no step was seen has a
#'     row of `NA`, and a warning says so;
#'   * `se`: the standard error of each entry. With no prior it is 0 for a step that was never seen,
#'     though that step may well be possible;
#'   * `counts`: the matrix of observed steps;
#'   * `log_likelihood`: of the observed steps under `estimate`;
#'   * `format`: the version of the format of this object.
#' @family finite Markov chains
#' @examples
#' days <- c("sun", "sun", "rain", "sun", "rain", "rain", "sun", "sun", "sun")
#' fit <- markov_fit(days)
#' fit
#' markov_stationary(fit)
#' @export
markov_fit <- function(x, states = NULL, prior = 0) {
  prior <- check_number(prior, min = 0, max = 1e15)
  counts <- count_steps(x, states)
  totals <- rowSums(counts + prior)
  if (any(totals == 0)) {
    unseen <- list_names(quote_states(counts)[totals == 0])
    problem <- sprintf("`x` has no step from %s, so the estimate is NA there.", unseen)
    warn_buffon("unseen_state", problem, "Observe more, or give a `prior` above 0.")
    totals[totals == 0] <- NA
  }
  estimate <- (counts + prior) / totals
  structure(class = "markov_fit", list(
    estimate = estimate, se = sqrt(estimate * (1 - estimate) / (totals + (prior > 0))),
    counts = counts, log_likelihood = sum((counts * log(estimate))[counts > 0]),
    format = MARKOV_FIT_FORMAT
  ))
}

check_markov_fit <- function(x, name = "x") {
  states <- NROW(check_format(x, MARKOV_FIT_FORMAT, name)$estimate)
  is_square <- numeric_of(states, states)
  check_fields(x, name, estimate = is_square, se = is_square, counts = is_square)
}

count_steps <- function(x, states) {
  sequences <- if (is.list(x)) x else list(x)
  is_sequence <- function(x) is.atomic(x) && length(x) > 0 && NCOL(x) == 1
  if (length(sequences) == 0 || !all(vapply(sequences, is_sequence, NA))) {
    stop_argument("x", "a vector of states, or a list of such vectors", x)
  }
  # An NA after each sequence prevents a step from its last state to the start of the next.
  observed <- unlist(lapply(sequences, function(x) c(as.vector(x), NA)), use.names = FALSE)
  states <- check_state_set(states %||% observed_states(sequences, observed))
  positions <- match(observed, states)
  unknown <- observed[is.na(positions) & !is.na(observed)]
  if (length(unknown) > 0) stop_argument("x", "made of the given `states`", unknown[1])
  size <- length(states)
  counts <- tabulate(positions[-length(positions)] + size * (positions[-1] - 1L), size^2)
  if (all(counts == 0)) stop_argument("x", "at least two states in a row", x)
  matrix(counts, size, dimnames = list(from = states, to = states))
}

observed_states <- function(sequences, observed) {
  if (all(is.na(observed))) stop_argument("x", "at least two states in a row", NA)
  if (all(vapply(sequences, is.factor, NA))) {
    return(unique(unlist(lapply(sequences, levels))))
  }
  # In R 4.2, anyDuplicated() can be wrong about a result of sort(), so order() is used.
  states <- unique(observed)
  states[order(states, na.last = NA, method = if (is.character(states)) "radix" else "shell")]
}

check_state_set <- function(states) {
  if (!is.atomic(states) || length(states) == 0 || anyNA(states) || anyDuplicated(states)) {
    stop_argument("states", "a vector of distinct states", states)
  }
  if (length(states) > MAX_MADE_STATES) {
    problem <- sprintf(
      "`x` has %s states, and the limit is %s.",
      format_count(length(states)), format_count(MAX_MADE_STATES)
    )
    hint <- "If its values are measurements, group them first, with cut()."
    stop_buffon("bad_argument", problem, hint, argument = "x")
  }
  as.vector(states)
}

#' @export
print.markov_fit <- function(x, digits = 3, ...) {
  check_markov_fit(x)
  digits <- check_count(digits, max = 22)
  say("Transition matrix estimated from %s:", count_of(sum(x$counts), "step"))
  print(x$estimate, digits = digits)
  say("Standard errors:")
  print(x$se, digits = 2)
  invisible(x)
}
