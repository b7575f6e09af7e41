#' Whether a result can be trusted
#'
#' Every result of buffon carries a record of the checks that it did not pass. The warning at the
#' call, `print()` and `summary()` all show this record, and it is saved with the result.
#'
#' A *warning* means that the numbers may be wrong by more than their errors say. The first one
#' names the likeliest cause. A *note* is worth knowing, but does not change the conclusion.
#'
#' @section What no check can catch:
#' No warning is not a proof. These faults leave too little trace:
#' * **A wrong model.** A wrong formula, prior, `truth` or `simulate`, or a biased sample. A plain
#'   density that is also a plausible log density, such as `2 * x` on (0, 1), gets only a note. A
#'   prior that is written out as a formula, without its log, passes.
#' * **A region that no point came near.** A mode that no chain found, or a distant mode that lies
#'   off the axes of a proposal. VEGAS misses a narrow peak if the region where it rises above the
#'   others' tails holds none of its uniform points, which are a twentieth of `n`. That is likely
#'   for a peak five times narrower than its neighbour, in eight dimensions or more.
#' * **A heavy tail that the sample does not show yet,** as in a hundred values from a Pareto
#'   distribution.
#' * **A small error in a proposal or a conditional,** and any error in Gibbs conditionals that have
#'   no `target` to be compared with.
#' * **Dependence that the order hides:** draws that were sorted or shuffled, and clusters of rows
#'   in a bootstrap.
#' * **The step error of an SDE before its end,** or in a function of the whole path.
#' * **Changes outside R's variables,** such as to a file that a study with a checkpoint reads.
#'
#' The help page of each method says what it checks. A sound run gets a warning now and then too.
#'
#' @param x A result of any buffon function. Plain numbers, such as those of [mc_draw()], carry a
#'   record only if they come with a warning. For a result that version 0.1.0 saved, the checks are
#'   made from what it holds.
#' @return A data frame with no rows if all is well. Otherwise it has a row for each check, with
#'   the warnings first, and these columns:
#'   * `check`: a short name. The R warning has this class, after `"buffon_"`.
#'   * `severity`: `"warning"` or `"note"`.
#'   * `message`: the problem, and what to do about it.
#' @export
#' @examples
#' mc_check(mc_integrate(function(x) x^2, 0, 1))
#'
#' # This integrand has an infinite variance.
#' doubtful <- suppressWarnings(mc_integrate(function(x) x^-0.9, 0, 1))
#' mc_check(doubtful)$message
mc_check <- function(x) UseMethod("mc_check")

#' @export
mc_check.default <- function(x) {
  is_ours <- any(grepl("^(mc|mcmc|markov|sim|rng|chain)_", oldClass(x)))
  is_plain <- !is.null(x) && (is.atomic(x) || is.list(x)) &&
    (!is.object(x) || inherits(x, c("data.frame", "factor", "ts", "htest")))
  checks <- recorded_checks(x)
  if (is.null(checks) && !is_ours && !is_plain) stop_argument("x", "a result of buffon", x)
  checks %||% NO_CHECKS
}

# Ends a printed result.
print_checks <- function(checks) {
  for (i in seq_len(nrow(checks))) {
    label <- if (checks$severity[i] == "warning") "Warning: " else "Note: "
    say("%s", checks$message[i], bullet = label)
  }
}

# What summary() returns: a data frame that prints the checks of its result beneath it.
checked_table <- function(table, checks) {
  if (nrow(checks) == 0) {
    return(table)
  }
  structure(table, checks = checks, class = c("mc_summary", class(table)))
}

#' @export
print.mc_summary <- function(x, ...) {
  table <- x
  class(table) <- setdiff(class(x), "mc_summary")
  print(table, ...)
  print_checks(mc_check(x))
  invisible(x)
}
