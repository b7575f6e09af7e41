# Lines up the parameters and the parts of a distribution by the names of their coordinates.

# The first of the `arguments` that has a name for each of the `d` coordinates gives their order. A
# bound may name only some of them, and leave the others unbounded.
align_vectors <- function(arguments, d) {
  owner <- names(Filter(\(x) length(names(x)) == d, arguments))[1]
  wanted <- if (!is.na(owner)) names(arguments[[owner]])
  Map(function(x, name) {
    is_partial <- name %in% c("lower", "upper") && length(x) < d && are_labels(names(x))
    if (is_partial && all(names(x) %in% wanted)) {
      unbounded <- rep(if (name == "lower") -Inf else Inf, d)
      return(replace(unbounded, match(names(x), wanted), x))
    }
    by_names(x, wanted, name, owner)
  }, arguments, names(arguments))
}

align_parameters <- function(family, parameters) {
  if (family == "table" && !is.null(names(parameters$prob))) {
    parameters$prob <- align_table(parameters$prob, parameters$values)
  }
  for (name in intersect(names(parameters), if (family %in% c("mvnorm", "mvt")) MATRIX_NAMES)) {
    x <- parameters[[name]]
    if (is.null(dimnames(x))) next
    mean <- check_numbers(parameters$mean %||% 0, name = "mean")
    parameters[[name]] <- square_by_names(as_square_matrix(x, name), names(mean), name, "mean")
  }
  parameters
}

# The names of `prob` may be the values themselves, as table() gives them.
align_table <- function(prob, values) {
  labels <- as.character(values %||% seq_along(prob))
  if (setequal(names(prob), labels)) {
    return(by_names(prob, labels, "prob", "values"))
  }
  if (is.null(values) && !anyNA(suppressWarnings(as.double(names(prob))))) {
    warn_buffon(
      "names", sprintf("`prob` names %s, but the values are 1, 2, ...", quote_names(names(prob))),
      "To draw the names, give `values = as.numeric(names(prob))`."
    )
  }
  by_names(prob, names(values), "prob", "values")
}

coordinate_names <- function(dist) dist_spec(dist, character(), engine = "r")$names

# The parts of a mixture, with their coordinates in the order of the first part that names them.
align_parts <- function(dists) {
  names <- if (dists[[1]]$dimension > 1) lapply(dists, coordinate_names)
  named <- which(lengths(names) > 0)
  for (i in named[-1]) {
    labels <- sprintf("dists[[%d]]", c(i, named[1]))
    order <- name_order(names[[i]], names[[named[1]]], labels[1], labels[2])
    if (is.null(order)) next
    dists[[i]] <- permute_dist(dists[[i]], order) %||% stop_buffon(
      "bad_argument", describe_names(names[[i]], names[[named[1]]], labels[1], labels[2]),
      "This distribution cannot be reordered, so give its coordinates in the same order.",
      argument = "dists"
    )
  }
  dists
}

# The distribution of `x[order]`, or NULL if no distribution of the same family is that.
permute_dist <- function(dist, order) {
  given <- dist$parameters
  if (dist$family == "mixture") {
    given$dists <- lapply(given$dists, permute_dist, order)
  } else if (dist$family == "product") {
    given$dists <- if (length(given$dists) == length(order)) given$dists[order] else list(NULL)
  } else {
    for (name in setdiff(names(given)[lengths(given) > 1], "df")) {
      x <- given[[name]]
      given[[name]] <- if (name %in% MATRIX_NAMES) x[order, order] else check_numbers(x)[order]
    }
  }
  dist$parameters <- given
  if (dist$family != "custom" && all(lengths(given$dists) > 0)) dist
}
