# Whether the averages of a run of sim_ising() can be trusted.

MIN_ISING_ESS <- 50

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
    note_buffon("no_variation", "A standard error is NA where the sweeps are too few, or all alike.")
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
  size <- length(x) %/% 20
  rough <- if (size >= 10) 20 * stats::var(x) / stats::var(.colMeans(x[seq_len(20 * size)], size, 20))
  if (isTRUE(rough > 4 * MIN_ISING_ESS)) rough else stats::var(x) / quiet_mcse(x)^2
}

quiet_mcse <- function(draws) {
  as.vector(suppressMessages(suppressWarnings(
    chain_mcse(draws, threads = 1), classes = "buffon_warning"
  )))
}

# Below the critical temperature, single flips can neither turn the whole system over nor remove a
# wall that runs round the lattice.
check_phases <- function(x, system) {
  m <- x$magnetisation
  sides <- system$sides
  # The magnetisation is above 0.78 at these values of beta, in two and in three dimensions.
  is_ordered <- length(sides) > 1 && max(sides) <= 4 * min(sides) && length(system$field) == 1 &&
    x$beta * system$coupling > c(0.47, 0.27)[length(sides) - 1]
  if (is_ordered && mean(abs(m)) < 0.7 && min(sides) > 4) {
    warn_buffon(
      "domains", "The spins are caught in domains of opposite sign, far from equilibrium.",
      "Leave out `init`, raise `warmup`, or try `method = \"wolff\"`."
    )
  } else if (length(m) >= MIN_ISING_ESS && (all(m > 0) || all(m < 0))) {
    # Turning every spin over changes only the energy in the field.
    in_field <- if (length(system$field) == 1) {
      system$field * length(x$spins) * m
    } else {
      sum(system$field * x$spins)
    }
    odds <- mean(exp(-2 * x$beta * in_field))
    problem <- "The magnetisation never changed sign, so the averages describe one phase only."
    if (all(system$field == 0)) {
      note_buffon("one_phase", problem, "Over both phases the mean magnetisation is 0.")
    } else if (odds * abs(mean(m)) > max(stats::sd(m) / sqrt(length(m)), 1e-6) && x$method != "wolff") {
      warn_buffon(
        "one_phase", paste(problem, sprintf("The other has probability %.2g.", 1 - 1 / (1 + odds))),
        "Try `method = \"wolff\"`."
      )
    }
  }
}
