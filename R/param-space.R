# The space of the parameters, from `init` and the bounds. Its fields:
#   example    the first start as the user's functions take it: a vector or a named list
#   flat       the same as one vector
#   variables  a name for each coordinate
#   parts      for each coordinate, the name of the element of `init` that it belongs to
#   starts     a matrix with a column for each start given
#   lower, upper

# Unnamed coordinates are called after `stem`, as in `x[1]`.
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
  starts <- lapply(starts, align_start, example)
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

# Puts the named numbers within each part of a start in the order of those of `example`. A part with
# other names is dropped, so that the start is refused.
align_start <- function(start, example) {
  for (part in if (is.list(start) && is.list(example)) intersect(names(start), names(example))) {
    given <- names(start[[part]])
    wanted <- names(example[[part]])
    if (length(given) > 1 && !is.null(wanted) && !identical(given, wanted)) {
      is_match <- setequal(given, wanted) && !anyDuplicated(given)
      start[[part]] <- if (is_match) start[[part]][wanted]
    }
  }
  start
}

check_saved_space <- function(space, name) {
  check_fields(space, name, flat = are_finite)
  size <- length(space$flat)
  is_bound <- function(x) numeric_of(size)(x) && !anyNA(x)
  are_names <- function(x) is.character(x) && length(x) == size
  check_fields(
    space, name,
    lower = is_bound, upper = is_bound, example = \(x) are_finite(unlist(x, use.names = FALSE)),
    variables = are_names, parts = are_names,
    starts = \(x) numeric_of(size, NA)(x) && ncol(x) > 0 && are_finite(x)
  )
}

# The next two functions are all that kernels know about the transforms of src/param/. Each of those
# maps one parameter to one unconstrained coordinate.

# How many unconstrained coordinates the parameters in `block` have.
unconstrained_size <- function(space, block) length(block)

# Splits the positions in `block` into the smallest sets that can move on their own.
smallest_blocks <- function(space, block) as.list(seq_along(block))

# Returns a list of the starts in `init`, with the names that messages give them.
split_init <- function(init) {
  if (!is.list(init) || !is.null(names(init)) || length(init) == 0) {
    return(list(init = init))
  }
  stats::setNames(init, sprintf("init[[%d]]", seq_along(init)))
}

# Finds the coordinates that the names or positions in the user's argument `owner` stand for.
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

# Stops at the first TRUE in `is_bad`, a logical matrix with the dimensions of `space$starts`.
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
