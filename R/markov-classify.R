CLASSES_FORMAT <- 1L

#' Classify the states of a finite Markov chain
#'
#' Finds the classes of states that can all reach one another. Only which steps are possible
#' matters, so a step of probability 1e-300 joins two classes as well as any other.
#'
#' @inheritParams markov-matrix
#' @return A list of class `markov_classes`, with a print method. The first three are vectors named
#'   by state:
#'   * `class`: the number of the state's class;
#'   * `recurrent`: whether the chain is sure to return, which is so if its class is closed;
#'   * `period`: the greatest common divisor of the possible return times, or `NA` if there is none;
#'   * `irreducible`: whether there is one class only;
#'   * `ergodic`: whether the chain is irreducible and has period 1.
#' @family finite Markov chains
#' @examples
#' ruin <- rbind(c(1, 0, 0, 0), c(0.5, 0, 0.5, 0), c(0, 0.5, 0, 0.5), c(0, 0, 0, 1))
#' markov_classify(ruin)
#' markov_classify(rbind(c(0.6, 0.4), c(0.8, 0.2)))$ergodic
#' @export
markov_classify <- function(P) with_checks(classify_states(check_transitions(P)))

classify_states <- function(P) {
  found <- lapply(cpp_markov_classes(P), stats::setNames, state_names(P))
  irreducible <- all(found$class == 1)
  ergodic <- irreducible && found$period[[1]] == 1
  fields <- c(found, irreducible = irreducible, ergodic = ergodic, format = CLASSES_FORMAT)
  structure(fields, class = "markov_classes")
}

# Names each class by its first few states.
class_names <- function(class) {
  vapply(split(names(class), class), USE.NAMES = FALSE, FUN.VALUE = "", function(states) {
    toString(if (length(states) > 5) c(states[1:4], "...") else states)
  })
}

closed_class_names <- function(classes) class_names(classes$class[classes$recurrent])

#' @export
print.markov_classes <- function(x, ...) {
  check_format(x, CLASSES_FORMAT)
  first <- !duplicated(x$class)
  sizes <- tabulate(x$class)
  description <- if (x$ergodic) {
    "ergodic (irreducible and aperiodic)"
  } else if (x$irreducible) {
    "irreducible, but periodic"
  } else {
    paste("reducible, with", count_of(sum(x$recurrent[first]), "closed class", "closed classes"))
  }
  say("A Markov chain on %s: %s.", count_of(length(x$class), "state"), description)
  kind <- ifelse(x$recurrent[first], ifelse(sizes == 1, "absorbing", "recurrent"), "transient")
  print(row.names = FALSE, data.frame(
    class = seq_along(sizes), states = class_names(x$class), size = sizes, kind,
    period = x$period[first]
  ))
  print_checks(mc_check(x))
  invisible(x)
}
