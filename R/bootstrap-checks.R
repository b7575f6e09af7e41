# Checks of a bootstrap's replicates. Each looks at them cheaply, and evaluates the statistic again
# only to confirm a suspicion. `x` is an mc_bootstrap.

# With fewer, a 95% interval ends beyond the replicates.
MIN_REPLICATES <- 39
# The shape of their distribution is judged from no more replicates than this.
MAX_JUDGED <- 5000
# At most 5% of resamples lack all of three rows, so a larger share at an edge depends on fewer.
MAX_EDGE_SHARE <- 0.065

#' @export
mc_check.mc_bootstrap <- function(x) { # nolint: object_name_linter.
  recorded_checks(x) %||% collect_checks({
    x <- check_bootstrap(x)
    if (!check_saved_order(x)) check_resampling(x)
  })
}

check_resampling <- function(x) {
  with_keyed_seed(x$recipe$key, {
    is_unfit <- is.null(x$recipe$simulate) && check_resampled_data(x)
    is_misused <- check_statistic(x)
    lacks_levels <- check_left_out(x)
    values <- lapply(seq_along(x$estimate), function(k) finite_part(x$replicates[, k]))
    is_fixed <- vapply(values, is_constant, NA)
    fixed <- which(is_fixed & lengths(values) > 0)
    if (length(fixed) > 0) warn_constant(x, fixed, "a standard error of 0 cannot be trusted")
    if (x$n < MIN_REPLICATES) {
      warn_buffon(
        "few_replicates", sprintf("%d resamples are too few for a 95%% interval.", x$n),
        "The standard error is rough too. Raise `n` to 1,000 or more."
      )
    } else if (!is_unfit && !is_misused && !lacks_levels) {
      judged <- which(!is_fixed & is.finite(x$estimate) & lengths(values) >= MIN_REPLICATES)
      check_shapes(x, judged, lapply(values[judged], \(v) v[seq_len(min(length(v), MAX_JUDGED))]))
    }
  })
}

# "`statistic`", or which of its results.
describe_results <- function(x, columns) {
  if (length(x$estimate) == 1) {
    return("`statistic`")
  }
  code_names(statistic_names(x$estimate)[columns])
}

# Returns whether it warned of a missing level.
check_left_out <- function(x) {
  failed <- if (!all(is.finite(x$replicates))) which(rowSums(!is.finite(x$replicates)) > 0)
  if (length(failed) == 0) {
    return(FALSE)
  }
  share <- sprintf("%s of the %s resamples", format_count(length(failed)), format_count(x$n))
  rare <- if (is.null(x$recipe$simulate)) lacking_level(x$recipe, utils::head(failed, 30))
  if (is.null(rare)) {
    signal <- if (length(failed) > 0.002 * x$n) warn_buffon else note_buffon
    signal("not_finite", sprintf("`statistic` is not finite on %s.", share), c(
      "Those values are left out, which may bias the results.", resample_hints(x$recipe),
      if (x$engine == "r" && length(x$recipe$labels) > 1 && anyNA(x$replicates)) {
        "Results are matched by name, and an absent one is NA. `unname()` keeps their positions."
      }
    ))
    return(FALSE)
  }
  is_common <- length(failed) > 0.01 * x$n
  signal <- if (is_common) warn_buffon else note_buffon
  signal(
    c("missing_level", "not_finite"),
    sprintf(
      "Level \"%s\" of `%s` has only %s, so it is missing from some resamples. %s", rare$level,
      rare$column, count_of(rare$rows, "row"),
      sprintf("Results that need every level are left out in %s, which may bias them.", share)
    ),
    if (is.data.frame(x$recipe$data)) {
      sprintf("Use `strata = \"%s\"` to keep every level, or merge the rare ones.", rare$column)
    } else {
      "If you count the levels, make the data a factor, so that a missing one counts as 0."
    }
  )
  is_common
}

# The level whose absence best explains the `failed` replicates, or NULL if one has ample rows of
# every level.
lacking_level <- function(resampler, failed) {
  groups <- rare_groups(resampler)
  if (length(groups) == 0) {
    return(NULL)
  }
  counts_of <- function(rows) unlist(lapply(groups, level_counts, rows), use.names = FALSE)
  counts <- do.call(cbind, lapply(failed, \(i) counts_of(resampled_rows(resampler, i))))
  rows <- counts_of(seq_len(NROW(resampler$data)))
  excess <- rowMeans(counts < 2) - stats::ppois(1, rows) + rowMeans(counts == 0) - exp(-rows)
  best <- which.max(excess)
  if (excess[best] > 0.1 && all(colSums(counts < 2) > 0)) {
    levels <- fields_of(groups, "levels")
    column <- rep(names(groups), lengths(levels))[best]
    list(column = column, level = unlist(levels)[best], rows = rows[best])
  }
}

warn_constant <- function(x, columns, consequence) {
  # The diagonal of a correlation matrix is rightly constant.
  side <- sqrt(length(x$estimate))
  diagonal <- if (side > 1 && side %% 1 == 0) which(diag(side) == 1)
  if (isTRUE(all(abs(x$estimate[diagonal] - 1) < 1e-12))) columns <- setdiff(columns, diagonal)
  if (length(columns) == 0) {
    return(invisible())
  }
  names <- list_names(statistic_names(x$estimate)[columns])
  warn_buffon(
    "no_variation", sprintf("Every resample gives the same %s, so %s.", names, consequence),
    unresampled_hint(x$recipe) %||% if (is.null(x$recipe$simulate)) {
      "The data may be constant, or have too few distinct values."
    } else {
      "`simulate` must draw new data each time, and must not call `set.seed()`."
    }
  )
}
