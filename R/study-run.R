# Runs the replicates of a study. Consecutive numbers go through the scenarios in turn, so every
# range of numbers costs about the same. A replicate's outcome is `list(value, failure, warning)`.

# The first few outcomes of each scenario also show the state in which they left the generator.
WATCHED_REPLICATES <- 4

# Makes a function of a replicate's number that seeds R's generator and calls the user's function.
replicate_caller <- function(protocol) {
  scenarios <- nrow(protocol$design)
  frames <- lapply(seq_len(scenarios), function(scenario) {
    arguments <- c(scenario_arguments(protocol$f, protocol$design, scenario), protocol$data)
    bind_call(frame <- list2env(list(f = protocol$f)), NULL, arguments, function(point) NULL)
    frame
  })
  function(number) {
    frame <- frames[[(number - 1) %% scenarios + 1]]
    cpp_seed_replicate(protocol$key, number)
    eval(frame$call, frame$frame)
  }
}

# Returns the outcomes, and passes each to `receive()` at once. `...` takes what on_workers() adds.
run_replicates <- function(numbers, protocol, ..., receive = NULL) {
  call_replicate <- replicate_caller(protocol)
  watched <- WATCHED_REPLICATES * nrow(protocol$design)
  warned <- NULL
  note_warning <- function(warning) {
    warned <<- warned %||% warning
    tryInvokeRestart("muffleWarning")
  }
  run <- function(number) {
    warned <<- NULL
    outcome <- tryCatch(
      list(value = withCallingHandlers(as_doubles(call_replicate(number)), warning = note_warning)),
      error = function(error) list(failure = paste(conditionMessage(error), collapse = "\n"))
    )
    if (!is.null(warned)) {
      outcome$warning <- conditionMessage(warned)
      attr(outcome, "is_check") <- inherits(warned, "buffon_warning")
    }
    if (number <= watched) attr(outcome, "state") <- read_r_seed()[2:4]
    if (!is.null(receive)) receive(number, list(outcome))
    outcome
  }
  with_preserved_seed(with_messages_once(lapply(numbers, run)))
}

# For each scenario, says whether `f` draws ("some"), draws nothing ("none"), or draws after setting
# a fixed seed ("reset"). The Mersenne Twister's state is a position, which is 624 until the first
# draw, and then its words. A checkpoint of version 0.1.0 has no states.
generator_use <- function(outcomes, scenarios) {
  vapply(seq_len(scenarios), function(scenario) {
    numbers <- seq(scenario, min(length(outcomes), WATCHED_REPLICATES * scenarios), scenarios)
    states <- lapply(outcomes[numbers], attr, "state")
    used <- Filter(function(state) length(state) > 0 && !identical(state[1], 624L), states)
    if (anyDuplicated(lapply(used, `[`, -1))) "reset" else if (length(used) > 0) "some" else "none"
  }, "")
}

# Without this, a function that falls back to R would say so in every replicate.
with_messages_once <- function(code) {
  seen <- character()
  withCallingHandlers(code, buffon_message = function(message) {
    kind <- class(message)[1]
    if (kind %in% seen) tryInvokeRestart("muffleMessage")
    seen <<- c(seen, kind)
  })
}

# Converts what a replicate returned to a vector of doubles.
as_doubles <- function(value) {
  if (inherits(value, c("mc_estimate", "mc_bootstrap"))) {
    labels <- if (length(value$estimate) == 1) "estimate" else statistic_names(value$estimate)
    errors <- if (length(labels) == 1) "se" else paste0(labels, "_se")
    return(stats::setNames(c(value$estimate, value$se), c(labels, errors)))
  }
  numbers <- value
  if (is.list(value) && !any(vapply(value, is.factor, NA))) {
    # In list(lower = c("2.5 %" = 1)), the name is to be `lower` and not "lower.2.5 %".
    numbers <- unlist(lapply(value, function(part) if (length(part) == 1) unname(part) else part))
  }
  if (!(is.numeric(numbers) || is.logical(numbers)) || length(numbers) == 0) {
    stop_buffon("bad_result", sprintf("`f` must return numbers, not %s.", describe_value(value)))
  }
  stats::setNames(as.double(numbers), names(numbers))
}

new_study <- function(protocol, outcomes, truths, level) {
  scenarios <- nrow(protocol$design)
  scenario <- rep(seq_len(scenarios), each = protocol$n)
  replicate <- rep(seq_len(protocol$n), scenarios)
  protocol$generator_use <- generator_use(outcomes, scenarios)
  outcomes <- outcomes[(replicate - 1) * scenarios + scenario]
  messages <- function(name) vapply(outcomes, function(x) x[[name]] %||% NA_character_, "")
  values <- lapply(outcomes, `[[`, "value")
  if (any(lengths(truths) > 1)) check_truth_order(truths, values)
  values <- bind_values(values)

  # The study's own columns come first, so that make.unique() renames the user's if they clash.
  own <- list(
    scenario = scenario, replicate = replicate,
    failure = messages("failure"), warning = messages("warning")
  )
  protocol$only_checks <- all(unlist(lapply(outcomes[!is.na(own$warning)], attr, "is_check")))
  columns <- c(own, take_rows(protocol$design, scenario), values)
  names(columns) <- make.unique(names(columns))
  designed <- 4 + seq_along(protocol$design)
  returned <- 4 + length(designed) + seq_along(values)
  protocol$columns <- stats::setNames(names(columns)[returned], names(values))
  protocol[c("truths", "level")] <- list(truths, level)
  study <- structure(list(
    results = as_table(columns[c(1, designed, 2, returned, 3, 4)], length(scenario)),
    design = protocol$design, n = protocol$n, engine = "r", recipe = record_reads(protocol)$copy
  ), class = "mc_study")
  # A `truth` that does not fit the results gives only a warning, so that the study is not lost.
  study$summary <- tryCatch(summary_table(study), buffon_bad_argument = function(error) {
    warn_buffon("bad_truth", conditionMessage(error), "Use `summary(study, truth = )`.")
    study$recipe["truths"] <<- list(NULL)
    summary_table(study)
  })
  check_study_results(study, study$summary)
  study
}

as_table <- function(columns, rows) {
  structure(columns, class = "data.frame", row.names = c(NA, -rows))
}

# Makes a column for each name that any replicate returned, with NA where one did not.
bind_values <- function(values) {
  label <- function(given) {
    default <- if (length(given) == 1) "estimate" else sprintf("estimate%d", seq_along(given))
    is_blank <- is.na(given) | !nzchar(given)
    make.unique(replace(given, is_blank, default[is_blank]))
  }
  # Most replicates return the same names, so each distinct set of names is labelled only once.
  given <- lapply(values, function(value) names(value) %||% character(length(value)))
  distinct <- unique(given)
  labels <- lapply(distinct, label)
  set <- if (length(distinct) == 1) rep(1, length(values)) else match(given, distinct)
  names <- unique(unlist(labels))
  table <- matrix(NA_real_, length(values), length(names))
  cells <- cbind(rep(seq_along(values), lengths(values)), match(unlist(labels[set]), names))
  table[cells] <- as.double(unlist(values, use.names = FALSE))
  stats::setNames(lapply(seq_along(names), function(k) table[, k]), names)
}
