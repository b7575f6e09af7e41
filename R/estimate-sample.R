# Estimates from draws that have already been made.

# The errors of the means of the centred columns of `terms`. `chains` is NULL for independent draws.
mean_errors <- function(terms, chains = NULL) {
  n <- nrow(terms)
  units <- pmax(apply(abs(terms), 2, max), .Machine$double.xmin)
  terms <- terms / rep(units, each = n)
  squares <- colSums(terms^2)
  se <- sqrt(squares / (n * (n - 1)))
  varies <- squares > 0
  if (!is.null(chains) && any(varies)) {
    se[varies] <- chain_mcse(array(terms[, varies], c(n / chains, chains, sum(varies))))
  }
  fourths <- colSums(terms^4) / squares^2
  is_heavy <- vapply(seq_along(se), function(k) is_heavy_tailed(n, fourths[k], terms[, k]), NA)
  correlation <- crossprod(terms) / tcrossprod(sqrt(ifelse(varies, squares, 1)))
  diag(correlation) <- 1
  list(
    se = units * se, correlation = unname(correlation),
    dominant = ifelse(is_heavy, 1 / fourths, NA)
  )
}

# `given` names the arguments in the user's call.
check_independent_sample <- function(dist, given) {
  if (inherits(dist, "mcmc_fit") ||
    inherits(dist, "mc_draws") && identical(dist$method, "importance resampling")) {
    stop_buffon(
      "bad_argument", "The draws in `dist` are not independent.",
      "Use `mcmc_expect()` for a fit, and `mc_importance()` in place of `draw_sir()`.",
      argument = "dist"
    )
  }
  if (!is.numeric(dist) && !inherits(dist, c("mc_draws", "data.frame"))) {
    stop_argument("dist", "a distribution from `mc_dist()`, or a sample", dist)
  }
  unused <- intersect(
    given, c("n", "method", "tol", "rel_tol", "control", "max_n", "replicates", "keep", "future")
  )
  if (length(unused) > 0) {
    stop_buffon(
      "bad_argument", sprintf("`%s` needs a distribution, and `dist` is a sample.", unused[1]),
      "Leave it out, or describe the distribution with `mc_dist()` or `mc_dist_custom()`.",
      argument = unused[1]
    )
  }
  check_sample(dist, "dist")
}

sample_expectation <- function(f, points, data, engine) {
  started <- Sys.time()
  n <- nrow(points)
  example <- stats::setNames(points[1, ], colnames(points))
  fn <- user_function(f, example, data, engine, outputs = NULL)
  values <- values_where(fn, points, TRUE)
  estimate <- colMeans(values)
  errors <- mean_errors(values - rep(estimate, each = n))
  is_event <- colSums(values != 0 & values != 1) == 0
  result <- new_estimate(
    estimate, errors$se, n, fn$engine, "given sample",
    df = n - 1, correlation = errors$correlation,
    binomial = list(hits = unname(ifelse(is_event, colSums(values), NA)), scale = 1)
  )
  failed <- dominance_check("`f`", errors$dominant[!is_event], n, "Draw a larger sample.")
  note_run_time(report_check(result, failed), started)
}

# Draws as a matrix with a row for each.
check_sample <- function(x, name = "x") {
  if (inherits(x, "mc_draws")) x <- check_mc_draws(x, name)$sample
  points <- check_matrix(if (inherits(x, "mcmc_fit")) as.matrix(x) else x, name)
  if (nrow(points) < 2) {
    stop_argument(name, "two or more draws, as a numeric vector or the rows of a matrix", x)
  }
  points
}

# The results of a function at the chosen rows, and 0 at the others.
values_where <- function(fn, points, chosen) {
  check_count(fn$outputs, max = MAX_COLUMNS, name = "length(f(x))")
  check_result_size(fn$outputs * as.double(nrow(points)), "The results of `f`")
  values <- matrix(0, nrow(points), fn$outputs, dimnames = list(NULL, names(fn$result)))
  points <- points[chosen, , drop = FALSE]
  evaluate <- function() cpp_evaluate_batch(fn, points)
  found <- run_checked(list(fn), FIXED_KEY, evaluate, function(found) {
    rows <- c(1, which.min(found[, 1]), which.max(found[, 1]))
    list(list(points = t(points[rows, , drop = FALSE]), values = t(found[rows, , drop = FALSE])))
  })
  bad <- row(found)[!is.finite(found)]
  if (length(bad) > 0) stop_not_finite(list(functions = list(fn)), points[bad[1], ])
  values[chosen, ] <- found
  values
}

stop_not_finite <- function(problem, point) {
  point <- stats::setNames(point, problem$names)
  is_unbounded <- any(is.infinite(c(problem$lower, problem$upper)))
  for (fn in problem$functions) {
    is_native <- fn$engine == "native"
    value <- if (is_native) cpp_evaluate(fn, matrix(point)) else evaluate_in_r(fn, point)
    if (!all(is.finite(value))) {
      stop_buffon(
        "not_finite",
        sprintf("`%s` is %s at %s.", fn$label, value[!is.finite(value)][1], format_point(point)),
        c(
          "An integrand must be finite everywhere. Check the bounds, and the data for NA.",
          if (is_unbounded) "A product may overflow in the tails: use `exp()` of a sum of logs.",
          data_hints(list(fn))
        ),
        point = point
      )
    }
  }
  stop_buffon(
    "not_finite", sprintf("The integrand is not finite at %s.", format_point(point)),
    "Its values may be too large, or the integral may diverge.",
    point = point
  )
}
