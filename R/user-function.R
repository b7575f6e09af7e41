#' A user's function, made ready for the C++ algorithms
#'
#' Evaluates the function once in R, which checks it and fixes the size of its result, and
#' translates it if `engine` allows. Use the result inside `run_checked()`.
#'
#' @param f A function, plain or translated.
#' @param example A point where `f` can be evaluated: a numeric vector, or a named list of numeric
#'   vectors and matrices. C++ sees it flat, as `flatten_point()` gives it.
#' @param data A list of further arguments for `f`, from `check_data()`.
#' @param engine A string: "auto", "native" or "r".
#' @param label A string that names `f` in messages.
#' @param outputs A whole number: how many numbers `f` must return. `NULL` accepts any.
#' @param random `TRUE` if `f` is meant to draw random numbers, as a proposal is.
#' @param caller `NULL`, or a function that takes the expression of the flat point and returns the
#'   list of expressions to pass to `f`: for a function of two points, say.
#' @return An environment with `engine` ("native" or "r"), `program`, `example` (flat), `outputs`,
#'   `result` (R's value at the example, with its names), `label`, and the `call` and `frame` that
#'   evaluate the function in R. A native one also has `piecewise_constant` and `has_steps`.
#' @noRd
user_function <- function(f, example, data = list(), engine = "auto", label = "f", outputs = 1L,
                          random = FALSE, caller = NULL) {
  check_function(f, label)
  check_engine(engine)
  if (inherits(f, "mc_translation")) {
    return(from_translation(f, example, data, engine, label, outputs, random, caller))
  }
  fn <- new_user_function(f, example, engine, label, outputs, random)
  bind_call(fn, example, data, caller)
  fn$result <- with_preserved_seed(first_result(fn))
  fn$outputs <- length(fn$result)
  choose_engine(fn)
  fn
}

new_user_function <- function(f, example, engine, label, outputs, random = FALSE) {
  list2env(list(
    f = f, example = flatten_point(example), label = label, outputs = outputs, random = random,
    engine = "r", requested_engine = engine, failed = FALSE, is_snapshot = FALSE,
    id = next_function_id()
  ), parent = emptyenv())
}

# A trap identifies its function by this number, which stays the same in a copy on a worker.
next_function_id <- local({
  last <- 0
  function() last <<- last + 1
})

# R's value at one flat point. Warnings are suppressed here, because the run reports them.
evaluate_in_r <- function(fn, point) naming_errors(fn, result_at(point, fn))

naming_errors <- function(fn, code) {
  tryCatch(suppressWarnings(code), error = function(error) stop_in_function(fn, error))
}

result_at <- function(point, fn) {
  fn$frame$.point <- `names<-`(as.double(point), names(fn$example))
  check_result(eval(fn$call, fn$frame), fn)
}

# The results of `evaluate(point, fn)` for the columns of `points`, as columns.
at_columns <- function(points, evaluate, fn) {
  results <- matrix(0, fn$outputs, ncol(points))
  for (i in seq_len(ncol(points))) results[, i] <- evaluate(points[, i], fn)
  results
}

first_result <- function(fn) {
  result <- evaluate_in_r(fn, fn$example)
  if (anyNA(result)) {
    check_subscript_names(fn)
    check_factor_arithmetic(fn)
  }
  result
}

check_result <- function(result, fn) {
  size <- fn$outputs %||% max(length(result), 1L)
  if (isS4(result) && length(result) == size) result <- as.vector(result) # from package Matrix
  if (!(is.numeric(result) || is.logical(result)) || length(result) != size) {
    expected <- if (size == 1) "one number" else paste(size, "numbers")
    stop_buffon(
      "bad_result",
      sprintf(
        "`%s` must return %s, but returned %s at %s.",
        fn$label, expected, describe_value(result), format_point(fn$frame$.point)
      ),
      if (size == 1 && is.numeric(result) && length(result) > 1) {
        "Is a `sum()` missing?"
      } else if (!is.numeric(result)) {
        data_hints(list(fn), text_only = TRUE)
      },
      point = fn$frame$.point
    )
  }
  `names<-`(as.double(result), names(result))
}

# The C++ callback calls this on any result that is not plain doubles. The result comes in a list,
# so that it is not evaluated if it is a call or a symbol.
check_boxed_result <- function(box, fn) check_result(box[[1]], fn)

stop_in_function <- function(fn, error) {
  if (inherits(error, "buffon_bad_result")) stop(error)
  if (inherits(error, "subscriptOutOfBoundsError")) check_subscript_names(fn)
  point <- fn$frame$.point
  # The hints are cached, because a search may try many points at which the function fails.
  if (is.null(fn$hints)) {
    check_data_fits(fn$f, bound_arguments(fn), fn$label, point = point, parent = error)
    fn$hints <- as.character(data_hints(list(fn)))
  }
  stop_buffon(
    "function_error",
    sprintf("`%s` failed at %s: %s", fn$label, format_point(point), conditionMessage(error)),
    c(unnamed_point_hint(fn, error), fn$hints),
    point = point, parent = error
  )
}

# `p["mu"]` is silently NA if no parameter has that name, so look for this mistake after a failure.
check_subscript_names <- function(fn) {
  if (is.primitive(fn$f) || !identical(as.list(fn$call)[2][[1]], quote(.point))) {
    return(invisible())
  }
  point <- as.name(names(formals(fn$f))[1])
  name_asked <- function(call) {
    is_subscript <- is_call_of(call, c("[", "[[")) && length(call) == 3
    if (is_subscript && identical(call[[2]], point) && is.character(call[[3]])) call[[3]]
  }
  asked <- unlist(lapply(calls_in(body(fn$f)), name_asked))
  check_known_names(asked, names(fn$example), as.character(point))
}
