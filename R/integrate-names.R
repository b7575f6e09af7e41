# Matches the coordinates of targets, proposals, bounds and draws by their names. With one
# coordinate there is nothing to confuse, so its name is ignored.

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

owner_of <- function(wanted) attr(wanted, "owner") %||% "proposal"

# A bound may name some of the coordinates, and leaves the others at `default`.
match_bound <- function(bound, default, wanted, d, label) {
  given <- names(bound)
  if (is.null(given) || d == 1 || length(given) == d) {
    return(if (d > 1) by_names(bound, wanted, label, owner_of(wanted)) else bound)
  }
  if (!all(given %in% wanted) || anyDuplicated(given)) {
    known <- if (is.null(wanted)) "have no names" else paste("are", toString(wanted))
    problem <- sprintf("`%s` names %s, but the coordinates %s.", label, toString(given), known)
    stop_buffon(c("bad_argument", "unknown_name"), problem, NAMES_HINT, argument = label)
  }
  replace(rep(default, d), match(given, wanted), check_numbers(bound, NULL, FALSE, label))
}

# `dist` with its coordinates in the order of `wanted`. A function is returned as it is.
match_dist <- function(dist, wanted, label) {
  given <- dist_names(dist, label)
  order <- name_order(given, wanted, label, owner_of(wanted))
  if (is.null(order)) {
    return(dist)
  }
  permute_dist(dist, order) %||% stop_buffon(
    "bad_argument", describe_names(given, wanted, label, owner_of(wanted)),
    "Put them in the same order.",
    argument = label
  )
}
