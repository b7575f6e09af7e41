# Estimates from draws that have already been made.

# `given` names the arguments in the user's call.
check_sample_options <- function(dist, given) {
  if (inherits(dist, "mc_draws") && identical(dist$method, "importance resampling")) {
    stop_buffon(
      "bad_argument", "The draws in `dist` are not independent.",
      "Use `mc_importance()` in place of `draw_sir()`.",
      argument = "dist"
    )
  }
  is_chains <- is.list(dist) && length(dist) > 0 && is.null(names(dist))
  is_known <- inherits(dist, c("mc_draws", "mcmc_fit", "mcmc.list", "draws", "data.frame"))
  if (!is.numeric(dist) && !is_chains && !is_known) {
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
}

sample_expectation <- function(f, sample, data, engine) {
  started <- Sys.time()
  points <- sample$points
  n <- nrow(points)
  example <- stats::setNames(points[1, ], colnames(points))
  fn <- user_function(f, example, data, engine, outputs = NULL)
  if (!is.null(sample$chains)) check_takes_all(f, example, names(data))
  values <- values_where(fn, points, (sample$log_weights %||% 0) > -Inf)
  found <- sample_means(values, sample)
  is_unseen <- found$is_event & found$se %in% 0 & (found$estimate == 0 | !found$is_binomial)
  if (any(is_unseen)) {
    warn_buffon("no_variation", sprintf(
      "`f` was the same at all %s draws, so the standard error of 0 cannot be trusted.",
      format_count(n)
    ), "If it is not constant, use more draws.")
  }
  kind <- if (is.null(found$chains)) "sample" else "chain"
  result <- new_estimate(
    found$estimate, found$se, n, fn$engine,
    paste(if (is.null(sample$log_weights)) "given" else "weighted", kind),
    df = n - 1, correlation = found$correlation,
    binomial = list(hits = unname(ifelse(found$is_binomial, colSums(values), NA)), scale = 1)
  )
  report_check(hits_check(result))
  note_run_time(result, started)
}

# `function(b)` gets every variable as `b`, which a user of mcmc_expect() would not expect.
check_takes_all <- function(f, example, data_names) {
  first <- setdiff(argument_names(f), data_names)[1]
  stems <- unique(sub("\\[.*", "", names(example)))
  is_part <- length(stems) > 1 && first %in% setdiff(stems, "x")
  if (is_part && !takes_separate_arguments(f, example, data_names)) {
    warn_buffon(
      "whole_draw", sprintf("`f` gets all of %s as its argument `%s`.", list_names(stems), first),
      sprintf("For the variable `%s` alone, use `mcmc_expect()`.", first)
    )
  }
}

# The results of a function at the chosen rows, and 0 at the others.
values_where <- function(fn, points, chosen) {
  check_count(fn$outputs, max = MAX_COLUMNS, name = "length(f(x))")
  check_result_size(fn$outputs * as.double(nrow(points)), "The results of `f`")
  values <- matrix(0, nrow(points), fn$outputs, dimnames = list(NULL, names(fn$result)))
  points <- points[chosen, , drop = FALSE]
  found <- evaluate_at_draws(fn, points)
  bad <- row(found)[!is.finite(found)]
  if (length(bad) > 0) stop_not_finite(list(functions = list(fn)), points[bad[1], ])
  values[chosen, ] <- found
  values
}

# R's generator advances only if the function draws from it.
evaluate_at_draws <- function(fn, points) {
  key <- with_preserved_seed(stream_key())
  has_drawn <- FALSE
  evaluate <- function() {
    before <- read_r_seed()
    on.exit(has_drawn <<- !identical(read_r_seed(), before))
    cpp_evaluate_batch(fn, points)
  }
  values <- run_checked(list(fn), key, evaluate, function(values) {
    extremes <- c(which.min(values[, 1]), which.max(values[, 1]))
    rows <- unique(c(round(seq(1, nrow(points), length.out = 3)), extremes))
    list(list(points = t(points[rows, , drop = FALSE]), values = t(values[rows, , drop = FALSE])))
  })
  if (has_drawn) stream_key()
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
