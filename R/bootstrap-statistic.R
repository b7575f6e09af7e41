# What a statistic reads, and checks of how it uses its resample. `x` is an mc_bootstrap.

# The columns of wider data are examined up to this number.
MAX_EXAMINED <- 50

# Returns whether it warned.
check_statistic <- function(x) {
  resampler <- x$recipe
  statistic <- resampler$statistic
  if (is.primitive(statistic) || isNamespace(environment(statistic))) {
    return(FALSE)
  }
  # Reading the whole data is right for a prediction error, say, so this is only a note.
  for (name in setdiff(all.vars(body(statistic)), names(formals(statistic)))) {
    if (identical(environment(statistic)[[name]], resampler$data)) {
      note_buffon("unresampled", sprintf("`statistic` reads `%s`, which is not resampled.", name))
    }
  }
  # R takes `x[i]` for all of `x` if `i` is missing, so the result is right.
  hint <- if (length(resampler$arguments) == 0) indices_hint(resampler, "statistic")
  if (!is.null(hint)) note_buffon("indices", "`statistic` has an argument that gets nothing.", hint)
  words <- all.names(body(statistic))
  any(c("sample", "sample.int") %in% words) && check_own_noise(x) ||
    "unique" %in% words && x$method == "ordinary" && check_row_order(x)
}

check_own_noise <- function(x) {
  size <- length(x$estimate)
  again <- matrix(replicate(32, probe_statistic(x$recipe, x$recipe$data, size)), size)
  any(apply(again, 1, stats::sd) > 0.4 * x$se & x$se > 0, na.rm = TRUE) && warns(
    "random_statistic",
    "`statistic` calls `sample()`, which adds noise to the estimate and the standard error.",
    "`mc_bootstrap()` does the resampling, so compute the statistic of the data as they come."
  )
}

# unique() lists groups as they first appear, which differs between resamples.
check_row_order <- function(x) {
  data <- take_rows(x$recipe$data, rev(seq_len(NROW(x$recipe$data))))
  reversed <- probe_statistic(x$recipe, data, length(x$estimate))
  any(abs(reversed - x$estimate) > 1e-6 * abs(x$estimate) + x$se / 10, na.rm = TRUE) && warns(
    "mixed_results", "`statistic` depends on the order of the rows, which resampling changes.",
    "If it goes through groups with `unique()`, use `sort(unique())`, or name its results."
  )
}

# Version 0.1.0 took the results by position, whatever their names.
check_saved_order <- function(x) {
  is_mixed <- function(i) {
    resample <- take_rows(x$recipe$data, resampled_rows(x$recipe, i))
    now <- with_keyed_seed(x$recipe$key, probe_statistic(x$recipe, resample, length(x$estimate)))
    now <- signif(now, 10)
    any(match(now, signif(x$replicates[i, ], 10)) != match(now, now), na.rm = TRUE)
  }
  is_named <- length(x$recipe$labels) > 1 && is.null(x$recipe$simulate)
  is_named && !is.null(Find(is_mixed, seq_len(min(nrow(x$replicates), 10)))) && warns(
    "mixed_results", "`statistic` gave its results in a varying order, and they were mixed.",
    "Run the bootstrap again: they are now matched by name."
  )
}

# The plain columns of the data that the statistic may read, under their names in messages.
data_columns <- function(resampler) {
  data <- resampler$data
  if (is.data.frame(data)) {
    # all.names() lists `d$x` as "$", "d", "x". Any other use of `d` may read every column.
    statistic <- resampler$statistic
    words <- c("", if (!is.primitive(statistic)) all.names(body(statistic)))
    uses <- which(words == argument_names(statistic)[1])
    is_read <- length(uses) == 0 | any(words[uses - 1] != "$") | names(data) %in% words[uses + 1]
    columns <- unclass(data)[is_read]
    is_plain <- vapply(columns, function(column) is.atomic(column) && is.null(dim(column)), NA)
    columns[is_plain & cumsum(is_plain) <= MAX_EXAMINED]
  } else if (is.list(data) || is.complex(data) || is.raw(data)) {
    list()
  } else if (is.matrix(data)) {
    numbers <- seq_len(min(ncol(data), MAX_EXAMINED))
    stats::setNames(lapply(numbers, function(k) data[, k]), sprintf("data[, %d]", numbers))
  } else {
    list(data = data)
  }
}

# The names and strings in the statistic, its helpers and any formula among its data.
statistic_words <- function(resampler) {
  c(
    reached_data(resampler$statistic, c(0, resampler$arguments))$words,
    unlist(lapply(Filter(is.language, resampler$arguments), all.names))
  )
}

indices_hint <- function(resampler, name) {
  open <- open_arguments(resampler[[name]], c("...", names(resampler$arguments)))
  if (length(open) > 1) {
    sprintf(
      "Unlike in `boot::boot()`, it gets the resampled data itself, and no indices. Drop `%s`.",
      open[2]
    )
  }
}

# A hint if the statistic reads a variable of the data's size, which may be the data themselves.
unresampled_hint <- function(resampler) {
  reached <- reached_data(resampler$statistic, c(0, resampler$arguments))
  found <- names(Filter(\(value) NROW(value) == NROW(resampler$data), reached$data))
  if (length(found) > 0) {
    sprintf(
      "`statistic` reads `%s`, which is not resampled. Use only its argument `%s` for the data.",
      found[1], argument_names(resampler$statistic)[1]
    )
  }
}
