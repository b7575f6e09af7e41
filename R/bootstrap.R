#' The bootstrap
#'
#' Evaluates a statistic on `n` resamples of the data, to estimate its bias and standard error.
#' [confint()][confint.mc_bootstrap] gives five kinds of interval.
#'
#' The statistic is translated like any function (see [translation]), so one built from `mean()`,
#' `median()`, `quantile()`, `var()`, `sd()`, `cor()`, arithmetic, subscripts and matrix algebra
#' runs at compiled speed on all threads. Any other runs in R, on the same resamples.
#'
#' Give at most one of `strata`, `block` and `simulate`. With none, rows are drawn independently.
#'
#' Several named results are matched by name, and one that a resample lacks is `NA`. Names that come
#' from the observations or from `cut()` are ignored. If a resample lacks a level of a factor, a
#' model may fail or take another reference level, so what depends on the levels is `NA` there.
#'
#' @section Checks:
#' A warning, which [mc_check()] keeps, says when the bootstrap is known to fail:
#' * for a maximum, a far quantile, a count of distinct values, or a statistic at a bound;
#' * for fewer than 8 observations, tiny strata, or fewer than 39 resamples;
#' * for a series whose rows are drawn singly, or in blocks that are too short or too long;
#' * for a statistic such as the mean, if the data may have an infinite variance;
#' * for replicates that hardly vary, lie to one side of the estimate, or are not finite.
#'
#' No check can see a biased sample, a wrong model in `simulate`, a second sample that is not in
#' `data`, or dependence that the order of the rows does not show. Clusters look like grouped data.
#' So does a series with fewer than 50 values or a steep trend, unless it is a `ts`. A heavy tail
#' often does not show in a sample of a hundred.
#'
#' @param data A vector, or a matrix or data frame with a row for each observation.
#' @param statistic A function of data like `data`, which returns one number or several.
#' @param ... Further data for `statistic` and `se`, which is not resampled.
#' @param n A whole number: how many resamples, at least 2.
#' @param strata A vector with the group of each observation, or the name of such a column. Each
#'   row is then replaced by one of its own group.
#' @param block A number: the length of the blocks of consecutive observations that are drawn from
#'   a time series. For `"stationary"` blocks it is their mean length, and need not be whole.
#' @param block_type A string: `"circular"` blocks may wrap round the end of the series, `"moving"`
#'   ones may not, and `"stationary"` ones wrap and have a geometric length.
#' @param simulate A function of `data` that returns a new data set from the fitted model, for the
#'   parametric bootstrap.
#' @param se A function like `statistic` that returns its standard errors. With it, the
#'   studentised interval needs no second level of resampling.
#' @inheritParams shared-options
#' @inheritParams parallel-work
#' @return A list of class `mc_bootstrap`, with an element or a column for each result:
#'   * `estimate`: the statistic of `data`.
#'   * `bias`, `se`: the mean of the replicates less `estimate`, and their standard deviation.
#'   * `bias_mcse`, `se_mcse`: the Monte Carlo errors of those two, which fall as `n` grows.
#'   * `replicates`: a matrix with `n` rows. Values that are not finite stay in it, and are left
#'     out of all summaries. [mc_check()] says how many.
#'   * `n`, `method` and `engine`.
#' @references Davison, A. C. and Hinkley, D. V. (1997). *Bootstrap Methods and their Application*.
#'   Cambridge University Press.
#' @export
#' @examples
#' set.seed(1)
#' rain <- mc_bootstrap(precip, median, threads = 2)
#' rain
#' confint(rain, type = "bca", threads = 2)
#' plot(rain)
#'
#' # Two groups of a data frame.
#' gap <- function(d) mean(d$len[d$supp == "OJ"]) - mean(d$len[d$supp == "VC"])
#' mc_bootstrap(ToothGrowth, gap, strata = "supp", threads = 2)
#'
#' # A time series, and a fitted model.
#' mc_bootstrap(lh, mean, block = 4, threads = 2)
#' exponential <- function(x) rexp(length(x), 1 / mean(x))
#' mc_bootstrap(rivers, function(x) 1 / mean(x), simulate = exponential, threads = 2)
mc_bootstrap <- function(data, statistic, ..., n = 2000, strata = NULL, block = NULL,
                         block_type = "circular", simulate = NULL, se = NULL, args = list(),
                         engine = "auto", threads = NULL, progress = interactive(),
                         future = FALSE) {
  with_checks({
    # The resampler holds all that is needed to draw the same resamples again, as confint() may.
    resampler <- list(
      format = BOOTSTRAP_FORMAT, data = check_observations(if (!missing(data)) data),
      statistic = check_function(if (!missing(statistic)) statistic, "statistic"),
      se = if (!is.null(se)) check_function(se),
      simulate = if (!is.null(simulate)) check_function(simulate),
      arguments = check_data(list(...), args, list(statistic = statistic, se = se)),
      strata = strata, block = block, block_type = block_type, engine = check_engine(engine)
    )
    scheme <- resampling_scheme(resampler)
    n <- check_count(n, min = 2)
    check_threads(threads)
    check_future(future)
    report <- progress_reporter(progress, "Resampling")

    resampler$key <- stream_key()
    result <- new_bootstrap(resampler, scheme$method, n, threads, future, report)
    check_resampling(result)
    result
  })
}

new_bootstrap <- function(resampler, method, n, threads, future, report) {
  value <- on_original_data(resampler, "statistic")
  resampler$labels <- stable_labels(value, resampler$data)
  estimate <- stats::setNames(as.double(value), names(value))
  original_se <- if (!is.null(resampler[["se"]])) {
    errors <- on_original_data(resampler, "se", length(value))
    as.double(match_errors(errors, value, if (length(value) > 1) resampler$labels))
  }
  outputs <- length(estimate) + length(original_se)
  check_count(n, max = MAX_NUMBERS %/% outputs)
  run <- run_bootstrap(resampler, n, outputs, threads, future, report)

  own <- seq_along(estimate)
  replicates <- `colnames<-`(run$values[, own, drop = FALSE], names(estimate))
  if (run$engine == "r") resampler$engine <- "r"
  resampler$errors <- if (!is.null(original_se)) list(original_se, run$values[, -own, drop = FALSE])
  structure(
    c(list(estimate = estimate), summarise_replicates(replicates, estimate), list(
      replicates = replicates, n = n, method = method, engine = run$engine,
      recipe = record_reads(resampler)$copy
    )),
    class = "mc_bootstrap"
  )
}

BOOTSTRAP_FORMAT <- 1L

check_bootstrap <- function(x, name = "x") {
  check_format(check_fields(x, name, recipe = is.list)$recipe, BOOTSTRAP_FORMAT, name)
  check_fields(
    x$recipe, paste0(name, "$recipe"), data = \(data) NROW(data) > 1, statistic = is.function,
    se = optional(is.function), simulate = optional(is.function), arguments = is.list,
    engine = is_string, key = numeric_of(8), labels = optional(is.character),
    block = optional(is_number),
    errors = optional(\(errors) length(errors) == 2 && all(vapply(errors, is.numeric, NA)))
  )
  per_result <- numeric_of(length(x$estimate))
  check_fields(
    x, name, estimate = is.numeric, bias = per_result, se = per_result, se_mcse = per_result,
    bias_mcse = per_result, replicates = numeric_of(NA, length(x$estimate)), n = is_number,
    method = is_string, engine = is_string
  )
  # Version 0.1.0 saved no labels.
  x$recipe$labels <- x$recipe$labels %||% stable_labels(x$estimate, x$recipe$data)
  x
}

check_observations <- function(data) {
  is_usable <- (is.atomic(data) || is.list(data)) && length(dim(data)) <= 2
  if (!is_usable || length(data) == 0 || NROW(data) < 2) {
    stop_argument("data", "a vector, a matrix or a data frame with at least two observations", data)
  }
  data
}

call_on_data <- function(resampler, name) {
  call <- as.call(c(as.name(name), quote(data), quote_language(resampler$arguments)))
  eval(call, resampler, baseenv())
}

# Evaluates the resampler's function `name` on the original data, and checks its result.
on_original_data <- function(resampler, name, outputs = NULL) {
  hints <- function() resample_hints(resampler, name)
  value <- tryCatch(
    with_keyed_seed(resampler$key, call_on_data(resampler, name)),
    error = function(error) {
      problem <- sprintf("`%s` failed on `data`: %s", name, conditionMessage(error))
      check_data_fits(resampler[[name]], c(0, resampler$arguments), name, parent = error)
      hint <- indices_hint(resampler, name)
      stop_buffon("function_error", problem, c(hint, hints()), parent = error)
    }
  )
  size <- outputs %||% max(length(value), 1)
  if (!(is.numeric(value) || is.logical(value)) || length(value) != size) {
    expected <- if (is.null(outputs)) "numbers" else count_of(outputs, "number")
    stop_buffon("bad_result", sprintf(
      "`%s` must return %s, but returned %s on `data`.", name, expected, describe_value(value)
    ), hints())
  }
  if (!any(is.finite(value))) {
    stop_buffon(
      "not_finite", sprintf("`%s` is %s on `data`.", name, format(value[[1]])),
      c(hints(), if (anyNA(resampler$data)) "Remove NA, or pass `na.rm = TRUE`.")
    )
  }
  value
}

resample_hints <- function(resampler, name = "statistic") {
  reached <- reached_data(resampler[[name]], c(0, resampler$arguments))
  reached$data <- c(resampler["data"], reached$data)
  describe_suspects(reached)
}

finite_part <- function(x) x[is.finite(x)]

summarise_replicates <- function(replicates, estimate) {
  columns <- lapply(seq_along(estimate), function(k) finite_part(replicates[, k]))
  each <- function(f) stats::setNames(vapply(columns, f, 0), names(estimate))
  se <- each(stats::sd)
  list(
    bias = each(mean) - estimate, se = se, bias_mcse = each(error_of_mean),
    se_mcse = ifelse(se > 0, each(error_of_variance) / (2 * se), 0)
  )
}

# Sums in another order may differ in their last digits.
rounding_error <- function(values) 1e-13 * max(values, -min(values, 0))
is_constant <- function(values) length(values) < 2 || diff(range(values)) <= rounding_error(values)
