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
#' @section Checks:
#' Replicates that fail or give `NA` are left out, which can bias every measure, so [mc_check()]
#' reports their share. A failure is always a warning, and so are missing values or intervals in
#' over 1% of a scenario. There is also a warning if `f` sets the seed or draws nothing, and if a
#' few extreme results dominate their variance. No check can see a wrong `truth`, or data that are
#' simulated once outside `f` while it draws something else.
#'
#' @section Checkpoints:
#' The finished replicates are saved several times a second, or less often if saving would take more
#' than a twentieth of the time. The file is replaced in one step, so killing R cannot damage it.
#' Repeat the call to resume: the study keeps its first seed, and ends as an uninterrupted one does.
#'
#' A file is refused, and left alone, if the code of `f`, the design, the data or `n` differ. If a
#' variable, an environment, a function or an option that `f` reads has changed, the finished
#' replicates are run again, and the file is refused unless they give the same results. If that
#' would take over ten seconds, the study resumes with a warning.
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
  with_checks({
    # The protocol holds all that is needed to run any replicate again.
    protocol <- list(
      format = STUDY_FORMAT, f = check_function(if (!missing(f)) f, "f"),
      design = check_design(design), data = check_data(list(...), args, list(f = f))
    )
    protocol$n <- check_count(n, max = MAX_REPLICATES %/% nrow(protocol$design))
    check_study_arguments(protocol)
    check_level(level)
    truths <- truth_by_scenario(truth, protocol$design)
    saved <- options(buffon.threads = check_threads(threads))
    on.exit(options(saved))
    check_future(future)
    report <- progress_reporter(progress, "Simulating")

    protocol$key <- stream_key()
    checkpoint <- open_checkpoint(protocol, checkpoint)
    protocol$key <- checkpoint$key
    on.exit(save_checkpoint(checkpoint), add = TRUE)
    waiting <- which(lengths(checkpoint$outcomes) == 0)
    receive <- function(numbers, outcomes) record_outcomes(checkpoint, numbers, outcomes, report)
    with_messages_once(if (future) {
      # Several chunks for each worker balance the load, and limit what is lost if a worker dies.
      chunks <- split_for_workers(waiting, if (is.null(checkpoint$path)) 2 else 10)
      on_workers(chunks, run_replicates, protocol, threads, receive = receive)
    } else {
      run_replicates(waiting, protocol, receive = receive)
    })
    new_study(protocol, checkpoint$outcomes, truths, level)
  })
}

#' Repeat one replicate of a study
#'
#' Calls the study's function with the arguments and the random numbers of one replicate, and
#' catches nothing, so that [traceback()] and [debug()] work. The current seed is left as it was.
#'
#' @param study A result of [mc_study()].
#' @param replicate,scenario Whole numbers, as in the columns of `study$results`.
#' @param f A function to call in place of the study's, such as a corrected one.
#' @return What the function returns.
#' @export
#' @examples
#' set.seed(1)
#' study <- mc_study(function() mean(rnorm(5)), n = 100)
#' study$results[7, ]
#' mc_replay(study, 7)
mc_replay <- function(study, replicate, scenario = 1, f = NULL) {
  protocol <- check_study(study, "study")$recipe
  if (missing(replicate)) replicate <- NULL
  scenarios <- nrow(protocol$design)
  number <- (check_count(replicate, max = protocol$n) - 1) * scenarios +
    check_count(scenario, max = scenarios)
  if (!is.null(f)) protocol$f <- check_function(f)
  with_preserved_seed(replicate_caller(protocol)(number))
}

STUDY_FORMAT <- 1L

check_study <- function(study, name) {
  if (!inherits(study, "mc_study")) stop_argument(name, "a result of `mc_study()`", study)
  check_fields(study, name, recipe = is.list, design = is.data.frame, n = is_number)
  scenarios <- nrow(study$design)
  is_design <- function(x) has_columns(x, scenarios) && identical(dim(x), dim(study$design))
  protocol <- check_fields(
    check_format(study$recipe, STUDY_FORMAT, name), paste0(name, "$recipe"),
    f = is.function, design = is_design, data = is.list, key = numeric_of(8), n = is_number,
    level = is_number, columns = is.character, generator_use = optional(is.character),
    truths = \(x) length(x) %in% c(0, scenarios) && all(vapply(x, is.numeric, NA))
  )
  check_fields(study, name, design = is_design, results = function(x) {
    has_columns(x, protocol$n * scenarios, c("scenario", "replicate", protocol$columns)) &&
      all(c("failure", "warning") %in% names(x))
  })
}

# Says whether every column of `x` has `rows` rows, and those named in `numeric` hold numbers.
has_columns <- function(x, rows, numeric = NULL) {
  is_column <- function(column) (is.atomic(column) || is.list(column)) && NROW(column) == rows
  is.list(x) && all(vapply(x, is_column, NA), vapply(unclass(x)[numeric], is.numeric, NA))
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

# Returns one scenario's values of those columns of the design that `f` takes.
scenario_arguments <- function(f, design, scenario) {
  cell <- function(column) {
    value <- if (length(dim(column)) == 2) column[scenario, ] else column[[scenario]]
    if (is.factor(value)) as.character(value) else value
  }
  lapply(data_named_by(f, as.list(design)), cell)
}

study_arguments <- function(protocol) {
  c(data_named_by(protocol$f, as.list(protocol$design)), protocol$data)
}

# Arguments that do not match `f` would make every replicate fail, so they are refused at once.
check_study_arguments <- function(protocol) {
  columns <- scenario_arguments(protocol$f, protocol$design, 1)
  check_data(columns, protocol$data)
  refuse_call <- function(problem) {
    hint <- "Name the arguments of `f` after the columns of `design`, and data in `...` or `args`."
    stop_buffon("bad_argument", problem, hint, argument = "f")
  }
  if (length(columns) == 0 && ncol(protocol$design) > 0) {
    refuse_call(sprintf("`f` takes no column of `design` (%s).", toString(names(protocol$design))))
  }
  # A column of labels is harmless, but a misspelt one would leave its scenarios all alike.
  unused <- setdiff(names(protocol$design), names(columns))
  if (length(unused) > 0 && anyDuplicated(protocol$design[names(columns)])) {
    warn_buffon("unused_design", sprintf(
      "`f` does not take %s from `design`, so some scenarios are the same.", list_names(unused)
    ))
  }
  call <- as.call(c(quote(f), lapply(c(columns, protocol$data), function(value) quote(data))))
  tryCatch(match.call(args(protocol$f) %||% function(...) NULL, call), error = function(error) {
    refuse_call(sprintf("`f` cannot take its data: %s.", conditionMessage(error)))
  })
}
