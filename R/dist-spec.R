# An `mc_dist` holds only what the user gave. Each call turns it into a spec for src/draw.

#' A distribution, made ready for the C++ algorithms
#'
#' @param dist An `mc_dist`.
#' @param uses A character vector: which of "draw", "density" and "quantile" the run will ask for.
#'   Only the user's functions that these need are translated.
#' @param method A string: how to draw.
#' @param engine A string: "auto", "native" or "r".
#' @param path A string that goes before the names of the user's functions in messages.
#' @return A list for `as_spec()` in C++. Run it inside `run_specs()`.
#' @noRd
dist_spec <- function(dist, uses, method = "auto", engine = "auto", path = "") {
  is_truncated <- any(is.finite(c(dist$lower, dist$upper)))
  whole_uses <- if (is_truncated || method == "inversion") union(uses, "quantile") else uses
  spec <- switch(dist$family,
    product = product_spec(dist, uses, method, engine, path),
    mixture = mixture_spec(
      part_specs(dist, whole_uses, "auto", engine, path), log(dist$parameters$weights)
    ),
    custom = custom_spec(dist, whole_uses, engine, path),
    standard_spec(dist, method)
  )
  with_method(truncated_spec(spec, dist$lower, dist$upper), method)
}

standard_spec <- function(dist, method) {
  made <- withCallingHandlers(
    do.call(find_family(dist$family)$spec, dist$parameters, quote = TRUE),
    # A family refuses bad parameters with a classed error. Any other error from a finished
    # `mc_dist` means that its list of parameters has been damaged.
    error = function(error) {
      is_damage <- !inherits(error, "buffon_error") && !is.null(dist$dimension)
      if (is_damage) stop_damaged("dist$parameters")
    }
  )
  if (is.function(made)) made(lower = dist$lower, upper = dist$upper, method = method) else made
}

with_method <- function(spec, method) {
  if (method == "auto" || spec$kind == "product") {
    return(spec)
  }
  needs <- spec$methods[[check_choice(method, c("auto", names(spec$methods)))]]
  if (!isTRUE(needs)) {
    stop_buffon("bad_argument", sprintf("`method` \"%s\" needs %s.", method, needs))
  }
  spec$method <- method
  spec
}

truncated_spec <- function(whole, lower, upper) {
  if (all(lower <= whole$lower & upper >= whole$upper)) {
    return(whole)
  }
  if (whole$is_multivariate) {
    stop_buffon(
      "bad_argument", "Only a distribution on the line takes `lower` and `upper`.",
      "Truncate the parts of a product, or use `draw_rejection()`."
    )
  }
  ends <- c(max(lower, whole$lower), min(upper, whole$upper))
  if (whole$is_whole) ends <- c(ceiling(ends[1]), floor(ends[2]))
  if (ends[1] > ends[2] || (ends[1] == ends[2] && !whole$has_atoms)) stop_no_mass(lower, upper)
  has_mass <- has_probabilities(whole)
  methods <- c(
    list(rejection = TRUE), if (has_mass) list(inversion = TRUE),
    if (whole$is_lattice) TABLE_METHODS
  )
  new_spec(
    "truncated", has_mass, ends[1], ends[2],
    parts = list(whole), methods = methods, has_atoms = whole$has_atoms, atoms = whole$atoms,
    is_lattice = whole$is_lattice, is_whole = whole$is_whole, is_open = whole$is_open
  )
}

has_probabilities <- function(spec) "inversion" %in% names(spec$methods)

part_specs <- function(dist, uses, method, engine, path) {
  parts <- dist$parameters$dists
  paths <- sprintf("%sdists[[%d]]$", path, seq_along(parts))
  Map(function(part, path) dist_spec(part, uses, method, engine, path), parts, paths)
}

product_spec <- function(dist, uses, method, engine, path) {
  parts <- part_specs(dist, uses, method, engine, path)
  joined <- function(name) unlist(fields_of(parts, name))
  # unlist() names a part's coordinates as c() would: "a", or "b1" and "b2".
  labelled <- lapply(parts, function(part) stats::setNames(part$lower, part$names))
  new_spec(
    "product", NULL, joined("lower"), joined("upper"),
    parts = unname(parts), names = names(unlist(labelled)), is_multivariate = TRUE,
    has_atoms = any(joined("has_atoms")), is_whole = joined("is_whole"), is_open = joined("is_open")
  )
}

mixture_spec <- function(parts, log_weights) {
  parts <- unname(parts[log_weights > -Inf])
  log_weights <- log_weights[log_weights > -Inf]
  across <- function(name, combine) Reduce(combine, fields_of(parts, name))
  is_multivariate <- across("is_multivariate", `||`)
  can_invert <- !is_multivariate && all(vapply(parts, has_probabilities, NA))
  new_spec(
    if (is_multivariate) "mixture" else "univariate mixture",
    log_weights - log_sum_exp(log_weights),
    across("lower", pmin), across("upper", pmax),
    parts = parts, names = across("names", `%||%`), is_multivariate = is_multivariate,
    methods = if (can_invert) list(inversion = TRUE), atoms = across("atoms", c),
    has_atoms = across("has_atoms", `||`), is_whole = across("is_whole", `&`),
    is_open = across("is_open", `&`)
  )
}

# The user's functions in a spec, as results of `user_function()`.
spec_functions <- function(spec) {
  own <- c(spec$random, spec$density, spec$quantile)
  c(list(), own, if (length(spec$parts) > 0) do.call(c, lapply(spec$parts, spec_functions)))
}

# The points at which `run_checked()` compares each of those functions with R. `points` has a column
# for each of a few points that the run visited.
spec_visits <- function(spec, points) {
  inside <- colSums(points >= spec$lower & points <= spec$upper) == nrow(points)
  points <- points[, which(inside), drop = FALSE]
  own <- list(
    random = NULL, density = if (ncol(points) > 0) list(points = points, values = NULL),
    quantile = list(points = rbind(c(0.03, 0.37, 0.71, 0.99)), values = NULL)
  )
  visits <- unname(own[!vapply(spec[names(own)], is.null, NA)])
  first <- 0
  for (part in spec$parts) {
    rows <- first + seq_along(part$lower)
    visits <- c(visits, spec_visits(part, points[rows, , drop = FALSE]))
    if (spec$kind == "product") first <- max(rows)
  }
  visits
}

#' Runs an algorithm on specs that have the same dimension
#'
#' @param specs A list of results of `dist_spec()`.
#' @param key An integer vector from `stream_key()`.
#' @param threads A whole number from `check_threads()`.
#' @param run A function of the number of worker threads, which runs the algorithm from its start.
#' @param visited A function of the algorithm's result. It returns the points that were visited, as
#'   the numbers of a matrix with a row for each.
#' @noRd
run_specs <- function(specs, key, threads, run, visited = identity) {
  functions <- do.call(c, lapply(specs, spec_functions))
  if (length(functions) == 0) {
    return(run(worker_threads(functions, threads)))
  }
  visits <- function(result) {
    points <- few_points(visited(result), length(specs[[1]]$lower))
    do.call(c, lapply(specs, spec_visits, points))
  }
  run_checked(functions, key, function() run(worker_threads(functions, threads)), visits)
}

# The first, middle and last row of a matrix with `d` columns, each as a column.
few_points <- function(numbers, d) {
  n <- length(numbers) / d
  rows <- if (n > 0) unique(round(c(1, (1 + n) / 2, n))) else integer()
  matrix(numbers[(seq_len(d) - 1) * n + rep(rows, each = d)], d)
}
