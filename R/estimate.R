ESTIMATE_FORMAT <- 1L

# With this many hits and misses, the normal interval is as good as the binomial one.
AMPLE_HITS <- 100

# `estimate` and `se` are vectors of one length. `method` is printed. Among `...`, `df` gives
# Student's t intervals, and `binomial = list(hits, scale)` allows exact binomial ones.
new_estimate <- function(estimate, se, n, engine, method, ...) {
  structure(
    list(
      estimate = estimate, se = se, n = n, engine = engine, method = method, ...,
      format = ESTIMATE_FORMAT
    ),
    class = "mc_estimate"
  )
}

check_estimate <- function(x, name = deparse(substitute(x))) {
  if (!inherits(x, "mc_estimate")) stop_argument(name, "an `mc_estimate`", x)
  k <- length(check_format(x, ESTIMATE_FORMAT, name)[["estimate"]])
  are_hits <- \(hits) holds_numbers(hits) && length(hits) == k
  check_fields(
    x, name,
    estimate = is.numeric, se = numeric_of(k), n = is_number, engine = is_string,
    method = is_string, df = optional(numeric_of(1)), evaluations = optional(is_number),
    correlation = optional(numeric_of(k, k)), draws = optional(numeric_of(NA, NA, k)),
    doubt = optional(is_string),
    binomial = optional(\(b) is.list(b) && is_number(b$scale) && are_hits(b$hits)),
    order_statistics = optional(\(w) length(w) == k && all(vapply(w, is_order_window, NA)))
  )
  if (!is.null(x[["history"]])) check_history(x$history, paste0(name, "$history"), k)
  if (!is.null(x[["pareto_k"]])) {
    one <- numeric_of(1)
    check_fields(x, name, pareto_k = one, ess = one, log_z = one, log_z_se = one, rne = is.numeric)
  }
  x
}

is_order_window <- function(x) {
  is.list(x) && is_number(x$prob) && is_number(x$first) && is.numeric(x$values)
}

# `history` holds the tallies from which plot() works out the running estimate.
check_history <- function(history, name, k) {
  are_columns <- \(x) is_number(x) && x %in% seq_len(MAX_COLUMNS)
  is_size <- \(x) is_number(x) && x >= 1
  check_fields(history, name, tallies = some_numbers, columns = are_columns, unit_size = is_size)
  check_fields(
    history[["estimator"]], paste0(name, "$estimator"),
    outputs = numeric_of(k), names = optional(\(x) is.character(x) && length(x) == k),
    scale = is_number, kind = is_string, centre = some_numbers, controls = optional(is.numeric),
    known = optional(numeric_of(length(history$estimator$controls)))
  )
}

#' Monte Carlo estimates
#'
#' What [mc_integrate()], [mc_expect()], [mc_importance()] and related functions return.
#'
#' | `type` | interval |
#' |---|---|
#' | `"clt"` | by the central limit theorem, with Student's t on `df` degrees of freedom |
#' | `"chebyshev"` | `se / sqrt(1 - level)` on each side, which assumes only that `se` is right |
#' | `"binomial"` | Clopper and Pearson's, for independent draws of a function that is 0 or 1 |
#' | `"order"` | between two order statistics, for [mc_quantile()] |
#' | `"auto"` | `"order"` for a quantile, `"binomial"` with under 100 hits or misses, else `"clt"` |
#'
#' `plot()` shows how the estimate and its confidence band changed as points were added.
#'
#' @param x,object An `mc_estimate`.
#' @param parm Names or numbers of the estimates to show, where there are several.
#' @param level A number between 0 and 1: the confidence level.
#' @param type A string: the kind of interval.
#' @param truth `NULL`, or a numeric vector of true values to mark, one for each estimate shown.
#' @param ... For `plot()`, graphical arguments. Otherwise not used.
#' @return An `mc_estimate` is a list with these fields:
#'   * `estimate`, `se`: numeric vectors, the estimates and their standard errors;
#'   * `n`: the number of points that were averaged;
#'   * `method`: a string;
#'   * `engine`: `"native"` if all your functions were translated, else `"r"`.
#'
#'   The integrators add:
#'   * `evaluations`: all the points evaluated, including adaptation and discarded rounds;
#'   * `df`: the degrees of freedom of `se`;
#'   * `correlation`: a matrix, the correlations of the estimates' errors;
#'   * `coefficients`: with additive controls, a matrix with a row for each control that was used;
#'   * `doubt`: if the error cannot be trusted, a string that says why. [mc_check()] has more;
#'   * `points`, `values`: with `keep = TRUE`, vectors, or matrices with a row for each point.
#'
#'   Any field that is not documented is for internal use only. `confint()` gives a matrix with a
#'   row for each estimate. `as.data.frame()` gives the columns `estimate`, `se`, `lower`, `upper`
#'   and `n`, and `summary()` adds the checks to them. `print()` and `plot()` return `x` invisibly.
#' @name mc_estimate
#' @examples
#' area <- mc_integrate(function(x) sqrt(1 - x^2), -1, 1)
#' area
#' confint(area, level = 0.99)
#' confint(area, type = "chebyshev")
#' as.data.frame(area)
#' summary(area)
#' plot(area, truth = pi / 2)
#'
#' # A few hits give a lopsided interval.
#' mc_expect(function(z) z > 3.7, mc_dist("norm"))
NULL

#' @rdname mc_estimate
#' @importFrom stats confint
#' @export
confint.mc_estimate <- function(object, parm, level = 0.95, type = "auto", ...) {
  check_estimate(object)
  check_no_dots(...)
  check_level(level)
  check_choice(type, c(
    "auto", "clt", "chebyshev", if (!anyNA(object[["binomial"]]$hits %||% NA)) "binomial",
    if (!is.null(object[["order_statistics"]])) "order"
  ))
  intervals <- estimate_intervals(object, level, type)
  percents <- paste(format(100 * (1 + c(-1, 1) * level) / 2, trim = TRUE), "%")
  dimnames(intervals) <- list(names(object$estimate), percents)
  if (missing(parm)) intervals else intervals[check_parm(parm, object), , drop = FALSE]
}

estimate_intervals <- function(object, level, type = "auto") {
  tails <- (1 + c(-1, 1) * level) / 2
  hits <- object[["binomial"]]$hits
  multiples <- stats::qt(tails, object[["df"]] %||% Inf)
  if (type == "chebyshev") multiples <- c(-1, 1) / sqrt(1 - level)
  intervals <- object$estimate + outer(object$se, multiples)
  if (type %in% c("auto", "order") && !is.null(object[["order_statistics"]])) {
    intervals <- order_intervals(object, tails)
  } else if (type %in% c("auto", "binomial") && !is.null(hits)) {
    exact <- which(type == "binomial" | pmin(hits, object$n - hits) < AMPLE_HITS)
    intervals[exact, ] <- object$binomial$scale * binomial_intervals(hits[exact], object$n, tails)
  }
  intervals
}

check_parm <- function(parm, x) {
  at <- match(parm, if (is.character(parm)) names(x$estimate) else seq_along(x$estimate))
  if (anyNA(at) || length(at) == 0) {
    stop_argument("parm", "among the names or numbers of the estimates", parm)
  }
  at
}

binomial_intervals <- function(hits, n, tails) {
  cbind(stats::qbeta(tails[1], hits, n - hits + 1), stats::qbeta(tails[2], hits + 1, n - hits))
}

#' @rdname mc_estimate
#' @export
as.data.frame.mc_estimate <- function(x, ..., level = 0.95, type = "auto") {
  intervals <- unname(confint(x, level = level, type = type))
  data.frame(
    estimate = x$estimate, se = unname(x$se), lower = intervals[, 1], upper = intervals[, 2],
    n = x$n
  )
}

#' @rdname mc_estimate
#' @export
summary.mc_estimate <- function(object, ..., level = 0.95, type = "auto") {
  check_no_dots(...)
  checked_table(as.data.frame(object, level = level, type = type), mc_check(object))
}

# Rounds to the second digit of the error. A precise value of ordinary size gets no exponent.
format_estimate <- function(values, se) {
  if (isTRUE(se > 0 && se < 1e-3 && abs(values[1]) >= 1e-3)) {
    return(format_digits("%.*f", min(1 - floor(log10(se)), 15), values))
  }
  format_to_error(values, se / 10)
}

estimate_labels <- function(x) {
  labels <- names(x$estimate) %||% character(length(x$estimate))
  if (length(labels) > 1) ifelse(nzchar(labels), labels, seq_along(labels)) else labels
}

#' @rdname mc_estimate
#' @export
print.mc_estimate <- function(x, ..., level = 0.95, type = "auto") {
  table <- as.data.frame(x, level = level, type = type)
  cat(sprintf(
    "Monte Carlo estimate from %s draws (%s; engine: %s)\n", format_count(x$n), x$method, x$engine
  ))
  rows <- Map(function(estimate, se, lower, upper) {
    shown <- format_estimate(c(estimate, lower, upper), se)
    if (is.na(se)) shown[1] <- format(estimate)
    c(shown[1], format(signif(se, 2)), if (is.na(lower)) "" else paste(shown[2], "to", shown[3]))
  }, table$estimate, table$se, table$lower, table$upper)
  columns <- c("estimate", "std. error", paste0(format(100 * level), "% interval"))
  shown <- matrix(
    unlist(rows), ncol = 3, byrow = TRUE, dimnames = list(estimate_labels(x), columns)
  )
  print(shown, quote = FALSE, right = TRUE)
  writeLines(strwrap(c(
    if (x$method == "midpoint") "The midpoint rule is deterministic, and has no standard error.",
    if (!is.null(x[["pareto_k"]])) describe_weights(x)
  )))
  print_checks(mc_check(x))
  invisible(x)
}

describe_weights <- function(x) {
  constant <- if (is.na(x$log_z_se)) {
    sprintf("%.4g (not to be trusted)", x$log_z)
  } else {
    sprintf("%s (std. error %.2g)", format_estimate(x$log_z, x$log_z_se), x$log_z_se)
  }
  sprintf(
    "Weights: effective size %s, Pareto k %.2f, log of their mean %s. RNE: %s.",
    format_count(round(x$ess)), x$pareto_k, constant, toString(signif(x$rne, 3), width = 60)
  )
}
