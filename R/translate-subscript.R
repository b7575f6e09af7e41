# Subsetting, with subscripts that may be traced.

# Lowers x[positions] for positive positions. The result has no attributes. `is_inside` says that
# the positions are known to be in bounds.
gather <- function(x, positions, is_inside = FALSE) {
  if (is_static(x) && is_static(positions)) {
    return(bare(x)[positions])
  }
  if (size_of(positions) == 0) {
    return(bare(prototype(x))[0])
  }
  is_inside <- is_inside || (!length_varies(x) && is_within(positions, 1, size_of(x)))
  if (!is_inside && !is_within(positions, 1, Inf)) note_effect()
  numbers <- if (size_of(x) == 0) NA else fill_tail(x, NA)
  result <- emit(
    "gather", size_of(positions), list(numbers, fill_tail(positions, NA)), type = type_of(x)
  )
  if (is_inside) result <- with_origin(result, x, positions)
  if (length_varies(positions)) result <- with_length(result, positions$length, has_na_tail = TRUE)
  result
}

# Elements in bounds inherit the range of x. Data also record their source, for fold_tables().
with_origin <- function(result, x, positions) {
  result$range <- range_of(x)
  if (is_static(x) && result$size == 1) {
    result$table <- list(data = as.double(unclass(x)), index = positions)
  }
  result
}

# The positive positions that a subscript selects from `extent`. Either may be traced.
positions_of <- function(subscript, extent, names = NULL) {
  if (is_empty_argument(subscript)) {
    return(counting_numbers(extent))
  }
  if (is_static(subscript)) {
    return(static_positions(subscript, extent, names))
  }
  if (!is_traced(subscript) || subscript$type == "mixed") {
    refuse("has a subscript whose type varies")
  }
  subscript <- with_attributes(subscript, NULL)
  if (subscript$type == "logical") {
    if (length_varies(subscript) || !is_static(extent)) {
      emit_guard(operate("equal", length_of(subscript), extent))
    } else if (subscript$size < extent) {
      subscript <- gather(subscript, rep_len(seq_len(subscript$size), extent))
    }
    return(picked_positions(subscript))
  }
  if (is_within(subscript, -Inf, -1)) {
    return(positions_without(arithmetic("negate", subscript), extent))
  }
  with_type(subscript, "integer")
}

static_positions <- function(subscript, extent, names) {
  if (is_static(extent)) {
    return(unname(in_r(stats::setNames(seq_len(extent), names)[subscript])))
  }
  if (is.factor(subscript)) subscript <- as.integer(subscript)
  if (is.numeric(subscript) && is_within(subscript, -Inf, -1)) {
    return(positions_without(-subscript, extent))
  }
  if (is.logical(subscript)) {
    emit_guard(operate("equal", extent, length(subscript)))
    return(seq_along(subscript)[subscript])
  }
  if (!is.numeric(subscript) || !is_within(subscript, 1, Inf)) {
    refuse("has an unsupported subscript of a vector whose length varies")
  }
  as.vector(subscript)
}

positions_without <- function(dropped, extent) {
  all <- counting_numbers(extent)
  if (is_static(extent) && size_of(dropped) == 1 && !length_varies(dropped) &&
    is_within(dropped, 1, extent)) {
    kept <- seq_len(extent - 1)
    result <- with_type(operate("add", kept, operate("less_equal", dropped, kept)), "integer")
    if (is_traced(result)) result$range <- c(1, extent)
    return(result)
  }
  size <- max(size_of(all), range_of(dropped)[2])
  is_kept <- store(rep(TRUE, size), fill_tail(dropped, NA), FALSE)
  picked_positions(with_length(resize(is_kept, size_of(all)), extent))
}

# The flat positions that one subscript for each dimension selects, with the positions in each
# dimension (`picks`) and their numbers (`sizes`).
array_positions <- function(x, subscripts) {
  extents <- attributes_of(x)$dim
  if (length(extents) != length(subscripts)) emit_trap("has the wrong number of subscripts")
  picks <- Map(function(subscript, extent, k) {
    positions <- positions_of(subscript, extent, attributes_of(x)$dimnames[[k]])
    if (is_within(positions, 1, extent)) positions else operate("subscript", positions, extent)
  }, subscripts, extents, seq_along(extents))
  sizes <- vapply(picks, size_of, 0)
  is_varying <- vapply(picks, length_varies, NA)
  if (any(is_varying) && sum(sizes > 1 | is_varying) > 1) refuse("makes a matrix whose size varies")

  strides <- as.integer(cumprod(c(1, extents)))
  terms <- lapply(seq_along(picks), function(k) {
    pick <- picks[[k]]
    if (!is_varying[k] && sizes[k] > 1) {
      repeated <- rep(seq_len(sizes[k]), each = prod(sizes[seq_len(k - 1)]))
      pick <- take(pick, rep_len(repeated, prod(sizes)))
    }
    if (k == 1) pick else arithmetic("multiply", pick, strides[k])
  })
  is_known <- vapply(terms, is_static, NA)
  known <- Reduce(`+`, terms[is_known], -sum(strides[seq_along(picks)[-1]]))
  positions <- Reduce(integer_operation("add"), c(terms[!is_known], list(known)))
  list(positions = positions, picks = picks, sizes = sizes)
}

# The attributes of an array's subset. Names that depend on a traced subscript are lost.
subset_attributes <- function(x, picked, drop) {
  if (length_varies(picked$positions)) {
    if (!drop) refuse("makes a matrix whose size varies")
    return(NULL)
  }
  dimnames <- attributes_of(x)$dimnames
  if (!is.null(dimnames)) {
    dimnames <- Map(function(names, pick) if (is_static(pick)) names[pick], dimnames, picked$picks)
    builder$lost_attributes <- TRUE
  }
  result <- array(FALSE, picked$sizes, dimnames)
  attributes(if (drop) drop(result) else result)
}

# The positions that a single subscript selects. For an array, the subscript may be a matrix with a
# column for each dimension.
vector_positions <- function(x, subscript) {
  extents <- attributes_of(x)$dim
  shape <- attributes_of(subscript)$dim
  if (length(shape) != 2 || shape[2] != length(extents) || type_of(subscript) == "logical") {
    return(positions_of(subscript, length_of(x), attributes_of(x)$names))
  }
  if (is_static(subscript)) {
    return(in_r(array(seq_len(size_of(x)), extents, attributes_of(x)$dimnames)[subscript]))
  }
  positions <- 1
  strides <- cumprod(c(1, extents))
  for (k in seq_along(extents)) {
    column <- take(subscript, (k - 1) * shape[1] + seq_len(shape[1]))
    offset <- operate("subtract", operate("subscript", column, extents[k]), 1)
    positions <- operate("add", positions, operate("multiply", offset, strides[k]))
  }
  positions
}

is_static_selection <- function(x, subscripts) {
  is_traced(x) && !length_varies(x) && all_static(subscripts)
}

lower_subset <- function(x, ..., drop = TRUE) {
  subscripts <- list(...)
  if (is_one_position(x, subscripts) && is.null(x$attributes)) {
    return(take(x, as.integer(subscripts[[1]])))
  }
  if (is_frame_value(x)) {
    return(subset_frame(x, subscripts, if (!missing(drop)) drop))
  }
  if (is_list_value(x)) {
    return(rearrange_list(`[`, c(list(x), subscripts), 1))
  }
  if (is_static_selection(x, subscripts)) {
    check_element_names(x, subscripts)
    return(rearrange(`[`, c(list(x), subscripts, if (!missing(drop)) list(drop = drop))))
  }
  if (is.factor(x)) {
    return(with_type(lower_subset(as.integer(x), ...), "factor"))
  }
  check_numeric(x)
  if (length(subscripts) == 1) {
    if (!is.null(names(prototype(x)))) builder$lost_attributes <- TRUE
    return(gather(x, vector_positions(x, subscripts[[1]])))
  }
  picked <- array_positions(x, subscripts)
  with_attributes(gather(x, picked$positions), subset_attributes(x, picked, static_flag(drop)))
}

# The commonest subscript, as in `x[2]`, needs none of the work of rearrange().
is_one_position <- function(x, subscripts) {
  i <- if (length(subscripts) == 1) subscripts[[1]]
  is_plain <- is_traced(x) && is_numeric_value(x) && !length_varies(x) && is.null(attributes(i))
  is_plain && is_number(i) && i >= 1 && i <= x$size
}

# R gives NA for an unknown name. For a parameter that is certainly a mistake, so it is an error.
check_element_names <- function(x, subscripts) {
  wanted <- if (length(subscripts) == 1) subscripts[[1]]
  if (!is.character(wanted)) {
    return(invisible())
  }
  known <- names(prototype(x))
  if (x$slot == 1L && !builder$lost_attributes) {
    check_known_names(wanted, known, deparse(builder$call[[2]])[1])
  }
  if (!all(wanted %in% known)) refuse("asks for a name that may not be there")
}

# `[[` takes exactly one element that exists.
lower_element <- function(x, ..., exact = TRUE) {
  if (is_one_position(x, list(...)) && is.null(x$attributes$class)) {
    return(take(x, as.integer(..1)))
  }
  if (is_list_value(x)) {
    return(list_element(x, list(...), static_flag(exact)))
  }
  subscripts <- lapply(list(...), function(i) {
    if (is_traced(i)) with_type(single_number(i), "integer") else i
  })
  if (is_static_selection(x, subscripts)) {
    check_element_names(x, subscripts)
    return(rearrange(`[[`, c(list(x), subscripts)))
  }
  if (length(subscripts) == 1 && (length_varies(x) || !is_within(subscripts[[1]], 1, size_of(x)))) {
    subscripts[[1]] <- operate("subscript", check_numeric(subscripts[[1]]), length_of(x))
  }
  with_attributes(do.call(lower_subset, c(list(x), subscripts)), NULL)
}

subscript_table <- function() {
  list(base = list(
    `[` = handled(lower_subset),
    `[[` = handled(lower_element),
    `[<-` = handled(lower_replace),
    `[[<-` = handled(lower_replace_element),
    replace = handled(function(x, list, values) lower_replace(x, list, value = values))
  ))
}
