# The families in several dimensions, which src/draw/multivariate.cpp implements.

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
    by_precision <- if (method == "auto") is_precision else method == "conditional"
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
  order <- if (is_precision) rev(seq_len(nrow(x))) else seq_len(nrow(x))
  root <- checked_cholesky(x[order, order, drop = FALSE], name)
  if (is_precision) root[order, order, drop = FALSE] else t(root)
}
