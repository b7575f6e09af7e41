MARKOV_FIT_FORMAT <- 1L

#' Estimate a transition matrix from observed states
#'
#' Counts the steps from each state to each other one, and divides each row by its sum. That is the
#' maximum likelihood estimate.
#'
#' A data frame may have any of these layouts. The names of its columns usually tell which, and a
#' note says how it was read. Otherwise each column is taken as a sequence, with a warning.
#'
#' | `layout` | a row is | columns |
#' |---|---|---|
#' | `"pairs"` | a step | `from`, `to` and perhaps `count` |
#' | `"long"` | an observation, in any order | `state`, with `id`, `time` or both |
#' | `"wide"` | a subject | perhaps `id`, and one for each time, such as `t1`, `t2`, ... |
#' | `"columns"` | a time | perhaps `time`, and one for each subject |
#'
#' Columns with other names, such as `patient` or `year`, are known by their meaning or taken in the
#' order `from`, `to`, `count` or `id`, `time`, `state`. In long form, if most times are evenly
#' spaced, a step across a longer gap is left out.
#'
#' Among several sequences, a state that is seen only at their ends is taken to be absorbing, unless
#' there is a `prior`. A warning says if the only evidence is that one sequence stopped there.
#'
#' @param x A vector or factor of states in the order observed, a list of such sequences, a data
#'   frame, or a table of the counts of steps. A step to or from `NA` is left out.
#' @param states A vector of all the states, in the order wanted. `NULL` takes the levels of a
#'   factor, or else the sorted values.
#' @param prior A number, 0 or more, that is added to every count. The estimate is then the mean of
#'   a Dirichlet posterior, and `se` its standard deviation.
#' @param ... Not used.
#' @param layout A string from the table, for a data frame or a matrix. `NULL` goes by the names.
#' @return A list of class `markov_fit`, with a print method, that can stand for `P` in the other
#'   `markov_` functions:
#'   * `estimate`: the transition matrix. With no prior, any other state from which no step was
#'     seen has a row of `NA`, and a warning says so;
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
#'
#' # Students who pass or leave.
#' steps <- data.frame(from = "study", to = c("study", "pass", "leave"), count = c(50, 40, 10))
#' markov_absorption(markov_fit(steps))
#' @export
markov_fit <- function(x, states = NULL, prior = 0, ..., layout = NULL) {
  check_no_dots(...)
  prior <- check_number(prior, min = 0, max = 1e15)
  if (!is.null(layout)) check_choice(layout, LAYOUTS)
  with_checks({
    observed <- read_states(x, layout)
    counts <- count_steps(observed, states)
    totals <- rowSums(counts + prior)
    totals[totals == 0] <- NA
    estimate <- (counts + prior) / totals
    se <- sqrt(estimate * (1 - estimate) / (totals + (prior > 0)))
    if (anyNA(totals)) {
      absorbing <- absorbing_states(observed, counts)
      estimate[absorbing, ] <- se[absorbing, ] <- 0
      estimate[cbind(absorbing, absorbing)] <- 1
      check_unseen_states(estimate)
    }
    structure(class = "markov_fit", list(
      estimate = estimate, se = se, counts = counts,
      log_likelihood = sum((counts * log(estimate))[counts > 0]), format = MARKOV_FIT_FORMAT
    ))
  })
}

# The positions of the states that are entered, and seen only at the ends of several sequences.
absorbing_states <- function(observed, counts) {
  seen <- !is.na(observed$state)
  if (isTRUE(observed$is_pairs) && !is.null(observed$count)) seen <- seen & observed$count > 0
  positions <- match(observed$state[seen], rownames(counts))
  is_last <- !duplicated(observed$subject[seen], fromLast = TRUE)
  found <- which(rowSums(counts) == 0 & colSums(counts) > 0)
  found <- if (sum(is_last) > 1) setdiff(found, positions[!is_last])
  once <- found[colSums(counts)[found] == 1]
  # Sequences that stop in a state which others leave show that stopping need not be absorption.
  # Many pairs may come from one long sequence, which had to stop somewhere.
  leaves <- rowSums(counts) > diag(counts)
  may_stop <- if (isTRUE(observed$is_pairs)) sum(counts) >= 20 else any(leaves[positions[is_last]])
  if (length(once) > 0 && may_stop) {
    warn_buffon(
      "absorbing_state",
      sprintf(
        "%s was seen once, at the end of a sequence, and was taken to be absorbing.",
        list_names(quote_states(counts)[once])
      ),
      "If the chain can leave it, observe more, or give a `prior` above 0."
    )
  } else if (length(found) > 0) {
    note_buffon("absorbing_state", sprintf(
      "Taken to be absorbing, as no sequence goes on from there: %s.",
      list_names(quote_states(counts)[found])
    ))
  }
  as.integer(found)
}

check_unseen_states <- function(estimate) {
  if (anyNA(estimate)) {
    unseen <- list_names(quote_states(estimate)[is.na(estimate[, 1])])
    problem <- sprintf("`x` has no step from %s, so the estimate is NA there.", unseen)
    warn_buffon("unseen_state", problem, "Observe more, or give a `prior` above 0.")
  }
}

#' @export
mc_check.markov_fit <- function(x) { # nolint: object_name_linter.
  recorded_checks(x) %||% collect_checks(check_unseen_states(check_markov_fit(x)$estimate))
}

check_markov_fit <- function(x, name = "x") {
  states <- NROW(check_format(x, MARKOV_FIT_FORMAT, name)$estimate)
  is_square <- numeric_of(states, states)
  check_fields(x, name, estimate = is_square, se = is_square, counts = is_square)
}

count_steps <- function(observed, states) {
  states <- check_state_set(states %||% observed_states(observed$columns, observed$state))
  positions <- match(observed$state, states)
  unknown <- observed$state[is.na(positions) & !is.na(observed$state)]
  if (length(unknown) > 0) stop_argument("x", "made of the given `states`", unknown[1])
  size <- length(states)
  last <- length(positions)
  cells <- positions[-last] + size * (positions[-1] - 1L)
  cells[observed$subject[-last] != observed$subject[-1]] <- NA
  counts <- tabulate(cells, size^2)
  if (!is.null(observed$count)) {
    known <- which(!is.na(cells))
    counts[counts > 0] <- rowsum(observed$count[known], cells[known])
  }
  if (all(counts == 0)) {
    stop_buffon("bad_argument", "`x` must have at least two states in a row.", argument = "x")
  }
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
  print_checks(mc_check(x))
  invisible(x)
}
