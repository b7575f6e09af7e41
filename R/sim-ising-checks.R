# Whether the averages of a run of sim_ising() can be trusted.

MIN_ISING_ESS <- 20

# A run that was saved without a record has lost its field and its couplings.
#' @export
mc_check.sim_ising <- function(x) { # nolint: object_name_linter.
  recorded_checks(x) %||% collect_checks(check_sweeps(check_ising(x)))
}

check_ising <- function(x, name = "x") {
  sweeps <- numeric_of(length(check_format(x, ISING_FORMAT, name)$energy))
  check_fields(x, name, magnetisation = sweeps, energy = sweeps, beta = is_number)
}

ising_hint <- function(x) {
  paste0("Raise `n`", if (x$method != "wolff") ", or try `method = \"wolff\"`", ".")
}

check_sweeps <- function(x) {
  n <- length(x$energy)
  series <- list(energy = x$energy, "absolute magnetisation" = abs(x$magnetisation))
  if (min(x$magnetisation) < 0 && max(x$magnetisation) > 0) series$magnetisation <- x$magnetisation
  effective <- vapply(series, effective_sweeps, 0)
  excited <- sum(x$energy != min(x$energy))
  if (anyNA(effective)) {
    note_buffon("no_variation", "A standard error is NA where the sweeps are too few or all alike.")
  }
  if (any(effective < MIN_ISING_ESS, na.rm = TRUE)) {
    warn_buffon("low_ess", sprintf(
      "The %s has an effective sample size of only %.0f sweeps, too few to trust the errors.",
      names(which.min(effective)), min(effective, na.rm = TRUE)
    ), ising_hint(x))
  } else if (excited > 0 && excited < 15 && n >= MIN_ISING_ESS) {
    warn_buffon("few_draws", sprintf(
      "Only %s left the lowest energy, too few to trust the errors.", count_of(excited, "sweep")
    ), "Raise `n`.")
  }
}

# Twenty batch means settle the question cheaply where the sweeps are ample.
effective_sweeps <- function(x) {
  spread <- \(x) sum((x - sum(x) / length(x))^2) / (length(x) - 1)
  size <- length(x) %/% 20
  rough <- if (size >= 10) 20 * spread(x) / spread(.colMeans(x[seq_len(20 * size)], size, 20))
  if (isTRUE(rough > 4 * MIN_ISING_ESS)) rough else spread(x) / sweep_errors(cbind(x))^2
}

# The Monte Carlo error of the mean of each column, or NA.
sweep_errors <- function(series) {
  c(chain_statistics(array(series, c(nrow(series), 1, ncol(series))), "mcse_geyer", 1)$values)
}

# Below the critical temperature, single flips cannot remove a wall that runs round the lattice.
check_domains <- function(x, system) {
  sides <- system$sides
  # At equilibrium the magnetisation is above 0.78 at these values, in two and in three dimensions.
  is_ordered <- length(sides) > 1 && min(sides) > max(4, sides / 4) && length(system$field) == 1 &&
    x$beta * system$coupling > c(0.47, 0.27)[length(sides) - 1]
  if (is_ordered && mean(abs(x$magnetisation)) < 0.7) {
    warn_buffon(
      "domains", "The spins are caught in domains of opposite sign, far from equilibrium.",
      "Leave out `init`, raise `warmup`, or try `method = \"wolff\"`."
    )
  }
}

# Nor can they turn the whole system over. With no field, a large system that keeps its sign has the
# spontaneous magnetisation, which is what is usually wanted.
check_phases <- function(x, field) {
  m <- x$magnetisation
  size <- mean(abs(m))
  reversals <- sum(diff(m[abs(m) > size / 2] > 0) != 0)
  if (length(m) < MIN_ISING_ESS || size < 0.3 || reversals >= 8) {
    return(invisible())
  }
  # Turning every spin over changes only the energy in the field.
  usual <- m[m * mean(m) >= 0]
  in_field <- if (length(field) == 1) field * length(x$spins) * usual else sum(field * x$spins)
  odds <- mean(exp(-2 * x$beta * in_field))
  problem <- sprintf(
    "The magnetisation %s changed sign, so its mean is not that of both phases.",
    if (reversals == 0) "never" else "seldom"
  )
  if (all(field == 0) && reversals == 0 && length(x$spins) > 64) {
    note_buffon("one_phase", paste(problem, "That is 0."))
  } else if (odds * size > max(error_of_mean(m), 1e-6)) {
    warn_buffon("one_phase", problem, ising_hint(x))
  }
}
