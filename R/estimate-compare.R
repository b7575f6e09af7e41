#' Compare estimates by variance and by time
#'
#' Sets several estimates of one quantity side by side. A method that halves the variance and takes
#' three times as long is no gain, so the fair measure is variance times time.
#'
#' An estimate does not hold its run time, so that one seed always gives an identical object.
#' Instead the times of the last 1,000 estimates made in this R process are remembered. Any other is
#' timed if it is computed in the call of `mc_compare()`, and has `NA` if not. The times include
#' translation, which takes some milliseconds, so compare runs that are longer than that.
#'
#' @param ... Objects of class [mc_estimate], named or not, or one list of them. For `plot()`,
#'   graphical arguments.
#' @param parm A name or a number: which estimate to compare, where each object has several.
#' @param level A number between 0 and 1: the confidence level.
#' @param x An `mc_comparison`.
#' @param truth `NULL`, or a number: the true value, to be marked.
#' @return A data frame of class `mc_comparison`, with a row for each estimate:
#'   * `name`, `estimate`, `se`, `lower`, `upper`;
#'   * `n`: the evaluations spent;
#'   * `variance`: `n * se^2`, the variance for one evaluation;
#'   * `seconds`, and `variance_time`, which is `se^2 * seconds`;
#'   * `variance_gain` and `efficiency`: the first row's `variance` and `variance_time`, divided
#'     by this row's;
#'   * `trusted`: `FALSE` if a check found that the standard error cannot be trusted.
#' @export
#' @examples
#' set.seed(1)
#' comparison <- mc_compare(
#'   plain = mc_integrate(exp, 0, 1),
#'   antithetic = mc_integrate(exp, 0, 1, method = "antithetic"),
#'   control = mc_integrate(exp, 0, 1, control = list(f = function(x) x, integral = 0.5))
#' )
#' comparison
#' plot(comparison, truth = exp(1) - 1)
mc_compare <- function(..., parm = 1, level = 0.95) {
  expressions <- as.list(substitute(list(...)))[-1]
  seconds <- rep(NA_real_, ...length())
  # The warnings of estimates that are computed here join those of the comparison.
  raised <- collect_checks(for (i in seq_along(seconds)) {
    started <- Sys.time()
    ...elt(i)
    took <- as.double(Sys.time() - started, units = "secs")
    if (is.call(expressions[[i]]) && took > 1e-3) seconds[i] <- took
  })
  estimates <- list(...)
  fallbacks <- vapply(expressions, function(x) if (is.name(x)) as.character(x) else "", "")
  if (length(estimates) == 1 && is.list(..1) && !is.object(..1)) {
    estimates <- ..1
    fallbacks <- character(length(estimates))
    seconds <- rep(NA_real_, length(estimates))
  }
  if (length(estimates) == 0) stop_buffon("bad_argument", "Give `mc_compare()` some estimates.")
  if (length(parm) != 1) stop_argument("parm", "one name or number", parm)
  Map(check_estimate, estimates, lapply(seq_along(estimates), dot_name, dots = estimates))
  table <- do.call(rbind, Map(comparison_row, unname(estimates), seconds, list(parm), list(level)))
  given <- names(estimates) %||% fallbacks
  given <- ifelse(nzchar(given), given, ifelse(nzchar(fallbacks), fallbacks, table$name))
  table$name <- make.unique(given, " ")
  table$variance_gain <- table$variance[1] / table$variance
  table$efficiency <- table$variance_time[1] / table$variance_time
  with_checks({
    for (i in seq_along(estimates)) {
      checks <- mc_check(estimates[[i]])
      checks$message <- sprintf("In `%s`: %s", table$name[i], checks$message)
      pass_on_checks(checks)
    }
    pass_on_checks(raised)
    structure(table, row.names = seq_along(estimates), class = c("mc_comparison", "data.frame"))
  })
}

#' @export
mc_check.mc_comparison <- function(x) { # nolint: object_name_linter.
  recorded_checks(x) %||% collect_checks(for (name in x[["name"]][x[["trusted"]] %in% FALSE]) {
    warn_buffon("doubtful_estimate", sprintf("The error of `%s` cannot be trusted.", name))
  })
}

comparison_row <- function(x, seconds, parm, level) {
  row <- as.data.frame(x, level = level)[check_parm(parm, x), ]
  row$n <- x[["evaluations"]] %||% x$n
  signature <- run_signature(x)
  seconds <- RUN_TIMES$latest[[signature]] %||% RUN_TIMES$earlier[[signature]] %||% seconds
  data.frame(
    name = x$method, row, variance = row$n * row$se^2, seconds, variance_time = row$se^2 * seconds,
    trusted = !has_warning(mc_check(x))
  )
}

# When `latest` is full it replaces `earlier`, so the memory that run times take is bounded.
RUN_TIMES <- list2env(list(latest = new.env(), earlier = new.env()))

run_signature <- function(x) sprintf("%a %a %a", x$estimate[[1]], x$se[[1]], as.double(x$n))

note_run_time <- function(x, started) {
  if (length(RUN_TIMES$latest) >= 1000) {
    RUN_TIMES$earlier <- RUN_TIMES$latest
    RUN_TIMES$latest <- new.env()
  }
  RUN_TIMES$latest[[run_signature(x)]] <- as.double(Sys.time()) - as.double(started)
  x
}

# Users take subsets of the table, which keep its class.
lost_columns <- function(x) {
  costs <- c("variance", "seconds", "variance_time", "variance_gain", "efficiency")
  setdiff(c("name", "trusted", "estimate", "se", "lower", "upper", "n", costs), names(x))
}

#' @rdname mc_compare
#' @export
print.mc_comparison <- function(x, ...) {
  measures <- c("variance", "seconds", "variance_gain", "efficiency")
  if (length(lost_columns(x)) > 0) {
    return(NextMethod())
  }
  shown <- data.frame(
    estimate = unlist(Map(format_estimate, x$estimate, x$se)), se = sprintf("%.3g", x$se),
    n = format_count(x$n), lapply(as.list(x)[measures], sprintf, fmt = "%.3g"),
    row.names = make.unique(paste0(x$name, ifelse(x$trusted, "", " *")), " ")
  )
  print(shown)
  if (!all(x$trusted)) cat("* Its error cannot be trusted.\n")
  print_checks(mc_check(x))
  invisible(x)
}

#' @rdname mc_compare
#' @export
plot.mc_comparison <- function(x, ..., truth = NULL) {
  for (column in lost_columns(x)) stop_damaged(paste0("x$", column))
  if (!is.null(truth)) check_number(truth)
  at <- rev(seq_len(nrow(x)))
  costs <- list(
    "variance for one evaluation" = x$variance, "variance times seconds" = x$variance_time
  )
  costs <- Filter(function(cost) any(cost > 0 & is.finite(cost)), costs)
  room_for_names <- c(0, 0.5 * max(nchar(x$name)), 0, 0)
  with_panels(c(1, 1 + length(costs)), oma = room_for_names, mar = c(3, 1, 1, 1), {
    plot_estimate_rows(x, x$name, truth, ...)
    for (label in names(costs)) {
      graphics::plot(
        replace(costs[[label]], costs[[label]] == 0, NA), at,
        log = "x", ylim = c(0.5, nrow(x) + 0.5), yaxt = "n", xlab = label, ylab = "", pch = 16,
        col = plot_colours(1), panel.first = graphics::abline(h = at, lty = 3, col = PLOT_GREY)
      )
    }
  })
  invisible(x)
}
