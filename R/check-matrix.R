# Checks of arguments that are matrices or data frames.

# A matrix of finite doubles, from a vector, a matrix or a data frame.
check_matrix <- function(x, name = deparse(substitute(x))) {
  force(name)
  if (is.data.frame(x)) x <- numeric_columns(x, name)
  if (!holds_numbers(x) || length(x) == 0) {
    stop_argument(name, "a numeric vector or matrix", x, describe_text(x, name))
  }
  x <- matrix(as.double(x), NROW(x), dimnames = list(NULL, colnames(x)))
  if (!all(is.finite(x))) {
    if (ncol(x) == 1) check_numbers(c(x), name = name)
    at <- which(!is.finite(x), arr.ind = TRUE)[1, ]
    column <- if (is.null(colnames(x))) at[2] else describe_value(colnames(x)[at[2]])
    stop_argument(sprintf("%s[%d, %s]", name, at[1], column), "a finite number", x[at[1], at[2]])
  }
  x
}

# Checks each column first, because one column of text makes as.matrix() turn them all to text.
numeric_columns <- function(frame, name) {
  for (j in which(!vapply(frame, holds_numbers, NA))) {
    column <- paste0(name, "$", names(frame)[j])
    stop_argument(column, "numeric", frame[[j]], describe_text(frame[[j]], column))
  }
  as.matrix(frame)
}

# One row or column of a matrix or a data frame is a vector too, and so are several logical values.
as_plain_vector <- function(x, name) {
  if (is.data.frame(x)) x <- numeric_columns(x, name)
  is_numbers <- is.numeric(x) || (is.logical(x) && length(x) > 1)
  if (!is_numbers || length(x) == 0 || sum(dim(x) > 1) > 1) {
    stop_argument(name, "a numeric vector", x, describe_text(x, name))
  }
  if (length(x) > 1) drop(x) else x
}

as_square_matrix <- function(x, name) {
  if (is.data.frame(x)) x <- numeric_columns(x, name)
  if (is_number(x) || isS4(x)) x <- as.matrix(x)
  is_square <- is.matrix(x) && nrow(x) == ncol(x) && length(x) > 0
  if (!is_square || !is.numeric(x) || !all(is.finite(x))) {
    stop_argument(name, "a square matrix of finite numbers", x)
  }
  x
}

# The upper Cholesky factor of a covariance, or of another matrix that must be symmetric and
# positive definite. The tolerances are relative to the diagonal, so the units do not matter.
# `if_singular(x)` may supply a factor where there is none, or return NULL.
checked_cholesky <- function(x, name, if_singular = NULL) {
  refuse <- function(property) {
    stop_buffon("bad_argument", sprintf("`%s` must be %s.", name, property), argument = name)
  }
  root <- tryCatch(chol(x), error = function(error) NULL)
  # A singular matrix may leave a pivot of rounding error in place of zero.
  if (is.null(root) || any(diag(root)^2 < 1e-15 * diag(x))) {
    if (is.null(if_singular)) refuse("positive definite")
    if (any(abs(x - t(x)) > 1e-6 * max(abs(x)))) refuse("symmetric")
    return(if_singular(x) %||% refuse(sprintf(
      "positive definite or semi-definite, but has the eigenvalue %.3g",
      min(eigen(x, symmetric = TRUE, only.values = TRUE)$values)
    )))
  }
  if (any(abs(x - t(x)) > 1e-6 * tcrossprod(sqrt(diag(x))))) refuse("symmetric")
  root
}

check_covariance <- function(x, name = deparse(substitute(x))) {
  force(name)
  x <- as_square_matrix(x, name)
  checked_cholesky(x, name)
  x
}
