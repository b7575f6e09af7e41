# A point holds a value for every parameter. It is a numeric vector, or a named list of vectors and
# matrices. C++ sees it as one flat vector.

check_point <- function(point, name) {
  if (is.null(point)) {
    return(numeric())
  }
  check_coordinates(if (is.list(point)) sum(lengths(point)) else length(point), name)
  if (!is.list(point)) {
    if (sum(dim(point) > 1) > 1) {
      hint <- "Put a matrix parameter in a named list, and several starts in an unnamed one."
      stop_argument(name, "a vector or a list", point, hint)
    }
    return(check_numbers(drop(point), name = name))
  }
  given <- names(point)
  if (is.object(point) || length(given) == 0 || !all(nzchar(given)) || anyDuplicated(given)) {
    stop_argument(name, "a numeric vector, or a list with a different name for each element", point)
  }
  for (part in given) {
    check_numbers(drop_dim(point[[part]]), name = paste0(name, "$", part))
    storage.mode(point[[part]]) <- "double"
  }
  point
}

check_example <- function(x, name) {
  check_point(x %||% stop_argument(name, "a numeric vector or a named list", x), name)
}

# Flattens a point to one vector. The numbers of a list get names such as `z[1]`, `L[2,1]` and `mu`.
flatten_point <- function(point) {
  if (!is.list(point)) {
    return(stats::setNames(as.double(point), names(point)))
  }
  label <- function(name, part) {
    if (length(part) == 1) {
      return(name)
    }
    positions <- arrayInd(seq_along(part), dim(part) %||% length(part))
    sprintf("%s[%s]", name, do.call(paste, c(asplit(positions, 2), sep = ",")))
  }
  stats::setNames(
    as.double(unlist(point, use.names = FALSE)),
    unlist(Map(label, names(point), point), use.names = FALSE)
  )
}

# Flattens a start, with its parameters in the same order as those of `example`.
flatten_like <- function(point, name, example) {
  point <- check_point(point, name)
  given <- names(point)
  if (!is.null(given) && !identical(given, names(example)) && setequal(given, names(example))) {
    point <- point[names(example)]
  }
  has_other_names <- !is.null(given) && !identical(names(point), names(example))
  if (has_other_names || !identical(unname(lengths(point)), unname(lengths(example)))) {
    problem <- sprintf("`%s` must have the names and lengths of `init[[1]]`.", name)
    stop_buffon("bad_argument", problem, argument = "init")
  }
  unlist(point, use.names = FALSE)
}

# For each element of `example`, the expression that extracts it from the flat point.
point_parts <- function(example, point = quote(.point)) {
  extract <- function(part, end) {
    if (length(part) == 1 && is.null(attributes(part))) {
      return(call("[[", point, end))
    }
    values <- call("[", point, seq.int(to = end, length.out = length(part)))
    call("attributes<-", values, attributes(part))
  }
  Map(extract, as.list(example), cumsum(lengths(example)))
}

# The expression that rebuilds a point shaped like `example` from `positions` of the vector `flat`.
cut_point <- function(example, flat, positions) {
  values <- call("[", flat, positions)
  if (length(positions) == 0) {
    numeric()
  } else if (is.list(example)) {
    as.call(c(quote(list), point_parts(example, values)))
  } else if (is.null(names(example))) {
    values
  } else {
    call("attributes<-", values, attributes(example))
  }
}

check_known_names <- function(wanted, known, owner) {
  unknown <- setdiff(wanted, known)
  if (length(unknown) > 0) {
    stop_buffon(
      "unknown_name",
      sprintf("The function asks `%s` for \"%s\", but it has no such name.", owner, unknown[1]),
      if (is.null(known)) "It has no names at all." else paste0("Its names are: ", toString(known))
    )
  }
}
