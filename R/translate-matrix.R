# Linear algebra. Running R's own functions on prototypes gives the shapes and the errors.

# nolint start: object_name_linter. The arguments are R's own.

as_matrix_operand <- function(x) {
  fix_length(check_numeric(if (is.data.frame(x)) as.matrix(x) else x))
}

# A handler for `%*%`, crossprod() or tcrossprod(), which transposes "none", "left" or "right".
matrix_product <- function(f, transposed) {
  function(x, y = NULL) {
    x <- as_matrix_operand(x)
    shape <- in_r(f(prototype(x), prototype(if (!is.null(y)) y <- as_matrix_operand(y))))
    y <- y %||% x
    if (length(shape) == 0 || size_of(x) == 0) {
      return(shape)
    }
    inner <- size_of(x) / nrow(shape)
    if (transposed == "left") x <- transpose_numbers(x, inner)
    if (transposed == "right") y <- transpose_numbers(y, ncol(shape))
    # If one factor is a scalar, the product is elementwise.
    result <- if (inner == 1 && min(dim(shape)) == 1) {
      operate("multiply", x, y)
    } else {
      emit("matrix_product", length(shape), list(x, y), c(nrow(shape), inner, ncol(shape)))
    }
    with_attributes(result, attributes(shape))
  }
}

transpose_numbers <- function(x, rows) take(x, as.vector(t(matrix(seq_len(size_of(x)), rows))))

order_of <- function(x) {
  extents <- attributes_of(x)$dim %||% c(size_of(x), 1)
  if (length(extents) != 2 || extents[1] != extents[2]) emit_trap("needs a square matrix")
  extents[1]
}

# An identity matrix with the names of x, on which R's solvers succeed.
regular_prototype <- function(x) `dimnames<-`(diag(order_of(x)), attributes_of(x)$dimnames)

lower_chol <- function(x, operation = "chol") {
  x <- as_matrix_operand(x)
  note_effect()
  with_attributes(
    emit(operation, size_of(x), list(x), order_of(x)), attributes(regular_prototype(x))
  )
}

# The Cholesky factor, or NaN where chol() would fail.
chol_or_nan <- function(x) tryCatch(chol(x), error = function(error) x * NaN)

lower_solve <- function(a, b) {
  a <- as_matrix_operand(a)
  if (missing(b)) {
    shape <- solve(regular_prototype(a))
    b <- diag(nrow(shape))
  } else {
    b <- as_matrix_operand(b)
    shape <- in_r(solve(regular_prototype(a), prototype(b)))
  }
  note_effect()
  result <- if (is_static(a)) {
    columns <- with_attributes(b, list(dim = c(order_of(a), NCOL(shape))))
    inline(solve_known, list(a, columns, in_r(solve(a))))
  } else {
    eliminate(a, b)
  }
  with_attributes(result, attributes(shape))
}

eliminate <- function(a, b) emit("solve", size_of(b), list(a, b), order_of(a))

# The inverse of a static matrix is computed once. If `b` is not finite, only elimination propagates
# Inf and NaN as R does.
solve_known <- function(a, b, inverse) {
  if (is.finite(sum(b))) as.numeric(inverse %*% b) else eliminate(a, b)
}

solve_triangle <- function(triangle, x, k, upper.tri, transpose) {
  triangle <- as_matrix_operand(triangle)
  x <- as_matrix_operand(x)
  order <- order_of(triangle)
  shape <- in_r(backsolve(diag(order), prototype(x)))
  if (length(shape) != size_of(x) || !isTRUE((static_option(k) %||% order) == order)) {
    refuse("solves with part of a matrix")
  }
  note_effect()
  settings <- c(order, static_flag(upper.tri), static_flag(transpose))
  with_attributes(
    emit("solve_triangular", size_of(x), list(triangle, x), settings), attributes(shape)
  )
}

lower_determinant <- function(x, logarithm = TRUE) {
  x <- as_matrix_operand(x)
  both <- emit("determinant", 2, list(x), order_of(x))
  modulus <- if (static_flag(logarithm)) take(both, 1) else operate("exp", take(both, 1))
  as_list_value(list(
    modulus = with_attributes(modulus, list(logarithm = logarithm)),
    sign = with_type(operate("sign", take(both, 2)), "integer")
  ))
}

# Returns the rule for rowSums(), colSums(), rowMeans() or colMeans().
margin_sums <- function(by_row, averages) {
  function(x, na.rm = FALSE) {
    if (is.data.frame(x)) x <- as.matrix(x)
    if (!is.matrix(x)) refuse("needs a matrix")
    add_up <- function(m) if (by_row) m %*% rep(1, ncol(m)) else rep(1, nrow(m)) %*% m
    sums <- as.numeric(add_up(if (na.rm) ifelse(is.na(x), 0, x) else x))
    if (averages) sums <- sums / if (na.rm) as.numeric(add_up(!is.na(x))) else dim(x)[1 + by_row]
    stats::setNames(sums, names_of_margin(x, 2 - by_row))
  }
}

names_of_margin <- function(x, margin) dimnames(x)[[margin]]

rule_mahalanobis <- function(x, center, cov, inverted = FALSE) {
  rows <- if (is.vector(x)) matrix(x, nrow = 1) else as.matrix(x)
  centred <- if (isFALSE(center)) t(rows) else t(rows) - as.vector(center)
  colSums(centred * if (inverted) cov %*% centred else solve(cov, centred))
}

rule_dmvnorm <- function(x, mean = 0, sigma, log = FALSE, checkSymmetry = TRUE) {
  rows <- if (is.vector(x)) matrix(x, nrow = 1) else as.matrix(x)
  centred <- t(rows) - as.numeric(mean)
  root <- if (missing(sigma)) diag(ncol(rows)) else chol_or_nan(sigma)
  result <- if (is.na(root[1])) {
    ifelse(colSums(centred != 0) == 0, Inf, -Inf)
  } else {
    squares <- colSums(backsolve(root, centred, transpose = TRUE)^2)
    -sum(base::log(diag(root))) - 0.5 * ncol(rows) * base::log(2 * pi) - 0.5 * squares
  }
  if (log) result else exp(result)
}

matrix_table <- function() {
  list(
    base = list(
      `%*%` = handled(matrix_product(`%*%`, "none")),
      crossprod = handled(matrix_product(crossprod, "left")),
      tcrossprod = handled(matrix_product(tcrossprod, "right")),
      chol = handled(function(x) lower_chol(x)),
      chol2inv = ruled(function(x) tcrossprod(backsolve(x, diag(NROW(x))))),
      solve = handled(lower_solve),
      backsolve = handled(function(r, x, k = NULL, upper.tri = TRUE, transpose = FALSE) {
        solve_triangle(r, x, k, upper.tri, transpose)
      }),
      forwardsolve = handled(function(l, x, k = NULL, upper.tri = FALSE, transpose = FALSE) {
        solve_triangle(l, x, k, upper.tri, transpose)
      }),
      determinant = handled(lower_determinant),
      det = ruled(function(x) {
        parts <- determinant(x)
        as.numeric(parts$sign * exp(parts$modulus))
      }),
      rowSums = ruled(margin_sums(TRUE, FALSE)), colSums = ruled(margin_sums(FALSE, FALSE)),
      rowMeans = ruled(margin_sums(TRUE, TRUE)), colMeans = ruled(margin_sums(FALSE, TRUE))
    ),
    stats = list(mahalanobis = ruled(rule_mahalanobis)),
    mvtnorm = list(dmvnorm = ruled(rule_dmvnorm)),
    buffon = list(
      eliminate = handled(eliminate, is_pure = FALSE),
      chol_or_nan = handled(function(x) lower_chol(x, "chol_or_nan")),
      names_of_margin = handled(function(x, margin) attributes_of(x)$dimnames[[margin]])
    )
  )
}

# nolint end
