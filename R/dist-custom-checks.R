# Tests that the functions of a custom distribution describe the same distribution.

#' @export
mc_check.mc_dist <- function(x) { # nolint: object_name_linter.
  check_parts <- function(dist) {
    if (dist$family == "custom") recheck_custom(dist) else pass_on_checks(recorded_checks(dist))
    lapply(dist$parameters[["dists"]], check_parts)
  }
  collect_checks(check_parts(check_dist(x, "x")))
}

# A distribution that has passed is not tested at each use. One that failed may have been cured by a
# change of its data.
recheck_custom <- function(dist, path = "") {
  checks <- recorded_checks(dist)
  if (is.null(checks) || has_warning(checks)) check_custom(dist, path) else pass_on_checks(checks)
}

check_custom <- function(dist, path = "", n = 256) {
  given <- dist$parameters
  label <- function(name) paste0(path, name)
  prepare <- function(name, example) {
    if (!is.null(given[[name]])) user_function(given[[name]], example, list(), "r", label(name))
  }
  unless_failing(list(), {
    quantile <- prepare("quantile", 0.5)
    random <- if (!is.null(given$random)) prepare_random(given$random, "r", label("random"), n)
    draw <- custom_drawer(random %||% quantile)
    range <- c(dist$lower, dist$upper)
    draws <- if (is.null(draw)) cbind(inner_point(range[1], range[2])) else draw(n)
    inside <- draws[draws[, 1] >= range[1] & draws[, 1] <= range[2], , drop = FALSE]
    density <- prepare("log_density", stats::setNames(inside[1, ], random$coordinates))
    is_wrong <- !is.null(density) &&
      check_log_scale(density, TRUE, range[1], range[2], !given$discrete, FALSE, !is.null(draw))
    if (!is.null(random) && !is.null(quantile)) {
      check_own_quantile(draw(4 * n), quantile, random$label)
    }
    if (!is_wrong && !is.null(density) && nrow(inside) > 20) {
      is_wrong <- check_own_density(draw, inside, density, (random %||% quantile)$label)
      is_whole_line <- ncol(draws) == 1 && all(is.infinite(range))
      if (!is_wrong && is_whole_line) check_total(draws, density, given$discrete)
    }
  })
}

# A function of `n` that returns that many draws as rows, from `random` or else from a quantile.
custom_drawer <- function(fn) {
  if (isTRUE(fn$random)) {
    function(n) {
      rows <- fn$outputs / fn$dimension
      calls <- cpp_evaluate(fn, matrix(0, 1, ceiling(n / rows)))
      by_call <- array(calls, c(rows, fn$dimension, ncol(calls)))
      matrix(aperm(by_call, c(1, 3, 2)), ncol = fn$dimension)[seq_len(n), , drop = FALSE]
    }
  } else if (!is.null(fn)) {
    function(n) cbind(probe_values(fn, cbind(stats::runif(n))))
  }
}

warn_mismatch <- function(drawer, other, hint = NULL) {
  warn_buffon(
    "proposal_density", sprintf("`%s` does not match what `%s` draws.", other, drawer),
    hint %||% "Check that the two have the same family and parameters, such as `sd` or `rate`."
  )
}

check_own_quantile <- function(draws, quantile, drawer) {
  p <- c(0.02, 0.1, 0.25, 0.5, 0.75, 0.9, 0.98)
  x <- probe_values(quantile, cbind(p))
  n <- length(draws)
  too_few <- stats::pbinom(colSums(outer(c(draws), x, `<=`)), n, p)
  too_many <- stats::pbinom(colSums(outer(c(draws), x, `>=`)), n, 1 - p)
  if (isTRUE(min(too_few, too_many) < 1e-7)) warn_mismatch(drawer, quantile$label)
}

# Draws are an independence proposal, so the test of a Hastings ratio serves for them too.
check_own_density <- function(draw, states, density, drawer) {
  log_q <- function(x) probe_values(density, x)
  is_outside <- log_q(states[1:20, , drop = FALSE]) %in% c(-Inf, NaN)
  move <- list(
    states = states, block = seq_len(ncol(states)), propose = function(x) draw(nrow(x)),
    log_ratio = function(x, y) log_q(x) - log_q(y)
  )
  fault <- find_imbalance(move, 300)
  is_wrong <- !is.null(fault) || sum(is_outside) > 2
  is_plain <- !is.null(fault) && density$result > 0 &&
    fault$balances(function(x, y) log(log_q(x) / log_q(y)))
  hint <- if (is_plain) "It seems to be a plain density. Return its log."
  if (is_wrong) warn_mismatch(drawer, density$label, hint)
  is_wrong
}

# Integrates the density between the draws. Many uses need it only up to a constant.
check_total <- function(draws, density, is_discrete) {
  x <- sort(unique(c(draws)))
  total <- if (is_discrete) {
    sum(exp(probe_values(density, cbind(x)))) / mean(draws %in% draws[duplicated(draws)])
  } else {
    x <- x[round(seq(0.03, 0.97, length.out = 40) * length(x))]
    sum(exp(probe_values(density, cbind(x[-1] - diff(x) / 2))) * diff(x)) / 0.94
  }
  if (length(x) <= 40 && isTRUE(abs(log(total)) > 0.2)) {
    note_buffon(
      "unnormalised", sprintf("`%s` has a total mass of about %.2g, not 1.", density$label, total),
      "Add its constant for use in a mixture, or in importance sampling that is not normalised."
    )
  }
}
