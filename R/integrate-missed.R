# Checks of weighted estimates against the part of the target that their draws did not reach.

# Warns if the region that the draws missed would move an estimate by much of its error. Returns the
# run, with no error for `log_z` if that region would move `log_z`.
check_missed_part <- function(run) {
  problem <- run$problem
  result <- run$result
  fn <- problem$functions[[1]]
  is_ratio <- problem$estimator$kind == "ratio"
  missed <- find_missed_mass(problem$dist, problem$target, result$n, if (!is_ratio) fn)
  if (is.null(missed)) {
    return(run)
  }
  shares <- exp(pmin(missed$log_masses - result$log_z, 300))
  estimates <- rep(result$estimate, each = length(shares))
  if (is_ratio) {
    values <- as_probe(probe_results(fn, missed$points, NA))
    parts <- shares * (values - estimates) / (1 + sum(shares))
  } else {
    parts <- sign(missed$values) * exp(missed$log_masses + log(abs(missed$values)))
  }
  parts[!is.finite(parts)] <- 0
  shifts <- colSums(if (is_ratio) parts else parts - missed$chances * estimates)
  errors <- 1.5 * result$se + 1e-12 * abs(result$estimate)
  excess <- abs(shifts) / errors
  if (run$units$count < run$points$count && any(excess > 1, na.rm = TRUE)) {
    # Evenly spread points have a tiny error, and yet a tail with ordinary terms does them no harm.
    outside <- colSums(parts * missed$is_outside)
    ordinary <- mean_size_of_terms(run, is_ratio) * 100 / result$n
    excess <- pmax(abs(outside) / errors, abs(shifts) / (errors + ordinary))
  }
  k <- c(which.max(excess), 1)[1]
  moves_constant <- function(share) share > 1.5 * max(result$log_z_se, 1e-12)
  if (is_ratio) {
    loses_mass <- moves_constant(sum(shares[missed$is_outside]))
    report_missed(missed, shares, 1, isTRUE(excess[k] > 1 || loses_mass), "`target`")
  } else {
    report_missed(missed, parts[, k], result$estimate[[k]], isTRUE(excess[k] > 1), "the integral")
  }
  if (isTRUE(moves_constant(sum(shares) - 100 / result$n))) run$result$log_z_se <- NA_real_
  run
}

mean_size_of_terms <- function(run, is_ratio) {
  values <- run$kept$values[run$problem$estimator$outputs, , drop = FALSE]
  weights <- relative_weights(run$kept$log_weights)
  if (is_ratio) values <- values - run$result$estimate
  times_exp(drop(abs(values) %*% weights) / sum(weights), if (is_ratio) 0 else run$result$log_z)
}

# Draws made under the prior `from` say nothing of where it is 0. That matters only if they press
# against the edge of its support, since otherwise the likelihood is negligible there too.
check_prior_covered <- function(priors, points, log_weights) {
  from <- priors[[1]]
  to <- priors[[2]]
  if (is_full_box(from) && all(to$lower >= from$lower & to$upper <= from$upper)) {
    return(invisible())
  }
  totals <- cumsum(relative_weights(log_weights))
  count <- min(max(nrow(points) %/% 20, 20), 1000)
  rows <- findInterval(totals[nrow(points)] * stats::ppoints(count), totals) + 1
  point <- as_probe(uncovered_point(from, to, points[rows, , drop = FALSE], nrow(points)))
  if (!is.null(point)) {
    warn_buffon("uncovered", sprintf(
      "`to` allows values such as %s, but `from` does not, so the draws leave them out.",
      format_point(signif(point, 3))
    ), "Sample again under the new prior. If those values are impossible, make `to` 0 there too.")
  }
}

# Whether a spec is known to be positive everywhere between its bounds.
is_full_box <- function(spec) {
  may_have_gaps <- grepl("mixture|custom|table", spec$kind)
  !may_have_gaps && all(spec$is_open) && all(vapply(spec$parts, is_full_box, NA))
}

# Moves each draw a short step both ways. The share that leaves the support of `from` measures the
# density at its edge, which is taken to persist for five such steps.
uncovered_point <- function(from, to, draws, n) {
  if (!is.null(from$density)) from$is_whole <- colSums(draws != round(draws)) == 0
  widths <- from$is_open * ifelse(from$is_whole, 1, apply(draws, 2, stats::sd) / 10)
  steps <- sample(c(-1, 1), length(draws), TRUE) * rep(widths, each = nrow(draws))
  moved <- rbind(draws + steps, draws - steps)
  beyond <- moved[probe_density(from, moved) == -Inf, , drop = FALSE]
  lost <- if (from$has_atoms && !any(from$is_open)) 1 else 5 * nrow(beyond) / nrow(draws)
  if (lost <= tolerable_share(n) || nrow(beyond) == 1) {
    return(NULL)
  }
  is_allowed <- probe_density(to, beyond) > -Inf
  if (sum(is_allowed) > 1 && lost * mean(is_allowed) > tolerable_share(n)) {
    return(beyond[which(is_allowed)[1], ])
  }
  few <- draws[seq(1, nrow(draws), length.out = 20), , drop = FALSE]
  missed <- find_missed_mass(from, to, n, draws = few)
  shares <- exp(missed$log_masses - missed$log_total) * missed$is_outside
  if (sum(shares) > tolerable_share(n)) missed$points[which.max(shares), ]
}
