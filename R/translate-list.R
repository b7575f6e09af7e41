# Lists that hold symbolic values. Their structure is static, and only their numbers are traced.

is_list_value <- function(value) {
  is_kind(value, "list") ||
    (is.list(value) && is_static(value) && !is_empty_argument(value))
}

list_items <- function(value) if (is_kind(value, "list")) value$items else as.list(value)

list_outline <- function(value) {
  items <- list_items(value)
  list(length(items), names(items), if (is_frame_value(value)) frame_class(value))
}

as_list_value <- function(items) {
  if (all_static(items)) items else symbolic("list", items = items)
}

# A list like `value` that holds other items.
with_items <- function(value, items) {
  names(items) <- names(list_items(value))
  if (identical(items, list_items(value))) {
    return(value)
  }
  if (is_frame_value(value)) traced_frame(items, frame_class(value)) else as_list_value(items)
}

# The counterpart of as.list() for lowered values.
split_items <- function(value) {
  if (!is_traced(value)) {
    return(if (is_function_value(value)) list(value) else list_items(value))
  }
  value <- fix_length(value)
  if (value$size > MAX_UNROLLED) refuse("makes a list of a long vector")
  stats::setNames(lapply(seq_len(value$size), function(i) take(value, i)), names(prototype(value)))
}

# The counterpart of rearrange() for lists.
rearrange_list <- function(f, arguments, data) {
  if (is_frame_value(arguments[[data[1]]])) refuse("rearranges a data frame")
  arguments[data] <- lapply(arguments[data], function(x) if (!is.null(x)) split_items(x))
  lapply(arguments[-data], static_option, "the subscript of a list")
  as_list_value(call_in_r(f, arguments))
}

concatenate_lists <- function(arguments) {
  if (!any(vapply(arguments, is_list_value, NA))) lapply(arguments, check_numeric)
  rearrange_list(c, arguments, seq_along(arguments))
}

list_subscript <- function(subscripts) {
  subscript <- static_option(subscripts[[1]], "the subscript of a list")
  if (length(subscripts) != 1 || length(subscript) != 1) {
    refuse("has more than one subscript of a list")
  }
  subscript
}

list_element <- function(x, subscripts, exact = TRUE) {
  if (is_frame_value(x) && length(subscripts) == 2) {
    return(lower_element(usable(list_element(x, subscripts[2])), subscripts[[1]]))
  }
  subscript <- list_subscript(subscripts)
  in_r(list_items(x)[[subscript, exact = exact]])
}

replace_list_element <- function(x, subscripts, value) {
  if (is.environment(x)) refuse("changes an environment, which is a side effect")
  if (!is.null(x) && !is_list_value(x)) refuse("mixes numbers with other things in a vector")
  subscript <- list_subscript(subscripts)
  # R would recycle a new column to the rows.
  if (is_frame_value(x) && !is.null(value) && !identical(frame_rows(x), lower_length(value))) {
    refuse("puts a column of another length into a data frame")
  }
  items <- list_items(x)
  in_r(items[[subscript]] <- value)
  if (is_frame_value(x)) {
    return(traced_frame(items, frame_class(x)))
  }
  if (is.object(x)) builder$lost_attributes <- TRUE
  builder$lost_classes <- union(builder$lost_classes, oldClass(x))
  as_list_value(items)
}

lower_dollar <- function(expr, frame) {
  x <- lower_value(expr[[2]], frame)
  name <- as.character(expr[[3]])
  check_no_own_method(table_entry(`$`, "$"), list(x), frame)
  if (is_static(x)) {
    if (is.environment(x) && exists(name, x, inherits = FALSE)) {
      return(look_up_in_r(name, x))
    }
    return(call_in_r(`$`, list(x, name)))
  }
  if (!is_kind(x, "list")) emit_trap("takes `$` of a vector")
  list_element(x, list(name), exact = "tbl_df" %in% x[["class"]])
}

lower_unlist <- function(x, recursive = TRUE, use.names = TRUE) { # nolint: object_name_linter.
  if (is_traced(x)) {
    return(x)
  }
  if (!static_flag(recursive)) refuse("has the unsupported argument `recursive`")
  flatten <- function(item) {
    if (is_kind(item, "list")) lower_unlist(item) else if (is_static(item)) unlist(item) else item
  }
  do.call(lower_c, c(lapply(list_items(x), flatten), use.names = static_flag(use.names)))
}

lower_with <- function(expr, frame) {
  expr <- in_r(match.call(with, expr))
  data <- lower_value(expr$data, frame)
  if (!is_list_value(data)) refuse("is supported only for a list or a data frame")
  check_no_own_method(table_entry(with, "with"), list(data), frame)
  inner <- new_frame(frame)
  items <- list_items(data)
  inner$variables <- items[nzchar(names(items) %||% "") & !duplicated(names(items))]
  lower_body(expr$expr, inner)
}

list_table <- function() {
  list(base = list(
    list = handled(function(...) as_list_value(list(...))),
    as.list = handled(function(x) as_list_value(split_items(x))),
    unlist = handled(lower_unlist),
    `$` = special(lower_dollar),
    with = special(lower_with)
  ))
}
