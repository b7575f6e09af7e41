# The families in several dimensions. Each returns a function of the method, which gives a recipe.

MULTIVARIATE_FAMILIES <- list(
  mvnorm = function(mean = NULL, cov = NULL, precision = NULL, sigma = NULL) {
    elliptical_recipes(Inf, mean, list(cov = cov, precision = precision, sigma = sigma))
  },
  mvt = function(df, mean = NULL, sigma = NULL, precision = NULL, scale = NULL) {
    if (!identical(df, Inf)) check_positive(df)
    elliptical_recipes(df, mean, list(sigma = sigma, precision = precision, scale = scale))
  },
  dirichlet = function(alpha) {
    alpha <- check_numbers(alpha)
    if (length(alpha) < 2 || any(alpha < 1e-300)) {
      stop_argument("alpha", "two or more numbers of at least 1e-300", alpha)
    }
    function(method) {
      d <- length(alpha)
      new_recipe(
        "dirichlet", alpha, rep(0, d), rep(1, d),
        names = names(alpha), is_multivariate = TRUE, is_open = FALSE
      )
    }
  }
)

elliptical_recipes <- function(df, mean, matrices) {
  matrices <- Filter(Negate(is.null), matrices)
  if (length(matrices) > 1) check_not_both(TRUE, TRUE, names(matrices))
  if (!is.null(mean) || length(matrices) == 0) mean <- check_numbers(mean)
  if (length(matrices) == 0) check_count(length(mean), max = MOST_SIDES[["identity"]])
  given <- if (length(matrices) > 0) matrices[[1]] else diag(length(mean))
  is_precision <- identical(names(matrices), "precision")
  factor <- lower_factor(given, is_precision, names(matrices))
  d <- nrow(factor)
  mean <- check_numbers(mean %||% 0, c(1, d), name = "mean")

  function(method) {
    by_precision <- if (method == "auto") is_precision else method == "conditional"
    if (by_precision != is_precision) factor <- forwardsolve(factor, diag(d))
    new_recipe(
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
  order <- if (is_precision) rev(seq_len(nrow(x))) else seq_len(nrow(x))
  root <- tryCatch(chol(x[order, order, drop = FALSE]), error = function(error) NULL)
  # A singular matrix may leave a pivot of rounding error in place of zero.
  if (is.null(root) || any(diag(root)^2 < 1e-15 * diag(x)[order])) {
    stop_buffon("bad_argument", sprintf("`%s` must be positive definite.", name), argument = name)
  }
  if (any(abs(x - t(x)) > 1e-8 * tcrossprod(sqrt(diag(x))))) {
    stop_buffon("bad_argument", sprintf("`%s` must be symmetric.", name), argument = name)
  }
  if (is_precision) root[order, order, drop = FALSE] else t(root)
}

as_square_matrix <- function(x, name) {
  if (is_number(x) || isS4(x)) x <- as.matrix(x)
  is_square <- is.matrix(x) && nrow(x) == ncol(x) && length(x) > 0
  if (!is_square || !is.numeric(x) || !all(is.finite(x))) {
    stop_argument(name, "a square matrix of finite numbers", x)
  }
  x
}
