# Adapts the sampling density of VEGAS. One grid tends to settle on one peak, so a defensive sample
# of uniform points looks for others, and each gets a grid of its own (multi-channel VEGAS).
# All points here are rows of coordinates in the unit cube.

GRID_BINS <- 64

# Spends a quarter of a round or more on the grids. They are then fixed, so there is no bias.
adapt_vegas <- function(run, n, options, key, functions) {
  threads <- worker_threads(functions, check_threads(options$threads))
  run <- adapt_grids(run, min(n %/% 4, 2^22), key, threads)
  grids <- split_grids(run$problem)
  widths <- diff(grids[[1]])
  # The divergence of the uniform density from the grid's measures how much the grid neglects.
  neglect <- sum(widths * log(GRID_BINS * widths), na.rm = TRUE)
  if (neglect < 0.25) {
    return(run)
  }
  count <- min(n %/% if (neglect > 4) 16 else 48, 2^16)
  found <- find_peaks(run$problem, grid_points(grids[[1]], 32), count, n / 2.5, neglect > 4)
  run$evaluations <- run$evaluations + found$evaluations
  if (length(found$peaks) == 0) {
    return(run)
  }
  log_volumes <- vapply(found$peaks, \(peak) sum(log(pmin(2.5 * peak$width, 1))), 0)
  shares <- relative_weights(log_volumes + unlist(fields_of(found$peaks, "log_value")))
  centres <- do.call(rbind, fields_of(found$peaks, "centre"))
  chances <- exp(log_volumes) * grid_density(grids, centres)
  matters <- shares > 1e-6
  if (any(matters & chances < pmax(shares / sum(shares) / 10, 100 / n))) {
    run$problem$grid <- c(grids[[1]], unlist(lapply(found$peaks[matters], peak_grid)))
    run <- adapt_grids(run, min(n %/% 6, 2^22), key, threads)
    # On a line one grid can follow any number of peaks.
    may_miss <- !found$is_complete && sum(matters) > 2 && run$problem$dimension > 1
    run$unfinished_peaks <- if (may_miss) sum(matters)
  }
  run
}

adapt_grids <- function(run, points, key, threads) {
  grids <- max(length(split_grids(run$problem)), 1)
  steps <- min(max(points %/% (512 * grids), 1), 6)
  plan <- list(steps = steps, n = points %/% steps, first_stream = run$streams)
  adapted <- cpp_adapt_grid(run$problem, plan, key, threads)
  run$problem$grid <- adapted$grid
  run$streams <- adapted$next_stream
  run$evaluations <- run$evaluations + plan$n * steps
  run
}

# Each grid as a matrix of edges, with a column for each axis.
split_grids <- function(problem) {
  size <- (GRID_BINS + 1) * problem$dimension
  lapply(seq_len(length(problem$grid) / size), function(k) {
    matrix(problem$grid[(k - 1) * size + seq_len(size)], GRID_BINS + 1)
  })
}

grid_points <- function(edges, count) {
  bins <- sample.int(GRID_BINS, count * ncol(edges), TRUE) +
    (GRID_BINS + 1) * rep(seq_len(ncol(edges)) - 1, each = count)
  matrix(edges[bins] + edges[bins + 1], count) / 2
}

grid_density <- function(grids, points) {
  of_grid <- function(edges) {
    along <- \(j) diff(edges[, j])[findInterval(points[, j], edges[, j], all.inside = TRUE)]
    Reduce(`*`, lapply(seq_len(ncol(edges)), \(j) 1 / (GRID_BINS * along(j))))
  }
  Reduce(`+`, lapply(grids, of_grid)) / length(grids)
}

# The quantiles of a t distribution on each axis, from which the adaptation starts.
peak_grid <- function(peak) {
  unlist(Map(function(centre, width) {
    ends <- stats::pt((0:1 - centre) / width, 2)
    inner <- ends[1] + diff(ends) * seq_len(GRID_BINS - 1) / GRID_BINS
    c(0, centre + width * stats::qt(inner, 2), 1)
  }, peak$centre, peak$width))
}
