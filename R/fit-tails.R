# Signs that the chains miss a part of the target, or that it has no mean.

# From Betancourt (2017).
MIN_BFMI <- 0.3

# A divergence rejects a trajectory, which is harmless unless it keeps chains out of a region.
check_divergences <- function(fit, has_funnel = FALSE, wall = NULL, advise = c,
                              iterations = length(fit$energy) * fit$thin) {
  count <- sum(fit$divergences)
  if (count == 0) {
    return(invisible())
  }
  counts <- format_count(c(count, max(iterations, count)))
  problem <- sprintf("%s of %s trajectories diverged", counts[1], counts[2])
  is_rare <- count <= max(0.01 * iterations, 2)
  wall <- if (!has_funnel && count > 2) wall
  if (has_funnel || isTRUE(wall$has_pole) || !is_rare && is.null(wall)) {
    is_tuned <- !identical(fit$warmup, 0) && !isFALSE(fit$run$recipe$kernel$adapt)
    cure <- if (is_tuned) "`target_acceptance = 0.99`" else "a smaller `step_size`, or a warm-up"
    cure <- sprintf("The steps are too long for a sharp curve. Give the kernel %s.", cure)
    problem <- paste0(problem, ", so the draws may miss part of the target.")
    warn_buffon("divergences", problem, advise(wall$hint %||% cure))
  } else {
    reason <- if (is.null(wall)) ", too few to matter." else ", which is usual near a hard edge."
    note_buffon("divergences", paste0(problem, reason), wall$hint)
  }
}

energy_bfmi <- function(energy) {
  if (NROW(energy) < 10) {
    return(numeric())
  }
  # Some thousands of consecutive draws are plenty.
  energy <- energy[seq_len(min(nrow(energy), 5000)), , drop = FALSE]
  n <- nrow(energy)
  changes <- colSums((energy[-1, , drop = FALSE] - energy[-n, , drop = FALSE])^2)
  bfmi <- changes / colSums(centre_columns(energy)^2)
  replace(bfmi, is.na(bfmi), Inf)
}

check_energy <- function(bfmi, advise) {
  low <- which(bfmi < MIN_BFMI)
  # One chain can fall a little below the limit by chance.
  if (length(low) > 0 && (mean(bfmi) < MIN_BFMI || min(bfmi) < MIN_BFMI / 2)) {
    warn_buffon(
      "low_bfmi",
      sprintf(
        "The energy changes too slowly in %s (E-BFMI %.2f), so the tails may be missed.",
        name_chains(low), min(bfmi)
      ),
      advise("Write the model with lighter tails, for instance with scales as logarithms.")
    )
  }
}

# The variables whose kurtosis suggests a heavy tail, the most extreme first.
heavy_suspects <- function(screen) {
  is_label <- screen$is_whole & screen$max - screen$min < 100
  largest_few(replace(screen$kurtosis, is_label, 0), MAX_KURTOSIS, 3)
}

# The central 90% of a normal distribution is 3.3 standard deviations wide. If it is less than one
# standard deviation wide, a few extreme draws dominate the mean and the variance.
check_extreme_draws <- function(screen, advise) {
  is_heavy <- function(j) {
    x <- c(thinned(screen$draws, j))
    screen$sd[j] > diff(stats::quantile(x, c(0.05, 0.95))) &&
      isTRUE(pareto_shape(abs(x - stats::median(x))) > 0.7)
  }
  suspects <- heavy_suspects(screen)
  heavy <- Filter(is_heavy, suspects[screen$kurtosis[suspects] > 50])
  if (length(heavy) > 0) {
    warn_heavy_tails(screen$name[heavy], "a few draws dominate the mean", advise)
  }
}

warn_heavy_tails <- function(variables, consequence, advise = c) {
  warn_buffon(
    "heavy_tails",
    sprintf("The tails of %s are so heavy that %s.", code_names(variables), consequence),
    advise("Report the median and quantiles, and not the mean, sd or mcse.")
  )
}
