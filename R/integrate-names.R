# Matches the coordinates of targets, proposals, bounds and draws by their names. With one
# coordinate there is nothing to confuse, so its name is ignored.

dist_names <- function(dist, label) {
  if (inherits(dist, "mc_dist") && check_dist(dist, label)$dimension > 1) {
    dist_spec(dist, character(), engine = "r")$names
  }
}

# The first of several vectors of names that has one for each of `d` coordinates.
first_names <- function(d, ...) Find(\(names) d > 1 && length(names) == d, list(...))

# Names with gaps or repeats cannot be looked up. They pass if they agree as they stand.
agree_in_place <- function(given, wanted) {
  length(given) == length(wanted) && all(given == wanted | given == "" | wanted == "")
}

stop_other_names <- function(label, given, wanted, hint = "Give both the same names.") {
  stop_buffon(c("unknown_name", "bad_argument"), sprintf(
    "`%s` has the names %s, but the draws have %s.", label, toString(given, width = 100),
    if (is.null(wanted)) "none" else toString(wanted, width = 100)
  ), hint, argument = label)
}

# A bound may name some of the coordinates, and leaves the others at `default`.
match_bound <- function(bound, default, wanted, d, label) {
  given <- names(bound)
  if (is.null(given) || d == 1 || agree_in_place(given, wanted)) {
    return(bound)
  }
  if (!all(given %in% wanted) || anyDuplicated(given)) stop_other_names(label, given, wanted)
  replace(rep(default, d), match(given, wanted), check_numbers(bound, NULL, FALSE, label))
}

# `dist` with its coordinates in the order of `wanted`. A function is returned as it is.
match_dist <- function(dist, wanted, label) {
  given <- dist_names(dist, label)
  if (is.null(given) || length(given) != length(wanted) || agree_in_place(given, wanted)) {
    return(dist)
  }
  if (!setequal(given, wanted) || anyDuplicated(given)) stop_other_names(label, given, wanted)
  permute <- function(x, order = match(wanted, given)) {
    if (is.matrix(x) && nrow(x) == ncol(x)) x[order, order] else if (length(x) > 1) x[order] else x
  }
  reorder <- function(dist) {
    if (dist$family == "mixture") {
      dist$parameters$dists <- lapply(dist$parameters$dists, reorder)
    } else if (dist$family == "custom" || length(dist$parameters$dists) %in% seq_along(given[-1])) {
      stop_other_names(label, given, wanted, "Put them in the same order.")
    } else {
      dist$parameters <- lapply(dist$parameters, permute)
    }
    dist
  }
  reorder(dist)
}
