#' Run a simulation study
#'
#' Calls `f` `n` times for each row of a design, and reports the bias, variance, mean squared error
#' and coverage of what it returns, each with its Monte Carlo error.
#'
#' Every replicate has its own stream of R's default generator, derived from the current seed. So
#' the results are the same on any number of workers, and [mc_replay()] can repeat one replicate
#' alone. An error or a warning in a replicate is recorded, and the study goes on.
#'
#' @section Intervals:
#' Results named `lower` and `upper` are an interval for the result `estimate`, or for the only
#' other result. For several estimators, `mean_lower` and `mean_upper` belong to `mean`, and so on.
#' Without an interval, a result `se` or `mean_se` gives a normal one at `level`.
#'
#' An [mc_estimate] counts as its `estimate` and `se`. To judge its own interval, return
#' `as.data.frame()` of it.
#'
#' @section Checkpoints:
#' The finished replicates are saved several times a second, or less often if saving would take more
#' than a twentieth of the time. The file is replaced in one step, so a kill leaves it whole. Repeat
#' the call to resume: the study keeps its first seed, and ends as an unbroken one would.
#'
#' A file is refused, and left alone, if the code of `f`, the design, the data or `n` differ. If a
#' variable or a helper function that `f` names has changed, some finished replicates are run again,
#' and the file is refused unless they give the same results.
#'
#' @param f A function that simulates one data set and returns numbers: a vector or a list, with the
#'   same names each time, or an [mc_estimate]. It gets those columns of the design that its
#'   arguments name, or all if it has `...`. Factors arrive as strings.
#' @param design A data frame with a row for each scenario, or a named list whose every combination
#'   is one. `NULL` is a single scenario.
#' @param n A whole number: how many replicates of each scenario, up to 10 million in all.
#' @param truth What the results estimate: a number; a vector named after the results; a number for
#'   each scenario; the name of a column of the design; or a function of the design's columns that
#'   returns one of the first two. `NULL` leaves out bias, MSE and coverage.
#' @param checkpoint A string: the path of a file in which to save the study as it goes.
#' @param level A number between 0 and 1: the level of intervals made from standard errors.
#' @param threads A whole number: how many threads the calls of buffon inside `f` may use. `f`
#'   itself runs in R, so use `future` to run replicates side by side.
#' @inheritParams shared-options
#' @inheritParams parallel-work
#' @return A list of class `mc_study`:
#'   * `results`: a data frame with a row for each replicate: `scenario`, the design's columns,
#'     `replicate`, the results of `f`, and the messages `failure` and `warning`, which are `NA` if
#'     there was none.
#'   * `summary`: the table of [summary.mc_study()].
#'   * `design`, `n` and `engine` (always `"r"`).
#' @references Morris, T. P., White, I. R. and Crowther, M. J. (2019). Using simulation studies to
#'   evaluate statistical methods. *Statistics in Medicine*, 38, 2074-2102.
#' @export
#' @examples
#' # The estimate of an exponential rate has bias rate / (size - 1).
#' fit_rate <- function(size, rate) {
#'   estimate <- 1 / mean(rexp(size, rate))
#'   c(estimate = estimate, se = estimate / sqrt(size))
#' }
#' set.seed(1)
#' study <- mc_study(fit_rate, list(size = c(5, 10, 20, 50), rate = 2), truth = "rate")
#' study
#' plot(study)
mc_study <- function(f, design = NULL, ..., n = 1000, truth = NULL, checkpoint = NULL, level = 0.95,
                     args = list(), threads = NULL, progress = interactive(), future = FALSE) {
  if (missing(f)) stop_argument("f", "a function", NULL)
  recipe <- list(
    format = FORMATS[["study"]], f = check_function(f), design = check_design(design),
    data = check_data(list(...), args)
  )
  recipe$n <- check_count(n, max = MAX_REPLICATES %/% nrow(recipe$design))
  check_study_arguments(recipe)
  check_level(level)
  truths <- truth_by_scenario(truth, recipe$design)
  saved <- options(buffon.threads = check_threads(threads))
  on.exit(options(saved))
  check_future(future)
  report <- progress_reporter(progress, "Simulating")

  recipe$key <- stream_key()
  ledger <- open_ledger(recipe, checkpoint)
  recipe$key <- ledger$key
  on.exit(save_ledger(ledger), add = TRUE)
  waiting <- which(lengths(ledger$outcomes) == 0)
  receive <- function(numbers, outcomes) record_outcomes(ledger, numbers, outcomes, report)
  with_messages_once(if (future) {
    # Several shares for each worker even out their loads, and limit what a dead one loses.
    shares <- split_for_workers(waiting, if (is.null(checkpoint)) 2 else 10)
    on_workers(shares, run_replicates, recipe, threads, receive = receive)
  } else {
    run_replicates(waiting, recipe, receive = receive)
  })
  new_study(recipe, ledger$outcomes, truths, level)
}

#' Repeat one replicate of a study
#'
#' Calls the study's function with the arguments and the random numbers of one replicate, and
#' catches nothing, so that [traceback()] and [debug()] work. The current seed is left as it was.
#'
#' @param study A result of [mc_study()].
#' @param replicate,scenario Whole numbers, as in the columns of `study$results`.
#' @param f A function to call in place of the study's, such as a mended one.
#' @return What the function returns.
#' @export
#' @examples
#' set.seed(1)
#' study <- mc_study(function() mean(rnorm(5)), n = 100)
#' study$results[7, ]
#' mc_replay(study, 7)
mc_replay <- function(study, replicate, scenario = 1, f = NULL) {
  recipe <- check_study(study, "study")$recipe
  if (missing(replicate)) replicate <- NULL
  scenarios <- nrow(recipe$design)
  number <- (check_count(replicate, max = recipe$n) - 1) * scenarios +
    check_count(scenario, max = scenarios)
  if (!is.null(f)) recipe$f <- check_function(f)
  with_preserved_seed(replicate_caller(recipe)(number))
}

check_study <- function(study, name) {
  if (!inherits(study, "mc_study")) stop_argument(name, "a result of `mc_study()`", study)
  check_saved(study, "mc_study", name)
  recipe <- study$recipe
  labels <- c("scenario", "replicate", "failure", "warning", recipe$columns)
  columns <- unclass(study$results)[labels]
  is_whole <- is.data.frame(study$design) && identical(dim(recipe$design), dim(study$design)) &&
    all(vapply(recipe$design, NROW, 0) == nrow(study$design)) &&
    length(recipe$truths) %in% c(0, nrow(study$design)) &&
    all(lengths(columns) == recipe$n * nrow(recipe$design)) &&
    all(vapply(columns[-(3:4)], is.numeric, NA))
  if (!is_whole) stop_damaged(name)
  study
}

check_design <- function(design) {
  if (is.null(design)) {
    return(data.frame(row.names = 1L))
  }
  is_named <- is.list(design) && !is.null(names(design)) && all(nzchar(names(design)))
  if (!is_named || anyDuplicated(names(design)) || any(lengths(design) == 0)) {
    expected <- "a data frame or a list, with distinct names and at least one scenario"
    stop_argument("design", expected, design, "Give `n`, and any data for `f`, by name.")
  }
  if (is.data.frame(design)) {
    return(`rownames<-`(as.data.frame(design), NULL))
  }
  if (prod(lengths(design)) > MAX_REPLICATES) stop_argument("design", "a smaller grid", design)
  design <- lapply(design, function(values) if (is.function(values)) list(values) else values)
  expand.grid(design, KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE)
}

# The design's columns that `f` takes, in one scenario.
scenario_arguments <- function(f, design, scenario) {
  cell <- function(column) {
    value <- if (length(dim(column)) == 2) column[scenario, ] else column[[scenario]]
    if (is.factor(value)) as.character(value) else value
  }
  lapply(data_named_by(f, as.list(design)), cell)
}

# A call that cannot match would fail in every replicate, so it is refused before the first.
check_study_arguments <- function(recipe) {
  columns <- scenario_arguments(recipe$f, recipe$design, 1)
  check_data(columns, recipe$data)
  refuse_call <- function(problem) {
    hint <- "Name the arguments of `f` after the columns of `design`, and data in `...` or `args`."
    stop_buffon("bad_argument", problem, hint, argument = "f")
  }
  if (length(columns) == 0 && ncol(recipe$design) > 0) {
    refuse_call(sprintf("`f` takes no column of `design` (%s).", toString(names(recipe$design))))
  }
  # A column of labels is harmless, but a misspelt one would leave its scenarios all alike.
  unused <- setdiff(names(recipe$design), names(columns))
  if (length(unused) > 0 && anyDuplicated(recipe$design[names(columns)])) {
    warn_buffon("unused_design", sprintf(
      "`f` does not take %s from `design`, so some scenarios are the same.", list_names(unused)
    ))
  }
  call <- as.call(c(quote(f), lapply(c(columns, recipe$data), function(value) quote(data))))
  tryCatch(match.call(args(recipe$f) %||% function(...) NULL, call), error = function(error) {
    refuse_call(sprintf("`f` cannot take its data: %s.", conditionMessage(error)))
  })
}
