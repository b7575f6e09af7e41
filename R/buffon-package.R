#' @keywords internal
#' @useDynLib buffon, .registration = TRUE
#' @importFrom Rcpp evalCpp
"_PACKAGE"

`%||%` <- function(x, default) if (is.null(x)) default else x

#' Options that many functions share
#'
#' @param ... Data for the function, passed on to it at every call.
#' @param args A list of further data, for names that clash with the arguments here.
#' @param engine A string. `"auto"` translates the function where it can and calls it in R where it
#'   cannot; `"native"` makes the second case an error; `"r"` always calls it in R.
#' @param threads A whole number: how many threads to use at most. Results do not depend on it.
#'   `NULL` means `getOption("buffon.threads")`, or else all the cores available.
#' @param progress `TRUE` or `FALSE`: whether long work shows a progress bar.
#' @name shared-options
#' @keywords internal
NULL
