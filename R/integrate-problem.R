# What is to be averaged, and how the averages become an estimate.

# A problem for `as_problem()` in C++. `functions` are results of user_function(), of which the
# first is the integrand. `...` has either `lower` and `upper` or the spec `dist`, and any of
# `target`, `centre`, `threshold` and `log_bound`, as src/integrate/integrand.h describes them.
new_problem <- function(functions, example, estimator, ...) {
  problem <- list(
    functions = functions, dimension = length(example), names = names(example),
    estimator = estimator, outputs = sum(0, unlist(fields_of(functions, "outputs"))), ...
  )
  problem$columns <- if (is.null(problem$target)) problem$outputs else 2 * problem$outputs + 1
  if (problem$outputs > MAX_COLUMNS) {
    stop_too_large(sprintf(
      "`f` and its controls may return %s numbers at most, not %s.",
      format_count(MAX_COLUMNS), format_count(problem$outputs)
    ))
  }
  problem
}

# The estimate is `centre` plus `scale` times a function of the columns' means: those of `results`
# alone ("mean"), or corrected by the `controls`, whose means should be `known` ("additive",
# "ratio"). `results` is an example of the integrand's results, for their number and names.
new_estimator <- function(results, scale = 1, kind = "mean", controls = NULL, known = NULL,
                          centre = 0) {
  list(
    outputs = seq_along(results), names = names(results), scale = scale, kind = kind,
    controls = controls, known = known, centre = centre
  )
}

# The mean of `f` over the points that `...` describes, times `scale`. `known` names the field of
# `control` that holds the controls' exact values: "integral" or "mean".
average_problem <- function(f, control, known, example, scale, data, engine, ...) {
  control <- check_control(control, known)
  own_data <- data_for_target(f, as.list(control$f), data)
  fn <- user_function(f, example, own_data, engine, outputs = NULL)
  if (is.null(control)) {
    return(new_problem(list(fn), example, new_estimator(fn$result, scale), ...))
  }
  labels <- if (length(control$f) > 1) sprintf("control$f[[%d]]", seq_along(control$f))
  controls <- Map(function(g, label) {
    user_function(g, example, data_named_by(g, data), engine, label, outputs = NULL)
  }, unname(control$f), labels %||% "control$f")
  count <- sum(unlist(fields_of(controls, "outputs")))
  label <- paste0("control$", known)
  values <- check_numbers(control$value, count, name = label)
  wanted <- control_names(control$f, controls)
  # Unrelated names are mere labels, and controls_check() would see values in the wrong order.
  if (any(names(values) %in% wanted)) values <- by_names(values, wanted, label, "control$f")
  values <- unname(values)
  is_ratio <- control$type == "multiplicative"
  if (is_ratio && (count > 1 || values == 0)) {
    stop_buffon("bad_argument", sprintf(
      "A multiplicative `control` must be a single one, whose `%s` is not 0.", known
    ), argument = "control")
  }
  estimator <- new_estimator(
    fn$result, scale, if (is_ratio) "ratio" else "additive", fn$outputs + seq_len(count),
    if (scale > 0) values / scale else values
  )
  new_problem(c(list(fn), controls), example, estimator, ...)
}

# A control with one result goes by its name in the list, if it has one.
control_names <- function(functions, controls) {
  unlist(Map(function(fn, name) {
    if (fn$outputs == 1 && nzchar(name)) name else names(fn$result) %||% character(fn$outputs)
  }, controls, names(functions) %||% ""))
}

check_control <- function(control, known) {
  if (is.null(control)) {
    return(NULL)
  }
  fields <- c("f", known, "type")
  given <- names(control) %||% character(length(control))
  given[given == ""] <- setdiff(fields, given)[seq_len(sum(given == ""))]
  if (!is.list(control) || !all(given %in% fields) || !all(fields[1:2] %in% given)) {
    hint <- sprintf("For instance `control = list(f = function(x) x, %s = 0.5)`.", known)
    stop_argument(
      "control", sprintf("a list of `f`, `%s` and perhaps `type`", known), control, hint
    )
  }
  names(control) <- given
  functions <- if (is.list(control$f) && length(control$f) > 0) control$f else list(control$f)
  type <- control$type %||% "additive"
  list(
    f = lapply(functions, check_function, "control$f"), value = control[[known]],
    type = check_choice(type, c("additive", "multiplicative"), "control$type")
  )
}

# One draw, for the first call of a user's function. R's generator is not advanced.
example_draw <- function(spec) {
  draw <- function(threads) cpp_dist_draw(spec, 1, FIXED_KEY, 0, NULL)
  stats::setNames(as.vector(run_specs(list(spec), FIXED_KEY, 1, draw)), spec$names)
}

# Every method but "plain" draws through quantiles, which keep its points evenly spread.
sampling_spec <- function(dist, method, engine, path, uses = NULL) {
  check_engine(engine)
  dist_spec(dist, c("draw", if (method != "plain") "quantile", uses), "auto", engine, path)
}

# The estimate of a run, checked, and with the points and values that the user asked to keep.
finish_estimate <- function(run, options) {
  report_check(first_failed_check(run))
  result <- run$result
  if (options$keep) {
    kept <- run$kept
    rows <- if (length(kept$log_weights) > 0) kept$log_weights > -Inf else TRUE
    values <- kept$values[run$problem$estimator$outputs, rows, drop = FALSE]
    rownames(values) <- names(result$estimate)
    result$points <- as_rows(kept$points[, rows, drop = FALSE])
    result$values <- run$problem$estimator$scale * as_rows(values)
    if (!isTRUE(rows)) result$log_weights <- kept$log_weights[rows]
  }
  note_run_time(result, options$started)
}

as_rows <- function(columns) if (nrow(columns) == 1) as.vector(columns) else t(columns)
