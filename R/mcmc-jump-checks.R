# The diagnosis of a run of reversible jump.

diagnose_jump <- function(fit, prepared) {
  if (fit$interrupted) {
    return(warn_interrupted(nrow(fit$model)))
  }
  plan <- prepared$plan$kernel
  functions <- prepared$setup$functions
  if (!is.null(plan)) {
    states <- Map(some_states, fit$draws, plan$models)
    for (move in utils::head(plan$moves, 3 * MAX_PROBED)) {
      unless_failing(functions, check_move(move, plan$models, states, functions))
    }
    check_nan_proposals(sum(event_counts(fit$run, "nan_proposals")), functions)
    check_divergences(
      list(divergences = event_counts(fit$run, "divergences"), warmup = fit$warmup),
      iterations = length(fit$model) * fit$thin
    )
  }
  entries <- tabulate(fit$model[-1, ][diff(fit$model) != 0], length(fit$probability))
  if (any(fit$probability == 0)) check_unvisited(fit, sum(entries), plan, functions)
  if (sum(fit$probability > 0) > 1) check_jumps(fit, entries)
  for (k in which(fit$probability > 0.25)) check_within_model(fit, k)
}

# A few of the draws in a model, or its start if it has none.
some_states <- function(draws, model) {
  if (nrow(draws) == 0) {
    return(matrix(model$start, 4, length(model$start), byrow = TRUE))
  }
  unname(draws[round(seq(1, nrow(draws), length.out = 4)), , drop = FALSE])
}

BETTER_MOVES <- "Let each move propose values close to the posterior of the model that it enters."

# A model may go unvisited because it is improbable, or because the moves to it are poor. Laplace's
# approximation to its posterior probability tells which.
check_unvisited <- function(fit, jumps, plan, functions) {
  log_mass <- function(k) {
    unless_failing(functions, laplace_log_mass(plan$models[[k]], functions)) %||% NA_real_
  }
  unvisited <- which(fit$probability == 0)
  ends <- vapply(plan$moves, \(move) c(move$forward$model, move$backward$model), numeric(2))
  is_tried <- !(ends[1, ] %in% unvisited & ends[2, ] %in% unvisited)
  proposed <- utils::head(intersect(unvisited, ends[, is_tried]), MAX_PROBED)
  best <- which.max(fit$probability)
  odds <- fit$probability[[best]] * exp(vapply(proposed, log_mass, 0) - log_mass(best))
  missed <- which(odds > 0.02)
  never <- function(k) paste("The chains never visited the model", code_names(names(fit$se)[k]))
  if (length(missed) > 0) {
    odds <- sum(odds[missed])
    problem <- sprintf(
      "%s, although Laplace's approximation gives that a probability near %.2g.",
      never(proposed[missed]), 1 / (1 + 1 / odds)
    )
    warn_buffon("unvisited_model", problem, BETTER_MOVES)
  } else if (jumps == 0 && (anyNA(odds) || length(odds) == 0)) {
    problem <- paste0(never(unvisited), ". It may be improbable, or the moves may be poor.")
    warn_buffon("unvisited_model", problem, BETTER_MOVES)
  } else {
    note_buffon("unvisited_model", paste0(never(unvisited), ", which seems to be improbable."))
  }
}

laplace_log_mass <- function(model, functions) {
  log_density <- function(x) model$log_prior + model_log_density(model, functions, x)
  if (length(model$start) == 0) {
    log_density(numeric())
  } else if (length(model$start) <= 20) {
    peak <- find_mode(log_density, unname(model$start))
    log_density(peak$mode) - c(determinant(peak$precision / (2 * pi))$modulus) / 2
  }
}

# The target of a planned model at one state, or at the rows of a matrix.
model_log_density <- function(model, functions, x) {
  density <- model$density
  if (is.null(density$target)) {
    return(density$constant)
  }
  x <- matrix(x, ncol = length(model$start))
  inside <- which(colSums(t(x) > density$lower & t(x) < density$upper) == ncol(x))
  values <- rep(-Inf, nrow(x))
  values[inside] <- probe_values(functions[[density$target]], x[inside, , drop = FALSE])
  replace(values, is.na(values), -Inf)
}

# `entries` counts the jumps into each model. A standard error rests on that many visits.
check_jumps <- function(fit, entries) {
  p <- fit$probability
  is_slow <- p > 0.01 & (p * (1 - p) / fit$se^2 < NEEDED[["ess"]] | entries < 10) %in% c(TRUE, NA)
  is_rare <- p > 0 & entries < 10
  if (any(is_slow)) {
    warn_buffon(
      "few_jumps",
      sprintf(
        "The chains changed model only %s, too seldom for the probability of %s.",
        count_of(sum(entries), "time"), code_names(names(p)[is_slow])
      ),
      c(
        if (any(fit$acceptance < 0.05, na.rm = TRUE)) BETTER_MOVES,
        if (sum(entries) > 0) draw_more(max(10 * nrow(fit$model), 1000))
      )
    )
  } else if (any(is_rare)) {
    note_buffon("few_jumps", sprintf(
      "The small probability of %s rests on a few visits, so it and its error are rough.",
      code_names(names(p)[is_rare])
    ))
  }
}

check_within_model <- function(fit, k) {
  draws <- fit$draws[[k]]
  if (NROW(draws) >= MIN_DRAWS && length(draws) > 0) {
    screen <- screen_draws(array(as.double(draws), c(nrow(draws), 1, ncol(draws))))
    mixing <- worst_mixing(screen, which(!screen$is_whole), NEEDED[["ess"]])
    if (any(mixing$ess < NEEDED[["ess"]] / 2, na.rm = TRUE)) {
      problem <- sprintf(
        "In the model `%s`, the draws of `%s` are worth only %.0f independent ones.",
        names(fit$draws)[k], colnames(draws)[mixing$index[1]], mixing$ess[1]
      )
      warn_buffon("low_ess", problem, c("Check its `kernel`.", draw_more(10 * nrow(fit$model))))
    }
  }
}
