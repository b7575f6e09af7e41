# Computes a bootstrap's replicates. C++ sees the statistic as a function of a resample's row
# numbers, so it serves data of any kind. Each number has a half added: see kRowOffset.

resampling_scheme <- function(resampler) {
  given <- names(Filter(Negate(is.null), resampler[c("strata", "block", "simulate")]))
  if (length(given) > 1) {
    stop_buffon("bad_argument", sprintf("Give `%s` or `%s`, not both.", given[1], given[2]))
  }
  rows <- NROW(resampler$data)
  type <- check_choice(resampler$block_type, c("circular", "moving", "stationary"), "block_type")
  kind <- c(none = "ordinary", strata = "stratified", block = type, simulate = "parametric")
  kind <- kind[[c(given, "none")[1]]]
  is_block <- identical(given, "block")
  check_length <- if (type == "stationary") check_number else check_count
  list(
    kind = kind, method = if (is_block) paste(kind, "block") else kind,
    rows = if (kind == "parametric") 1 else rows,
    block = if (is_block) check_length(resampler[["block"]], 1, rows, "block") else 1,
    strata = if (kind == "stratified") split_strata(resampler$strata, resampler$data) else list()
  )
}

split_strata <- function(strata, data) {
  if (is_string(strata) && strata %in% colnames(data)) {
    strata <- if (is.data.frame(data)) data[[strata]] else data[, strata]
  }
  if (!is.atomic(strata) || length(strata) != NROW(data) || anyNA(strata)) {
    expected <- sprintf("the name of a column, or %s groups with no NA", format_count(NROW(data)))
    stop_argument("strata", expected, strata)
  }
  # Strata are in order of appearance, because the sorted order of text depends on the locale.
  unname(split(seq_along(strata), match(strata, unique(strata))))
}

# Makes the user_function() that builds a data set from row numbers, or simulates one, and returns
# the values of the statistic followed by those of any `se`.
resample_function <- function(resampler, point, outputs) {
  is_parametric <- !is.null(resampler$simulate)
  make <- if (is_parametric) quote(simulate(data)) else quote(take_rows(data, as.integer(.rows)))
  measure <- quote(statistic(resample, ...))
  if (!is.null(resampler[["se"]])) measure <- call("c", measure, quote(se(resample, ...)))
  f <- function(.rows, ...) NULL
  body(f) <- call("{", call("<-", quote(resample), make), measure)
  environment(f) <- list2env(resampler[c("data", "statistic", "se", "simulate")], parent = topenv())
  prepare <- function(f, engine = resampler$engine) {
    user_function(f, point, resampler$arguments, engine, "statistic", outputs, is_parametric)
  }
  matching <- matching_function(resampler, outputs)
  if (is.null(matching)) {
    return(prepare(f))
  }
  # The plain function is the one to translate, and the matching one is the one for R to call.
  in_r_only <- \(error) if (resampler$engine == "native") stop(error) else prepare(matching, "r")
  fn <- tryCatch(prepare(f), buffon_function_error = in_r_only, buffon_bad_result = in_r_only)
  fn$frame$.f <- matching
  fn
}

resampled_rows <- function(resampler, replicate) {
  as.integer(cpp_resample_point(resampling_scheme(resampler), resampler$key, replicate))
}

# Returns the `engine`, and `values` with a row for each replicate. See Replicates for `inner`.
run_bootstrap <- function(resampler, n, outputs, threads, future = FALSE, report = NULL,
                          inner = 0) {
  scheme <- resampling_scheme(resampler)
  point_of <- function(replicate) cpp_resample_point(scheme, resampler$key, replicate)
  visited <- function(values) {
    chosen <- unique(c(2, which.min(values[, 1]), which.max(values[, 1])))
    chosen <- c(chosen, utils::head(which(!is.finite(rowSums(values))), 1))
    points <- vapply(chosen, point_of, numeric(scheme$rows))
    list(list(points = points, values = t(values[chosen, seq_len(outputs), drop = FALSE])))
  }
  with_resample_errors(resampler, outputs, {
    fn <- with_keyed_seed(resampler$key, resample_function(resampler, point_of(1), outputs))
    job <- list(fn = fn, scheme = scheme, key = resampler$key, inner = inner)
    run <- function() do.call(rbind, run_chunks(n, bootstrap_chunk, job, threads, future, report))
    list(values = run_checked(list(fn), resampler$key, run, visited), engine = fn$engine)
  })
}

bootstrap_chunk <- function(chunk, job, threads, report) {
  matrix(cpp_bootstrap(job, chunk[1], length(chunk), threads, report), length(chunk))
}

# The errors of check_result() and stop_in_function() show the `point`, which here is a resample's
# rows. This raises them anew in those terms.
with_resample_errors <- function(resampler, outputs, code) {
  restate <- function(error) {
    rows <- if (is.null(resampler$simulate)) as.integer(error$point)
    where <- if (is.null(rows)) "on data from `simulate`" else paste("on rows", format_point(rows))
    what <- if (is.null(resampler[["se"]])) "`statistic`" else "`statistic` with `se`"
    problem <- if (inherits(error, "buffon_bad_result")) {
      sprintf("%s must return %s, but did not %s.", what, count_of(outputs, "number"), where)
    } else {
      sprintf("%s failed %s: %s", what, where, conditionMessage(error$parent %||% error))
    }
    stop_buffon(
      kind_of(error), problem, resample_hints(resampler), rows = rows, parent = error$parent
    )
  }
  tryCatch(code, buffon_function_error = restate, buffon_bad_result = restate)
}

# Evaluates the statistic with each of `rows` in turn left out, or replaced by its `replacements`.
run_jackknife <- function(resampler, rows, replacements, outputs, threads) {
  point_of <- function(i) {
    all <- seq_len(NROW(resampler$data))
    0.5 + if (length(replacements) == 0) all[-rows[i]] else replace(all, rows[i], replacements[i])
  }
  resampler["se"] <- list(NULL)
  with_resample_errors(resampler, outputs, {
    fn <- resample_function(resampler, point_of(length(rows)), outputs)
    run <- function() {
      matrix(cpp_jackknife(fn, rows, replacements, worker_threads(list(fn), threads)), length(rows))
    }
    run_checked(list(fn), resampler$key, run, function(values) {
      list(list(points = point_of(1), values = values[1, ]))
    })
  })
}
