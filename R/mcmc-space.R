# The space of the parameters, from `init` and the bounds. Its fields:
#   example    the first start as the user's functions take it: a vector or a named list
#   flat       the same as one vector
#   variables  a name for each coordinate
#   parts      for each coordinate, the name of the element of `init` that it belongs to
#   starts     a matrix with a column for each start given
#   lower, upper

# `stem` names the coordinates that have no name.
new_space <- function(starts, lower, upper, stem = "x") {
  example <- check_point(starts[[1]], names(starts)[1])
  flat <- flatten_point(example)
  variables <- names(flat) %||% character(length(flat))
  unnamed <- which(!nzchar(variables))
  variables[unnamed] <- if (length(flat) == 1) stem else sprintf("%s[%d]", stem, unnamed)
  if (anyDuplicated(variables)) {
    problem <- sprintf("`init` has the name \"%s\" twice.", variables[anyDuplicated(variables)])
    stop_buffon("bad_argument", problem, argument = "init")
  }
  columns <- Map(flatten_like, starts, names(starts), MoreArgs = list(example = example))
  space <- list(
    example = example, flat = flat, variables = variables,
    parts = if (is.list(example)) rep(names(example), lengths(example)) else variables,
    starts = matrix(as.double(unlist(columns, use.names = FALSE)), length(flat), length(starts))
  )
  space$lower <- check_bound(lower, -Inf, space, "lower")
  space$upper <- check_bound(upper, Inf, space, "upper")
  reversed <- which(space$lower >= space$upper)[1]
  if (!is.na(reversed)) {
    stop_buffon("bad_argument", sprintf(
      "`lower` must be below `upper`, but for `%s` they are %s and %s.",
      variables[reversed], format(space$lower[reversed]), format(space$upper[reversed])
    ), argument = "lower")
  }
  outside <- space$starts < space$lower | space$starts > space$upper
  refuse_starts(outside, space, "outside its bounds", "Choose `init` from `lower` to `upper`.")
  space
}

# A list of points, named as messages should call them.
split_init <- function(init) {
  if (!is.list(init) || !is.null(names(init)) || length(init) == 0) {
    return(list(init = init))
  }
  stats::setNames(init, sprintf("init[[%d]]", seq_along(init)))
}

# The numbers of a start, in the order of the example's.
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

# One bound for each coordinate, from one for all, one for each, or some by name.
check_bound <- function(bound, default, space, name) {
  size <- length(space$variables)
  if (is.null(names(bound))) {
    return(rep_len(check_numbers(bound, c(1, size), finite = FALSE, name = name), size))
  }
  result <- rep(default, size)
  for (i in seq_along(bound)) {
    where <- locate(names(bound)[i], space, name)
    result[where] <- check_numbers(bound[[i]], c(1, length(where)), finite = FALSE, name = name)
  }
  result
}

# The coordinates that some names or positions stand for. `owner` is where the user gave them.
locate <- function(keys, space, owner) {
  found <- lapply(keys, function(key) {
    if (is.character(key)) {
      which(space$parts == key | space$variables == key)
    } else {
      key[key <= length(space$variables)]
    }
  })
  if (any(lengths(found) == 0)) {
    key <- describe_value(keys[lengths(found) == 0][1])
    stop_buffon(
      "unknown_name", sprintf("`%s` refers to %s, but `init` has no such parameter.", owner, key),
      paste("Its parameters are:", toString(unique(space$parts), width = 200))
    )
  }
  unique(as.integer(unlist(found)))
}

# `is_bad` is a logical matrix in the shape of the starts.
refuse_starts <- function(is_bad, space, problem, hint) {
  if (!any(is_bad)) {
    return(invisible())
  }
  cell <- which(is_bad, arr.ind = TRUE)[1, ]
  j <- cell[[1]]
  point <- stats::setNames(space$starts[, cell[[2]]], space$variables)
  stop_buffon(
    "bad_start",
    sprintf(
      "The start %s has `%s` %s, %s and %s.", format_point(point), space$variables[j], problem,
      format(space$lower[j]), format(space$upper[j])
    ),
    hint,
    point = point
  )
}

# The expression for a point like `example` that lies at `positions` of the vector `flat`.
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
