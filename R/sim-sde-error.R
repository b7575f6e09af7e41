# The error that the steps leave in the ends of a stochastic differential equation.
#
# A probe solves some new paths twice with the same Brownian increments, once with steps twice as
# long. At weak order 1 the difference between the two is the error of the finer one. The first
# probe has a small share of the run's work, and larger ones follow only while the answer is
# unclear. Longer steps may fail where the run's do not, so an alarm is confirmed by a probe with
# shorter ones.

# Returns the estimates for the paths `x` as a data frame, or NULL if there are none.
check_step_error <- function(x, equation, control) {
  ends <- unname(as.matrix(x$end))
  if (nrow(ends) == 1 && !has_grown(x, equation)) {
    return(NULL)
  }
  probe <- function(paths, stride, reference = ends) {
    control$key[8] <<- (control$key[8] + 1L) %% 65536L
    found <- coupled_ends(equation, paths, stride, control)
    c(compare_ends(found, reference, equation, stride), paths = paths, stride = stride)
  }
  found <- with_keyed_seed(control$key, settle_step_error(equation, ends, probe), offset = 1)
  steps <- length(equation$time) - 1
  table <- if (!is.null(found$error)) {
    list2DF(list(
      variable = rep(path_variables(equation$init), 2),
      statistic = rep(c("mean", "sd"), each = ncol(ends)),
      error = found$error, se = found$se, monte_carlo_error = found$allowed
    ))
  }
  if (found$status == "unstable") {
    enough <- with_keyed_seed(control$key, stable_steps(equation, probe), offset = 2)
    warn_buffon("unstable", sprintf(
      "The scheme is unstable with %s of length %.3g: the paths reach %.3g.",
      count_of(steps, "step"), max(diff(equation$time)), ends[which.max(abs(ends))]
    ), steps_hint(enough, equation))
  } else if (found$status == "large") {
    worst <- table[found$worst, ]
    warn_buffon("step_error", sprintf(
      "With %s, the %s of %s is too %s by about %.2g, but its Monte Carlo error is only %.2g.",
      count_of(steps, "step"), worst$statistic,
      if (ncol(ends) == 1) "the ends" else sprintf("`%s` at the end", worst$variable),
      if (worst$error > 0) "high" else "low", abs(worst$error), found$printed[found$worst]
    ), steps_hint(1.5 * found$bound * steps, equation))
  } else if (found$status != "small") {
    note_buffon(
      "step_error_unknown", "The error from the length of the steps could not be measured.",
      "Check that the results stay the same with more `steps`."
    )
  }
  table
}

# One path has no Monte Carlo error, and needs a probe only if it may have exploded.
has_grown <- function(x, equation) {
  spread <- max(abs(equation$diffusion$result)) * sqrt(diff(range(x$time)))
  rows <- unique(round(seq.int(1, length(x$time) / 2, length.out = 50)))
  early <- x$values[c(outer(rows, (seq_along(x$end) - 1) * length(x$time), `+`))]
  max(abs(x$end)) > max(5 * (max(abs(equation$init)) + spread), 2 * abs(c(0, early)))
}

# The fewest paths of a probe, and the steps of all paths together that are too few to matter.
probe_size <- function(equation) {
  is_native <- engine_of(equation[c("drift", "diffusion")]) == "native"
  if (is_native) list(paths = 16, work = 1600) else list(paths = 6, work = 100)
}

settle_step_error <- function(equation, ends, probe) {
  steps <- length(equation$time) - 1
  least <- probe_size(equation)
  work <- max(equation$paths * steps / 64, least$work)
  is_confirming <- steps < 10
  repeat {
    paths <- max(min(ceiling(work / steps), equation$paths), least$paths)
    if (is_confirming) {
      found <- probe(paths, 1 / 2)
    } else {
      # A run of few paths is probed with fewer steps, since their error is larger than its own.
      stride <- max(min(ceiling(paths * steps / work), steps %/% 16), 1)
      found <- probe(paths, stride, take_rows(ends, seq_len(min(max(4 * paths, 1000), nrow(ends)))))
    }
    is_open <- found$stride > 1 || found$status == "unclear" && paths < equation$paths
    if (found$status != "small" && is_open) {
      work <- 4 * work
    } else if (found$status %in% c("small", "unclear") || is_confirming) {
      return(found)
    } else {
      is_confirming <- TRUE
    }
  }
}

# The `fine` and the `coarse` ends of a probe whose fine steps are `stride` of the run's, or the
# error that stopped it.
coupled_ends <- function(equation, paths, stride, control) {
  rows <- rev(unique(c(seq.int(length(equation$time), 1, by = -max(stride, 1)), 1)))
  time <- split_steps(equation$time[rows], max(1 / stride, 1))
  control["report"] <- list(NULL)
  if (paths * length(time) <= SHORT_RUN) control$threads <- 0
  control$threads <- worker_threads(equation[c("drift", "diffusion")], control$threads, FALSE)
  if (!is.null(equation$brownian)) {
    paths <- min(paths, equation$paths)
    columns <- outer(seq_len(paths) - 1, (seq_len(equation$noises) - 1) * equation$paths, `+`)
    given <- equation$brownian[c(outer(rows, c(columns) * length(equation$time), `+`))]
    refinement <- list(time = time, values = given, stride = 1 / stride, sd = equation$brownian_sd)
    equation$brownian <- if (stride >= 1) given else cpp_simulate_paths(
      "refinement", refinement, paths_dimensions(length(time) - 1, length(columns)), control
    )
  }
  equation[c("time", "paths")] <- list(time, paths)
  ends_of <- \(is_coarse) matrix(cpp_solve_sde(equation, NULL, is_coarse, control)$end, paths)
  tryCatch(
    suppressMessages(suppressWarnings(list(coarse = ends_of(TRUE), fine = ends_of(FALSE)))),
    error = identity
  )
}

# The `status` is "small" or "large" by comparison with the Monte Carlo error of the run, "unclear",
# "unstable" or "failed". `reference` holds ends of the run, which give its spread.
compare_ends <- function(found, reference, equation, stride) {
  if (inherits(found, "error")) {
    return(list(status = if (any(abs(c(0, found$point)) > 1e50)) "unstable" else "failed"))
  }
  sizes <- c(max(abs(found$fine)), max(abs(found$coarse))) + max(abs(equation$init))
  if (max(sizes) > 5 * min(sizes)) {
    return(list(status = "unstable"))
  }
  if (equation$paths == 1) {
    return(list(status = "small", bound = 0))
  }
  errors <- paired_errors(found$coarse, found$fine)
  noise <- monte_carlo_errors(rbind(reference, found$fine), equation)
  # A confirming probe finds half of the run's error. A probe with longer steps is held to the run's
  # tolerance, which leaves room for an error that does not grow in proportion to the step.
  in_tolerances <- \(x) replace(x <- x / noise$allowed / min(stride, 1), is.na(x), 0)
  size <- in_tolerances(abs(errors$error))
  margin <- in_tolerances(errors$se)
  critical <- stats::qt(1 - 0.002 / length(size), max(nrow(found$fine) - 1, 1))
  is_large <- size - 2 * margin > 1 & size > critical * margin
  is_small <- size - 2 * margin <= 1 & size + 2 * margin < 2.5
  c(lapply(errors, `/`, stride), noise, list(
    status = if (any(is_large)) "large" else if (all(is_small)) "small" else "unclear",
    worst = which.max(size * is_large), bound = max(size + margin)
  ))
}

column_spread <- function(x) sqrt(colMeans(centre_columns(x)^2))

# The differences in the means and then in the standard deviations, with their standard errors.
paired_errors <- function(coarse, fine) {
  spreads <- pmax(column_spread(coarse) + column_spread(fine), .Machine$double.xmin)
  squares <- centre_columns(coarse)^2 - centre_columns(fine)^2
  changes <- cbind(coarse - fine, squares / rep(spreads, each = nrow(fine)))
  list(error = colMeans(changes), se = column_spread(changes) / sqrt(nrow(fine) - 1))
}

# The Monte Carlo errors of the same, and the step errors that they allow. A variable without noise
# is allowed an error of a thousandth of its size.
monte_carlo_errors <- function(ends, equation) {
  squares <- centre_columns(ends)^2
  sd <- sqrt(colMeans(squares))
  se <- c(sd, column_spread(squares) / pmax(2 * sd, .Machine$double.xmin)) / sqrt(equation$paths)
  size <- pmax(abs(colMeans(ends)), abs(unname(equation$init)))
  is_constant <- sd <= 1e-9 * size
  list(printed = se * !is_constant, allowed = pmax(se, size * ifelse(is_constant, 1e-3, 1e-12)))
}

# Shortens the steps until the scheme is stable, and extrapolates from there. NULL if that would
# take much longer than the run did.
stable_steps <- function(equation, probe) {
  steps <- length(equation$time) - 1
  least <- probe_size(equation)
  most <- min(max(equation$paths * steps, 1000 * least$work) / least$paths, MAX_TIMES)
  for (split in Filter(\(split) split * steps <= most, 2^(2:20))) {
    found <- probe(least$paths, 1 / split, NULL)
    if (!is.null(found$bound)) {
      # `bound` counts the error of the probe's coarse steps split / 2 times.
      return(steps * max(1.5 * found$bound, 5 * split))
    }
  }
}

steps_hint <- function(steps, equation) {
  unit <- 10^floor(log10(steps %||% 1))
  paste0(
    if (is.null(steps) || steps > MAX_TIMES) {
      "Take many more `steps`, or check the scales of `drift` and `time`"
    } else {
      sprintf("Take about `steps = %.0f`", unit * ceiling(steps / unit))
    },
    if (!is.null(equation$brownian)) ", and refine `brownian` to match with `sim_refine()`", "."
  )
}

# Paths that were saved without a record have lost their equation. Only the mark of an unstable
# scheme can be seen in them: steps that alternate in sign and have grown enormously.
#' @export
mc_check.sim_paths <- function(x) { # nolint: object_name_linter.
  recorded_checks(x) %||% collect_checks(if (startsWith(check_paths(x)$process, "Stochastic")) {
    moves <- diff(as.double(x$values[seq_along(x$time)]))
    last <- rev(moves)[1:3]
    if (isTRUE(abs(last[1]) > 1e3 * max(abs(moves[1:3])) && all(last[-1] * last[-3] < 0))) {
      warn_buffon("unstable", "The scheme is unstable: the paths explode.", "Take more `steps`.")
    }
    note_buffon("step_error_unknown", "These paths were saved without a check of their step error.")
  })
}
