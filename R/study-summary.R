#' Summarise, print and plot a simulation study
#'
#' Failed replicates and values that are `NA` are left out, and the checks beneath the table say how
#' many. A share of exactly 0 or 1 gets the error of Agresti and Coull's interval, and not 0.
#' `plot()` draws each measure with two Monte Carlo errors to either side, against the design's
#' column if only one varies.
#'
#' @param object,x A result of [mc_study()].
#' @param truth,level As for [mc_study()]. `NULL` keeps those of the study.
#' @param measures A character vector: which of `"mean"`, `"bias"`, `"variance"`, `"mse"` and
#'   `"coverage"` to draw. `NULL` draws the last four where they are known, or else the mean and the
#'   variance.
#' @param ... Graphical arguments for `plot()`; otherwise not used.
#' @return `summary()` gives a data frame with a row for each scenario and result: `scenario`, the
#'   design's columns, `quantity`, `truth`, the number of values `used`, and `mean`, `bias`,
#'   `variance`, `mse` and `coverage`, each followed by its Monte Carlo error, such as `bias_se`.
#'   What needs a missing truth or interval is `NA`. `as.data.frame()` gives `x$results`.
#' @order 1
#' @export
#' @examples
#' centres <- function(size) {
#'   x <- rt(size, df = 3)
#'   c(mean = mean(x), median = median(x))
#' }
#' set.seed(1)
#' study <- mc_study(centres, list(size = c(10, 20, 40)), n = 500)
#' summary(study, truth = 0)
#' plot(study, "variance")
summary.mc_study <- function(object, truth = NULL, level = NULL, ...) {
  check_study(object, "object")
  check_no_dots(...)
  table <- summary_table(object, truth, level)
  checks <- if (is.null(truth) && is.null(level)) {
    mc_check(object)
  } else {
    collect_checks({
      recorded <- mc_check(object)
      pass_on_checks(recorded[!recorded$check %in% c("bad_truth", "all_or_none"), ])
      check_study_results(object, table)
    })
  }
  checked_table(table, checks)
}

summary_table <- function(object, truth = NULL, level = NULL) {
  protocol <- object$recipe
  level <- check_level(level %||% protocol$level, "level")
  roles <- result_roles(names(protocol$columns))
  truths <- truth_by_scenario(truth, protocol$design) %||% protocol$truths
  truths <- truth_table(truths, names(roles))
  scenario <- rep(seq_len(nrow(protocol$design)), each = length(roles))
  quantity <- rep_len(seq_along(roles), length(scenario))
  measures <- vapply(seq_along(scenario), function(i) {
    values <- scenario_values(object, scenario[i], roles[[quantity[i]]])
    measure_results(values, truths[[scenario[i]]][quantity[i]] %||% NA_real_, level)
  }, measure_results(list(value = 0), NA, level))
  own <- c(
    list(scenario = scenario, quantity = as.character(names(roles))[quantity]),
    as.data.frame(t(measures))
  )
  columns <- c(own, take_rows(protocol$design, scenario))
  names(columns) <- make.unique(names(columns))
  as_table(
    columns[c(1, length(own) + seq_along(protocol$design), seq_along(own)[-1])], length(scenario)
  )
}

scenario_rows <- function(study, scenario) (scenario - 1) * study$recipe$n + seq_len(study$recipe$n)

# One scenario's values of the results that `f` calls `names`.
scenario_values <- function(study, scenario, names) {
  rows <- scenario_rows(study, scenario)
  lapply(names, function(name) .subset2(study$results, study$recipe$columns[[name]])[rows])
}

# For each result that is an estimate, finds the names of its `value`, `lower`, `upper` and `se`.
result_roles <- function(names) {
  stems <- sub("[._](lower|upper|se)$", "", names)
  is_owned <- stems != names & stems %in% names
  # c(lower = limits[1]) is named "lower.2.5 %" if the limits have names.
  part <- ifelse(is_owned, sub(".*[._]", "", names), sub("[.].*", "", names))
  is_shared <- !is_owned & part %in% c("lower", "upper", "se")
  is_estimate <- !is_owned & !is_shared
  main <- names[is_estimate & (part == "estimate" | sum(is_estimate) == 1)][1]
  owners <- ifelse(is_owned, stems, ifelse(is_shared, main, NA))
  role <- function(is_part) stats::setNames(names[is_part], part[is_part])
  # An interval that belongs to no estimate still has a coverage, and a lone `se` is a result.
  has_interval <- is.na(main) && all(c("lower", "upper") %in% part[is_shared])
  is_estimate <- is_estimate | (is_shared & is.na(main) & !has_interval)
  roles <- lapply(stats::setNames(nm = names[is_estimate]), function(name) {
    c(value = name, role(owners %in% name))
  })
  c(roles, if (has_interval) list(interval = role(is_shared)))
}

interval_of <- function(values, level) {
  if (!is.null(values$lower) && !is.null(values$upper)) {
    return(values[c("lower", "upper")])
  }
  margin <- stats::qnorm((1 + level) / 2) * (values$se %||% NA)
  list(lower = values$value - margin, upper = values$value + margin)
}

# A share of exactly 0 or 1 shows no spread, so it gets two more hits and two more misses.
error_of_measure <- function(x) {
  is_all_or_none <- length(x) > 1 && x[1] %in% 0:1 && all(x == x[1])
  error_of_mean(if (is_all_or_none) c(x, 0, 0, 1, 1) else x)
}

measure_results <- function(values, truth, level) {
  limits <- interval_of(values, level)
  covers <- (limits$lower <= truth) + (truth <= limits$upper) == 2
  covers <- covers[!is.na(covers)]
  x <- as.double(values$value[!is.na(values$value)])
  with_error <- function(name, x, error = error_of_measure(x)) {
    stats::setNames(if (length(x) > 0) c(mean(x), error) else c(NA, NA), paste0(name, c("", "_se")))
  }
  errors <- if (is.na(truth)) numeric() else x - truth
  c(
    truth = unname(truth), used = max(length(x), length(covers)), with_error("mean", x),
    with_error("bias", errors, error_of_measure(x)), variance = stats::var(x),
    variance_se = error_of_variance(x), with_error("mse", errors^2, error_of_mean(errors^2)),
    with_error("coverage", covers)
  )
}

# Returns a list with the true values of each scenario, or NULL.
truth_by_scenario <- function(truth, design) {
  scenarios <- seq_len(nrow(design))
  if (is.null(truth)) {
    return(NULL)
  }
  truths <- if (is.function(truth)) {
    lapply(scenarios, function(scenario) {
      arguments <- quote_language(scenario_arguments(truth, design, scenario))
      tryCatch(with_preserved_seed(do.call(truth, arguments)), error = function(error) {
        problem <- sprintf("`truth` failed in scenario %d: %s", scenario, conditionMessage(error))
        stop_buffon("function_error", problem, parent = error)
      })
    })
  } else if (is.character(truth)) {
    as.list(design[[check_choice(truth, c(names(design), if (ncol(design) == 0) "a column"))]])
  } else if (is.null(names(truth)) && length(truth) == nrow(design)) {
    as.list(truth)
  } else {
    rep(list(truth), nrow(design))
  }
  lapply(truths[scenarios], function(truth) {
    check_numbers(if (is.list(truth)) unlist(truth) else truth, name = "truth")
  })
}

# Aligns each scenario's true values with `quantities`, with NA where there is none.
truth_table <- function(truths, quantities) {
  align <- function(truth) {
    if (!is.null(names(truth)) && all(names(truth) %in% quantities)) {
      return(truth[quantities])
    }
    # With a single result, any other name is ignored: it may come from a function like quantile().
    is_plain <- is.null(names(truth)) || length(quantities) == 1
    if (!is_plain || !length(truth) %in% c(1, length(quantities))) {
      expected <- sprintf("one number, or named after the results (%s)", toString(quantities))
      stop_argument("truth", expected, truth)
    }
    rep_len(truth, length(quantities))
  }
  if (!is.null(truths) && length(quantities) > 0) lapply(truths, align)
}
