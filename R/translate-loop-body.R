# The variables that a loop carries between iterations. Each gets a merge variable (a phi), whose
# shape is guessed from its value on entry. If an iteration ends with a value that does not fit, the
# merge variable is widened and the body is lowered again.

lower_loop <- function(frame, assigned, max_iterations, iterate) {
  builder$has_loop <- TRUE
  assigned <- unique(assigned)
  is_new <- stats::setNames(!assigned %in% names(frame$variables), assigned)
  entry <- stats::setNames(frame$variables[assigned], assigned)
  entry[is_new] <- list(unset())
  phis <- lapply(entry, initial_phi)
  undo <- new_undo(frame)
  for (attempt in 1:6) {
    reads_before <- length(builder$unset_reads)
    top <- new_label()
    exits <- new_merge_block()
    copy_to_phis(phis, entry)
    emit_label(top)
    frame$variables[assigned] <- phis
    repeats <- !is.null(conditionally(iterate(exits), in_branch = FALSE))

    # In the first iteration, a variable that is read before it is assigned may be an outer one.
    read <- builder$unset_reads[seq_along(builder$unset_reads) > reads_before]
    outer <- lapply(stats::setNames(nm = intersect(assigned[is_new], read)), outer_value, frame)
    outer <- Filter(Negate(is_unset), outer)
    wider <- phis
    if (length(outer) > 0) {
      entry[names(outer)] <- outer
      is_new[names(outer)] <- FALSE
      wider[names(outer)] <- lapply(outer, initial_phi)
    } else if (repeats) {
      is_carried <- !vapply(phis, is_unset, NA) | assigned %in% c(read, unset_at_exits(exits))
      wider[is_carried] <- Map(
        widen, phis[is_carried], frame$variables[assigned[is_carried]], entry[is_carried],
        assigned[is_carried], max_iterations
      )
    }
    if (identical(wider, phis)) {
      if (repeats) {
        copy_to_phis(phis, frame$variables[assigned])
        emit_jump(top)
      }
      return(leave_loop(exits, frame, entry, is_new))
    }
    phis <- wider
    undo()
  }
  refuse("changes the shape of a variable in every iteration")
}

leave_loop <- function(exits, frame, entry, is_new) {
  enter_merge_block(exits, frame)
  for (name in names(entry)) {
    value <- frame$variables[[name]]
    if (is_unset(value) && is_new[[name]]) frame$variables[[name]] <- NULL
    had_capacity <- length_varies(entry[[name]]) && isTRUE(entry[[name]]$has_capacity)
    if (length_varies(value) && !had_capacity) frame$variables[[name]]$has_capacity <- NULL
  }
}

# The variables that may leave the loop with a value from an earlier iteration.
unset_at_exits <- function(exits) {
  may_be_unset <- function(value) is_unset(value) || may_be_undefined(value)
  edges <- c(exits$edges, exits$conditional_edges)
  unlist(lapply(edges, function(edge) names(Filter(may_be_unset, edge$variables))))
}

initial_phi <- function(value) {
  if (is_list_value(value) && !is.data.frame(value)) {
    return(with_items(value, lapply(list_items(value), initial_phi)))
  }
  if (!is_numeric_value(value) || size_of(value) == 0) {
    return(value)
  }
  phi <- numeric_phi(list(value))
  phi$range <- NULL
  if (length_varies(value)) phi$has_capacity <- value$has_capacity
  phi
}

widen <- function(phi, value, entry, name, max_iterations) {
  if (identical(phi, value) || is_kind(phi, "poison")) {
    return(phi)
  }
  if (is_list_value(phi) && is_list_value(value) &&
    identical(list_outline(phi), list_outline(value))) {
    items <- Map(widen, list_items(phi), list_items(value), list_items(entry), name, max_iterations)
    return(with_items(phi, items))
  }
  wider <- common_phi(list(phi, value), sprintf("`%s`", name))
  if (!is_traced(wider)) {
    return(wider)
  }
  wider$range <- NULL
  if (identical(phi_outline(wider), phi_outline(phi))) {
    phi
  } else if (length_varies(phi)) {
    with_capacity(wider, phi, entry, name, max_iterations)
  } else {
    wider
  }
}

# If the vector grew in two iterations, assume that the loop appends to it, and reserve capacity for
# every iteration.
with_capacity <- function(wider, phi, entry, name, max_iterations) {
  if (wider$size == phi$size) {
    wider$has_capacity <- phi$has_capacity
    return(wider)
  }
  size <- (if (is_unset(entry)) 0 else size_of(entry)) + (wider$size - phi$size) * max_iterations
  if (size > 1e8) refuse(sprintf("grows `%s` in a loop of unknown length", name))
  size <- max(size, wider$size)
  result <- add_flags(traced(new_slot(size), size, wider$type), TRUE, may_be_undefined(wider))
  result$has_capacity <- TRUE
  result
}

phi_outline <- function(phi) {
  if (is_traced(phi)) {
    list(phi$size + 0, phi$type, phi$attributes, length_varies(phi), may_be_undefined(phi))
  }
}
