# Cuts a run's points into blocks of independent units: single points, pairs or replicates. The cut
# does not depend on the number of threads or workers, so the result does not either.

RANDOM_METHODS <- c("plain", "antithetic", "stratified", "latin", "halton", "sobol")
REPLICATED_METHODS <- c("stratified", "latin", "halton", "sobol", "vegas")

MIN_IN_BLOCK <- 16384
MAX_HYPERCUBE <- 16384

# Checks the options that the integrators share. The progress bar closes when `frame` ends.
estimate_options <- function(n, method = "plain", tol = NULL, rel_tol = NULL, max_n = NULL,
                             level = 0.95, replicates = 32, keep = FALSE, threads = NULL,
                             progress = FALSE, future = FALSE, methods = RANDOM_METHODS,
                             frame = parent.frame()) {
  check_choice(method, methods)
  min_n <- switch(method, midpoint = 1, antithetic = , vegas = 4, 2)
  options <- list(
    n = check_count(n, min_n, MAX_POINTS), method = method,
    tol = if (!is.null(tol)) check_positive(tol),
    rel_tol = if (!is.null(rel_tol)) check_positive(rel_tol),
    max_n = if (!is.null(max_n)) check_count(max_n, min_n, MAX_POINTS),
    level = check_level(level), replicates = check_count(replicates, 2, 1e6),
    keep = check_flag(keep), threads = if (!is.null(threads)) check_threads(threads),
    future = check_future(future), report = progress_reporter(progress, "Integrating", frame),
    started = Sys.time()
  )
  options$has_tolerance <- length(c(tol, rel_tol)) > 0
  if (method == "midpoint" && options$has_tolerance) {
    stop_buffon("bad_argument", "The midpoint rule has no standard error for `tol` or `rel_tol`.")
  }
  options$n <- min(options$n, options$max_n)
  options
}

check_cube_dimension <- function(dimension, method) {
  if (isTRUE(dimension > MAX_DIMENSIONS[method])) {
    stop_buffon("bad_argument", sprintf(
      "`method` \"%s\" has %s dimensions at most, not %s.",
      method, format_count(MAX_DIMENSIONS[[method]]), format_count(dimension)
    ), argument = "method")
  }
}

# A round of at most `n` points in a cube of that dimension, for `as_round()` in C++.
plan_round <- function(n, options, dimension, columns,
                       replicate = max(n %/% options$replicates, 1)) {
  method <- if (options$method == "vegas") "sobol" else options$method
  cells <- switch(method,
    midpoint = rep(whole_root(n, dimension), dimension),
    stratified = grid_cells(replicate, dimension)
  )
  size <- switch(method,
    plain = , midpoint = 1,
    antithetic = 2,
    stratified = prod(cells),
    latin = if (dimension > 1) min(replicate, MAX_HYPERCUBE) else replicate,
    halton = replicate,
    sobol = if (dimension > 1) 2^floor(log2(replicate + 0.5)) else replicate
  )
  units <- if (method == "midpoint") prod(cells) else n %/% size
  # Every block leaves a tally, whose size grows with the square of the columns.
  max_blocks <- min(1024, max(8, 2^22 %/% columns^2))
  min_units <- max(MIN_IN_BLOCK %/% size, 1)
  in_block <- min_units * ceiling(units / (min_units * max_blocks))
  list(
    design = method, cells = cells, unit_size = size, units = units,
    units_in_block = in_block, blocks = ceiling(units / in_block), n = units * size
  )
}

whole_root <- function(n, dimension) {
  root <- round(n^(1 / dimension))
  root - (root^dimension > n)
}

# The number of cells along each axis: nearly equal, and with a product of at most `size`.
grid_cells <- function(size, dimension) {
  root <- whole_root(size, dimension)
  finer <- floor(log(size / root^dimension) / log1p(1 / root))
  rep(c(root + 1, root), c(finer, dimension - finer))
}
