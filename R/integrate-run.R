# Runs a problem round after round, until its interval is narrow enough.

# How many of the first values and log weights are kept for the check of heavy tails.
VALUES_FOR_TAILS <- 2^15
WEIGHTS_FOR_TAILS <- 2^20

# Returns a list: the `result`, an `mc_estimate`; the tallies of the `units` and of the `points`;
# and the `kept` values, log weights and points, with a column for each point.
run_problem <- function(problem, options, key) {
  specs <- Filter(Negate(is.null), problem[c("dist", "target")])
  functions <- do.call(c, c(list(problem$functions), lapply(unname(specs), spec_functions)))
  visited <- function(run) {
    points <- matrix(run$parts[[1]]$visited_points, problem$dimension)
    values <- matrix(run$parts[[1]]$visited_values, problem$outputs)
    owner <- rep(seq_along(problem$functions), unlist(fields_of(problem$functions, "outputs")))
    own <- lapply(unique(owner), \(i) list(points = points, values = values[owner == i, ]))
    do.call(c, c(list(own), lapply(unname(specs), spec_visits, points)))
  }
  run <- tryCatch(
    run_checked(functions, key, function() run_rounds(problem, options, key, functions), visited),
    buffon_not_finite = function(failure) stop_not_finite(problem, failure$point)
  )
  if (run$points$log_scale == -Inf) {
    stop_no_weight(run$points$count, "`target` is 0", c(BOUNDS_HINT, data_hints(functions)))
  }
  warn_undefined(problem$target$density, run$first_nan, run$nan_count)
  if (run$excess > 1) warn_budget_spent(run, options)
  run
}

run_rounds <- function(problem, options, key, functions) {
  is_replicated <- options$method %in% REPLICATED_METHODS
  run <- list(problem = problem, streams = 0, evaluations = 0, cube = problem$dimension, excess = 0)
  if (!is.null(problem$dist) && is_replicated) run$cube <- cpp_cube_dimension(problem$dist)
  check_cube_dimension(run$cube, options$method)
  engine <- engine_of(functions)
  extend <- function(run, n) summarise_run(add_round(run, n, options, key, engine), options, engine)
  # Discards the points so far, and evaluates a `share` of `n` new ones.
  restart <- function(run, n, share = 1) {
    before <- run$evaluations
    if (options$method == "vegas") run <- adapt_vegas(run, n, options, key, functions)
    n <- max(floor(share * (n - (run$evaluations - before))), min(n, 2))
    run$parts <- NULL
    run$replicate_size <- max(n %/% options$replicates, 1)
    extend(run, n)
  }
  if (!options$has_tolerance) {
    return(restart(run, options$n))
  }
  options$max_n <- options$max_n %||% if (engine == "native") 1e9 else 1e7
  run <- if (is_replicated) choose_replicates(run, options, restart) else restart(run, options$n)
  if (is_replicated) extend <- two_stage_extension(run, extend)
  extend_to_tolerance(run, options, extend)
}

add_round <- function(run, n, options, key, engine) {
  problem <- run$problem
  plan <- plan_round(n, options, run$cube, problem$columns, run$replicate_size)
  plan$units_before <- if (is.null(run$parts)) 0 else run$units$count
  plan$first_stream <- run$streams
  plan$keeps_points <- options$keep
  points_before <- plan$units_before * plan$unit_size
  if (options$keep) check_kept_size(points_before + plan$n, problem)
  enough <- if (is.null(problem$target)) VALUES_FOR_TAILS else WEIGHTS_FOR_TAILS
  enough <- if (is.null(problem$log_bound)) min(enough, 2^21 %/% problem$columns) else 0
  plan$keep <- if (options$keep) plan$n else max(enough - points_before, 0)

  job <- list(problem = problem, plan = plan, key = key, engine = engine)
  parts <- run_chunks(plan$blocks, run_blocks, job, options$threads, options$future, options$report)
  run$parts <- c(run$parts, unlist(parts, recursive = FALSE))
  run$streams <- run$streams + plan$blocks
  run$evaluations <- run$evaluations + plan$n
  run
}

check_kept_size <- function(n, problem) {
  if (n * max(problem$dimension, problem$outputs) > MAX_KEPT) {
    stop_too_large(
      sprintf("%s points are too many to keep.", format_count(n)),
      "Lower `n`, or ask for `keep = FALSE`."
    )
  }
}

# A callback may draw from R's generator, which must then be seeded block by block.
run_blocks <- function(chunk, job, threads, report) {
  threads <- worker_threads(list(), threads, prefers_main = length(chunk) == 1)
  run <- function(first, count, report) {
    cpp_run_blocks(job$problem, job$plan, first - 1, count, job$key, threads, report)
  }
  if (job$engine == "native") {
    return(list(run(chunk[1], length(chunk), report)))
  }
  lapply(seq_along(chunk), function(i) {
    report_block <- if (!is.null(report)) function(done) report((i - 1 + done) / length(chunk))
    with_keyed_seed(job$key, run(chunk[i], 1, report_block), job$plan$first_stream + chunk[i] - 1)
  })
}

summarise_run <- function(run, options, engine) {
  problem <- run$problem
  joined <- function(name) unlist(fields_of(run$parts, name), use.names = FALSE)
  tallies <- joined("units")
  run$units <- cpp_merge_tallies(tallies, problem$columns)
  points <- joined("points")
  run$points <- run$units
  if (length(points) > 0) run$points <- cpp_merge_tallies(points, problem$columns, FALSE)
  run$kept <- list(
    values = matrix(joined("kept_values"), problem$outputs),
    log_weights = joined("kept_log_weights"),
    points = matrix(joined("kept_points"), problem$dimension, dimnames = list(problem$names, NULL))
  )
  run$nan_count <- sum(joined("nan_count"))
  run$first_nan <- utils::head(joined("first_nan"), problem$dimension)

  found <- apply_estimator(problem$estimator, run$units)
  is_random <- options$method != "midpoint"
  history <- list(
    tallies = tallies, columns = problem$columns, estimator = problem$estimator,
    unit_size = run$points$count / run$units$count
  )
  run$result <- new_estimate(
    found$estimate, if (is_random) found$se else NA * found$se, run$points$count, engine,
    options$method,
    df = found$df, correlation = found$correlation, evaluations = run$evaluations,
    history = if (is_random && problem$columns <= 32) history
  )
  run$result$coefficients <- found$coefficients
  if (options$method == "plain") run$result$binomial <- count_hits(run)
  run
}

# Where a result took only the values 0 and 1, its count of ones is binomial.
count_hits <- function(run) {
  problem <- run$problem
  is_weighted <- !is.null(problem$target) && is.null(problem$log_bound)
  if (problem$estimator$kind != "mean" || is_weighted) {
    return(NULL)
  }
  n <- run$units$count
  hits <- round(n * run$units$mean)
  values <- run$kept$values
  is_binary <- abs(run$units$spread^2 - hits * (1 - hits / n)) <= 1e-9 * hits &
    abs(n * run$units$mean - hits) <= 1e-9 * hits
  if (any(is_binary) && length(values) > 0) {
    is_binary <- is_binary & rowSums(values != 0 & values != 1) == 0
  }
  # On an infinite range a hit is multiplied by a Jacobian, so zeros alone do not bound its size.
  if (any(is_binary) && all(is.finite(c(problem$lower, problem$upper)))) {
    list(hits = ifelse(is_binary, hits, NA), scale = problem$estimator$scale)
  }
}
