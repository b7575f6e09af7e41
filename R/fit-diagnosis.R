# Whether to trust a fit, in plain words. Each finding says what is wrong and what to do, or is
# NULL. The limits are those of Vehtari et al. (2021) and Betancourt (2017).
MAX_RHAT <- 1.01
MIN_ESS <- 400
MIN_BFMI <- 0.3

# From here on, the run is likely to have another fault than its length.
GROSS_RHAT <- 1.1

# `found` is from `summarise_chains()`.
print_verdict <- function(fit, found) {
  # Ties leave a discrete variable without a tail ESS, which is no fault of the run.
  reasons <- found$reasons
  is_tied <- grepl("tied", reasons, fixed = TRUE) & rownames(reasons) %in% c("ess_tail", "rhat")
  problems <- c(
    undefined_finding(fit, first_reasons(replace(reasons, is_tied, ""))),
    divergence_finding(fit), rhat_finding(fit, found$table), ess_finding(fit, found$table),
    energy_finding(fit)
  )
  if (length(problems) > 0) {
    say("Do not trust these draws yet.")
    say("%s", c(problems, acceptance_finding(fit)), bullet = "* ")
  } else {
    say(paste(
      "These draws pass every check: R-hat is at most %s and the effective sample sizes are at",
      "least %s. Each mean should be right to within about twice its mcse. No check can see a",
      "region that the sampler never reached, so look at plot(fit) too."
    ), MAX_RHAT, MIN_ESS)
  }
  tied <- colnames(reasons)[colSums(matrix(is_tied, nrow(reasons))) > 0]
  notes <- c(run_notes(fit, tied), if (length(problems) == 0) heavy_tail_note(found$table))
  if (length(notes) > 0) say("%s", notes, bullet = "Note: ")
}

sentences <- function(template, ...) sprintf(paste(template, collapse = " "), ...)

undefined_finding <- function(fit, reasons) {
  reasons <- reasons[nzchar(reasons)]
  if (length(reasons) == 0) {
    return(NULL)
  }
  advice <- if (any(grepl("too few", reasons, fixed = TRUE))) {
    paste("Draw more:", continue_call(1000))
  } else if (any(grepl("infinite", reasons, fixed = TRUE))) {
    "Check that the target has a finite integral."
  } else {
    "Try other starting points or smaller steps, and check that the kernel updates every variable."
  }
  paste(c(sprintf("The checks cannot be made for %s.", describe_reasons(reasons)), advice),
    collapse = " "
  )
}

rhat_finding <- function(fit, table) {
  failing <- which(table$rhat > MAX_RHAT)
  if (length(failing) == 0) {
    return(NULL)
  }
  failing <- failing[order(-table$rhat[failing])]
  worst <- table$rhat[failing[1]]
  advice <- if (worst < GROSS_RHAT) {
    "A longer run usually mends this."
  } else {
    paste(
      odd_chain(fit$draws[, , failing[1], drop = FALSE]), "Look at plot(fit). Traces that drift",
      "need a longer `warmup`; traces that keep apart suggest several modes, for which there is",
      "kernel_tempered(); traces that wander off suggest a target with no finite integral."
    )
  }
  sentences(
    "The %s disagree about %s: R-hat reaches %.3f and should be at most %s. %s",
    if (ncol(fit$draws) > 1) "chains" else "two halves of the chain",
    list_names(table$variable[failing]), worst, MAX_RHAT, trimws(advice)
  )
}

# Names the chain, if there is one, without which the others agree.
odd_chain <- function(draws) {
  if (ncol(draws) < 3) {
    return("")
  }
  chain <- which.max(abs(colMeans(matrix(rank(draws), nrow(draws))) - length(draws) / 2))
  others <- chain_statistics(draws[, -chain, , drop = FALSE], "rhat_rank")$values
  if (isTRUE(others < 1.05)) sprintf("Chain %d differs from the others.", chain) else ""
}

ess_finding <- function(fit, table) {
  sizes <- pmin(table$ess_bulk, table$ess_tail, na.rm = TRUE)
  failing <- which(sizes < MIN_ESS)
  if (length(failing) == 0 && !any(table$rhat > MAX_RHAT, na.rm = TRUE)) {
    return(NULL)
  }
  if (length(failing) == 0) {
    return(paste("To double the run:", continue_call(nrow(fit$draws))))
  }
  failing <- failing[order(sizes[failing])]
  least <- sizes[failing[1]]
  has_cause <- sum(fit$divergences) > 0 || any(table$rhat >= GROSS_RHAT, na.rm = TRUE)
  # The size is itself an estimate, so aim half as high again.
  more <- max(nrow(fit$draws) * (1.5 * MIN_ESS / least - 1), 100)
  sentences(
    c(
      "There is too little information on %s: the %s are worth as few as %d independent ones, and",
      "%s are needed. %s: %s"
    ),
    list_names(table$variable[failing]), count_of(nrow(fit$draws) * ncol(fit$draws), "draw"),
    floor(least), MIN_ESS, if (has_cause) "If nothing else is wrong, draw more" else "Draw more",
    continue_call(signif(more, 2))
  )
}

continue_call <- function(n) sprintf("\nfit <- mcmc_continue(fit, %.0f)", n)

# A rate is no fault by itself, but may explain one.
acceptance_finding <- function(fit) {
  rate <- mean(fit$acceptance)
  if (!is.null(fit$energy) || is.na(rate)) {
    NULL
  } else if (rate < 0.1) {
    sentences("Only %.2g%% of the proposals were accepted: try smaller steps.", 100 * rate)
  } else if (rate > 0.8 && rate < 1) {
    sentences(
      "%.3g%% of the proposals were accepted: if they are a random walk's, try larger steps.",
      100 * rate
    )
  }
}

divergence_finding <- function(fit) {
  if (sum(fit$divergences) > 0) {
    sentences(
      c(
        "%s diverged: the sampler met a region too sharply curved for its steps, so the estimates",
        "may be biased, and a longer run will not help. Give any bounds in `lower` and `upper`,",
        "try kernel_nuts(target_acceptance = 0.99), or rewrite the model: in a hierarchy, sample z",
        "and use mu + tau * z."
      ),
      count_of(sum(fit$divergences), "trajectory", "trajectories")
    )
  }
}

energy_finding <- function(fit) {
  if (NROW(fit$energy) < 10) {
    return(NULL)
  }
  bfmi <- apply(fit$energy, 2, function(energy) mean(diff(energy)^2) / stats::var(energy))
  low <- which(bfmi < MIN_BFMI)
  if (length(low) > 0) {
    sentences(
      c(
        "The energy changes too slowly in %s %s (E-BFMI %.2f, and it should be at least %s), so",
        "the tails may be missed. Rewrite the model with lighter tails, for instance with scales",
        "as logarithms."
      ),
      if (length(low) > 1) "chains" else "chain", list_names(low), min(bfmi[low]), MIN_BFMI
    )
  }
}

# What is worth knowing but does not count against the draws.
run_notes <- function(fit, tied) {
  c(
    if (isTRUE(fit$interrupted)) "The run was interrupted; mcmc_continue(fit, n) resumes it.",
    if (ncol(fit$draws) == 1) "One chain can hide a problem that several would show.",
    if (length(tied) > 0) {
      sentences("Some checks are NA for %s, which take few distinct values.", list_names(tied))
    },
    if (sum(fit$max_depth_hits) > 0) {
      sentences(
        c(
          "%s reached the greatest length allowed. That costs time, not accuracy; rescale the",
          "variables or raise `max_depth`."
        ),
        count_of(sum(fit$max_depth_hits), "trajectory", "trajectories")
      )
    },
    if (sum(fit$nan_proposals) > 0) {
      sentences(
        c(
          "The target was NaN at %s, which counted as rejections. If they lay outside its support,",
          "give `lower` and `upper`; if not, mend the target."
        ),
        count_of(sum(fit$nan_proposals), "proposal")
      )
    }
  )
}

# The central 90% of a normal law is 3.3 standard deviations wide. Under one, a few draws dominate.
heavy_tail_note <- function(table) {
  width <- table$q95 - table$q5
  heavy <- which(width > 0 & table$sd > width)
  if (length(heavy) > 0) {
    sentences(
      c(
        "The tails of %s are so heavy that the mean, sd and mcse are unreliable, and may not",
        "exist. Report the median and quantiles instead."
      ),
      list_names(table$variable[heavy])
    )
  }
}
