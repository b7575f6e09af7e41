# Why chains mix badly, and the cure that fits their kernel. Each function returns NULL unless the
# draws show its cause.

# The log density at each draw, unless there is no target or the user has dropped some draws.
log_density_of <- function(fit) {
  is_known <- identical(dim(fit$log_density), dim(fit$draws)[1:2]) && !anyNA(fit$log_density)
  if (is_known) fit$log_density
}

# Explains chains that each mix well, but in different places.
separate_chains <- function(fit, screen, mixing) {
  chains <- ncol(screen$draws)
  if (chains < 2 || chains > 100 || !any(mixing$rhat > APART_RHAT, na.rm = TRUE)) {
    return(NULL)
  }
  j <- mixing$index[which.max(mixing$rhat)]
  x <- thinned(screen$draws, j)
  alone <- chain_statistics(array(x, c(nrow(x), 1, chains)), c("mean", "mcse_geyer", "ess_mean"), 1)
  alone <- alone$values
  is_apart <- diff(range(alone[1, ])) > 10 * max(alone[2, ]) && min(alone[3, ]) > 20
  if (!isTRUE(is_apart)) {
    return(NULL)
  }
  few <- thinned(screen$draws, seq_along(screen$name), 100)
  low_chains(fit, few) %||% swapped_labels(few) %||% paste(
    "Each chain has settled, but not all in the same place, so a longer run will not help.",
    if (is_updated_by(fit, "Gibbs|Metropolis", screen$name[j])) {
      "The target has several modes, or your updates cannot reach every value."
    } else if (grepl("temper", fit$method)) {
      "The target has several modes: give `kernel_tempered()` higher `temperatures`."
    } else {
      "The target has several modes, and `kernel_tempered()` can move between them."
    }
  )
}

# A low mode can still hold much of the probability if it is wide, so its spread counts too.
low_chains <- function(fit, draws) {
  log_density <- log_density_of(fit)
  if (is.null(log_density)) {
    return(NULL)
  }
  levels <- colMeans(log_density)
  spreads <- colMeans(sweep(draws, 2:3, colMeans(draws))^2)
  masses <- levels + rowSums(log(spreads[, colSums(spreads == 0) == 0, drop = FALSE])) / 2
  best <- which.max(masses)
  low <- which(pmin(levels[best] - levels, masses[best] - masses) > 5 + sqrt(ncol(spreads)))
  if (length(low) > 0) {
    gaps <- unique(round(range(levels[best] - levels[low])))
    sprintf(
      "The log density in %s is %s log units below that in chain %d: a minor mode, %s %s",
      name_chains(low), paste(format_count(gaps), collapse = " to "), best,
      "which a longer run will not leave. Start every chain near the better one, at",
      paste0(format_point(signif(draws[nrow(draws), best, ], 3), 5), ".")
    )
  }
}

# The chains find the same values, but under different names.
swapped_labels <- function(draws) {
  is_continuous <- colSums(draws != round(draws), dims = 2) > 0
  means <- matrix(colMeans(draws)[, is_continuous], ncol(draws))
  spread <- function(x) sum(apply(x, 2, stats::var))
  if (ncol(means) > 1 && spread(t(apply(means, 1, sort))) < spread(means) / 100) {
    paste(
      "The chains find the same values in another order, as when the components of a mixture swap",
      "labels. Put the components in order, or report only what does not depend on their labels."
    )
  }
}

# Looks for a scale that the log density follows, and that squeezes other variables at one end of
# its range. Differences between variables show the squeeze even if they share an uncertain mean.
find_funnel <- function(fit, screen) {
  log_density <- log_density_of(fit)
  free <- which(screen$sd > 0 & !screen$is_whole)
  # Chains that have hardly moved show spurious patterns.
  has_moved <- isTRUE(stats::median(screen$ess[free]) > 25)
  if (length(log_density) < 200 || length(free) < 2 || !has_moved) {
    return(NULL)
  }
  rows <- thinned_rows(nrow(log_density), max(400 / ncol(log_density), 1))
  x <- matrix(screen$draws[rows, , free], ncol = length(free))
  centred <- x - rep(screen$mean[free], each = nrow(x))
  ranks <- rank(log_density[rows, ]) - (nrow(x) + 1) / 2
  follows <- abs(crossprod(ranks, centred)) / (screen$sd[free] * sqrt(nrow(x) * sum(ranks^2)))
  for (k in largest_few(c(follows), 0.4, 2)) {
    ends <- order(x[, k], decreasing = sum(ranks * centred[, k]) > 0)
    others <- seq_along(free)[-k]
    spread <- function(at) {
      part <- centre_columns(centred[at, others, drop = FALSE])
      colSums(abs(cbind(part, part[, -1] - part[, -length(others)]))) / length(at)
    }
    ratios <- spread(utils::tail(ends, nrow(x) %/% 4)) / spread(ends[seq_len(nrow(x) %/% 8)])
    if (sum(ratios > 5, na.rm = TRUE) >= 3 || any(ratios > 10, na.rm = TRUE)) {
      squeezed <- c(others, others[-1])[which(ratios > 5)]
      return(describe_funnel(screen$name[free[k]], screen$name[free[sort(unique(squeezed))]]))
    }
  }
}

describe_funnel <- function(scale, squeezed) {
  list(
    problem = sprintf(
      "The target is a funnel: `%s` sets the spread of %s, and the chains may miss its narrow end.",
      scale, code_names(squeezed)
    ),
    hint = "Write it in non-centred form: sample a standard z, and use mean + scale * z."
  )
}

# `more` is the advice to continue the run, for where that helps.
slow_mixing_advice <- function(fit, screen, j, more) {
  steps <- step_advice(fit, screen$name[j])
  if (is.null(steps) && is_climbing(fit)) {
    return("The log density was still rising. Give a longer `warmup`, or a better `init`.")
  }
  steps %||% correlation_advice(fit, screen, j) %||% c(kernel_advice(fit, screen$name[j]), more)
}

is_climbing <- function(fit) {
  log_density <- log_density_of(fit)
  n <- NROW(log_density)
  n >= 20 && any(apply(log_density, 2, function(x) {
    late <- x[(n %/% 2):n]
    mean(late) - mean(x[seq_len(n %/% 20)]) > 5 + 3 * stats::sd(late)
  }))
}

# An extreme acceptance rate is not a problem by itself, but it may explain one.
step_advice <- function(fit, variable, chains = TRUE) {
  update <- update_of(fit, variable)
  rate <- mean(update$acceptance[chains] %||% NA)
  method <- update$method %||% ""
  accepted <- sprintf("%.2g%% of the proposals were accepted", 100 * rate)
  is_walk <- grepl("walk", method)
  if (is.na(rate)) {
    NULL
  } else if (grepl("independence", method)) {
    if (rate < 0.3) paste0(accepted, ". Use a proposal like the target, with heavier tails.")
  } else if (rate < 0.1 && !startsWith(method, "adaptive")) {
    paste0(accepted, ". Take smaller steps", if (is_walk) ", or leave out `scale`", ".")
  } else if (rate > 0.8 && (is_walk || startsWith(method, "Metropolis"))) {
    paste0(accepted, ". Take larger steps", if (is_walk) ", or leave out `scale`", ".")
  }
}

correlation_advice <- function(fit, screen, j) {
  x <- matrix(thinned(screen$draws, seq_along(screen$name), 50), ncol = length(screen$name))
  correlations <- replace(c(suppressWarnings(stats::cor(x[, j], x))), j, 0)
  k <- largest_few(abs(correlations), 0.95, 1)
  # Among many slow variables, some pair is correlated by chance.
  if (length(k) > 0 && (length(correlations) < 20 || abs(correlations[k]) > 0.995)) {
    is_joint <- screen$name[k] %in% update_of(fit, screen$name[j])$variables
    sprintf(
      "`%s` and `%s` have a correlation of %.3f. %s", screen$name[j], screen$name[k],
      correlations[k],
      if (is_joint) {
        "If the data fix only a combination of them, drop one or give it a prior."
      } else {
        "Update them together, or remove the correlation, as by centring a predictor."
      }
    )
  }
}

kernel_advice <- function(fit, variable) {
  update <- update_of(fit, variable)
  if (startsWith(update$method %||% "", "random walk")) {
    "Without `scale` or `cov`, `kernel_rw()` learns the size and shape of its steps."
  } else if (length(update$variables) > 4 && grepl("walk", update$method)) {
    paste0(
      "A random walk is slow in ", length(update$variables), " dimensions. `kernel_nuts()` is ",
      "faster on a smooth target", if (fit$engine != "native") ", if you give a `gradient`", "."
    )
  }
}
