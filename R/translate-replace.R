# Assignment to subscripts, which may be traced.

# A copy of x with x[positions] replaced. The engine drops the copy if x is not needed again.
store <- function(x, positions, values) {
  if (!is_within(positions, 1, size_of(x))) note_effect()
  result <- emit("copy", size_of(x), list(x), type = highest_type(list(x, values)))
  add_instruction("store", result$slot, list(values, positions))
  result
}

lower_replace <- function(x, ..., value) {
  subscripts <- list(...)
  arguments <- c(list(x), subscripts, list(value = value))
  data <- c(1, length(arguments))
  if (is_list_value(x) || is_list_value(value)) {
    return(rearrange_list(`[<-`, arguments, data))
  }
  is_fixed <- !vapply(lapply(arguments[data], check_numeric), length_varies, NA)
  if (all(is_fixed) && all_static(subscripts)) {
    return(rearrange(`[<-`, arguments, data))
  }
  if (length(subscripts) != 1) {
    return(replace_at(x, array_positions(x, subscripts)$positions, value))
  }
  if (is_masked_fill(x, subscripts[[1]], value)) {
    result <- operate("select", operate("is_true", subscripts[[1]]), value, x)
    return(with_attributes(with_type(result, common_type(list(x, value))), attributes_of(x)))
  }
  replace_at(x, vector_positions(x, subscripts[[1]]), value)
}

# Recognises an assignment such as `x[x < 0] <- 0`.
is_masked_fill <- function(x, subscript, value) {
  type_of(subscript) == "logical" && size_of(subscript) == size_of(x) &&
    size_of(value) == 1 && !length_varies(value)
}

replace_at <- function(x, positions, value) {
  if (size_of(positions) == 0) {
    return(x)
  }
  if (length_varies(value) || (length_varies(positions) && size_of(value) > 1)) {
    emit_guard(operate("equal", length_of(positions), length_of(value)))
    value <- resize(value, size_of(positions))
  }
  value <- recycle(check_numeric(value), size_of(positions))
  furthest <- range_of(positions)[2] %||% 0
  # A branch such as `if (t < n) s[t + 1] <- ...` probably rules out a subscript just past the end,
  # so the vector is not grown for it. If that is wrong, the program traps.
  can_grow <- furthest >= size_of(x) + if (builder$in_branch) max(size_of(x), 1) else 1
  if (!length_varies(x) && !(can_grow && is.null(attributes_of(x)$dim))) {
    if (size_of(x) == 0) refuse("grows a vector by a subscript that has no known bound")
    return(with_attributes(store(x, fill_tail(positions, NA), value), attributes_of(x)))
  }
  store_growing(x, positions, value, max(furthest, size_of(x)))
}

store_growing <- function(x, positions, value, size) {
  if (!is.null(attributes_of(x))) builder$lost_attributes <- TRUE
  result <- store(resize(fill_tail(x %||% NA, NA), size), fill_tail(positions, NA), value)
  end <- if (is_static(positions)) {
    max(positions)
  } else {
    operate("trunc", largest(with_neutral(positions, 0, is.null(positions$range))))
  }
  length <- with_type(operate("larger", length_of(x), end), "integer")
  if (is_traced(length)) length$range <- c(0, size)
  with_length(result, length, has_na_tail = TRUE)
}

lower_replace_element <- function(x, ..., value) {
  if (!is_numeric_value(x) || !is_numeric_value(value) || is.null(x)) {
    return(replace_list_element(x, list(...), value))
  }
  if (size_of(value) != 1 || any(vapply(list(...), size_of, 0) != 1)) {
    emit_trap("does not replace exactly one element")
  }
  lower_replace(x, ..., value = fix_length(value))
}
