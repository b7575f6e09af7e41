# Says in plain words whether to trust a fit. Each `*_problem()` returns what is wrong and what to
# do, or NULL. The thresholds are those of Vehtari et al. (2021) and Betancourt (2017).
MAX_RHAT <- 1.01
MIN_ESS <- 400
MIN_BFMI <- 0.3

# An R-hat this large usually has another cause than a run that is too short.
SEVERE_RHAT <- 1.1

# `found` is from `summarise_chains()`.
print_diagnosis <- function(fit, found) {
  # Ties can leave a discrete variable without a tail ESS or an R-hat, even in a good run.
  is_tied <- found$codes == "tied" & rownames(found$codes) %in% c("ess_tail", "rhat")
  found$codes[is_tied] <- ""
  problems <- c(
    undefined_problem(first_undefined(found), found$table$variable), divergence_problem(fit),
    rhat_problem(fit, found$table), ess_problem(fit, found$table), energy_problem(fit)
  )
  if (length(problems) > 0) {
    say("Do not trust these draws yet.")
    say("%s", c(problems, acceptance_hint(fit)), bullet = "* ")
  } else {
    say(paste(
      "These draws pass every check: R-hat is at most %s and the effective sample sizes are at",
      "least %s. Each mean should be right to within about twice its mcse. No check can see a",
      "region that the sampler never reached, so look at plot(fit) too."
    ), MAX_RHAT, MIN_ESS)
  }
  tied <- found$table$variable[colSums(is_tied) > 0]
  notes <- c(run_notes(fit, tied), if (length(problems) == 0) heavy_tail_note(found$table))
  if (length(notes) > 0) say("%s", notes, bullet = "Note: ")
}

undefined_problem <- function(undefined, variables) {
  if (!any(nzchar(undefined$codes))) {
    return(NULL)
  }
  advice <- if (any(undefined$codes %in% c("too_few_draws", "short_chains"))) {
    paste("Draw more:", continue_call(1000))
  } else if ("not_finite" %in% undefined$codes) {
    "Check that the target has a finite integral."
  } else {
    "Try other starting points or smaller steps, and check that the kernel updates every variable."
  }
  reasons <- describe_reasons(reason_texts(undefined, variables))
  paste(c(sprintf("The checks cannot be made for %s.", reasons), advice), collapse = " ")
}

rhat_problem <- function(fit, table) {
  failing <- which(table$rhat > MAX_RHAT)
  if (length(failing) == 0) {
    return(NULL)
  }
  failing <- failing[order(-table$rhat[failing])]
  worst <- table$rhat[failing[1]]
  advice <- if (worst < SEVERE_RHAT) {
    "A longer run usually fixes this."
  } else {
    paste(
      outlying_chain(fit$draws[, , failing[1], drop = FALSE]), "Look at plot(fit). Traces that",
      "drift need a longer `warmup`; traces that keep apart suggest several modes, for which there",
      "is kernel_tempered(); traces that wander off suggest a target with no finite integral."
    )
  }
  sprintf(
    "The %s disagree about %s: R-hat reaches %.3f and should be at most %s. %s",
    if (ncol(fit$draws) > 1) "chains" else "two halves of the chain",
    list_names(table$variable[failing]), worst, MAX_RHAT, trimws(advice)
  )
}

# Names the chain whose mean rank is most extreme, if the other chains agree without it.
outlying_chain <- function(draws) {
  if (ncol(draws) < 3) {
    return("")
  }
  chain <- which.max(abs(colMeans(matrix(rank(draws), nrow(draws))) - length(draws) / 2))
  others <- chain_statistics(draws[, -chain, , drop = FALSE], "rhat_rank")$values
  if (isTRUE(others < 1.05)) sprintf("Chain %d differs from the others.", chain) else ""
}

ess_problem <- function(fit, table) {
  sizes <- pmin(table$ess_bulk, table$ess_tail, na.rm = TRUE)
  failing <- which(sizes < MIN_ESS)
  if (length(failing) == 0) {
    has_high_rhat <- any(table$rhat > MAX_RHAT, na.rm = TRUE)
    return(if (has_high_rhat) paste("To double the run:", continue_call(nrow(fit$draws))))
  }
  failing <- failing[order(sizes[failing])]
  smallest <- sizes[failing[1]]
  has_cause <- sum(fit$divergences) > 0 || any(table$rhat >= SEVERE_RHAT, na.rm = TRUE)
  # The effective sample size is itself an estimate, so aim 50% above the minimum.
  more <- max(nrow(fit$draws) * (1.5 * MIN_ESS / smallest - 1), 100)
  paste0(
    "There is too little information on ", list_names(table$variable[failing]), ": the ",
    count_of(nrow(fit$draws) * ncol(fit$draws), "draw"), " are worth as few as ", floor(smallest),
    " independent ones, and ", MIN_ESS, " are needed. ",
    if (has_cause) "If nothing else is wrong, draw" else "Draw", " more: ",
    continue_call(signif(more, 2))
  )
}

continue_call <- function(n) sprintf("\nfit <- mcmc_continue(fit, %.0f)", n)

# An extreme acceptance rate is not a problem by itself, but it may explain one.
acceptance_hint <- function(fit) {
  rate <- mean(fit$acceptance)
  if (!is.null(fit$energy) || is.na(rate)) {
    NULL
  } else if (rate < 0.1) {
    sprintf("Only %.2g%% of the proposals were accepted: try smaller steps.", 100 * rate)
  } else if (rate > 0.8 && rate < 1) {
    sprintf(
      "%.3g%% of the proposals were accepted: if they are a random walk's, try larger steps.",
      100 * rate
    )
  }
}

divergence_problem <- function(fit) {
  if (sum(fit$divergences) > 0) {
    paste(
      count_of(sum(fit$divergences), "trajector{?y/ies}"), "diverged: the sampler met a",
      "region too sharply curved for its steps, so the estimates may be biased, and a longer run",
      "will not help. Give any bounds in `lower` and `upper`, try kernel_nuts(target_acceptance =",
      "0.99), or rewrite the model: in a hierarchy, sample z and use mu + tau * z."
    )
  }
}

energy_problem <- function(fit) {
  if (NROW(fit$energy) < 10) {
    return(NULL)
  }
  bfmi <- apply(fit$energy, 2, function(energy) mean(diff(energy)^2) / stats::var(energy))
  low <- which(bfmi < MIN_BFMI)
  if (length(low) > 0) {
    paste(
      cli::pluralize("The energy changes too slowly in {cli::qty(length(low))}chain{?s}"),
      sprintf("%s (E-BFMI %.2f, and it should be at least", list_names(low), min(bfmi[low])),
      sprintf("%s), so the tails may be missed. Rewrite the model with lighter tails,", MIN_BFMI),
      "for instance with scales as logarithms."
    )
  }
}

# Notes are worth knowing, but are no reason to distrust the draws.
run_notes <- function(fit, tied) {
  c(
    if (isTRUE(fit$interrupted)) "The run was interrupted; mcmc_continue(fit, n) resumes it.",
    if (ncol(fit$draws) == 1) "One chain can hide a problem that several would show.",
    if (length(tied) > 0) {
      sprintf("Some checks are NA for %s, which take few distinct values.", list_names(tied))
    },
    if (sum(fit$max_depth_hits) > 0) {
      paste(
        count_of(sum(fit$max_depth_hits), "trajector{?y/ies}"), "reached the maximum",
        "length. That costs time, not accuracy; rescale the variables or raise `max_depth`."
      )
    },
    if (sum(fit$nan_proposals) > 0) {
      paste0(
        "The target was NaN at ", count_of(sum(fit$nan_proposals), "proposal"), ", which counted ",
        "as rejections. If they lay outside its support, give `lower` and `upper`; if not, fix ",
        "the target."
      )
    }
  )
}

# The central 90% of a normal distribution is 3.3 standard deviations wide. If it is less than one
# standard deviation wide, a few extreme draws dominate the mean and the variance.
heavy_tail_note <- function(table) {
  width <- table$q95 - table$q5
  heavy <- which(width > 0 & table$sd > width)
  if (length(heavy) > 0) {
    paste(
      "The tails of", list_names(table$variable[heavy]), "are so heavy that the mean, sd and mcse",
      "are unreliable, and may not exist. Report the median and quantiles instead."
    )
  }
}
