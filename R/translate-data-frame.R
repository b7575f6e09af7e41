# A data frame with traced columns is a symbolic list that keeps its class. Its number of rows is
# the length of its columns, which may vary.

is_traced_frame <- function(value) is_kind(value, "list") && !is.null(value[["class"]])
is_frame_value <- function(value) is.data.frame(value) || is_traced_frame(value)
frame_class <- function(value) if (is_traced_frame(value)) value$class else oldClass(value)

traced_frame <- function(items, class) symbolic("list", items = items, class = class)

frame_rows <- function(x) {
  if (is.data.frame(x)) {
    return(nrow(x))
  }
  column <- Find(function(item) is_traced(item) || is_static(item), x$items) %||%
    refuse("counts the rows of a data frame that has no column of numbers")
  if (is_traced(column)) as_count(length_of(column)) else NROW(column)
}

subset_frame <- function(x, subscripts, drop) {
  class <- frame_class(x)
  if (!class[1] %in% c("data.frame", "tbl_df")) refuse("subsets a special kind of data frame")
  items <- list_items(x)
  chosen <- static_option(subscripts[[length(subscripts)]], "the choice of columns")
  if (!is_empty_argument(chosen)) {
    if (is.matrix(chosen)) refuse("has a matrix as the subscript of a data frame")
    items <- in_r(items[chosen])
    if (any(vapply(items, is.null, NA))) emit_trap("asks for a column that does not exist")
    names(items) <- make.unique(names(items))
  }
  if (length(subscripts) == 1) {
    return(traced_frame(items, class))
  }
  if (!is_empty_argument(subscripts[[1]])) items <- take_columns(items, subscripts[[1]])
  if (!is.null(drop)) drop <- static_flag(drop)
  if (length(items) > 1 && isTRUE(drop)) refuse("may drop a data frame to a list")
  if (length(items) == 1 && (drop %||% (class[1] == "data.frame"))) {
    return(usable(items[[1]]))
  }
  traced_frame(items, class)
}

take_columns <- function(items, rows) {
  if (is.character(rows)) refuse("picks rows by name")
  lapply(items, function(column) {
    if (is_traced(column) && column$type == "factor") {
      return(as_labelled(lower_subset(with_type(column, "integer"), rows), column$labels))
    }
    if (is_static(column) && is_static(rows) && is.null(dim(column))) {
      return(in_r(column[rows]))
    }
    if (is.factor(column)) {
      return(as_labelled(lower_subset(as.integer(column), rows), levels(column)))
    }
    if (is_numeric_value(column) && is.null(attributes_of(column)$dim)) {
      return(lower_subset(column, rows))
    }
    poison("needs a column that is not numbers")
  })
}

# The codes of a factor, with the labels that `==` may compare them to.
as_labelled <- function(codes, labels) {
  if (!is_traced(codes)) refuse("selects no rows of a factor")
  codes$type <- "factor"
  codes$labels <- labels
  codes
}

# The operands of `==` or `!=`, with a comparison of a factor and text turned into one of codes.
labels_as_codes <- function(operands) {
  is_factor <- vapply(operands, function(x) is_traced(x) && x$type == "factor", NA)
  if (sum(is_factor) != 1 || !is.character(operands[!is_factor][[1]])) {
    return(operands)
  }
  factor <- operands[is_factor][[1]]
  wanted <- operands[!is_factor][[1]]
  codes <- match(wanted, factor$labels %||% refuse("uses a factor whose labels may vary"), 0L)
  list(with_type(factor, "integer"), replace(codes, is.na(wanted), NA))
}

frame_as_matrix <- function(x) {
  if (!is_traced_frame(x)) {
    return(x)
  }
  if (is_traced(frame_rows(x))) refuse("makes a matrix whose size varies")
  builder$lost_attributes <- TRUE # R would keep the row names.
  rearrange(cbind, lapply(x$items, usable), seq_along(x$items))
}

# The queries whose answer for a data frame is not that for the list of its columns.
FRAME_QUERIES <- c(
  "nrow", "dim", "rownames", "dimnames", "ncol", "NCOL", "colnames", "is.data.frame", "is.object",
  "is.vector", "inherits"
)

query_frame <- function(name, x, ...) {
  no_rows <- structure(lapply(x$items, \(column) logical()), class = x$class, row.names = integer())
  switch(name,
    nrow = frame_rows(x),
    dim = lower_c(frame_rows(x), length(x$items)),
    rownames = ,
    dimnames = refuse("asks for the names of rows"),
    call_in_r(baseenv()[[name]], lapply(list(no_rows, ...), prototype))
  )
}

lower_data_frame <- function(...) {
  items <- lapply(lapply(list(...), check_numeric), fix_length)
  is_plain <- vapply(items, function(column) is.null(attributes_of(column)$dim), NA)
  outline <- call_in_r(data.frame, lapply(items, prototype))
  if (!all(is_plain) || !identical(names(outline), names(items))) {
    refuse("makes a data frame whose columns are not all named vectors")
  }
  fill <- function(column) take(column, rep_len(seq_len(size_of(column)), nrow(outline)))
  traced_frame(lapply(items, fill), "data.frame")
}

# Lowers take_rows(). A column of text becomes a factor, so that `==` can compare it, unless some of
# the text reads as numbers.
lower_take_rows <- function(data, rows) {
  as_factor <- function(column) {
    is_labels <- is.character(column) && all(is.na(suppressWarnings(as.numeric(column))))
    if (is_labels && is.null(dim(column))) factor(column) else column
  }
  if (is.data.frame(data)) {
    return(traced_frame(take_columns(lapply(data, as_factor), rows), oldClass(data)))
  }
  if (is.matrix(data)) {
    return(lower_subset(data, rows, empty_argument(), drop = FALSE))
  }
  if (is.list(data)) refuse("resamples a list")
  usable(take_columns(list(as_factor(data)), rows)[[1]])
}

data_frame_table <- function() {
  list(
    buffon = list(take_rows = handled(lower_take_rows)),
    base = list(data.frame = c(handled(lower_data_frame), names_columns = TRUE))
  )
}
