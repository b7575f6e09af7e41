# Checks of whether the data suit the way in which they were resampled. Each returns whether it
# warned. `x` is an mc_bootstrap.

# With fewer observations, even the interval for a normal mean covers less than 88% of the time.
MIN_OBSERVATIONS <- 8

check_resampled_data <- function(x) {
  rows <- NROW(x$recipe$data)
  if (rows < MIN_OBSERVATIONS) {
    return(warns(
      "small_sample",
      sprintf("`data` has only %d observations, so the interval is likely to be too short.", rows),
      "Collect more, or assume a model: use `simulate`, or `t.test()` for a mean."
    ))
  }
  columns <- data_columns(x$recipe)
  columns <- columns[vapply(columns, \(column) is.numeric(column) || is.logical(column), NA)]
  check_strata(x) || check_block_count(x) || check_dependence(x, columns) || check_tails(x, columns)
}

warns <- function(...) {
  warn_buffon(...)
  TRUE
}

# Resampling a stratum of k rows shows only (k - 1) / k of its variance.
check_strata <- function(x) {
  if (is.null(x$recipe$strata)) {
    return(FALSE)
  }
  data <- x$recipe$data
  strata <- resampling_scheme(x$recipe)$strata
  small <- strata[lengths(strata) <= 3]
  small_ones_matter <- function() {
    others <- take_rows(data, seq_len(NROW(data))[-unlist(small)])
    without <- probe_statistic(x$recipe, others, length(x$estimate))
    !isTRUE(all(abs(without - x$estimate) <= 2 * x$se))
  }
  if (length(strata) > NROW(data) / 4) {
    warns(
      "small_strata",
      sprintf(
        "The %s rows fall into %s strata, %s of them of one row, so the error is too small.",
        format_count(NROW(data)), format_count(length(strata)),
        format_count(sum(lengths(strata) == 1))
      ),
      "Use fewer `strata`, or none. To resample whole groups, give `split(data, groups)` as data."
    )
  } else {
    length(small) > 0 && small_ones_matter() && warns(
      "small_strata",
      sprintf(
        "The result depends on a stratum of only %s, so the standard error is too small.",
        count_of(min(lengths(small)), "row")
      ),
      "Merge that group with another, or use a model with `simulate`."
    )
  }
}

check_block_count <- function(x) {
  block <- x$recipe[["block"]]
  rows <- NROW(x$recipe$data)
  is_number(block) && block > rows / 4 && warns(
    "long_blocks",
    sprintf("Fewer than four blocks of %g fit in the data, so the error is too small.", block),
    sprintf("`block` is the length of a block. Keep it at %.0f or less.", floor(rows / 4))
  )
}

check_dependence <- function(x, columns) {
  for (k in seq_along(columns)) {
    r <- serial_correlation(columns[[k]], x$recipe[["block"]] %||% 1)
    used <- if (!is.null(r)) used_columns(x$recipe, names(columns))
    if (names(columns)[k] %in% used) {
      return((length(used) == 1 || varies_by_period(x)) && warn_dependent(x, names(columns)[k], r))
    }
  }
  FALSE
}

# The autocorrelation of a column, if it is too much for blocks of this length.
serial_correlation <- function(column, block) {
  values <- as.double(finite_part(column))
  r <- lag_correlation(values)
  # The share of the variance of the mean of an AR(1) series that the blocks show.
  shown <- 1 - 2 * r * (1 - r^block) / (block * (1 - r^2))
  is_suspect <- isTRUE(r * sqrt(length(values)) > 3 && shown < if (block > 1) 0.5 else 0.6)
  if (is_suspect && (block > 1 || stats::is.ts(column) || wanders(values))) r
}

# A statistic that names some of the columns is taken to use only those.
used_columns <- function(resampler, columns) {
  words <- statistic_words(resampler)
  if ("." %in% words || !any(columns %in% words)) columns else intersect(columns, words)
}

lag_correlation <- function(values) {
  centred <- values - sum(values) / length(values)
  sum(centred[-1] * centred[-length(centred)]) / sum(centred^2)
}

# Sorting or grouping correlates neighbours too. But sorted values nearly always step the same way,
# and independent noise about a trend or a group's mean gives steps with a correlation of -1/2. The
# largest steps are cut down, since they may be those between groups, and that makes it -0.46.
wanders <- function(values) {
  steps <- diff(values)
  moves <- steps[steps != 0]
  if (length(values) < 50 || length(moves) < 10 || abs(mean(sign(moves))) > 0.5) {
    return(FALSE)
  }
  cap <- sort.int(abs(moves))[ceiling(0.8 * length(moves))]
  isTRUE((lag_correlation(pmax(pmin(steps, cap), -cap)) + 0.46) * sqrt(2 * length(steps)) > 3)
}

# A correlated column need not affect the statistic, as a regressor does not. This compares the
# bootstrap's variance with that of a jackknife that leaves out one period at a time.
varies_by_period <- function(x) {
  data <- x$recipe$data
  periods <- min(max(NROW(data) %/% 6, 8), 24)
  period <- ceiling(seq_len(NROW(data)) * periods / NROW(data))
  values <- lapply(seq_len(periods), function(k) {
    probe_statistic(x$recipe, take_rows(data, which(period != k)), length(x$estimate))
  })
  values <- do.call(cbind, values)
  variances <- (periods - 1) * rowMeans((values - rowMeans(values))^2)
  # The jackknife overstates a variance a little, most of all that of a regression.
  bound <- 1.2 * stats::qchisq(1 - 0.005 / length(variances), periods - 1) / (periods - 1)
  all(is.na(variances)) || any(variances > bound * x$se^2, na.rm = TRUE)
}

warn_dependent <- function(x, name, r) {
  # Blocks of this length show about three quarters of the variance.
  wanted <- ceiling(8 * r / (1 - r^2))
  warns(
    "dependent_data",
    sprintf(
      "`%s` has an autocorrelation of %.2f, so resampling %s gives too small a standard error.",
      name, r, if (is.null(x$recipe[["block"]])) "single rows" else "such short blocks"
    ),
    if (wanted <= NROW(x$recipe$data) / 4) {
      sprintf("For a time series, use `block = %.0f`.", wanted)
    } else {
      "The series is too short for any `block`. Remove its trend, or use a model with `simulate`."
    }
  )
}

check_tails <- function(x, columns) {
  for (k in seq_along(columns)) {
    values <- as.double(finite_part(columns[[k]]))
    if (has_infinite_variance(values) && follows_outlier(x, columns, k)) {
      return(warns(
        "heavy_tails",
        sprintf(
          "A few extreme values dominate `%s`. Resampling fails if the variance is infinite.",
          names(columns)[k]
        ),
        "Use a median or a trimmed mean, or take logarithms."
      ))
    }
  }
  FALSE
}

# Whether the statistic grows in proportion to the column's most extreme value, as a mean does.
follows_outlier <- function(x, columns, k) {
  row <- which.max(abs(columns[[k]] - stats::median(columns[[k]], na.rm = TRUE)))
  change <- function(factor) {
    data <- x$recipe$data
    value <- factor * columns[[k]][row]
    if (is.data.frame(data)) {
      data[[names(columns)[k]]][row] <- value
    } else {
      data[row + (k - 1) * NROW(data)] <- value
    }
    abs(probe_statistic(x$recipe, data, length(x$estimate)) - x$estimate)
  }
  far <- change(100)
  is_moved <- far > 5 * x$se
  any(is_moved, na.rm = TRUE) && any(is_moved & far > 6 * change(10), na.rm = TRUE)
}
