# Tests whether draws that the user's own conditionals or proposals made follow the target.
#
# If they do, a Metropolis step of +h along one parameter carries as much probability over each
# interval as a step of -h carries back. That holds for any target, and so does any weighted sum.

# Returns TRUE if it warns. `probe` is from new_probe().
check_stationarity <- function(fit, probe, max_score = 5) {
  # check_hastings() has tested native proposals thoroughly before the run.
  kinds <- if (fit$engine == "native") "Gibbs" else "Gibbs|Metropolis|independence"
  log_density <- if (any(probe$is_discrete)) log_density_of(fit)
  if (length(log_density) < 200) {
    return(FALSE)
  }
  tested <- which(is_updated_by(fit, kinds, probe$name) & probe$sd > 0)
  tested <- tested[unique(round(seq.int(1, length(tested), length.out = min(length(tested), 6))))]
  for (j in tested) {
    score_of <- \(count) imbalance_score(probe, j, log_density, count)
    # Most runs are right, so a few draws screen for a fault and many confirm it.
    is_wrong <- isTRUE(score_of(250) > 2.2 && score_of(4000) > max_score) &&
      is_free_parameter(fit, probe, j) && has_exact_target(probe, log_density)
    if (is_wrong) {
      warn_not_stationary(probe$name[j], is_updated_by(fit, "Gibbs", probe$name[j]))
      return(TRUE)
    }
  }
  FALSE
}

# The larger z-score of the net flow, and of the flow weighted by the change in the log density. The
# first shows a shift, and the second a wrong spread.
imbalance_score <- function(probe, j, log_density, count) {
  rows <- thinned_rows(nrow(log_density), max(count / ncol(log_density), 10))
  points <- matrix(probe$draws[rows, , ], ncol = length(probe$name))
  x <- points[, j]
  before <- log_density[rows, ]
  moves <- abs(diff(probe$draws[seq_len(min(nrow(log_density), 200)), 1, j]))
  step <- if (probe$is_whole[j]) 1 else sum(moves) / max(sum(moves > 0), 1)
  points <- rbind(points, points)
  points[, j] <- x <- c(x + step, x - step)
  # The target's formula may mean nothing beyond the draws.
  inside <- which(x >= probe$min[j] & x <= probe$max[j])
  after <- replace(rep(NA, length(x)), inside, probe$log_density(points[inside, , drop = FALSE]))
  change <- matrix(after - c(before), ncol = 2)
  change[is.na(change)] <- -Inf
  flows <- 1 / (1 + exp(-change))
  net <- array(c(flows %*% c(1, -1), (tanh(change) * flows) %*% c(1, 1)), c(nrow(flows), 1, 2))
  errors <- chain_statistics(net, c("mean", "mcse_geyer"), 1)$values
  max(abs(errors[1, ]) / errors[2, ])
}

# An update of several parameters may keep them on a simplex, a sphere or a set of permutations,
# which a step along one of them would leave.
is_free_parameter <- function(fit, probe, j) {
  block <- match(update_of(fit, probe$name[j])$variables, probe$name)
  x <- matrix(thinned(probe$draws, block, 100), ncol = length(block))
  length(block) == 1 ||
    !any(probe$is_whole[block]) && qr(cbind(1, x, rowSums(x^2)))$rank == length(block) + 2
}

# A target that is itself an estimate gives another value at each call.
has_exact_target <- function(probe, log_density) {
  isTRUE(all.equal(probe$log_density(matrix(probe$draws[1:3, 1, ], 3)), log_density[1:3, 1]))
}

warn_not_stationary <- function(variable, is_gibbs) {
  problem <- sprintf("The draws of `%s` do not follow `target`.", variable)
  if (is_gibbs) {
    warn_buffon("conditional", problem, paste(
      "Either a conditional or the target is wrong. Check the parameters of each draw: `rnorm()`",
      "takes a standard deviation, and `rgamma()` a rate."
    ))
  } else {
    hint <- "Check that the proposal is symmetric, or that `log_density` is its log density."
    warn_buffon("proposal_density", problem, hint)
  }
}
