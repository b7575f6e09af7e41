# `estimate` and `se` are vectors of one length. `method` names it for printing.
new_estimate <- function(estimate, se, n, engine, method, ...) {
  structure(
    list(estimate = estimate, se = se, n = n, engine = engine, method = method, ...),
    class = "mc_estimate"
  )
}

#' Monte Carlo estimates
#'
#' An `mc_estimate` is a list with the `estimate`, its standard error `se`, the number of draws `n`,
#' the `method`, and the `engine` (`"native"` or `"r"`) that evaluated the function.
#'
#' @param x,object An `mc_estimate`.
#' @param parm Names or numbers of the estimates to show, where there are several.
#' @param level A number between 0 and 1: the confidence level.
#' @param ... Not used.
#' @return `confint()` gives a matrix of normal intervals with a row for each estimate.
#'   `as.data.frame()` gives the columns `estimate`, `se`, `lower`, `upper` and `n`.
#' @name mc_estimate
#' @examples
#' area <- mc_integrate(function(x) sqrt(1 - x^2), -1, 1)
#' area
#' confint(area, level = 0.99)
#' as.data.frame(area)
NULL

#' @rdname mc_estimate
#' @importFrom stats confint
#' @export
confint.mc_estimate <- function(object, parm, level = 0.95, ...) {
  tails <- (1 + c(-1, 1) * check_level(level)) / 2
  intervals <- object$estimate + outer(object$se, stats::qnorm(tails))
  dimnames(intervals) <- list(names(object$estimate), paste(format(100 * tails, trim = TRUE), "%"))
  if (missing(parm)) {
    return(intervals)
  }
  known <- if (is.character(parm)) rownames(intervals) else seq_len(nrow(intervals))
  if (!all(parm %in% known)) stop_argument("parm", "among the names or numbers of the estimates", parm)
  intervals[parm, , drop = FALSE]
}

#' @rdname mc_estimate
#' @export
as.data.frame.mc_estimate <- function(x, ..., level = 0.95) {
  intervals <- unname(confint(x, level = level))
  data.frame(estimate = x$estimate, se = unname(x$se), lower = intervals[, 1], upper = intervals[, 2], n = x$n)
}

#' @rdname mc_estimate
#' @export
print.mc_estimate <- function(x, ..., level = 0.95) {
  cat(sprintf("Monte Carlo estimate from %s draws (%s; engine: %s)\n", format_count(x$n), x$method, x$engine))
  table <- as.data.frame(x, level = level)
  rows <- Map(function(estimate, se, lower, upper) {
    shown <- format_to_error(c(estimate, lower, upper), se / 10)
    c(shown[1], format(signif(se, 2)), paste(shown[2], "to", shown[3]))
  }, table$estimate, table$se, table$lower, table$upper)
  labels <- names(x$estimate) %||% if (length(rows) > 1) seq_along(rows) else ""
  columns <- c("estimate", "std. error", paste0(format(100 * level), "% interval"))
  print(matrix(unlist(rows), ncol = 3, byrow = TRUE, dimnames = list(labels, columns)), quote = FALSE, right = TRUE)
  invisible(x)
}
