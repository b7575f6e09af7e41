# Tests the user's proposals before a run. `pilot` holds what they are tested on: the `states`
# of a short chain as rows, the `best` of those, the `target`, `log` and the `space`.

# The planners leave the functions of such an update in its field `draws`.
check_updates <- function(updates, pilot) {
  movers <- tabulate(unlist(fields_of(updates, "block")), length(pilot$space$flat))
  for (update in at_most(Filter(\(update) !is.null(update$draws), updates), MAX_PROBED)) {
    draws <- update$draws
    unless_failing(c(draws$fn, draws$density, pilot$target), {
      if (!is.null(draws$fn)) check_hastings(draws, update$block, pilot)
      # Another kernel on the same parameters may reach what this one does not.
      if (all(movers[update$block] == 1)) check_reach(draws, update$block, pilot)
    })
  }
}

pilot_log_target <- function(pilot, x) {
  inside <- which(colSums(t(x) >= pilot$space$lower & t(x) <= pilot$space$upper) == ncol(x))
  values <- probe_log_density(pilot$target, x[inside, , drop = FALSE], pilot$log)
  replace(rep(-Inf, nrow(x)), inside, values)
}

new_move <- function(fn, block, pilot, log_ratio) {
  list(
    states = pilot$states, block = block, log_ratio = log_ratio,
    propose = function(x) cpp_draw_at(fn, x, stream_key()),
    is_possible = function(x) is.finite(pilot_log_target(pilot, x))
  )
}

# How many moves a test starts with. Calls of R are slower, and so are long states.
first_test_size <- function(functions, pilot) {
  if (engine_of(functions) == "r") 200 else max(200, min(1000, 3000 %/% ncol(pilot$states)))
}

# Draws from one state, as rows. Each call has the same random numbers.
draws_at <- function(state, fn, n = 8) {
  with_preserved_seed(cpp_draw_at(fn, matrix(state, n, length(state), byrow = TRUE), FIXED_KEY))
}

# The value of each coordinate that is furthest from the best state.
far_state <- function(pilot) {
  offsets <- abs(t(pilot$states) - pilot$best)
  pilot$states[cbind(max.col(offsets, "first"), seq_along(pilot$best))]
}

# Whether the coordinates `changed` move in the pilot, and yet leave the draw as it is.
ignores <- function(fn, changed, pilot) {
  other <- replace(pilot$best, changed, far_state(pilot)[changed])
  any(other != pilot$best) && identical(draws_at(pilot$best, fn), draws_at(other, fn))
}

# Whether the steps are continuous and differ from place to place, which a plain walk's do not.
has_varying_steps <- function(fn, block, pilot) {
  along <- pilot$states[, block[1]]
  ends <- list(pilot$states[which.min(along), ], pilot$states[which.max(along), ])
  steps <- lapply(ends, function(x) t(draws_at(x, fn)) - x[block])
  isTRUE(any(abs(steps[[1]] - steps[[2]]) > 1e-9 & steps[[1]] != round(steps[[1]])))
}

# The terms of a proposal's density as a function of the new state alone. If the code takes the
# density of the state that the move starts from, that reads as a likelihood.
proposal_terms <- function(density, is_independent) {
  call <- density$call
  if (!is_independent) call[[3]] <- 1
  scale_terms(list(call = call, frame = density$frame))
}

check_hastings <- function(draws, block, pilot) {
  fn <- draws$fn
  density <- draws$density
  log_q <- function(to, from) probe_values(density, cbind(to, from))
  stated <- function(x, y) if (is.null(density)) numeric(nrow(x)) else log_q(x, y) - log_q(y, x)
  move <- c(new_move(fn, block, pilot, stated), is_symmetric = is.null(density))
  # A wider box tells more, and this proposal does not care where it starts.
  if (draws$is_independent) move$states <- with_proposals(move, move$states)
  terms <- if (!is.null(density)) proposal_terms(density, draws$is_independent)
  scale <- if (!is.null(density)) fault_in_terms(terms, TRUE, density$result)
  # Small steps need many moves to show a fault, so a proposal that looks wrong gets more of them.
  is_suspect <- if (is.null(density)) {
    has_varying_steps(fn, block, pilot)
  } else {
    !is.null(scale) || (!draws$is_independent && has_any(terms, "likelihood"))
  }
  levels <- if (is_suspect) c(1.1, 0.5, 0.02) else c(0.2, 0.02, 0.002)
  fault <- find_imbalance(move, first_test_size(c(fn, density), pilot), levels)
  if (is.null(fault)) {
    return(invisible())
  }
  if (is.null(density)) {
    return(warn_asymmetric(fn, fault$point, pilot$space))
  }
  as_plain <- function(x, y) log(log_q(x, y) / log_q(y, x))
  warn_buffon(
    "proposal_density",
    sprintf(
      "`%s` is not the log density of what `%s` draws, so the chains have the wrong distribution.",
      density$label, fn$label
    ),
    if (!is.null(scale) || (density$result > 0 && fault$balances(as_plain))) {
      "It seems to be a plain density. Return its log, as with `log = TRUE`."
    } else if (fault$balances(function(x, y) -stated(x, y))) {
      "Its arguments seem to be swapped. It is a `function(to, from)`, with the new state first."
    } else {
      "Check that the two have the same family and parameters, such as `sd` or `rate`."
    }
  )
}

warn_asymmetric <- function(fn, atom, space) {
  problem <- "`%s` is not symmetric%s, so the chains have the wrong distribution."
  at_bound <- "At a bound, let it step outside, where `lower` or `upper` rejects the step."
  if (is.null(atom)) {
    hint <- "Give `kernel_mh()` its `log_density`, a `function(to, from)`."
    warn_buffon("proposal_density", sprintf(problem, fn$label, ""), c(hint, at_bound))
  } else {
    names(atom) <- space$variables
    why <- paste(": it often lands exactly on", format_point(atom))
    warn_buffon("proposal_density", sprintf(problem, fn$label, why), at_bound)
  }
}

# A proposal that ignores the state must cover the target. The chain also sticks wherever the target
# has mass and the proposal makes fewer than one draw in `rarity`.
check_reach <- function(draws, block, pilot, rarity = 1000) {
  # The size of a part that is too small to matter is known only roughly, so it gets no note.
  check <- function(proposal, block) {
    proposal$names <- pilot$space$variables[block]
    target <- conditional_spec(block, pilot)
    checks <- collect_checks(
      check_proposal_covers(proposal, target, rarity, pilot$target$label, size = 4 * rarity)
    )
    if (has_warning(checks)) warn_buffon("uncovered", checks$message[1])
  }
  if (!is.null(draws$spec)) {
    return(check(draws$spec, block))
  }
  is_ignored <- function(changed) ignores(draws$fn, changed, pilot)
  if (!draws$is_independent && !(is_ignored(block) && is_ignored(seq_along(pilot$best)))) {
    return(invisible())
  }
  # The stated density may be a formula that holds only where the function draws. So the range of
  # the draws stands for the proposal.
  values <- draws_at(pilot$best, draws$fn, rarity)
  for (j in at_most(seq_along(block), 3)) {
    ends <- range(values[, j])
    if (all(values[, j] == round(values[, j]))) {
      if (diff(ends) < 1e4) check(dist_spec(mc_dist("discrete", ends[1]:ends[2]), "draw"), block[j])
    } else if (!anyDuplicated(values[, j])) {
      check(dist_spec(mc_dist("unif", ends[1], ends[2]), "draw"), block[j])
    }
  }
}

# The spec of the target as a function of `block`, with the other parameters at the best state.
conditional_spec <- function(block, pilot) {
  fn <- pilot$target
  if (!identical(block, seq_along(pilot$best))) {
    along <- function(x) evaluate_in_r(pilot$target, replace(pilot$best, block, x))
    fn <- user_function(along, unname(pilot$best[block]), engine = "r")
  }
  density_spec(fn, pilot$space$lower[block], pilot$space$upper[block], pilot$log)
}
