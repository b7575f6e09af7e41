# Checks that evaluate the integrand of a box where the run did not. Each returns NULL or a
# failed_check(). They use about one point for every fifty of the run.

# On an infinite range the points thin out, and can step over a peak that is far from 0. Its tails
# still show as a local maximum on a geometric grid, around which a finer grid measures it.
far_peak_check <- function(run) {
  problem <- run$problem
  is_open <- is.infinite(c(problem$lower, problem$upper))
  count <- min(run$result$n %/% 100, 1000)
  if (problem$dimension > 1 || !any(is_open) || count < 10) {
    return(NULL)
  }
  gaps <- exp(seq(log(0.1), log(1e-5), length.out = count))
  u <- c(if (is_open[1]) rev(gaps), if (is_open[2]) 1 - gaps)
  values <- log_integrand(problem, cbind(u))
  tops <- which(diff(values[-1] > values[-length(u)]) < 0) + 1
  tops <- tops[tops %% count > 1]
  for (top in utils::head(tops[order(-values[tops])], 3)) {
    at <- find_unseen_peak(run, seq(u[top - 1], u[top + 1], length.out = 64))
    if (!is.null(at)) {
      return(failed_check("lost_peak", sprintf(
        "`f` has a narrow peak near %.4g, where few points fall, so the estimate may miss it.",
        stretch_to_box(problem, at)$points
      ), "Split the range, so that a short finite piece holds the peak, and add up the pieces."))
    }
  }
}

# The top of the peak on the even grid `u`, if it matters and the run seldom hits it.
find_unseen_peak <- function(run, u) {
  values <- exp(log_integrand(run$problem, cbind(u)))
  mass <- sum(values) * (u[2] - u[1])
  at <- cbind(u[which.max(values)])
  grids <- split_grids(run$problem)
  density <- if (length(grids) > 0) grid_density(grids, at) else 1
  own <- run$problem$estimator$outputs
  usual <- sum(abs(run$points$mean[own]), run$points$spread[own] / sqrt(run$points$count))
  is_seldom_hit <- run$result$n * density * mass < 5 * max(values)
  # A lone hit makes the error larger than the peak's mass.
  matters <- mass > sum(run$result$se) | any(run$points$fourths[own] > 1 / 2)
  if (isTRUE(is_seldom_hit & max(values) > 10 * usual & matters)) at
}

# The midpoint rule has no error that would show a singularity, or a period that fits its grid.
midpoint_check <- function(run) {
  points <- run$points
  if (isTRUE(points$fourths[1] * min(points$count / MAX_KURTOSIS, MIN_EFFECTIVE) > 1 &&
    points$spread[1] > 0.05 * points$count * abs(points$mean[1]))) {
    return(failed_check(
      "heavy_tails", "A few points carry much of the sum, so the midpoint rule cannot be trusted.",
      "See whether the result settles as `n` grows. If it does not, the integral may diverge."
    ))
  }
  count <- min(points$count %/% 50, 256)
  if (count >= 16) {
    u <- with_keyed_seed(FIXED_KEY, matrix(stats::runif(count * run$cube), count))
    values <- cube_integrand(run$problem, u)[, 1]
    spread <- max(stats::sd(values), points$spread[1] / sqrt(points$count), 1e-9 * abs(values))
    if (isTRUE(abs(mean(values) - points$mean[1]) > 6 * spread / sqrt(count))) {
      failed_check(
        "aliasing", "`f` has another mean at random points than on the grid of the midpoint rule.",
        "The grid is too coarse, or in step with a period of `f`. Use `method = \"sobol\"`."
      )
    }
  }
}

# The integrand at rows of coordinates in the unit cube, and 0 wherever it is undefined.
cube_integrand <- function(problem, u) {
  box <- stretch_to_box(problem, u)
  values <- box$jacobian *
    with_preserved_seed(probe_results(problem$functions[[1]], box$points))
  replace(values, !is.finite(values), 0)
}

log_integrand <- function(problem, u) log(rowSums(abs(cube_integrand(problem, u))))

# The change of variables of Integrand::stretch_to_box().
stretch_to_box <- function(problem, u) {
  jacobian <- 1
  for (j in seq_len(ncol(u))) {
    ends <- c(problem$lower[j], problem$upper[j])
    if (all(is.finite(ends))) {
      u[, j] <- ends[1] + u[, j] * (ends[2] - ends[1])
    } else {
      up <- is.infinite(ends[2]) / (1 - u[, j])
      down <- is.infinite(ends[1]) / u[, j]
      u[, j] <- sum(ends[is.finite(ends)]) + up * u[, j] - down * (1 - u[, j])
      jacobian <- jacobian * (up^2 + down^2)
    }
  }
  list(points = u, jacobian = jacobian)
}
