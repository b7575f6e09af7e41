#' The gradient of a function at a point
#'
#' A function that can be translated is differentiated exactly, by reverse-mode automatic
#' differentiation through the branches and loops that it takes at `x`. For any other function the
#' gradient comes from central differences, and a message says so.
#'
#' A branch of `if` or `ifelse()` that is not taken adds nothing to the gradient, not even `NaN`.
#' Step functions such as `floor()` have derivative 0, and so has `abs()` at 0. At a tie, `max()`
#' and `min()` follow their first argument. Where the value is `NA` or `NaN`, so is the gradient.
#'
#' @param f A function of the parameters that returns one number, or a result of [mc_translate()].
#' @param x A numeric vector, or a named list of numeric vectors: the values of the parameters.
#' @inheritParams shared-options
#' @return A numeric vector with an element for each number in `x`, and with its names.
#' @seealso [translation]
#' @export
#' @examples
#' mc_gradient(function(x) sum(ifelse(x > 0, sqrt(x), x)), c(-1, 4))
#'
#' y <- c(2, 0, 3, 1)
#' mc_gradient(function(rate) sum(dpois(y, rate, log = TRUE)), 1.5)
mc_gradient <- function(f, x, ..., args = list(), engine = "auto") {
  if (inherits(f, "mc_translation") && nargs() == 2 && !missing(x)) {
    gradient <- cpp_call_directly(environment(f)$state, x, TRUE)
    if (!is.null(gradient)) {
      return(gradient)
    }
  }
  x <- check_example(x, "x")
  with_checks(checked_gradient(f, x, check_data(list(...), args, list(f = f)), engine))
}

checked_gradient <- function(f, x, data, engine) {
  is_translated <- inherits(f, "mc_translation")
  point <- if (is_translated) as_point_of(translation_state(f), x, "x") else flatten_point(x)
  # The message about falling back to R is held back, and joined to the one about differences.
  fallback <- NULL
  result <- withCallingHandlers(
    {
      fn <- user_function(f, if (is_translated) point else x, data, engine)
      differentiate <- function() cpp_gradient(fn, matrix(point))
      run_checked(list(fn), c(0L, 1L), differentiate, function(result) list())
    },
    buffon_fallback = function(message) {
      fallback <<- sub("\n.*", "", conditionMessage(message))
      invokeRestart("muffleMessage")
    }
  )
  if (fn$engine == "r" && engine != "r") {
    inform_buffon(
      "fallback", fallback %||% "`f` runs in R.",
      "Its gradient comes from central differences, good to about six digits. See `?translation`."
    )
  }
  if (is.na(result$value)) {
    result$gradient[] <- result$value
    hints <- data_hints(list(fn))
    if (length(hints) > 0) warn_buffon("not_finite", "`f` is NA at `x`.", hints)
  }
  gradient <- stats::setNames(c(result$gradient), names(point))
  order <- names(flatten_point(x))
  if (is.null(order) || identical(order, names(point))) gradient else gradient[order]
}
