# The apply family. A call becomes a loop if its results have one shape, or else is unrolled.

# nolint start: object_name_linter. The arguments are R's own.

# The results of f(item) for the items of a sequence, as sapply() simplifies them.
map_to_array <- function(items, f, names) {
  frame <- new_frame(env = emptyenv())
  result <- NULL
  shape <- NULL
  loop <- function() {
    patch <- new_patch()
    count <- range_of(items$count)[2]
    loop_over(counting_to(items$count), frame, character(), function(i, exits) {
      shape <<- check_numeric(f(items$item(i)))
      size <- size_of(shape)
      if (size == 0 || length_varies(shape) || (size > 1 && !is_static(items$count))) {
        refuse("gives results whose lengths vary")
      }
      result <<- traced(new_slot(size * count), size * count, type_of(shape))
      positions <- progression(seq_len(size), as.integer(size), i)
      add_instruction("store", result$slot, list(shape, positions))
    })
    backpatch(patch, emit_copy(result, NA))
    if (!is.null(attributes_of(shape))) builder$lost_attributes <- TRUE
    if (size_of(shape) > 1) {
      labels <- list(attributes_of(shape)$names, names)
      if (all(lengths(labels) == 0)) labels <- NULL
      return(with_attributes(result, attributes(array(FALSE, c(size_of(shape), count), labels))))
    }
    with_attributes(with_length(result, items$count), if (!is.null(names)) list(names = names))
  }
  loop_or_unroll(frame, items$count, loop, function() simplify_items(map_to_list(items, f, names)))
}

map_items <- function(items, f, names, simplify) {
  if (simplify) map_to_array(items, f, names) else as_list_value(map_to_list(items, f, names))
}

map_to_list <- function(items, f, names) {
  count <- static_option(items$count, "the length of a list")
  if (count > MAX_UNROLLED) refuse(sprintf("makes a list of more than %d items", MAX_UNROLLED))
  stats::setNames(lapply(seq_len(count), function(i) f(items$item(i))), names)
}

simplify_items <- function(items) {
  if (length(items) == 0 || !all(vapply(items, is_numeric_value, NA))) {
    return(as_list_value(items))
  }
  items <- lapply(items, fix_length)
  sizes <- vapply(items, size_of, 0)
  if (any(sizes != sizes[1])) {
    return(as_list_value(items))
  }
  rearrange(function(...) simplify2array(list(...), higher = FALSE), items, seq_along(items))
}

# A function of one item that calls the user's function with it and the further arguments.
item_function <- function(FUN, arguments, frame) {
  f <- as_function_value(FUN, frame)
  function(...) usable(call_function(f, c(list(...), arguments), frame))
}

item_names <- function(X) names(prototype(X)) %||% if (is.character(X)) X

lower_sapply <- function(X, FUN, ..., simplify = TRUE, USE.NAMES = TRUE, .frame) {
  names <- if (static_flag(USE.NAMES)) item_names(X) else names(prototype(X))
  f <- item_function(FUN, list(...), .frame)
  map_items(items_of(X), f, names, static_flag(simplify))
}

lower_vapply <- function(X, FUN, FUN.VALUE, ..., USE.NAMES = TRUE, .frame) {
  if (!is.null(dim(static_option(FUN.VALUE)))) refuse("makes an array of matrices")
  if (identical(lower_length(X), 0L)) {
    return(vapply(NULL, identity, FUN.VALUE))
  }
  result <- map_to_array(
    items_of(X), item_function(FUN, list(...), .frame), if (static_flag(USE.NAMES)) item_names(X)
  )
  with_type(check_numeric(result), typeof(FUN.VALUE))
}

lower_mapply <- function(FUN, ..., MoreArgs = NULL, SIMPLIFY = TRUE, .frame) {
  columns <- lapply(lapply(list(...), fix_length), items_of)
  counts <- vapply(columns, function(column) column$count + 0, 0)
  if (!all(counts %in% c(1, max(counts)))) refuse("recycles its arguments")
  f <- item_function(FUN, list_items(MoreArgs), .frame)
  row <- function(i) {
    cells <- lapply(columns, function(column) column$item(if (column$count == 1) 1L else i))
    do.call(f, quote_language(cells))
  }
  names <- if (counts[1] == max(counts)) item_names(..1)
  map_items(counting_to(max(counts)), row, names, static_flag(SIMPLIFY))
}

margin_extents <- function(x, MARGIN) {
  extents <- attributes_of(check_numeric(x))$dim
  if (length(extents) != 2 || !isTRUE(static_option(MARGIN) %in% 1:2)) {
    refuse("is supported only for the rows or the columns of a matrix")
  }
  extents
}

lower_apply <- function(X, MARGIN, FUN, ..., .frame) {
  X <- if (is.data.frame(X)) as.matrix(X) else frame_as_matrix(X)
  extents <- margin_extents(X, MARGIN)
  slice <- function(i) {
    if (MARGIN == 1) lower_subset(X, i, empty_argument()) else lower_subset(X, empty_argument(), i)
  }
  items <- counting_to(extents[MARGIN], slice)
  map_to_array(items, item_function(FUN, list(...), .frame), attributes_of(X)$dimnames[[MARGIN]])
}

lower_reduce <- function(f, x, init, .frame) {
  combine <- item_function(f, list(), .frame)
  items <- c(if (!missing(init)) list(init), split_items(x))
  if (length(items) > 0) Reduce(combine, items[-1], items[[1]])
}

lower_outer <- function(X, Y, FUN = "*", ..., .frame) {
  X <- fix_length(check_numeric(X))
  Y <- fix_length(check_numeric(Y))
  rows <- take(X, rep(seq_len(size_of(X)), times = size_of(Y)))
  columns <- take(Y, rep(seq_len(size_of(Y)), each = size_of(X)))
  result <- check_numeric(item_function(FUN, list(...), .frame)(rows, columns))
  if (size_of(result) != size_of(rows)) emit_trap("has a function that is not vectorised")
  if (identical(FUN, "*")) result <- with_type(result, "double")
  with_attributes(fix_length(result), attributes(outer(prototype(X), prototype(Y), "+")))
}

lower_sweep <- function(x, MARGIN, STATS, FUN = "-", ..., .frame) {
  extents <- margin_extents(x, MARGIN)
  spread <- rearrange(matrix, list(STATS, extents[1], extents[2], MARGIN == 2))
  item_function(FUN, list(...), .frame)(x, spread)
}

lower_vectorize <- function(FUN, vectorize.args = NULL) {
  if (is.function(FUN)) {
    return(call_in_r(Vectorize, c(list(FUN), if (!is.null(vectorize.args)) list(vectorize.args))))
  }
  mapped <- static_option(vectorize.args) %||% names(formals(FUN$definition))
  `[[<-`(FUN, "vectorised", list(FUN = FUN, vectorize.args = mapped))
}

# The arguments from which Vectorize() made `f`, or NULL if it did not make `f`.
vectorised_from <- function(f) {
  if (!is.function(f)) {
    return(f$vectorised)
  }
  if (exists("vectorize.args", environment(f)) && identical(body(f), body(Vectorize(identity)))) {
    mget(c("FUN", "vectorize.args"), environment(f), inherits = TRUE)
  }
}

call_vectorised <- function(made_from, arguments, frame) {
  f <- made_from$FUN
  positions <- unlist(match_positions(if (is.function(f)) f else f$definition, arguments))
  arguments <- stats::setNames(arguments[positions], names(positions))
  is_mapped <- names(arguments) %in% made_from$vectorize.args
  others <- list(FUN = f, MoreArgs = as_list_value(arguments[!is_mapped]), .frame = frame)
  do.call(lower_mapply, c(arguments[is_mapped], others))
}

apply_table <- function() {
  calling <- function(entry, formal) c(entry, calls = formal)
  list(base = list(
    sapply = calling(handled(lower_sapply), "FUN"),
    vapply = calling(handled(lower_vapply), "FUN"),
    lapply = calling(handled(function(X, FUN, ..., .frame) {
      lower_sapply(X, FUN, ..., simplify = FALSE, USE.NAMES = FALSE, .frame = .frame)
    }), "FUN"),
    mapply = calling(handled(lower_mapply), "FUN"),
    Map = calling(
      handled(function(f, ..., .frame) lower_mapply(f, ..., SIMPLIFY = FALSE, .frame = .frame)), "f"
    ),
    apply = calling(handled(lower_apply), "FUN"),
    Reduce = calling(handled(lower_reduce), "f"),
    outer = calling(handled(lower_outer), "FUN"),
    `%o%` = ruled(function(X, Y) outer(X, Y)),
    sweep = calling(handled(lower_sweep), "FUN"),
    do.call = calling(handled(function(what, args, .frame) {
      call_function(as_function_value(what, .frame), split_items(args), .frame)
    }), "what"),
    kronecker = calling(ruled(rule_kronecker), "FUN"),
    tapply = calling(handled(function(X, INDEX, FUN, ..., .frame) {
      inline(rule_tapply, list(X, INDEX, as_function_value(FUN, .frame), ...))
    }), "FUN"),
    get = handled(function(x, mode = "any", .frame) {
      if (static_option(mode) == "function") {
        as_function_value(x, .frame)
      } else {
        look_up(static_option(x), .frame)
      }
    }, is_pure = FALSE),
    Vectorize = handled(lower_vectorize, is_pure = FALSE),
    match.fun = handled(function(FUN, .frame) as_function_value(FUN, .frame), is_pure = FALSE)
  ))
}

# nolint end
