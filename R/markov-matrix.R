#' Transition matrices and their states
#'
#' @param P A square matrix whose entry `[i, j]` is the probability of a step from state `i` to
#'   state `j`, so that each row sums to 1. A data frame (whose first column may hold the states), a
#'   table, a sparse matrix, a `markovchain` object or a result of [markov_fit()] will do as well.
#'   Row or column names name the states; without them the states are 1, 2, and so on.
#'   Rounded probabilities, such as 0.333, and a `table()` of counts are rescaled, with a message.
#' @param init The start: a state, by name or position, or a vector of probabilities with one for
#'   each state or for those that it names. Where all the names are numbers, a number is read as a
#'   name.
#' @name markov-matrix
#' @keywords internal
NULL

# How far from 1 a sum of probabilities may be and still count as 1.
SUM_TOLERANCE <- 1e-8

# Returns a plain matrix of doubles, whose dimnames are the states, or NULL if they have no names.
check_transitions <- function(P, name = "P") {
  given <- P
  P <- transitions_as_matrix(P, name)
  if (!is.numeric(P) || !is.matrix(P) || nrow(P) != ncol(P) || nrow(P) == 0) {
    stop_argument(name, "a square matrix of probabilities", if (is.matrix(P)) unclass(P) else given)
  }
  P <- align_states(P, name)
  if (anyNA(P) || min(P) < 0 || max(P) == Inf) {
    at <- which(!is.finite(P) | P < 0, arr.ind = TRUE)[1, ]
    entry <- sprintf("%s[%s]", name, toString(quote_states(P)[at]))
    stop_argument(entry, "a probability", P[at[1], at[2]])
  }
  sums <- rowSums(P)
  if (any(abs(sums - 1) > SUM_TOLERANCE)) check_rescaling(P, is.table(given), name)
  P / sums
}

check_rescaling <- function(P, is_table, name) {
  is_counts <- is_table && all(P == round(P)) && all(rowSums(P) > 0)
  is_transposed <- all(abs(colSums(P) - 1) <= SUM_TOLERANCE)
  if (!is_counts && (is_transposed || !is_rounding(P))) stop_row_sums(P, name)
  inform_rescaled(name, if (is_counts) "counts" else "rounded probabilities")
}

# Whether rounding to the decimals that the entries have can explain why rows do not sum to 1.
is_rounding <- function(P) {
  decimals <- Find(\(digits) all(abs(P - round(P, digits)) < 1e-12), 2:8) %||% 15
  all(abs(rowSums(P) - 1) < pmin(0.499 * 10^-decimals * rowSums(P > 0), 0.025) + SUM_TOLERANCE)
}

inform_rescaled <- function(name, what) {
  inform_buffon("rescaled", sprintf("`%s` holds %s, which were rescaled to sum to 1.", name, what))
}

transitions_as_matrix <- function(P, name) {
  if (inherits(P, "markov_fit")) {
    checks <- mc_check(check_markov_fit(P, name))
    pass_on_checks(checks[checks$severity == "warning", ])
    P$estimate
  } else if (isS4(P) && inherits(P, "markovchain")) {
    if (P@byrow) P@transitionMatrix else t(P@transitionMatrix)
  } else if (is.data.frame(P) && ncol(P) == nrow(P) + 1 && holds_labels(P)) {
    labelled <- numeric_columns(P[-1], name)
    rownames(labelled) <- state_labels(P[[1]])
    labelled
  } else if (is.data.frame(P) && ncol(P) == nrow(P)) {
    numeric_columns(P, name)
  } else if (inherits(P, "Matrix")) {
    as.matrix(P)
  } else {
    P
  }
}

# The first column of a data frame holds the states if it is not numeric, or if its values match the
# names of the other columns.
holds_labels <- function(frame) {
  !is.numeric(frame[[1]]) ||
    setequal(make.names(state_labels(frame[[1]])), make.names(names(frame)[-1]))
}

# Puts the columns in the order of the rows.
align_states <- function(P, name) {
  rows <- rownames(P)
  columns <- colnames(P)
  # Ignore the default column names of a data frame, unless X1, X2, ... match rows named 1, 2, ...
  is_default <- function(prefix) identical(columns, paste0(prefix, seq_len(ncol(P))))
  if (is_default("V") || is_default("X")) {
    if (!setequal(make.names(rows), columns)) columns <- NULL
  }
  states <- rows %||% columns
  if (anyNA(states) || anyDuplicated(states) || !all(nzchar(states))) {
    problem <- sprintf("The states of `%s` need distinct names that are not empty.", name)
    stop_buffon("bad_argument", problem, argument = name)
  }
  # Reading a file turns a column "-1" into "X.1".
  order <- match(states, columns)
  if (anyNA(order)) order <- match(make.names(states, unique = TRUE), columns)
  if (anyNA(order) && !all(is.na(order))) {
    problem <- "`%s` has a row for the state \"%s\" but no column."
    stop_buffon("bad_argument", sprintf(problem, name, states[is.na(order)][1]), argument = name)
  }
  if (length(order) > 0 && !anyNA(order)) P <- P[, order, drop = FALSE]
  matrix(as.double(P), nrow(P), dimnames = if (!is.null(states)) list(states, states))
}

stop_row_sums <- function(P, name) {
  sums <- rowSums(P)
  wrong <- which(abs(sums - 1) > SUM_TOLERANCE)
  problem <- sprintf(
    "Each row of `%s` must sum to 1, but row %s sums to %s%s.", name, quote_states(P)[wrong[1]],
    format(sums[[wrong[1]]], digits = 10),
    if (length(wrong) > 1) sprintf(" (%d rows are off)", length(wrong)) else ""
  )
  is_rounded <- function(sums) all(abs(sums - 1) < 0.025)
  hint <- if (all(abs(colSums(P) - 1) <= SUM_TOLERANCE)) {
    "Its columns do sum to 1, so it may be transposed: try t(%1$s)."
  } else if (is_rounded(sums)) {
    "This looks like rounding only: try %1$s / rowSums(%1$s)."
  } else if (is_rounded(colSums(P))) {
    "Its columns sum to 1 but for rounding, so it may be transposed: try t(%1$s) / colSums(%1$s)."
  } else if (all(P == round(P)) && all(sums > 0)) {
    "If it holds counts, try %1$s / rowSums(%1$s)."
  }
  stop_buffon("bad_argument", problem, sprintf(hint %||% character(), name), argument = name)
}

# Numbers are written in one way, whatever `scipen` and `OutDec` are.
state_labels <- function(x) {
  saved <- options(scipen = 0, OutDec = ".")
  on.exit(options(saved))
  paste(x)
}

state_names <- function(P) rownames(P) %||% as.character(seq_len(nrow(P)))

quote_states <- function(P) {
  if (is.null(rownames(P))) state_names(P) else encodeString(rownames(P), quote = "\"")
}

# Turns positions into the names of the states, if they have names.
label_states <- function(positions, P) {
  if (is.null(rownames(P))) positions else rownames(P)[positions]
}

# The positions of states that are given by name or by position.
check_states <- function(x, P, name) {
  if (!(is.character(x) || is.factor(x) || is.numeric(x)) || length(x) == 0) {
    stop_argument(name, "a state of `P`", x)
  }
  numbers <- suppressWarnings(as.double(state_names(P)))
  if (anyNA(numbers)) numbers <- seq_len(nrow(P))
  positions <- if (is.numeric(x)) match(x, numbers) else match(as.character(x), state_names(P))
  if (anyNA(positions)) {
    hint <- sprintf("The states are %s.", list_names(quote_states(P), 10))
    stop_argument(name, "a state of `P`", as.vector(x)[is.na(positions)][1], hint)
  }
  positions
}

# `init` is a state or a distribution. Returns the distribution, as a matrix of one row.
check_start <- function(init, P, name = "init") {
  # A named position, as which() gives it, is a state. c(rain = 1) is a distribution.
  names_states <- is.numeric(init) && are_labels(names(init)) && all(names(init) %in% rownames(P))
  if (names_states && length(init) < nrow(P) && (length(init) > 1 || isTRUE(init == 1))) {
    init <- replace(numeric(nrow(P)), match(names(init), rownames(P)), init)
  }
  if (length(init) == 1) {
    return(rbind(as.double(seq_len(nrow(P)) == check_states(init, P, name))))
  }
  start <- check_by_state(init, P, name)
  if (any(start < 0) || !is_rounding(rbind(start))) {
    problem <- sprintf(
      "`%s` must be one state, or probabilities that sum to 1, not %s.", name, format_point(start)
    )
    stop_buffon("bad_argument", problem, argument = name)
  }
  if (abs(sum(start) - 1) > SUM_TOLERANCE) inform_rescaled(name, "rounded probabilities")
  rbind(unname(start) / sum(start))
}

# Returns a number for each state. They are matched by name if `x` and `P` both have names.
check_by_state <- function(x, P, name, finite = TRUE) {
  x <- check_numbers(x, nrow(P), finite, name)
  if (is.null(names(x)) || is.null(rownames(P))) {
    return(x)
  }
  absent <- setdiff(rownames(P), names(x))
  if (length(absent) > 0) {
    problem <- sprintf("`%s` has names, but none for the state \"%s\".", name, absent[1])
    stop_buffon("bad_argument", problem, argument = name)
  }
  x[rownames(P)]
}

check_steps <- function(steps, P) {
  check_count(length(steps), 0, MAX_MARKOV_VALUES %/% nrow(P), "length(steps)")
  steps <- unname(check_numbers(steps))
  wrong <- steps < 0 | steps > 2^53 | steps != trunc(steps)
  if (any(wrong)) stop_argument("steps", "whole numbers from 0 to 2^53", steps[wrong][1])
  steps
}
