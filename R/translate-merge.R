# Where paths meet. A value that differs between them gets a home of its own, and each path copies
# into it before it jumps to the meeting.

new_join <- function() {
  join <- new.env(parent = emptyenv())
  join$label <- new_label()
  join
}

# Ends the current path at the join. `frame` is given if its variables live on there.
add_edge <- function(join, frame = NULL, value = NULL) {
  edge <- list(hole = new_hole(), variables = frame$variables, value = value)
  join$edges <- c(join$edges, list(edge))
  # No hazard: a helper's last return() is such a jump, and is dropped later.
  add_instruction("jump", settings = join$label)
}

# Leaves for the join unless `condition` holds. The copies stand apart, so that a loop that goes on
# takes no jump here.
add_detour <- function(join, frame, condition) {
  detour <- list(label = new_label(), variables = frame$variables)
  join$detours <- c(join$detours, list(detour))
  emit_jump(detour$label, unless = condition)
}

# Goes on from the join, and returns the value that the paths brought.
arrive <- function(join, frame = NULL) {
  for (detour in join$detours) {
    emit_label(detour$label)
    add_edge(join, detour)
  }
  edges <- join$edges
  if (length(edges) == 0) stop(builder$last_dead_end %||% dead_end())
  emit_label(join$label)
  names <- unique(unlist(lapply(edges, function(edge) names(edge$variables))))
  incoming <- c(
    list(lapply(edges, `[[`, "value")),
    lapply(names, function(name) variable_on_edges(name, edges, frame))
  )
  differs <- !vapply(incoming, all_identical, NA)
  merged <- lapply(incoming, `[[`, 1)
  merged[differs] <- Map(
    common_home, incoming[differs], c("its value", sprintf("`%s`", names))[differs]
  )
  for (i in seq_along(edges)[any(differs)]) {
    fill_hole(edges[[i]]$hole, copy_home(merged[differs], lapply(incoming[differs], `[[`, i)))
  }
  if (!is.null(frame)) frame$variables <- stats::setNames(merged[-1], names)
  merged[[1]]
}

variable_on_edges <- function(name, edges, frame) {
  values <- lapply(edges, function(edge) edge$variables[[name]])
  is_absent <- !vapply(edges, function(edge) name %in% names(edge$variables), NA)
  if (any(is_absent)) {
    # Where it was not assigned R finds an outer variable, which is of use if it has the same shape.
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

# A new value that can take each of `values`, or poison if none can.
common_home <- function(values, what) {
  is_set <- !vapply(values, is_unset, NA)
  if (all(vapply(values[is_set], is_numeric_value, NA))) {
    return(numeric_home(values[is_set], what, may_be_unset = !all(is_set)))
  }
  if (all(vapply(values, is_list_value, NA)) && all_identical(lapply(values, list_outline))) {
    items <- lapply(values, list_items)
    merge_item <- function(i) {
      parts <- lapply(items, `[[`, i)
      if (all_identical(parts)) parts[[1]] else common_home(parts, what)
    }
    return(with_items(values[[1]], lapply(seq_along(items[[1]]), merge_item)))
  }
  result <- Find(function(value) is_kind(value, "poison"), values) %||%
    poison(sprintf("needs %s, which differs from path to path in more than its numbers", what))
  result$may_be_function <- any(vapply(values, function(value) {
    is_function_value(value) || is_kind(value, "default") ||
      (is_kind(value, "poison") && isTRUE(value$may_be_function))
  }, NA))
  result$is_absent <- NULL
  result
}

numeric_home <- function(values, what, may_be_unset = FALSE) {
  sizes <- vapply(values, size_of, 0)
  is_varying <- any(sizes != sizes[1]) || any(vapply(values, is_ragged, NA))
  if (max(sizes) == 0) {
    is_settled <- !may_be_unset && all_identical(values)
    return(if (is_settled) values[[1]] else poison(sprintf("needs %s, which is empty", what)))
  }
  attributes <- common_attributes(values[sizes > 0], is_varying, max(sizes))
  if (isFALSE(attributes)) {
    return(poison(sprintf("needs %s, whose dimensions differ from path to path", what)))
  }
  home <- traced(new_slot(max(sizes)), max(sizes), common_type(values))
  home$attributes <- attributes
  ranges <- lapply(values[sizes > 0], range_of)
  if (all(lengths(ranges) == 2)) home$range <- range(unlist(ranges))
  add_flags(home, is_varying, may_be_unset || any(vapply(values, may_be_undefined, NA)))
}

# Names that differ can be dropped, and so can the dimensions of a single number. Else FALSE.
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

add_flags <- function(home, is_varying, may_be_unset) {
  if (is_varying) {
    home$length <- traced(new_slot(1), 1, "integer")
    home$length$range <- c(0, home$size)
    home$has_na_tail <- TRUE
  }
  if (may_be_unset) home$defined <- traced(new_slot(1), 1, "logical")
  home
}

# TRUE and 1 are the same number but not the same subscript, so such a mix is marked.
common_type <- function(values) {
  has_say <- vapply(values, function(value) is_traced(value) || !all(is.na(value)), NA)
  types <- vapply(values[has_say], type_of, "")
  is_logical <- types %in% c("logical", "mixed")
  if (any(is_logical) && !all(is_logical)) "mixed" else highest_type(values[has_say])
}

# Emits the copies from each of `values` into its home, as if all at once.
copy_home <- function(homes, values) {
  moves <- unlist(Map(moves_into, homes, values), recursive = FALSE)
  moves <- Filter(function(move) slot_of(move$from) != move$to$slot, moves)
  written <- vapply(moves, function(move) move$to$slot, 0L)
  moves <- lapply(moves, function(move) {
    if (slot_of(move$from) %in% written) move$from <- emit("copy", move$from$size, list(move$from))
    move
  })
  for (move in moves) emit_copy(move$to, move$from)
}

moves_into <- function(home, value) {
  if (identical(home, value)) {
    return(list())
  }
  if (is_kind(home, "list")) {
    return(unlist(Map(moves_into, unname(list_items(home)), list_items(value)), recursive = FALSE))
  }
  if (!is_traced(home)) {
    return(list())
  }
  move <- function(to, from) if (!is.null(to)) list(list(to = to, from = from))
  if (is_unset(value)) {
    return(c(move(home$defined, FALSE), move(home$length, 0)))
  }
  numbers <- if (size_of(value) == 0) {
    NA
  } else if (is_ragged(home)) {
    resize(fill_tail(value, NA), home$size)
  } else {
    value
  }
  c(
    move(home, numbers), move(home$length, length_of(value)),
    move(home$defined, if (may_be_undefined(value)) value$defined else TRUE)
  )
}
