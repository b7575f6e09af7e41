# The checks that need only the draws of a fit, and what its kernel counted.

# Vehtari et al. (2021) ask for the first pair, which leaves a wide margin. Short of it the mcse is
# still about right, so only the second pair gives a warning.
IDEAL <- c(rhat = 1.01, ess = 400)
NEEDED <- c(rhat = 1.06, ess = 80)

# A smaller R-hat is enough if each chain mixes well by itself.
APART_RHAT <- 1.03

# Only the first warning gives a cure, and none does if the model `has_fault`, which is then the
# likelier cause. Two arguments probe the target, and are evaluated only if they are needed: `wall`
# is from find_wall(), and `is_biased` says whether the draws disagree with the target.
diagnose_draws <- function(fit, screen, has_fault, wall, is_biased) {
  advise <- function(...) {
    on.exit(has_fault <<- TRUE)
    if (!has_fault) c(...)
  }
  if (check_unusable(screen, advise)) {
    return(invisible())
  }
  mixing <- worst_mixing(screen, which(screen$stuck_chains == 0), IDEAL[["ess"]])
  # A mixture does not renew the energy at every iteration, so it would seem to change too slowly.
  bfmi <- energy_bfmi(if (!grepl("mixture", fit$method)) fit$energy)
  check_convergence(fit, screen, mixing, bfmi, wall, advise, may_be_funnel = !has_fault)
  if (!has_fault) check_energy(bfmi, advise)
  if (!has_fault) check_extreme_draws(screen, advise)
  if (!has_fault && !is_biased) note_run(fit, screen, mixing)
}

check_convergence <- function(fit, screen, mixing, bfmi, wall, advise, may_be_funnel) {
  # The worst of many slow variables looks worse than it is.
  slack <- min(1 + log(max(sum(screen$ess < IDEAL[["ess"]], na.rm = TRUE), 1)) / 4, 1.6)
  limits <- c(rhat = 1 + (NEEDED[["rhat"]] - 1) * slack, ess = NEEDED[["ess"]] / slack)
  stuck <- stuck_variables(fit, screen)
  is_failing <- length(stuck) > 0 || falls_short(mixing, limits)
  # All chains can miss the neck of a funnel alike, so there any sign of trouble counts.
  is_suspect <- any(length(bfmi) > 0, screen$kurtosis > MAX_KURTOSIS, na.rm = TRUE) &&
    any(falls_short(mixing, IDEAL), fit$divergences > 0, bfmi < MIN_BFMI)
  modes <- separate_chains(fit, screen, mixing)
  funnel <- NULL
  if (!is.null(modes)) {
    warn_of_mixing(fit, screen, mixing, c(rhat = APART_RHAT, ess = 0), advise, modes)
  } else if (may_be_funnel && any(is_failing, is_suspect)) {
    funnel <- find_funnel(fit, screen)
    if (!is.null(funnel)) warn_buffon("funnel", funnel$problem, advise(funnel$hint))
  }
  check_divergences(fit, !is.null(funnel), wall, advise)
  if (length(stuck) > 0) {
    warn_stuck(fit, screen, stuck, advise)
  } else if (is_failing && is.null(modes)) {
    warn_of_mixing(fit, screen, mixing, limits, advise)
  }
}

# Returns TRUE if it warns.
check_unusable <- function(screen, advise) {
  n <- nrow(screen$draws)
  unsure <- which(!is.finite(screen$mean))
  not_finite <- unsure[vapply(unsure, \(j) !all(is.finite(screen$draws[, , j])), NA)]
  if (length(not_finite) > 0) {
    problem <- sprintf("Some draws of %s are not finite.", code_names(screen$name[not_finite]))
    warn_buffon("not_finite_draws", problem, advise("Check that the target has a finite integral."))
  } else if (n < MIN_DRAWS) {
    problem <- sprintf("A chain needs %d draws to be checked, and these have %d.", MIN_DRAWS, n)
    warn_buffon("low_ess", problem, advise(draw_more(1000)))
  }
  length(not_finite) > 0 || n < MIN_DRAWS
}

draw_more <- function(n) sprintf("Draw more: fit <- mcmc_continue(fit, %.0f)", n)

falls_short <- function(mixing, limits) {
  any(mixing$rhat > limits[["rhat"]], mixing$ess < limits[["ess"]], na.rm = TRUE)
}

# The variables in which some chain should move but does not.
stuck_variables <- function(fit, screen) {
  stuck <- which(screen$stuck_chains > 0)
  if (length(stuck) == 0) {
    return(stuck)
  }
  # The check "fixed_parameters" reports a parameter that no kernel updates.
  fixed <- setdiff(fit$run$recipe$space$variables, unlist(fields_of(fit$tuning, "variables")))
  stuck <- stuck[!screen$name[stuck] %in% fixed]
  is_certain <- is_almost_certain(fit, screen, stuck)
  if (any(is_certain)) {
    note_buffon("almost_constant", sprintf(
      "The draws of %s seldom or never change. That is right where one value is almost certain.",
      code_names(screen$name[stuck[is_certain]])
    ))
  }
  stuck[!is_certain]
}

warn_stuck <- function(fit, screen, stuck, advise) {
  chains <- which(apply(screen$draws[, , stuck[1], drop = FALSE], 2, \(x) all(x == x[1])))
  where <- if (length(chains) == ncol(screen$draws)) "any chain" else name_chains(chains)
  warn_buffon(
    "stuck_chain",
    sprintf("The draws of %s never change in %s.", code_names(screen$name[stuck]), where),
    advise(
      step_advice(fit, screen$name[stuck[1]], chains) %||%
        "Try other starts, and check that the kernel can reach every value."
    )
  )
}

name_chains <- function(chains) {
  paste(if (length(chains) > 1) "chains" else "chain", list_names(chains))
}

# The effective sample size is itself an estimate, so this aims 50% above the ideal.
draw_enough <- function(screen, mixing) {
  draw_more(signif(nrow(screen$draws) * max(1.5 * IDEAL[["ess"]] / mixing$ess[1] - 1, 1), 2))
}

warn_of_mixing <- function(fit, screen, mixing, limits, advise, cause = NULL) {
  failing <- mixing$index[which(mixing$rhat > limits[["rhat"]] | mixing$ess < limits[["ess"]])]
  failing <- union(failing, which(screen$ess < NEEDED[["ess"]] / 2 & screen$stuck_chains == 0))
  names <- code_names(screen$name[failing])
  more <- draw_enough(screen, mixing)
  hint <- advise(cause %||% slow_mixing_advice(fit, screen, failing[1], more))
  rhat <- max(mixing$rhat, 1, na.rm = TRUE)
  if (rhat > limits[["rhat"]]) {
    who <- if (ncol(screen$draws) > 1) "chains" else "two halves of the chain"
    problem <- "The %s disagree about %s: R-hat reaches %.2f, and should be close to 1."
    warn_buffon("high_rhat", sprintf(problem, who, names, rhat), hint)
  } else {
    problem <- "The draws of %s are worth as few as %.0f independent ones, too few for an mcse."
    warn_buffon("low_ess", sprintf(problem, names, floor(mixing$ess[1])), hint)
  }
}

note_run <- function(fit, screen, mixing) {
  if (falls_short(mixing, IDEAL)) {
    note_buffon(
      "short_run",
      sprintf(
        "R-hat is %.3f for `%s`, and its draws are worth about %.0f independent ones.",
        mixing$rhat[1], screen$name[mixing$index[1]], mixing$ess[1]
      ),
      c("That is enough for a mean, but little for a tail quantile.", draw_enough(screen, mixing))
    )
  }
  if (ncol(fit$draws) == 1) {
    note_buffon("one_chain", "One chain can hide a problem that several would show.")
  }
  if (sum(fit$max_depth_hits) > 0) {
    note_buffon(
      "max_depth",
      paste(
        count_of(sum(fit$max_depth_hits), "trajectory", "trajectories"),
        "reached the maximum length."
      ),
      "That costs time, not accuracy. Rescale the variables, or raise `max_depth`."
    )
  }
}
