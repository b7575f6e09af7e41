# Tests the functions of a reversible jump move, at states that the chains have visited. A wrong
# density or Jacobian changes the probabilities of the models, and leaves no trace in the chains.

# `move` and `models` are from the plan. `states` has a matrix for each model, with states as rows.
check_move <- function(move, models, states, functions) {
  out <- move_direction(move$forward, models, states, functions)
  back <- move_direction(move$backward, models, states, functions)
  check_move_density(out, back)
  check_move_density(back, out)
  if (!is.null(out$map)) {
    images <- out$apply(out$points)
    for (i in which(is.finite(colSums(images)))) {
      returned <- back$apply(images[, i, drop = FALSE])
      check_inverse(out$points[, i], images[, i], c(returned), move$label, warn_buffon)
    }
  }
  if (!is.null(move$log_jacobian)) check_jacobian(functions[[move$log_jacobian]], out, move$label)
}

# Its `points` are columns of x followed by a draw of u, and apply() maps such columns.
move_direction <- function(plan, models, states, functions) {
  found <- lapply(plan[c("draw", "log_density", "map")], \(k) if (!is.null(k)) functions[[k]])
  x <- t(states[[plan$model]])
  # The draw of a model with no parameters takes one number, and ignores it.
  inputs <- if (nrow(x) > 0) x else matrix(0, 1, ncol(x))
  list(
    density = found$log_density, map = found$map, size = nrow(x),
    draw = function(count) draw_repeatedly(found$draw, inputs[, 1], count),
    log_target = function(x) model_log_density(models[[plan$model]], functions, x),
    points = rbind(x, if (!is.null(found$draw)) cpp_evaluate(found$draw, inputs)),
    apply = function(from) {
      if (is.null(found$map)) from[plan$order, , drop = FALSE] else cpp_evaluate(found$map, from)
    }
  )
}

# The draws of `fn` at `x`, as rows. A translated function is far quicker as the Gibbs update of a
# chain, where it does not go through R's generator.
draw_repeatedly <- function(fn, x, count) {
  if (fn$engine != "native") {
    return(t(cpp_evaluate(fn, matrix(x, length(x), count))))
  }
  block <- length(x) + seq_len(fn$outputs)
  open <- rep(Inf, max(block))
  plan <- list(
    density = plan_density(list(lower = -open, upper = open)), has_energy = FALSE,
    kernel = list(type = "gibbs", block = block, draw = 1L, label = fn$label)
  )
  out <- new.env(parent = emptyenv())
  run <- new_run(cbind(c(x, numeric(fn$outputs))), FALSE, 0, 1)
  cpp_mcmc_run(plan, list(fn), run, count, 0, NULL, out)
  matrix(out$draws, count)[, block, drop = FALSE]
}

check_move_density <- function(direction, opposite) {
  density <- direction$density
  if (is.null(density)) {
    return(invisible())
  }
  x <- direction$points[seq_len(direction$size), 1]
  count <- if (density$engine == "native") 1500 else 300
  u <- direction$draw(count)
  stated <- function(u) probe_values(density, cbind(matrix(x, nrow(u), length(x), TRUE), u))
  # Whether the opposite move can ask for the density at this u.
  is_asked <- function(u) {
    image <- direction$apply(cbind(c(x, u)))
    is.finite(opposite$log_target(image[seq_len(opposite$size)])) &&
      isTRUE(all.equal(c(opposite$apply(image)), c(x, u)))
  }
  is_continuous <- all(is.finite(u)) && all(colSums(u != round(u)) > 0.99 * count)
  misfits <- if (ncol(u) > 1) misfits_space else function(...) misfits_line(..., is_asked)
  if (is_continuous && misfits(u, stated)) {
    warn_buffon(
      "move_density",
      sprintf(
        "`%s` is not the log density of its draw, so the models get the wrong probabilities.",
        density$label
      ),
      paste(
        "It needs `log = TRUE`, the same parameters as the draw and its normalising constant.",
        "It must be -Inf where the draw cannot go."
      )
    )
  }
}

# Kuiper's test of one column of draws against the integral of the stated density between them. A
# right density fails once in 30,000. It must also have next to no mass just beyond the draws.
misfits_line <- function(u, stated, is_asked) {
  count <- length(u)
  u <- sort.int(u, method = "quick")
  u <- c(u[1], u, u[count]) + (u[count] - u[1]) / 20 * c(-1, numeric(count), 1)
  log_density <- stated(cbind(u))
  masses <- diff(u) * exp(pmin(log_density[-1], log_density[-length(u)]))
  # An interval that spans a gap in the support would count as more than any spacing is.
  largest <- 12 / count
  errors <- cumsum(pmin(masses[2:count], largest) - 1 / count)
  beyond <- range(u)[which(masses[c(1, count + 1)] > largest)]
  isTRUE(diff(range(errors)) > 2.75 / sqrt(count)) || !is.null(Find(is_asked, beyond))
}

# Bridge sampling (Meng and Wong, 1996) between the draws and a normal density g fitted to them. If
# the draws have the density p, then h g / (p + g) has the same mean over them as h p / (p + g) has
# over g, for any h. Here h is 0 outside the range of the draws, where p may be a mere formula.
misfits_space <- function(u, stated) {
  count <- nrow(u)
  if (ncol(u) > count / 30) {
    return(FALSE)
  }
  centre <- colMeans(u)
  root <- chol(stats::cov(u))
  ends <- apply(u, 2, range)
  terms <- function(u, sign) {
    z <- backsolve(root, t(u) - centre, transpose = TRUE)
    log_g <- colSums(stats::dnorm(z, log = TRUE)) - sum(log(diag(root)))
    is_inside <- colSums(t(u) < ends[1, ] | t(u) > ends[2, ]) == 0
    shares <- numeric(count)
    shares[is_inside] <- stats::plogis(sign * (stated(u[is_inside, ]) - log_g[is_inside]))
    cbind(1, t(z), colMeans(z^2) - 1) * replace(shares, is.na(shares), 0)
  }
  own <- terms(u, -1)
  normal <- terms(matrix(stats::rnorm(length(u)), count) %*% root + rep(centre, each = count), 1)
  errors <- sqrt((apply(own, 2, stats::var) + apply(normal, 2, stats::var)) / count)
  scores <- (colMeans(normal) - colMeans(own)) / errors
  # Dependent draws may fill only a part of their range, and a formula can seem too large there.
  is_dependent <- max(abs(stats::cor(u) - diag(ncol(u)))) > 4.5 / sqrt(count)
  isTRUE(if (is_dependent) scores[1] < -5 else max(abs(scores)) > 5)
}

check_jacobian <- function(fn, direction, label) {
  points <- direction$points
  # A map has no Jacobian with respect to a whole number.
  if (any(rowSums(points != round(points)) == 0)) {
    return(invisible())
  }
  for (i in seq_len(ncol(points))) {
    point <- points[, i]
    by_differences <- function(fraction) {
      steps <- diag(fraction * pmax(abs(point), 1e-3), length(point))
      changes <- direction$apply(point + steps) - direction$apply(point - steps)
      c(determinant(changes)$modulus) - sum(log(2 * diag(steps)))
    }
    found <- vapply(c(1e-4, 1e-6), by_differences, 0)
    given <- probe_values(fn, rbind(point))
    if (isTRUE(abs(diff(found)) < 1e-3 && abs(given - found[1]) > 0.01)) {
      return(warn_buffon(
        "move_jacobian",
        sprintf(
          "In the move %s, `log_jacobian` gives %.4g at %s, but differences of `map` give %.4g.",
          label, given, format_point(signif(point, 4)), found[1]
        ),
        "So the models get the wrong probabilities. Leave out `log_jacobian` to have it worked out."
      ))
    }
  }
}
