# The checks that need only the draws of a fit, and what its kernel counted.

# Vehtari et al. (2021) ask for the first pair, which leaves a wide margin. Short of it the mcse is
# still about right, so only the second pair gives a warning.
IDEAL <- c(rhat = 1.01, ess = 400)
NEEDED <- c(rhat = 1.05, ess = 100)

# From Betancourt (2017).
MIN_BFMI <- 0.3

# `known` is what checks of the target have found: `has_cause` if a warning has named a fault that
# explains poor mixing, and `wall`, a function that gives a result of `find_wall()`.
diagnose_draws <- function(fit, screen, known = list()) {
  advise <- function(...) if (!isTRUE(known$has_cause)) c(...)
  if (nrow(screen$draws) < MIN_DRAWS) {
    problem <- sprintf(
      "Chains of %s are too short to be checked.", count_of(nrow(screen$draws), "draw")
    )
    return(warn_buffon("low_ess", problem, advise(draw_more(1000))))
  }
  unsure <- which(!is.finite(screen$mean))
  not_finite <- unsure[vapply(unsure, \(j) !all(is.finite(screen$draws[, , j])), NA)]
  if (length(not_finite) > 0) {
    problem <- sprintf("Some draws of %s are not finite.", quote_names(screen$name[not_finite]))
    return(warn_buffon("not_finite_draws", problem, advise("Is the target proper?")))
  }
  is_stuck <- check_stuck(fit, screen, advise)
  mixing <- worst_mixing(screen, which(screen$stuck_chains == 0), 1.5 * IDEAL[["ess"]])
  bfmi <- energy_bfmi(fit$energy)
  is_suspect <- falls_short(mixing, IDEAL) || sum(fit$divergences) > 0 || any(bfmi < MIN_BFMI)
  # The neck of a funnel can be missed by all chains alike, so there any sign of trouble counts.
  is_failing <- is_stuck || falls_short(mixing, NEEDED)
  funnel <- if (is_failing || is_suspect && !is.null(fit$energy)) find_funnel(fit, screen)
  cause <- if (is_failing || is_suspect) separate_chains(fit, screen, mixing)
  if (!is.null(funnel) && is.null(cause)) {
    warn_buffon("funnel", funnel$problem, advise(funnel$hint))
    advise <- function(...) NULL
  }
  if (check_divergences(fit, !is.null(funnel), known$wall, advise)) advise <- function(...) NULL
  if (!is_stuck) check_mixing(fit, screen, mixing, cause, advise)
  check_energy(bfmi, advise)
  if (!is_failing) check_tails(screen)
  note_run(fit)
}

quote_names <- function(names) list_names(sprintf("`%s`", names))

draw_more <- function(n) sprintf("Draw more: fit <- mcmc_continue(fit, %.0f)", n)

falls_short <- function(mixing, limits) {
  any(mixing$rhat > limits[["rhat"]], mixing$ess < limits[["ess"]], na.rm = TRUE)
}

# Returns TRUE if it warns.
check_stuck <- function(fit, screen, advise) {
  stuck <- which(screen$stuck_chains > 0)
  # The check "fixed_parameters" reports a parameter that no kernel updates.
  fixed <- setdiff(fit$run$recipe$space$variables, unlist(fields_of(fit$tuning, "variables")))
  stuck <- stuck[!screen$name[stuck] %in% fixed]
  if (length(stuck) == 0) {
    return(FALSE)
  }
  is_certain <- is_almost_certain(fit, screen, stuck)
  if (any(is_certain)) {
    note_buffon("almost_constant", sprintf(
      "The draws of %s seldom or never change. That is right where one value is almost certain.",
      quote_names(screen$name[stuck[is_certain]])
    ))
  }
  stuck <- stuck[!is_certain]
  if (length(stuck) > 0) {
    draws <- screen$draws[, , stuck[1], drop = FALSE]
    chains <- which(apply(draws, 2, function(x) all(x == x[1])))
    warn_buffon(
      "stuck_chain",
      sprintf(
        "The draws of %s never change in %s.", quote_names(screen$name[stuck]),
        if (length(chains) == ncol(draws)) "any chain" else name_chains(chains)
      ),
      advise(step_advice(fit, screen$name[stuck[1]], chains) %||%
        "Try other starts, and check that the kernel can reach every value.")
    )
  }
  length(stuck) > 0
}

name_chains <- function(chains) {
  paste(if (length(chains) > 1) "chains" else "chain", list_names(chains))
}

check_mixing <- function(fit, screen, mixing, cause, advise) {
  if (!falls_short(mixing, IDEAL)) {
    return(invisible())
  }
  n <- nrow(screen$draws)
  rhat <- max(mixing$rhat, 1, na.rm = TRUE)
  ess <- min(mixing$ess, Inf, na.rm = TRUE)
  # The effective sample size is itself an estimate, so aim 50% above the ideal.
  more <- draw_more(signif(n * max(1.5 * IDEAL[["ess"]] / ess - 1, 1), 2))
  if (is.null(cause) && !falls_short(mixing, NEEDED)) {
    problem <- sprintf(
      "R-hat is %.3f for `%s`, and its draws are worth about %.0f independent ones.",
      mixing$rhat[1], screen$name[mixing$index[1]], ess
    )
    hint <- paste("That is enough for a mean and its mcse, but little for the tails.", more)
    return(note_buffon("short_run", problem, hint))
  }
  failing <- mixing$index[which(mixing$rhat > NEEDED[["rhat"]] | mixing$ess < NEEDED[["ess"]])]
  failing <- union(c(failing, mixing$index[1]), which(screen$ess < NEEDED[["ess"]] / 2))
  names <- quote_names(screen$name[failing])
  hint <- advise(cause %||% slow_mixing_advice(fit, screen, failing[1], more))
  if (rhat > NEEDED[["rhat"]] || !is.null(cause)) {
    who <- if (ncol(screen$draws) > 1) "chains" else "two halves of the chain"
    problem <- "The %s disagree about %s: R-hat reaches %.2f, and should be close to 1."
    warn_buffon(c("high_rhat", "low_ess"), sprintf(problem, who, names, rhat), hint)
  } else {
    problem <- "The draws of %s are worth as few as %.0f independent ones, too few for an mcse."
    warn_buffon("low_ess", sprintf(problem, names, floor(ess)), hint)
  }
}

# A divergence rejects a trajectory, which biases nothing unless it keeps the chains out of a
# region. Returns TRUE if it warns.
check_divergences <- function(fit, has_funnel, wall, advise, iterations = NULL) {
  count <- sum(fit$divergences)
  if (count == 0) {
    return(FALSE)
  }
  iterations <- iterations %||% (length(fit$energy) * fit$thin)
  problem <- sprintf(
    "%s of %s trajectories diverged", format_count(count), format_count(max(iterations, count))
  )
  is_rare <- count <= max(0.005 * iterations, 2)
  wall <- if (!has_funnel && !is_rare && !is.null(wall)) wall()
  if (has_funnel || !is_rare && !isTRUE(wall$is_low)) {
    smaller <- "The steps are too long where the target curves sharply."
    cure <- if (fit$warmup == 0 || isFALSE(fit$run$recipe$kernel$adapt)) {
      "Give a smaller `step_size`, or let a warm-up choose it."
    } else {
      "Give the kernel `target_acceptance = 0.99`."
    }
    warn_buffon(
      "divergences", paste0(problem, ", so the draws may miss part of the target."),
      advise(wall$hint %||% paste(smaller, cure))
    )
    return(TRUE)
  }
  reason <- if (is_rare) ", too few to matter." else " at the edge of the support, which is harmless."
  note_buffon("divergences", paste0(problem, reason), wall$hint)
  FALSE
}

energy_bfmi <- function(energy) {
  if (NROW(energy) < 10) {
    return(numeric())
  }
  # Some thousands of consecutive draws are plenty.
  energy <- energy[seq_len(min(nrow(energy), 5000)), , drop = FALSE]
  n <- nrow(energy)
  changes <- colSums((energy[-1, , drop = FALSE] - energy[-n, , drop = FALSE])^2)
  bfmi <- changes / colSums((energy - rep(colMeans(energy), each = n))^2)
  replace(bfmi, is.na(bfmi), Inf)
}

check_energy <- function(bfmi, advise) {
  low <- which(bfmi < MIN_BFMI)
  if (length(low) > 0) {
    warn_buffon(
      "low_bfmi",
      sprintf(
        "The energy changes too slowly in %s (E-BFMI %.2f, below %.1f), so the tails may be missed.",
        name_chains(low), min(bfmi), MIN_BFMI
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
check_tails <- function(screen) {
  is_heavy <- function(j) {
    x <- c(thinned(screen$draws, j))
    screen$sd[j] > diff(stats::quantile(x, c(0.05, 0.95))) &&
      isTRUE(pareto_shape(abs(x - stats::median(x))) > 0.7)
  }
  suspects <- heavy_suspects(screen)
  heavy <- Filter(is_heavy, suspects[screen$kurtosis[suspects] > 50])
  if (length(heavy) > 0) {
    warn_heavy_tails(screen$name[heavy], "a few draws dominate the mean, which may not exist")
  }
}

warn_heavy_tails <- function(variables, consequence) {
  warn_buffon(
    "heavy_tails",
    sprintf("The tails of %s are so heavy that %s.", quote_names(variables), consequence),
    "Report the median and quantiles, and not the mean, sd or mcse."
  )
}

note_run <- function(fit) {
  if (ncol(fit$draws) == 1) {
    note_buffon("one_chain", "One chain can hide a problem that several would show.")
  }
  if (sum(fit$max_depth_hits) > 0) {
    note_buffon(
      "max_depth",
      paste(count_of(sum(fit$max_depth_hits), "trajector{?y/ies}"), "reached the maximum length."),
      "That costs time, not accuracy. Rescale the variables, or raise `max_depth`."
    )
  }
}
