#' Print, summarise and plot a fit
#'
#' A printed fit shows its estimates, then says whether to trust them and what to do next.
#'
#' @section Checks:
#' The checks are made when the chains stop, and [mc_check()] lists those that failed. They are made
#' again if you drop draws from the fit or add variables to it. These give a warning:
#' * R-hat is above 1.06, or the bulk effective sample size is under 80. If many variables are slow,
#'   the worst may go as far as 1.1 and 50. Missing the usual 1.01 and 400 gives only a note, since
#'   a mean is then still as good as its mcse says.
#' * A chain is stuck, or the chains have settled in different places. A whole number that Gibbs
#'   conditionals seldom or never change, such as a clear label in a mixture, gives a note.
#' * The draws show a funnel, together with any sign of trouble in sampling it.
#' * More than 1 trajectory in 100 diverged, unless that is at a hard edge of the support. Or E-BFMI
#'   is under 0.3. It is the mean squared change of the energy, over the variance of the energy.
#' * The target seems improper, has no mean or no variance, or has mass that rounds onto a bound.
#' * The chains stopped short of a long tail, or at a place where the target overflows to `NaN`.
#'
#' No check sees a mode that no chain found. A Gibbs sampler whose labels never change may be held
#' in such a mode.
#'
#' @param x,object A fit from [mcmc_sample()].
#' @param rows A whole number: how many variables to show at most. The diagnosis covers them all.
#' @param ... For `summary()`, passed to [chain_summary()]. For `plot()`, passed to [chain_plot()].
#' @inheritParams chain_plot
#' @return `summary()` returns the data frame of [chain_summary()], which prints any failed checks
#'   beneath it. The others return `x` invisibly.
#' @name mcmc_fit-methods
#' @examples
#' fit <- mcmc_sample(function(x) -sum(x^2) / 2, c(a = 0, b = 0))
#' fit
#' plot(fit)
#' plot(fit, "rank")
NULL

#' @rdname mcmc_fit-methods
#' @export
print.mcmc_fit <- function(x, rows = 20, ...) {
  check_fit(x)
  rows <- check_count(rows)
  found <- summarise_chains(check_draws(x))
  print_run(x)
  if (nrow(x$draws) > 0) {
    cat("\n")
    print(format_summary(utils::head(found$table, rows)), row.names = FALSE)
    hidden <- nrow(found$table) - rows
    if (hidden > 0) say("... and %s: see summary().", count_of(hidden, "more variable"))
  }
  cat("\n")
  print_diagnosis(mc_check(x))
  invisible(x)
}

#' @rdname mcmc_fit-methods
#' @export
summary.mcmc_fit <- function(object, ...) {
  # The record says whether an undefined diagnostic matters.
  table <- suppressWarnings(chain_summary(object, ...), classes = "buffon_undefined_diagnostic")
  checked_table(table, mc_check(object))
}

#' @rdname mcmc_fit-methods
#' @export
plot.mcmc_fit <- function(x, type = c("trace", "density"), variables = NULL, ...) {
  chain_plot(x, type, variables, ...)
}

print_diagnosis <- function(checks) {
  if (has_warning(checks)) {
    say("Do not trust these draws yet.")
  } else {
    say(paste(
      "These draws pass every check. Each mean should be right to within about twice its mcse. No",
      "check can see a region that the sampler never reached, so look at plot(fit) too."
    ))
  }
  print_checks(checks)
}

print_run <- function(fit) {
  say(
    "MCMC fit: %s of %s, after a warm-up of %s%s", count_of(ncol(fit$draws), "chain"),
    count_of(nrow(fit$draws), "draw"), format_count(fit$warmup),
    if (fit$thin > 1) paste(", keeping 1 step in", format_count(fit$thin)) else ""
  )
  say("Kernel: %s", fit$method)
  rates <- fit$acceptance[is.finite(fit$acceptance)]
  rates <- if (length(rates) > 0) paste(unique(signif(range(rates), 2)), collapse = " to ")
  say("Engine: %s", paste(c(fit$engine, rates), collapse = "; acceptance rate "))
}

# Rounds the estimates of each variable to the first significant digit of its Monte Carlo error.
format_summary <- function(table) {
  estimates <- c("mean", "sd", "q5", "median", "q95", "mcse")
  table[estimates] <- t(apply(table[estimates], 1, \(row) format_to_error(row, row["mcse"])))
  table[c("ess_bulk", "ess_tail")] <- floor(table[c("ess_bulk", "ess_tail")])
  table$rhat <- format_digits("%.3f", table$rhat)
  table
}
