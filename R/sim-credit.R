#' The loss of a credit portfolio
#'
#' Given some latent factors, debtor `j` defaults independently of the others, with a probability
#' that is the logistic or normal distribution function of `intercept[j] + sum(loadings[j, ] *
#' factors)`. The loss is the sum of the exposures of those who default.
#'
#' * `"plain"` draws the factors and the defaults.
#' * `"fft"` draws only the factors, averages the characteristic function of the loss given them,
#'   and inverts it. The exposures must be whole multiples of one amount, and their sum at most
#'   100,000 times it. `n` is rounded up to fill 100 equal batches, whose spread gives the errors.
#'   Probabilities below about 1e-14 are lost to rounding. The time grows as `n` times the debtors
#'   times that sum, so it suits some hundreds of debtors.
#' * `"importance"` shifts the factors and raises the odds of default, so that losses near the
#'   highest value at risk are common. A few pilot runs, which `n` does not count, choose how far. A
#'   quarter of the draws are plain, so no weight exceeds 4. It is the best for the far tail.
#'   Some draws are tilted half as far, for the levels in between.
#'
#' The value at risk is the smallest loss that is exceeded with probability at most `1 - level`.
#' The expected shortfall is the mean of the worst `1 - level` of the outcomes. A warning says when
#' too few draws reach that tail for the errors to be trusted, when a large debtor never defaulted,
#' and when importance sampling has shifted normal factors towards only one of several bad outcomes.
#'
#' @param exposure A numeric vector: what is lost if each debtor defaults. Its names are matched to
#'   those of `prob`, `intercept` and the rows of `loadings`.
#' @param prob A numeric vector: the overall probability that each debtor defaults, from which the
#'   intercepts are worked out. A single number is recycled. It needs standard normal factors.
#' @param loadings A numeric matrix with a row for each debtor and a column for each factor. A
#'   vector or a single number means one factor, and a single row serves all debtors.
#' @param ... Not used, except as graphical arguments for `plot()`.
#' @param intercept A numeric vector, in place of `prob`.
#' @param link A string: `"logit"` or `"probit"`.
#' @param factors An [mc_dist()]: the distribution of each factor, or of all together. `NULL` makes
#'   them independent and standard normal.
#' @param n A whole number: how many draws, at least 2.
#' @param method A string: `"plain"`, `"fft"` or `"importance"`.
#' @param level A numeric vector: the levels of the value at risk and the expected shortfall.
#' @inheritParams shared-options
#' @return A list of class `sim_credit_loss`:
#'   * `risk`: a data frame with a row for each `level`: `var` (the value at risk), `var_se`, `es`
#'     (the expected shortfall) and `es_se`. `var_se` is a quarter of the range of losses that two
#'     standard errors of the tail probability allow, so it can be 0.
#'   * `distribution`: a data frame with a row for each `loss`: its `probability` and `se`, and the
#'     probability `tail` of a greater loss and `tail_se`.
#'   * `mean`, `mean_se`: the expected loss and its standard error.
#'   * `n`, `method` and `engine`.
#' @references Glasserman, P. and Li, J. (2005). Importance sampling for portfolio credit risk.
#'   *Management Science*, 51, 1643-1656.
#' @export
#' @examples
#' set.seed(1)
#' exposure <- rep(1:5, 20)
#' sim_credit_loss(exposure, prob = 0.02, loadings = 0.8, threads = 2)
#' far <- sim_credit_loss(exposure, 0.02, 0.8, method = "importance", level = 0.9999, threads = 2)
#' far
#' plot(far)
sim_credit_loss <- function(exposure, prob = NULL, loadings = 0, ..., intercept = NULL,
                            link = "logit", factors = NULL, n = 1e4, method = "plain",
                            level = c(0.95, 0.99), threads = NULL, progress = interactive()) {
  with_checks({
    check_no_dots(...)
    exposure <- check_numbers(if (!missing(exposure)) exposure, name = "exposure")
    portfolio <- new_portfolio(exposure, loadings, link, factors)
    portfolio$intercept <- check_intercepts(prob, intercept, portfolio)
    n <- check_count(n, min = 2, max = MAX_HELD)
    check_choice(method, c("plain", "fft", "importance"))
    level <- vapply(unname(check_numbers(level)), check_level, 0, name = "level")
    control <- simulation_control(threads, progress, n * length(portfolio$exposure))

    functions <- if (!is.null(factors)) spec_functions(portfolio$factor_spec)
    run <- function() {
      control$threads <- worker_threads(functions, control$threads, prefers_main = FALSE)
      if (method == "fft") {
        return(distribution_by_fft(portfolio, n, control))
      }
      tilt <- if (method == "importance") choose_tilt(portfolio, max(level), control)
      drawn <- cpp_sample_losses(portfolio, tilt, n, FALSE, control)
      c(distribution_from_draws(drawn), list(shift = tilt$shift))
    }
    loss <- run_checked(functions, control$key, run, function(loss) {
      if (length(functions) > 0) spec_visits(portfolio$factor_spec, matrix(0, factors$dimension, 0))
    })
    x <- structure(list(
      risk = do.call(rbind, lapply(level, measure_risk, loss)), distribution = loss$table,
      mean = sum(loss$table$loss * loss$table$probability), mean_se = loss$error(loss$table$loss),
      n = loss$n, method = method, engine = engine_of(functions), format = CREDIT_FORMAT
    ), class = "sim_credit_loss")
    check_shift(x, portfolio, loss$shift)
    check_unseen_defaults(x, portfolio)
    check_tail_draws(x)
    x
  })
}

CREDIT_FORMAT <- 1L

new_portfolio <- function(exposure, loadings, link, factors) {
  if (any(exposure < 0) || sum(exposure) == 0 || sum(exposure) > 1e150) {
    stop_argument("exposure", "amounts of 0 or more, with a sum above 0 and below 1e150", exposure)
  }
  numbers <- unname(check_matrix(loadings))
  if (!nrow(numbers) %in% c(1, length(exposure))) {
    expected <- sprintf("a vector or a matrix with a row for each of %d debtors", length(exposure))
    stop_argument("loadings", expected, loadings)
  }
  if (!is.null(factors) && !check_dist(factors)$dimension %in% c(1, ncol(numbers))) {
    stop_argument("factors", "of dimension 1, or one for each column of `loadings`", factors)
  }
  spec <- if (!is.null(factors)) dist_spec(factors, "quantile", path = "factors$")
  labels <- rownames(as.matrix(loadings))
  rows <- name_order(labels, names(exposure), "loadings", "exposure")
  columns <- name_order(colnames(loadings), spec$names, "loadings", "factors")
  numbers <- numbers[rows %||% TRUE, columns %||% TRUE, drop = FALSE]
  list(
    exposure = unname(exposure), debtors = names(exposure) %||% labels,
    named_by = if (is.null(names(exposure))) "loadings" else "exposure",
    loadings = take_rows(numbers, rep_len(seq_len(nrow(numbers)), length(exposure))),
    is_probit = check_choice(link, c("logit", "probit")) == "probit",
    factor_spec = spec
  )
}

check_intercepts <- function(prob, intercept, portfolio) {
  debtors <- length(portfolio$exposure)
  by_debtor <- function(x, name) {
    x <- check_numbers(x, c(1, debtors), name = name)
    rep_len(by_names(x, portfolio$debtors, name, portfolio$named_by), debtors)
  }
  if (is.null(prob) == is.null(intercept) || (!is.null(prob) && !is.null(portfolio$factor_spec))) {
    stop_buffon("bad_argument", "Give one of `prob` and `intercept`. `factors` needs `intercept`.")
  }
  if (is.null(prob)) {
    return(by_debtor(intercept, "intercept"))
  }
  prob <- by_debtor(prob, "prob")
  lapply(range(prob), check_level, "prob")
  spread <- sqrt(rowSums(portfolio$loadings^2))
  check_number(max(spread), max = 100, name = "loadings")
  if (portfolio$is_probit) {
    stats::qnorm(prob) * sqrt(1 + spread^2)
  } else {
    logit_intercepts(prob, spread)
  }
}

# Solves E plogis(intercept + spread * Z) = prob. The log of the left side is concave, so Newton's
# method converges. The trapezoid rule is exact to rounding at a step well below 1 / spread.
logit_intercepts <- function(prob, spread) {
  rare <- pmin(prob, 1 - prob)
  step <- 0.5 / max(spread, 1)
  scores <- seq(-8, 8 - stats::qnorm(min(rare)), by = step)
  intercept <- stats::qlogis(rare) * sqrt(1 + spread^2 / 3)
  for (iteration in seq_len(100)) {
    mean <- derivative <- 0
    for (z in scores) {
      p <- stats::plogis(intercept + spread * z)
      mean <- mean + step * stats::dnorm(z) * p
      derivative <- derivative + step * stats::dnorm(z) * p * (1 - p)
    }
    change <- ifelse(mean > 0, log(rare / mean) * mean / derivative, -intercept / 2)
    intercept <- intercept + change
    if (max(abs(change)) < 1e-9) break
  }
  ifelse(prob > 0.5, -intercept, intercept)
}

#' @param x A result of `sim_credit_loss()`.
#' @rdname sim_credit_loss
#' @export
print.sim_credit_loss <- function(x, ...) {
  check_format(x, CREDIT_FORMAT)
  say("Portfolio loss from %s (%s)", count_of(x$n, "draw"), x$method)
  levels <- paste0(vapply(100 * x$risk$level, format, "", digits = 12), "%")
  labels <- outer(c("value at risk,", "expected shortfall,"), levels, paste)
  print_estimates(
    stats::setNames(c(x$mean, rbind(x$risk$var, x$risk$es)), c("expected loss", labels)),
    c(x$mean_se, rbind(x$risk$var_se, x$risk$es_se))
  )
  print_checks(mc_check(x))
  invisible(x)
}

#' @rdname sim_credit_loss
#' @export
plot.sim_credit_loss <- function(x, ...) {
  check_format(x, CREDIT_FORMAT)
  min_tail <- (1 - max(x$risk$level)) / 100
  table <- x$distribution[seq_len(max(which(x$distribution$tail >= min_tail), 0) + 1), ]
  tail_at <- function(errors) pmax(table$tail + errors * table$tail_se, min_tail / 10)
  colours <- plot_colours(2)
  plot_with_defaults(list(
    x = table$loss, y = tail_at(0), type = "s", log = "y", ylim = c(min_tail, 1), lwd = 2,
    col = colours[1], xlab = "loss", ylab = "probability of a greater loss"
  ), ...)
  for (errors in c(-2, 2)) graphics::lines(table$loss, tail_at(errors), type = "s", col = PLOT_GREY)
  graphics::points(x$risk$var, 1 - x$risk$level, pch = 19, col = colours[2])
  graphics::legend(
    "topright", c("estimate", "two standard errors", "value at risk"),
    col = c(colours[1], PLOT_GREY, colours[2]), lwd = c(2, 1, NA), pch = c(NA, NA, 19), bty = "n"
  )
  invisible(x)
}
