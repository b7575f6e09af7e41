# The families in several dimensions, which src/draw/multivariate.cpp implements.

MATRIX_NAMES <- c("cov", "precision", "sigma", "scale")

FAMILY_MVNORM <- list(
  spec = function(mean = NULL, cov = NULL, precision = NULL, sigma = NULL) {
    elliptical_specs(Inf, mean, list(cov = cov, precision = precision, sigma = sigma))
  },
  aliases = "mvnormal", vectorised = FALSE,
  help = "`mean = 0`, and the matrix `cov` (also called `sigma`) or `precision`",
  methods = c(
    cholesky = "normals times the Cholesky factor of the covariance",
    conditional = "each coordinate given those before it"
  )
)

FAMILY_MVT <- list(
  spec = function(df, mean = NULL, sigma = NULL, precision = NULL, scale = NULL) {
    if (!identical(df, Inf)) check_positive(df)
    elliptical_specs(df, mean, list(sigma = sigma, precision = precision, scale = scale))
  },
  vectorised = FALSE, methods = FAMILY_MVNORM$methods,
  help = "`df`, `mean = 0`, and the matrix `sigma` (also called `scale`) or `precision`"
)

FAMILY_DIRICHLET <- list(vectorised = FALSE, spec = function(alpha) {
  alpha <- check_numbers(alpha)
  d <- length(alpha)
  if (d < 2 || any(alpha < 1e-300)) {
    stop_argument("alpha", "two or more numbers of at least 1e-300", alpha)
  }
  new_spec(
    "dirichlet", alpha, rep(0, d), rep(1, d),
    names = names(alpha), is_multivariate = TRUE, is_open = FALSE
  )
})

elliptical_specs <- function(df, mean, matrices) {
  matrices <- Filter(Negate(is.null), matrices)
  if (length(matrices) > 1) stop_one_of(names(matrices))
  if (!is.null(mean) || length(matrices) == 0) mean <- check_numbers(mean)
  if (length(matrices) == 0) check_count(length(mean), max = MAX_SIDES[["identity"]])
  given <- if (length(matrices) > 0) matrices[[1]] else diag(length(mean))
  is_precision <- identical(names(matrices), "precision")
  factor <- lower_factor(given, is_precision, names(matrices))
  d <- nrow(factor)
  mean <- check_numbers(mean %||% 0, c(1, d), name = "mean")

  function(method, ...) {
    # A singular covariance has no precision, but its factor also draws each coordinate in turn.
    is_conditional <- method == "conditional" && all(diag(factor) > 0)
    by_precision <- if (method == "auto") is_precision else is_conditional
    if (by_precision != is_precision) factor <- forwardsolve(factor, diag(d))
    new_spec(
      if (by_precision) "by precision" else "by covariance", c(df, rep_len(mean, d), factor),
      rep(-Inf, d), rep(Inf, d),
      methods = list(cholesky = TRUE, conditional = TRUE), is_multivariate = TRUE,
      names = (if (length(mean) == d) names(mean)) %||% colnames(given)
    )
  }
}

# The lower triangular L for which a covariance is L L', or a precision is L'L.
lower_factor <- function(x, is_precision, name) {
  x <- as_square_matrix(x, name)
  if (!is_precision) {
    return(t(checked_cholesky(x, name, semidefinite_cholesky)))
  }
  order <- rev(seq_len(nrow(x)))
  checked_cholesky(x[order, order, drop = FALSE], name)[order, order, drop = FALSE]
}

# An upper triangular R for which R'R is `x` but for rounding, or NULL if `x` is indefinite.
semidefinite_cholesky <- function(x) {
  # Pivoting on the correlations is quick, and as accurate for small variances as for large ones.
  sd <- sqrt(ifelse(diag(x) > 0, diag(x), max(abs(x)) * 1e-16 + 1e-300))
  correlation <- x / tcrossprod(sd)
  root <- suppressWarnings(chol(correlation, pivot = TRUE, tol = 1e-12))
  root <- root[seq_len(attr(root, "rank")), order(attr(root, "pivot")), drop = FALSE]
  if (isTRUE(max(abs(crossprod(root) - correlation)) < 1e-7)) {
    root <- root * rep(sd * (diag(x) > 0), each = nrow(root))
  } else {
    # A difference of matrices, such as a conditional covariance, has errors of a common size.
    sd <- pmax(sd, max(sd) / 10)
    parts <- eigen(x / tcrossprod(sd), symmetric = TRUE)
    if (min(parts$values) < -1e-7 * max(parts$values)) {
      return(NULL)
    }
    root <- (t(sd * parts$vectors) * sqrt(abs(parts$values)))[parts$values > 0, , drop = FALSE]
  }
  factor <- matrix(0, nrow(x), nrow(x))
  if (nrow(root) > 0) factor[seq_len(nrow(root)), ] <- qr.R(qr(root, tol = 0))
  factor * ifelse(diag(factor) < 0, -1, 1)
}
