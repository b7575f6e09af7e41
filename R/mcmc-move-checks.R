# Tests the functions of a reversible jump move, at states that the chains have visited. A wrong
# density or Jacobian changes the probabilities of the models, and leaves no trace in the chains.

# `move` is a result of plan_move(), and `states` has a matrix for each model, with states as rows.
check_move <- function(move, states, functions) {
  out <- move_direction(move$forward, states, functions)
  back <- move_direction(move$backward, states, functions)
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
move_direction <- function(plan, states, functions) {
  found <- lapply(plan[c("draw", "log_density", "map")], \(k) if (!is.null(k)) functions[[k]])
  x <- t(states[[plan$model]])
  # The draw of a model with no parameters takes one number, and ignores it.
  draw_at <- function(x) cpp_evaluate(found$draw, if (nrow(x) > 0) x else matrix(0, 1, ncol(x)))
  list(
    density = found$log_density, map = found$map, size = nrow(x), draw_at = draw_at,
    points = rbind(x, if (!is.null(found$draw)) draw_at(x)),
    apply = function(points) {
      if (is.null(found$map)) points[plan$order, , drop = FALSE] else cpp_evaluate(found$map, points)
    }
  )
}

check_move_density <- function(direction, opposite) {
  density <- direction$density
  if (is.null(density)) {
    return(invisible())
  }
  # The opposite move also asks for the density, at values of u that the draw may never give.
  asked <- opposite$apply(opposite$points)
  asked <- cbind(direction$points[, 1], asked[, is.finite(colSums(asked)), drop = FALSE])
  is_x <- seq_len(nrow(asked)) <= direction$size
  last <- asked[nrow(asked), ]
  far <- asked[, which.max(abs(last - mean(direction$points[nrow(asked), ])))]
  count <- if (density$engine == "native") 1000 else 300
  is_wrong_at <- function(x, beyond = NULL) {
    u <- t(direction$draw_at(matrix(x, length(x), count)))
    stated <- function(u) probe_values(density, cbind(matrix(x, nrow(u), length(x), TRUE), u))
    is_testable <- all(is.finite(u)) && all(colSums(u != round(u)) > 0.99 * count)
    is_testable && if (ncol(u) == 1) misfits_line(u, stated, beyond) else misfits_space(u, stated)
  }
  x <- direction$points[is_x, 1]
  is_flat_beyond <- function() {
    is.finite(probe_values(density, rbind(far))) && is_wrong_at(far[is_x], far[!is_x])
  }
  if (is_wrong_at(x) || sum(!is_x) == 1 && is_flat_beyond()) {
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
# right density fails once in 30,000. The density must also have next to no mass out to `beyond`.
misfits_line <- function(u, stated, beyond) {
  count <- nrow(u)
  u <- sort(c(u, beyond))
  log_density <- stated(cbind(u))
  masses <- diff(u) * exp(pmin(log_density[-1], log_density[-length(u)]))
  # An interval that spans a gap in the support would count as more than any spacing is.
  largest <- 15 / count
  gaps <- cumsum(c(0, pmin(masses, largest) - 1 / count))
  outer <- masses[c(1, length(masses))][u[c(1, length(u))] %in% beyond]
  isTRUE(diff(range(gaps)) > 2.75 / sqrt(count) || any(outer > largest))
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
  for (i in seq_len(min(ncol(points), 4))) {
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
