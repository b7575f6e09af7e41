# A merge block is a place where paths meet. A value that differs between the paths gets a merge
# variable (a phi), and each path copies its value there before it jumps to the block.

new_merge_block <- function() {
  block <- new.env(parent = emptyenv())
  block$label <- new_label()
  block
}

# Ends the current path with a jump to the block. Pass `frame` if its variables are needed there.
add_edge <- function(block, frame = NULL, value = NULL) {
  edge <- list(patch = new_patch(), variables = frame$variables, value = value)
  block$edges <- c(block$edges, list(edge))
  # This jump is not counted as an effect, because a helper's last return() makes a needless one.
  add_instruction("jump", settings = block$label)
}

# Jumps to the block unless `condition` holds. The copies are emitted out of line, so that a loop
# takes no jump here when it continues.
add_conditional_edge <- function(block, frame, condition) {
  edge <- list(label = new_label(), variables = frame$variables)
  block$conditional_edges <- c(block$conditional_edges, list(edge))
  emit_jump(edge$label, unless = condition)
}

# Continues lowering at the block, and returns the merged value of its incoming paths.
enter_merge_block <- function(block, frame = NULL) {
  for (edge in block$conditional_edges) {
    emit_label(edge$label)
    add_edge(block, edge)
  }
  edges <- block$edges
  if (length(edges) == 0) stop(builder$last_dead_end %||% dead_end())
  emit_label(block$label)
  names <- unique(unlist(lapply(edges, function(edge) names(edge$variables))))
  incoming <- c(
    list(lapply(edges, `[[`, "value")),
    lapply(names, function(name) variable_on_edges(name, edges, frame))
  )
  differs <- !vapply(incoming, all_identical, NA)
  merged <- lapply(incoming, `[[`, 1)
  merged[differs] <- Map(
    common_phi, incoming[differs], c("its value", sprintf("`%s`", names))[differs]
  )
  for (i in seq_along(edges)[any(differs)]) {
    backpatch(edges[[i]]$patch, copy_to_phis(merged[differs], lapply(incoming[differs], `[[`, i)))
  }
  if (!is.null(frame)) frame$variables <- stats::setNames(merged[-1], names)
  merged[[1]]
}

variable_on_edges <- function(name, edges, frame) {
  values <- lapply(edges, function(edge) edge$variables[[name]])
  is_absent <- !vapply(edges, function(edge) name %in% names(edge$variables), NA)
  if (any(is_absent)) {
    # On a path that did not assign the variable, R finds an outer one. That can be merged only if
    # it has the same shape.
    outer <- outer_value(name, frame)
    is_alike <- !is_unset(outer) && identical(shape_key(outer), shape_key(values[!is_absent][[1]]))
    values[is_absent] <- list(if (is_alike) outer else unset())
  }
  values
}

shape_key <- function(value) {
  if (is_list_value(value)) {
    lapply(list_items(value), shape_key)
  } else {
    c(size_of(value), attributes_of(value)$dim) + 0
  }
}

all_identical <- function(values) {
  all(vapply(values[-1], identical, NA, values[[1]], num.eq = FALSE))
}

# Returns a merge variable that can hold each of `values`, or poison if there is none.
common_phi <- function(values, what) {
  is_set <- !vapply(values, is_unset, NA)
  if (all(vapply(values[is_set], is_numeric_value, NA))) {
    return(numeric_phi(values[is_set], what, may_be_unset = !all(is_set)))
  }
  if (all(vapply(values, is_list_value, NA)) && all_identical(lapply(values, list_outline))) {
    items <- lapply(values, list_items)
    merge_item <- function(i) {
      parts <- lapply(items, `[[`, i)
      if (all_identical(parts)) parts[[1]] else common_phi(parts, what)
    }
    return(with_items(values[[1]], lapply(seq_along(items[[1]]), merge_item)))
  }
  result <- Find(function(value) is_kind(value, "poison"), values) %||%
    poison(sprintf("needs %s, whose type or structure differs between branches", what))
  result$may_be_function <- any(vapply(values, function(value) {
    is_function_value(value) || is_kind(value, "default") ||
      (is_kind(value, "poison") && isTRUE(value$may_be_function))
  }, NA))
  result$is_absent <- NULL
  result
}

numeric_phi <- function(values, what, may_be_unset = FALSE) {
  sizes <- vapply(values, size_of, 0)
  is_varying <- any(sizes != sizes[1]) || any(vapply(values, length_varies, NA))
  if (max(sizes) == 0) {
    is_constant <- !may_be_unset && all_identical(values)
    return(if (is_constant) values[[1]] else poison(sprintf("needs %s, which is empty", what)))
  }
  attributes <- common_attributes(values[sizes > 0], is_varying, max(sizes))
  if (isFALSE(attributes)) {
    return(poison(sprintf("needs %s, whose dimensions differ between branches", what)))
  }
  phi <- traced(new_slot(max(sizes)), max(sizes), common_type(values))
  phi <- with_varying_type(phi, values)
  phi$attributes <- attributes
  ranges <- lapply(values[sizes > 0], range_of)
  if (all(lengths(ranges) == 2)) phi$range <- range(unlist(ranges))
  add_flags(phi, is_varying, may_be_unset || any(vapply(values, may_be_undefined, NA)))
}

# The attributes of a merge variable, or FALSE if the dimensions conflict. Names that differ are
# dropped, and so are the dimensions of a single number.
common_attributes <- function(values, is_varying, size) {
  attributes <- lapply(values, attributes_of)
  if (all_identical(attributes) && (!is_varying || is.null(attributes[[1]]))) {
    return(attributes[[1]])
  }
  builder$lost_attributes <- TRUE
  dims <- lapply(attributes, `[[`, "dim")
  if (size == 1 || all(lengths(dims) == 0)) {
    return(NULL)
  }
  if (all_identical(dims) && !is_varying) list(dim = dims[[1]]) else FALSE
}

may_be_undefined <- function(value) is_traced(value) && !is.null(value$defined)

add_flags <- function(phi, is_varying, may_be_unset) {
  if (is_varying) {
    phi$length <- traced(new_slot(1), 1, "integer")
    phi$length$range <- c(0, phi$size)
    phi$has_na_tail <- TRUE
  }
  if (may_be_unset) phi$defined <- traced(new_slot(1), 1, "logical")
  phi
}

# TRUE and 1 are the same number but different subscripts, so a mix of them has the type "mixed".
common_type <- function(values) {
  is_typed <- vapply(values, function(value) is_traced(value) || !all(is.na(value)), NA)
  types <- vapply(values[is_typed], type_of, "")
  is_logical <- types %in% c("logical", "mixed")
  if (any(is_logical) && !all(is_logical)) "mixed" else highest_type(values[is_typed])
}

# Copies each of `values` to its merge variable. The copies act as if simultaneous, so a source that
# is also a destination is saved first.
copy_to_phis <- function(phis, values) {
  moves <- unlist(Map(moves_into, phis, values), recursive = FALSE)
  moves <- Filter(function(move) slot_of(move$from) != move$to$slot, moves)
  written <- vapply(moves, function(move) move$to$slot, 0L)
  moves <- lapply(moves, function(move) {
    if (slot_of(move$from) %in% written) move$from <- emit("copy", move$from$size, list(move$from))
    move
  })
  for (move in moves) emit_copy(move$to, move$from)
}

moves_into <- function(phi, value) {
  if (is_kind(phi, "list")) {
    return(unlist(Map(moves_into, unname(list_items(phi)), list_items(value)), recursive = FALSE))
  }
  if (!is_traced(phi) || identical(phi, value)) {
    return(list())
  }
  move <- function(to, from) if (!is.null(to)) list(list(to = to, from = from))
  if (is_unset(value)) {
    return(c(move(phi$defined, FALSE), move(phi$length, 0)))
  }
  numbers <- if (size_of(value) == 0) {
    NA
  } else if (length_varies(phi)) {
    resize(fill_tail(value, NA), phi$size)
  } else {
    value
  }
  c(
    move(phi, numbers), move(phi$length, length_of(value)),
    move(phi$defined, if (may_be_undefined(value)) value$defined else TRUE)
  )
}
