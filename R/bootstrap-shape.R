# Checks of the shape of a bootstrap distribution. `values` is a list with the finite replicates of
# each of `columns`. Only the first fault is reported, since one often brings the others.

check_shapes <- function(x, columns, values) {
  edges <- vapply(values, crowded_edges, numeric(2))
  if (!all(is.na(edges))) edges <- hard_edges(x, columns, values, edges)
  is_single <- vapply(values, is_one_point, NA)
  is_biased <- as.logical(Map(is_lopsided, values, x$estimate[columns]))
  is_heavy <- vapply(values, has_infinite_variance, NA)
  is_crowded <- colSums(!is.na(edges)) > 0
  if (any(is_crowded)) {
    first <- which(is_crowded)[1]
    warn_about_edge(x, columns[is_crowded], values[[first]], finite_part(edges[, first])[1])
  } else if (any(is_single)) {
    warn_buffon(
      "no_variation",
      sprintf(
        "Nearly every resample gives the same value of %s, so its interval is a single point.",
        describe_results(x, columns[is_single])
      ),
      "The data have too many ties for this statistic. A mean or a proportion would vary smoothly."
    )
  } else if (any(is_heavy)) {
    warn_buffon(
      "heavy_tails",
      sprintf(
        "A few extreme replicates dominate the standard error of %s, so it cannot be trusted.",
        describe_results(x, columns[is_heavy])
      ),
      "Does it divide by a number near 0, or fit a model that diverges? Try another statistic."
    )
  } else if (any(is_biased)) {
    warn_about_bias(x, columns[is_biased])
  }
}

# Whether the 95% interval is a single point. A few values rule that out without a sort.
is_one_point <- function(values) {
  anyDuplicated(values[1:10]) > 0 && is_constant(stats::quantile(values, c(0.025, 0.975), type = 6))
}

# Whether the estimate lies outside the central 95% of the replicates.
is_lopsided <- function(values, estimate) abs(share_below(values, estimate) - 0.5) > 0.475

# Ties count as half, so that a symmetric distribution has half of its mass below its centre.
share_below <- function(values, estimate) {
  margin <- rounding_error(values)
  (sum(values < estimate - margin) + sum(values <= estimate + margin)) / (2 * length(values))
}

# The lowest and the highest replicate, where many lie on or beside it, and otherwise NA.
crowded_edges <- function(values) {
  width <- 0.2 * sqrt(sum((values - sum(values) / length(values))^2) / length(values))
  crowded <- function(edge) {
    near <- values[abs(values - edge) <= width]
    ties <- sum(abs(near - edge) <= rounding_error(near))
    # The steps of a quantile are uneven, so values that are merely near count only without ties.
    count <- if (anyDuplicated(near) > 0 && length(unique(near)) < 10) ties else length(near)
    if (isTRUE(count > max(MAX_EDGE_SHARE * length(values), 5))) edge else NA_real_
  }
  c(crowded(min(values)), crowded(max(values)))
}

# Keeps the edges that the statistic cannot pass. A median has steps too, but on a few of the rows
# it varies far more than on a resample, and so passes them.
hard_edges <- function(x, columns, values, edges) {
  resampler <- x$recipe
  distinct <- lengths(lapply(values, unique))
  if (!is.null(resampler$simulate)) {
    is_bound <- function(v, edge) mean(v == edge) > MAX_EDGE_SHARE && !anyDuplicated(v[v != edge])
    return(replace(edges, !as.logical(Map(is_bound, rep(values, each = 2), edges)), NA))
  }
  # The median of scores may well be the lowest or the highest score.
  scores <- Filter(is.numeric, data_columns(resampler))
  for (i in which(!is.na(edges) & distinct[col(edges)] <= 5)) {
    if (any(vapply(scores, \(score) sum(score == edges[i], na.rm = TRUE) >= 5, NA))) edges[i] <- NA
  }
  rows <- NROW(resampler$data)
  for (size in rep(ceiling(c(3, rows / 10, rows / 4)), 10)) {
    if (all(is.na(edges))) break
    few <- take_rows(resampler$data, rep_len(sample.int(rows, max(size, 3)), rows))
    value <- probe_statistic(resampler, few, length(x$estimate))[columns]
    beyond <- c(-1, 1) * (rep(value, each = 2) - edges)
    edges[which(is.finite(beyond) & beyond > 1e-6 * rep(x$se[columns], each = 2))] <- NA
  }
  edges
}

warn_about_edge <- function(x, columns, values, edge) {
  what <- describe_results(x, columns)
  rest <- values[abs(values - edge) > rounding_error(values)]
  if (length(unique(rest)) > length(rest) / 2) {
    edge_shown <- round(edge, 1 - floor(log10(x$se[columns[1]])))
    warn_buffon(
      "boundary",
      sprintf("The replicates of %s pile up at a bound, near %g.", what, edge_shown),
      "The bootstrap fails there. Resample the statistic without its bound, such as before `abs()`."
    )
  } else if (edge %in% 0:1 && edge != x$estimate[columns[1]]) {
    warn_buffon(
      "boundary",
      sprintf(
        "%s rests on so few events that %.0f%% of the resamples give %d.", what,
        100 * mean(values == edge), edge
      ),
      "The interval is too short. For a proportion, `binom.test()` gives an exact one."
    )
  } else {
    warn_buffon(
      "extreme_statistic",
      sprintf(
        "The replicates of %s pile up at a limit (%.4g) that no resample can pass.", what, edge
      ),
      paste(
        "Resampling fails for a maximum, a minimum, a far quantile or a count of distinct values.",
        "Fit a model, and draw new data from it with `simulate`."
      )
    )
  }
}

# A model's replicates may all lie on one side and be right, as those of a uniform maximum are.
warn_about_bias <- function(x, columns, signal = NULL) {
  is_parametric <- !is.null(x$recipe$simulate)
  is_far <- any(abs(x$bias[columns]) > 3 * x$se[columns])
  signal <- signal %||% if (is_parametric && !is_far) note_buffon else warn_buffon
  signal(
    "biased",
    sprintf(
      "Nearly all replicates of %s lie on one side of the estimate, so %s.",
      describe_results(x, columns), "the percentile interval is wrong"
    ),
    if (is_parametric && is_far) {
      "Check that `simulate` draws from the model as fitted to `data`, with the right parameters."
    } else if (is_parametric) {
      "Use `type = \"basic\"`, which corrects the bias."
    } else {
      unresampled_hint(x$recipe) %||% paste(
        "Resamples repeat rows and change their order, which distorts a count of distinct values,",
        "a distance between neighbours or an autocorrelation. Use `block` or `simulate`."
      )
    }
  )
}
