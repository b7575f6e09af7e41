# Checks of a study's results, and of the `table` that summarises them.

# A smaller share of replicates moves a coverage or a power by about its Monte Carlo error, at most.
MAX_LEFT_OUT <- 0.01

#' @export
mc_check.mc_study <- function(x) { # nolint: object_name_linter.
  table <- saved_summary(x)
  recorded_checks(x) %||% collect_checks(check_study_results(x, table))
}

check_study_results <- function(study, table) {
  is_frozen <- check_randomness(study)
  check_failures(study)
  roles <- result_roles(names(study$recipe$columns))
  for (i in seq_len(nrow(table))) {
    role <- roles[[match(table$quantity[i], names(roles))]]
    values <- scenario_values(study, table$scenario[i], role)
    # The name is worked out only if a message needs it.
    delayedAssign("what", sprintf(
      "`%s`%s", table$quantity[i],
      if (nrow(study$design) > 1) sprintf(" in scenario %d", table$scenario[i]) else ""
    ))
    is_run <- is.na(study$results$failure[scenario_rows(study, table$scenario[i])])
    check_missing_results(lapply(values, `[`, is_run), what)
    # One of several results may be a constant by design, unless it is an estimate that is wrong.
    must_vary <- length(roles) == 1 || isTRUE(table$bias[i] != 0)
    if (!is_frozen) check_spread(values, must_vary, table$coverage[i], what)
  }
}

# Returns whether it warned that the replicates are not independent.
check_randomness <- function(study) {
  protocol <- study$recipe
  is_alike <- vapply(seq_len(nrow(study$design)), function(scenario) {
    values <- scenario_values(study, scenario, names(protocol$columns))
    is_fixed <- vapply(values, function(x) !any(x != x[!is.na(x)][1], na.rm = TRUE), NA)
    all(is_fixed) && any(vapply(values, function(x) sum(!is.na(x)) > 1, NA))
  }, NA)
  delayedAssign("mentions_seed", any(grepl(
    "^(set|with|local)[._]seed$", reached_data(protocol$f, study_arguments(protocol))$words
  )))
  # A study that was saved without this record runs its first replicates again.
  use <- protocol$generator_use %||% if (any(is_alike) || mentions_seed) {
    first <- seq_len(min(protocol$n, WATCHED_REPLICATES) * nrow(study$design))
    generator_use(suppressMessages(run_replicates(first, protocol)), nrow(study$design))
  }
  if (any(use == "reset") || (any(is_alike & use == "none") && mentions_seed)) {
    warn_buffon(
      "fixed_seed",
      "`f` sets the seed, so every replicate gets the same random numbers from there on.",
      "The Monte Carlo errors are then wrong. Call `set.seed()` once, before `mc_study()`."
    )
  } else if (all(is_alike) && all(use == "none")) {
    warn_buffon(
      "no_variation", "`f` draws no random numbers, so every replicate is the same.",
      "Simulate the data inside `f`."
    )
  } else {
    return(FALSE)
  }
  TRUE
}

# Unnamed true values go by position, which means nothing if the results change places.
check_truth_order <- function(truths, values) {
  orders <- if (is.null(names(truths[[1]]))) unique(lapply(values, names))
  if (anyDuplicated(lapply(orders, sort))) {
    warn_buffon(
      "bad_truth", "`truth` has no names, and `f` returns its results in a varying order.",
      sprintf("Name the true values after the results (%s).", list_names(unique(unlist(orders))))
    )
  }
}

check_failures <- function(study) {
  results <- study$results
  empty <- names(Filter(function(column) all(is.na(column)), results[study$recipe$columns]))
  delayedAssign("hints", {
    describe_suspects(reached_data(study$recipe$f, study_arguments(study$recipe)))
  })
  describe <- function(column, verb) {
    messages <- results[[column]]
    first <- which(!is.na(messages))[1]
    sprintf(
      "%s of %s (%.3g%%) %s. The first: %s\nSee `$results$%s`, and repeat it with `%s`.",
      format_count(sum(!is.na(messages))), count_of(length(messages), "replicate"),
      100 * mean(!is.na(messages)), verb, messages[first], column, sprintf(
        "mc_replay(study, %d, scenario = %d)", results$replicate[first], results$scenario[first]
      )
    )
  }
  has_failures <- !all(is.na(results$failure))
  if (has_failures) {
    warn_buffon("failed_replicates", describe("failure", "failed"), c(
      "They are left out, so the measures describe only the replicates that worked.", hints
    ))
  }
  warned <- mean(!is.na(results$warning))
  if (warned > 0) {
    # buffon's own checks give a few false alarms in any long study.
    signal <- if (isTRUE(study$recipe$only_checks) && warned <= 0.05) note_buffon else warn_buffon
    signal("replicate_warnings", describe("warning", "gave a warning"), if (!has_failures) hints)
  }
  if (length(empty) > 0 && (length(empty) == length(study$recipe$columns) || length(hints) > 0)) {
    warn_buffon("not_finite", sprintf("`f` gave NA for %s every time.", list_names(empty)), hints)
  }
}

# `values` holds one quantity's `value`, `lower`, `upper` and `se`, as far as `f` returns them.
check_missing_results <- function(values, what) {
  report <- function(kind, is_missing, lacking, measures) {
    # A result that a scenario never has is NA in the summary, which misleads no one.
    if (any(is_missing) && !all(is_missing)) {
      signal <- if (mean(is_missing) > MAX_LEFT_OUT) warn_buffon else note_buffon
      signal(
        kind,
        sprintf(
          "%.3g%% of the replicates lack %s %s. They are left out, which can bias %s.",
          100 * mean(is_missing), lacking, what, measures
        ),
        "Find out from `$results` which they are, and make `f` return a value for them too."
      )
    }
  }
  has_value <- if (is.null(values$value)) TRUE else !is.na(values$value)
  report("missing_results", !has_value, "a value of", "its mean, bias or power")
  limits <- interval_of(values, 0.95)
  is_open <- is.na(limits$lower) | is.na(limits$upper)
  if (any(is_open & has_value)) report("missing_intervals", is_open, "an interval for", "coverage")
  if (isTRUE(mean(limits$lower > limits$upper, na.rm = TRUE) > MAX_LEFT_OUT)) {
    warn_buffon(
      "reversed_intervals", sprintf("Intervals for %s have their lower end above the upper.", what),
      "They never cover. Check the order of `lower` and `upper`, or the sign of `se`."
    )
  }
}

check_spread <- function(values, must_vary, coverage, what) {
  x <- values$value[!is.na(values$value)]
  is_fixed <- length(x) > 1 && all(x == x[1])
  if (any(is.infinite(x))) {
    warn_buffon(
      "not_finite",
      sprintf("%s is infinite in %s.", what, count_of(sum(is.infinite(x)), "replicate")),
      "It then has no mean. Return a bounded result, such as whether it lies near the truth."
    )
  } else if (has_infinite_variance(x)) {
    warn_buffon(
      "heavy_tails",
      sprintf("A few extreme replicates dominate %s, so its variance may be infinite.", what),
      "The Monte Carlo errors cannot be trusted. Look at `median()` and `mad()` of `$results`."
    )
  } else if (is_fixed && must_vary && x[1] != round(x[1])) {
    warn_buffon(
      "no_variation", sprintf("%s is the same in every replicate, so it has no error.", what),
      "Check that `f` computes it from newly simulated data, and with no fixed seed."
    )
  }
  shares <- c(mean = if (is_fixed) x[1], coverage = coverage)
  for (measure in names(shares)[shares %in% 0:1]) {
    note_buffon("all_or_none", sprintf(
      "The %s of %s is exactly %d. The true share may differ from that by about 3 in %d.",
      measure, what, shares[[measure]], length(values[[1]])
    ))
  }
}
