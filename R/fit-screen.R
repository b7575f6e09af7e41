# Finds the variables of a fit that deserve a closer look. Ranking every variable's draws can take
# longer than the run, so one cheap pass chooses a few for the full diagnostics.

# A chain needs this many draws for an effective sample size.
MIN_DRAWS <- 6

# Returns the `draws`, and vectors with an element for each variable: its `name`, and the fields of
# `Screen` in src/mcmc/screen.h. Those are NA if there are too few draws.
screen_draws <- function(draws) {
  values <- cpp_mcmc_screen(if (nrow(draws) > 1) draws else array(0, c(2, 1, dim(draws)[3])))
  if (nrow(draws) <= 1) values[] <- NA
  screen <- list()
  for (field in rownames(values)) screen[[field]] <- as.vector(values[field, ])
  screen$is_whole <- screen$min == round(screen$min) & screen$max == round(screen$max)
  c(screen, list(draws = draws, name = variable_names(draws)))
}

# The draws of some variables, thinned to at most `most` in each chain.
thinned <- function(draws, variables, most = 2500) {
  draws[thinned_rows(nrow(draws), most), , variables, drop = FALSE]
}

thinned_rows <- function(n, most) seq.int(1, n, by = ceiling(n / most))

# The positions of the largest few of `x` that are above `least`.
largest_few <- function(x, least, count) {
  found <- which(x > least)
  if (length(found) > 1) at_most(found[order(-x[found])], count) else found
}

# R-hat and the effective sample size of those among `variables` that mix worst, the worst first.
# The screen's own estimate is the least of four, so a variable above `enough` needs no look.
worst_mixing <- function(screen, variables, enough) {
  rough <- screen$ess[variables]
  rough[is.na(rough)] <- 0
  count <- min(max(sum(rough < NEEDED[["ess"]] * 1.25), 1), 4)
  chosen <- variables[largest_few(-rough, -enough, count)]
  if (length(chosen) == 0) {
    return(list(index = integer(), ess = numeric(), rhat = numeric()))
  }
  values <- chain_statistics(thinned(screen$draws, chosen), c("ess_bulk", "rhat_rank"), 1)$values
  worst <- order(values[1, ])
  list(index = chosen[worst], ess = values[1, worst], rhat = values[2, worst])
}

# For each variable, the first of the fit's updates that moves it, from `fit$tuning`.
update_of <- function(fit, variable) {
  Find(function(update) variable %in% update$variables, fit$tuning)
}

# Whether one of the updates whose method matches `pattern` moves each of `variables`.
is_updated_by <- function(fit, pattern, variables) {
  matching <- grepl(pattern, unlist(fields_of(fit$tuning, "method")))
  variables %in% unlist(fields_of(fit$tuning[matching], "variables"))
}

# Whether each of the variables `stuck`, in which some chain never moves, may rightly be almost
# constant, as is the label of a point that clearly belongs to one component of a mixture.
is_almost_certain <- function(fit, screen, stuck) {
  names <- screen$name[stuck]
  is_proposed <- is_updated_by(fit, "Metropolis|independence", names)
  is_gibbs <- is_updated_by(fit, "Gibbs", names)
  is_continuous <- is_updated_by(fit, "walk|slice|NUTS|HMC", names)
  # The spike of a spike-and-slab prior is at 0, among other values that are not whole.
  usual <- ifelse(screen$is_whole[stuck], round(screen$mean[stuck]), 0)
  is_moving <- screen$min < screen$max
  is_rare <- function(k) {
    max(colMeans(screen$draws[, , stuck[k], drop = FALSE] != usual[k])) <= 0.05
  }
  # A proposal that has never moved any whole number may be unable to.
  has_arrived <- usual != fit$run$starts[match(names, fit$run$recipe$space$variables)] %||% usual
  can_move <- has_arrived %in% TRUE | any(is_moving & screen$is_whole) |
    any(is_moving) & (is_gibbs | !is_proposed)
  is_certain <- !is_continuous & can_move & (screen$is_whole[stuck] | is_gibbs & is_moving[stuck])
  rare <- which(is_certain & is_moving[stuck])
  replace(is_certain, rare, vapply(rare, is_rare, NA))
}
