# From a bootstrap's recipe to its replicates. The point of the user's function is the resample's
# row numbers, so the same C++ serves data of any kind. See kRowOffset for their half.

SCHEME_KINDS <- c("ordinary", "stratified", "moving", "circular", "stationary", "parametric")

resampling_scheme <- function(recipe) {
  given <- names(Filter(Negate(is.null), recipe[c("strata", "block", "simulate")]))
  if (length(given) > 1) {
    stop_buffon("bad_argument", sprintf("Give `%s` or `%s`, not both.", given[1], given[2]))
  }
  rows <- NROW(recipe$data)
  type <- check_choice(recipe$block_type, c("circular", "moving", "stationary"), "block_type")
  kind <- c(none = "ordinary", strata = "stratified", block = type, simulate = "parametric")
  kind <- kind[[c(given, "none")[1]]]
  is_block <- identical(given, "block")
  check_block <- if (type == "stationary") check_number else check_count
  list(
    kind = match(kind, SCHEME_KINDS), method = if (is_block) paste(kind, "block") else kind,
    rows = if (kind == "parametric") 1 else rows,
    block = if (is_block) check_block(recipe[["block"]], 1, rows, "block") else 1,
    strata = if (kind == "stratified") split_strata(recipe$strata, recipe$data) else list()
  )
}

split_strata <- function(strata, data) {
  if (is.character(strata) && length(strata) == 1 && strata %in% colnames(data)) {
    strata <- if (is.data.frame(data)) data[[strata]] else data[, strata]
  }
  if (!is.atomic(strata) || length(strata) != NROW(data) || anyNA(strata)) {
    expected <- sprintf("the name of a column, or %s groups with no NA", format_count(NROW(data)))
    stop_argument("strata", expected, strata)
  }
  # In order of appearance, since the order of text depends on the locale.
  unname(split(seq_along(strata), match(strata, unique(strata))))
}

# The user_function() that makes a data set from a point and evaluates the statistic on it, and then
# `se` if there is one.
resample_function <- function(recipe, point, outputs) {
  is_parametric <- !is.null(recipe$simulate)
  make <- if (is_parametric) quote(simulate(data)) else quote(take_rows(data, as.integer(.rows)))
  measure <- quote(statistic(resample, ...))
  if (!is.null(recipe[["se"]])) measure <- call("c", measure, quote(se(resample, ...)))
  f <- function(.rows, ...) NULL
  body(f) <- call("{", call("<-", quote(resample), make), measure)
  environment(f) <- list2env(recipe[c("data", "statistic", "se", "simulate")], parent = topenv())
  user_function(f, point, recipe$arguments, recipe$engine, "statistic", outputs, is_parametric)
}

# `list(values, engine)`, with a row of values for each replicate. See Request for `inner`.
run_bootstrap <- function(recipe, n, outputs, threads, future = FALSE, report = NULL, inner = 0) {
  scheme <- resampling_scheme(recipe)
  point_of <- function(replicate) cpp_resample_point(scheme, recipe$key, replicate)
  visited <- function(values) {
    chosen <- unique(c(2, which.min(values[, 1]), which.max(values[, 1])))
    chosen <- c(chosen, utils::head(which(!is.finite(rowSums(values))), 1))
    points <- vapply(chosen, point_of, numeric(scheme$rows))
    list(list(points = points, values = t(values[chosen, seq_len(outputs), drop = FALSE])))
  }
  with_resample_errors(recipe, {
    fn <- with_keyed_seed(recipe$key, resample_function(recipe, point_of(1), outputs))
    job <- list(fn = fn, scheme = scheme, key = recipe$key, inner = inner)
    run <- function() do.call(rbind, run_shares(n, bootstrap_share, job, threads, future, report))
    list(values = run_checked(list(fn), recipe$key, run, visited), engine = fn$engine)
  })
}

bootstrap_share <- function(share, job, threads, report) {
  count <- length(share)
  values <- cpp_bootstrap(job$fn, job$scheme, job$key, share[1], count, job$inner, threads, report)
  matrix(values, count)
}

# Speaks of rows where the general messages speak of a point.
with_resample_errors <- function(recipe, code) {
  restate <- function(error) {
    is_parametric <- !is.null(recipe$simulate)
    rows <- if (!is_parametric) as.integer(error$point)
    where <- if (is_parametric) "on data from `simulate`" else paste("on rows", format_point(rows))
    error$message <- sub(paste("at", format_point(error$point)), where, error$message, fixed = TRUE)
    error$message <- sub("\nIs a `sum()` missing?", "", error$message, fixed = TRUE)
    error$point <- NULL
    error$rows <- rows
    stop(error)
  }
  tryCatch(code, buffon_function_error = restate, buffon_bad_result = restate)
}

# The statistic without each of `rows` in turn, a row for each. With `stand_ins` they are replaced.
run_jackknife <- function(recipe, rows, stand_ins, outputs, threads) {
  point_of <- function(i) {
    all <- seq_len(NROW(recipe$data))
    0.5 + if (length(stand_ins) == 0) all[-rows[i]] else replace(all, rows[i], stand_ins[i])
  }
  recipe["se"] <- list(NULL)
  with_resample_errors(recipe, {
    fn <- resample_function(recipe, point_of(length(rows)), outputs)
    run <- function() {
      matrix(cpp_jackknife(fn, rows, stand_ins, worker_threads(list(fn), threads)), length(rows))
    }
    run_checked(list(fn), recipe$key, run, function(values) {
      list(list(points = point_of(1), values = values[1, ]))
    })
  })
}
