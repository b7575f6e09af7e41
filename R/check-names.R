# Names beat positions: where two things that must line up both have names, they are matched by
# name.

# For each of the names `wanted`, its position among as many names `given`. NULL means that
# positions decide. Elements without a name fill the places that are left. `name` and `owner` say
# whose names these are. Two sets that have no name in common may be right as they stand, and get a
# warning.
name_order <- function(given, wanted, name, owner) {
  if (length(given) != length(wanted) || !are_labels(given) || !are_labels(wanted)) {
    return(NULL)
  }
  order <- match(wanted, given, incomparables = "")
  # data.frame() and read.csv() turn "(Intercept)" into "X.Intercept.".
  lost <- is.na(order) & nzchar(wanted)
  order[lost] <- match(make.names(wanted[lost], TRUE), replace(given, order[!is.na(order)], ""))
  open <- is.na(order)
  order[open] <- setdiff(seq_along(given), order)
  if (any(nzchar(wanted[open]) & nzchar(given[order[open]]))) {
    problem <- describe_names(given, wanted, name, owner)
    if (!all(open)) {
      stop_buffon(c("bad_argument", "unknown_name"), problem, NAMES_HINT, argument = name)
    }
    if (!are_default_names(given) && !are_default_names(wanted)) {
      warn_buffon("names", paste(problem, "They were matched by position."), NAMES_HINT)
    }
  }
  if (is.unsorted(order)) order
}

NAMES_HINT <- "Give both the same names, or remove the names with `unname()`."

are_labels <- function(x) length(x) > 0 && !anyNA(x) && !anyDuplicated(x, incomparables = "")

# What R calls the rows and the columns that have no names.
are_default_names <- function(x) identical(sub("^(V|X|Var)", "", x), as.character(seq_along(x)))

describe_names <- function(given, wanted, name, owner) {
  sprintf("`%s` names %s, but `%s` names %s.", name, quote_names(given), owner, quote_names(wanted))
}

quote_names <- function(names) list_names(encodeString(as.character(names), quote = "\""))

# The vector or list `x` in the order of the names `wanted`. One element serves for all.
by_names <- function(x, wanted, name, owner) {
  if (is.null(names(x))) {
    return(x)
  }
  if (length(x) == 1 && length(wanted) > 1 && isTRUE(names(x) %in% setdiff(wanted, ""))) {
    problem <- paste(describe_names(names(x), wanted, name, owner), "It was used for them all.")
    warn_buffon("names", problem, "Give a number for each, or remove the name with `unname()`.")
  }
  order <- name_order(names(x), wanted, name, owner)
  if (is.null(order)) x else x[order]
}

# A square matrix with its rows and its columns in the order of `wanted`, or else of its columns.
square_by_names <- function(x, wanted, name, owner) {
  if (!is.null(rownames(x)) && setequal(rownames(x), colnames(x))) {
    x <- x[name_order(rownames(x), colnames(x), name, name) %||% TRUE, , drop = FALSE]
  }
  order <- name_order(colnames(x) %||% rownames(x), wanted, name, owner)
  if (is.null(order)) x else x[order, order, drop = FALSE]
}
