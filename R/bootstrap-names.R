# Lines up a statistic's results on a resample with those on the data. In R, they may come in
# another order, and a resample that lacks a level of a factor may give fewer, or an error.

# A larger group is missing from fewer than one resample in 100 million.
MAX_RARE_ROWS <- 20

# The names of a result, or for a matrix those of its rows and columns.
result_labels <- function(value) {
  if (!is.matrix(value) || is.null(dimnames(value))) {
    return(names(value))
  }
  columns <- colnames(value) %||% seq_len(ncol(value))
  paste(rownames(value) %||% seq_len(nrow(value)), rep(columns, each = nrow(value)))
}

# The labels to match by. Those of observations, as in `sort(x)[1:3]`, and those of the intervals of
# cut() differ between resamples by their nature, so such results go by position.
stable_labels <- function(value, data) {
  given <- c(names(value), unlist(dimnames(value)))
  if (length(given) > 0) {
    rows <- if (is.data.frame(data)) attr(data, "row.names") else rownames(data) %||% names(data)
    is_observation <- is.character(rows) && length(unique(rows)) > length(rows) / 2 &&
      any(c(given, sub("^[^.]*[.]", "", given)) %in% rows)
    if (!is_observation && !any(grepl(",[^,]*[0-9f][])]$", given))) result_labels(value)
  }
}

# Puts `value` in the order of `wanted`, with NA for what it lacks.
match_results <- function(value, wanted, labels = result_labels(value)) {
  if (identical(labels, wanted) || is.null(wanted) || is.null(labels) || !holds_numbers(value)) {
    return(value)
  }
  as.double(value)[match(make.unique(wanted), make.unique(labels))]
}

# Standard errors without the names of the statistic's `value` are in the same order as it.
match_errors <- function(errors, value, wanted) {
  is_named <- any(result_labels(errors) %in% wanted) || length(errors) != length(value)
  match_results(errors, wanted, result_labels(if (is_named) errors else value))
}

# The resampler's statistic of other `data`, for a check. What it cannot give is NA.
probe_statistic <- function(resampler, data, size) {
  resampler$data <- data
  value <- tryCatch(
    suppressMessages(suppressWarnings(call_on_data(resampler, "statistic"))),
    error = function(error) NULL
  )
  if (size > 1) value <- match_results(value, resampler$labels)
  if (holds_numbers(value) && length(value) == size) as.double(value) else rep(NA_real_, size)
}

# The `levels` and `codes` of each column that sorts the rows into groups, some of them small.
rare_groups <- function(resampler) {
  as_groups <- function(column) {
    if (is.numeric(column) && any(column != trunc(column), na.rm = TRUE)) {
      return(NULL)
    }
    levels <- unique(column[!is.na(column)])
    codes <- match(column, levels)
    is_grouping <- length(levels) <= min(length(column) / 2, if (is.numeric(column)) 12)
    if (is_grouping && any(tabulate(codes, length(levels)) <= MAX_RARE_ROWS)) {
      list(levels = as.character(levels), codes = codes)
    }
  }
  groups <- lapply(data_columns(resampler), as_groups)
  groups[lengths(groups) > 0]
}

level_counts <- function(group, rows) tabulate(group$codes[rows], length(group$levels))

# A model drops a level that is missing, so that its coefficients take another reference or another
# place. For each group, this marks the results that change when the order of the levels does.
depends_on_levels <- function(resampler, groups, size) {
  is_model <- is.data.frame(resampler$data) &&
    any(c("~", "lm", "glm", "model.matrix") %in% statistic_words(resampler))
  if (!is_model) {
    return(NULL)
  }
  code <- as.call(c(quote(list), body(resampler$statistic), Filter(is.call, resampler$arguments)))
  conversions <- Filter(\(call) is_call_of(call, c("factor", "as.factor")), calls_in(code))
  converted <- unlist(lapply(conversions, all.vars))
  before <- probe_statistic(resampler, resampler$data, size)
  lapply(names(groups), function(name) {
    data <- resampler$data
    if (!is.factor(data[[name]]) && !is.character(data[[name]]) && !name %in% converted) {
      return(logical(size))
    }
    data[[name]] <- factor(data[[name]], rev(levels(factor(data[[name]]))))
    after <- probe_statistic(resampler, data, size)
    !agree(after, before, 1e-6 * abs(before) + 1e-10)
  })
}

# Returns the function of `.rows` that stands in for the plain one in R, or NULL if none is needed.
matching_function <- function(resampler, outputs) {
  size <- outputs / (1 + !is.null(resampler[["se"]]))
  groups <- if (is.null(resampler$simulate)) rare_groups(resampler)
  if (length(groups) == 0 && length(resampler$labels) < 2) {
    return(NULL)
  }
  job <- list(
    data = resampler$data, statistic = resampler$statistic, se = resampler[["se"]],
    simulate = resampler$simulate, labels = resampler$labels, size = size, outputs = outputs,
    groups = groups, dependent = if (length(groups) > 0) depends_on_levels(resampler, groups, size)
  )
  f <- function(.rows, ...) matched_results(job, as.integer(.rows), ...)
  `environment<-`(f, list2env(list(job = job), parent = topenv()))
}

# The dots in the names keep the user's data in `...` from being matched to them.
matched_results <- function(.job, .rows, ...) {
  resample <- if (is.null(.job$simulate)) take_rows(.job$data, .rows) else .job$simulate(.job$data)
  fewest <- numeric()
  for (group in .job$groups) fewest <- c(fewest, min(level_counts(group, .rows)))
  wanted <- if (.job$size > 1 || any(fewest == 0)) .job$labels
  measure <- function() {
    value <- .job$statistic(resample, ...)
    errors <- if (!is.null(.job$se)) match_errors(.job$se(resample, ...), value, wanted)
    c(match_results(value, wanted), errors)
  }
  # A group of one row has no variance, so that may make the statistic fail too.
  if (all(fewest > 1)) {
    return(measure())
  }
  values <- tryCatch(measure(), error = function(error) NULL)
  if (length(values) != .job$outputs) {
    return(rep(NA_real_, .job$outputs))
  }
  if (!is.null(.job$dependent) && any(fewest == 0)) {
    is_changed <- Reduce(`|`, .job$dependent[fewest == 0])
    # A model that sets its own reference level shows only by the coefficient that it loses.
    values[if (any(is_changed)) is_changed else anyNA(values)] <- NA
  }
  values
}
