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
  space <- c(space, check_bounds(lower, upper, length(flat), space))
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

# The coordinates that some names or positions stand for. `owner` is where the user gave them.
locate <- function(keys, space, owner) {
  found <- lapply(keys, function(key) {
    if (is.character(key)) {
      sort(union(which(space$parts == key), which(space$variables == key)))
    } else {
      key[key <= length(space$variables)]
    }
  })
  if (any(lengths(found) == 0)) {
    known <- unique(space$parts %||% space$variables)
    key <- describe_value(keys[lengths(found) == 0][1])
    stop_buffon(
      c("unknown_name", "bad_argument"),
      sprintf("`%s` refers to %s, but `init` has no such parameter.", owner, key),
      if (length(known) > 0) paste("Its parameters are:", toString(known, width = 200)),
      argument = owner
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
