# Matches the coordinates of targets, proposals, bounds and draws by their names. With one
# coordinate there is nothing to confuse, so its name is ignored.

dist_names <- function(dist, label) {
  if (inherits(dist, "mc_dist") && check_dist(dist, label)$dimension > 1) coordinate_names(dist)
}

# The first of the arguments that has a name for each of `d` coordinates, as a list of those `names`
# and their `owner`.
leading_names <- function(d, ...) {
  for (i in seq_len(if (d > 1) ...length() else 0)) {
    if (length(...elt(i)) == d) {
      return(list(names = ...elt(i), owner = ...names()[i]))
    }
  }
}

# A bound may name some of the coordinates, and leaves the others at `default`.
match_bound <- function(bound, default, leading, d, label) {
  given <- names(bound)
  if (is.null(given) || d == 1 || length(given) == d) {
    return(if (d > 1) by_names(bound, leading$names, label, leading$owner) else bound)
  }
  if (!all(given %in% leading$names) || anyDuplicated(given)) {
    known <- if (is.null(leading)) "have no names" else paste("are", toString(leading$names))
    problem <- sprintf("`%s` names %s, but the coordinates %s.", label, toString(given), known)
    stop_buffon(c("bad_argument", "unknown_name"), problem, NAMES_HINT, argument = label)
  }
  replace(rep(default, d), match(given, leading$names), check_numbers(bound, NULL, FALSE, label))
}

# `dist` with its coordinates in the leading order. A function is returned as it is.
match_dist <- function(dist, leading, label) {
  given <- dist_names(dist, label)
  order <- name_order(given, leading$names, label, leading$owner)
  if (is.null(order)) {
    return(dist)
  }
  permute_dist(dist, order) %||% stop_buffon(
    "bad_argument", describe_names(given, leading$names, label, leading$owner),
    "Put them in the same order.",
    argument = label
  )
}
