# Lines up distributions, their parameters and their bounds by the names of their coordinates.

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

# With one coordinate there is nothing to confuse, so its name is ignored.
dist_names <- function(dist, label) {
  if (inherits(dist, "mc_dist") && check_dist(dist, label)$dimension > 1) coordinate_names(dist)
}

# The first of several vectors of names that has one for each of `d` coordinates. Its attribute
# "owner" is the name of that argument, for messages.
first_names <- function(d, ...) {
  for (i in seq_len(if (d > 1) ...length() else 0)) {
    if (length(...elt(i)) == d) {
      return(structure(...elt(i), owner = ...names()[i]))
    }
  }
}

owner_of_names <- function(wanted) attr(wanted, "owner") %||% "proposal"

# A bound may name some of the coordinates, and leaves the others at `default`.
match_bound <- function(bound, default, wanted, d, label) {
  given <- names(bound)
  if (is.null(given) || d == 1 || length(given) == d) {
    return(if (d > 1) by_names(bound, wanted, label, owner_of_names(wanted)) else bound)
  }
  if (!all(given %in% wanted) || anyDuplicated(given)) {
    known <- if (is.null(wanted)) "have no names" else paste("are", toString(wanted))
    problem <- sprintf("`%s` names %s, but the coordinates %s.", label, toString(given), known)
    stop_buffon(c("bad_argument", "unknown_name"), problem, NAMES_HINT, argument = label)
  }
  replace(rep(default, d), match(given, wanted), check_numbers(bound, NULL, FALSE, label))
}

# `dist` with its coordinates in the order of `wanted`. A function is returned as it is.
match_dist <- function(dist, wanted, label, owner = owner_of_names(wanted)) {
  given <- dist_names(dist, label)
  order <- name_order(given, wanted, label, owner)
  if (is.null(order)) {
    return(dist)
  }
  permute_dist(dist, order) %||% stop_buffon(
    "bad_argument", describe_names(given, wanted, label, owner),
    "This distribution cannot be reordered, so give its coordinates in the same order.",
    argument = sub("[[].*", "", label)
  )
}

# The parts of a mixture, with their coordinates in the order of the first part that names them.
align_parts <- function(dists) {
  labels <- sprintf("dists[[%d]]", seq_along(dists))
  names <- Map(dist_names, dists, labels)
  first <- which(lengths(names) > 0)[1]
  if (is.na(first)) dists else Map(match_dist, dists, names[first], labels, labels[first])
}
