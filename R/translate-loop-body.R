# The variables that a loop carries from turn to turn. Each lives in a home, whose shape is guessed
# from its value on entry. If a turn ends with a value that does not fit, the home is widened and
# the turn is lowered again.

lower_cycle <- function(frame, assigned, most_turns, turn) {
  assigned <- unique(assigned)
  is_new <- stats::setNames(!assigned %in% names(frame$variables), assigned)
  entry <- stats::setNames(frame$variables[assigned], assigned)
  entry[is_new] <- list(unset())
  homes <- lapply(entry, first_home)
  undo <- checkpoint(frame)
  for (attempt in 1:6) {
    reads_before <- length(builder$unset_reads)
    top <- new_label()
    exits <- new_join()
    copy_home(homes, entry)
    emit_label(top)
    frame$variables[assigned] <- homes
    goes_round <- !is.null(conditionally(turn(exits), in_branch = FALSE))

    # A variable that is read before it is assigned may be an outer one at first.
    read <- builder$unset_reads[seq_along(builder$unset_reads) > reads_before]
    outer <- lapply(stats::setNames(nm = intersect(assigned[is_new], read)), outer_value, frame)
    outer <- Filter(Negate(is_unset), outer)
    wider <- homes
    if (length(outer) > 0) {
      entry[names(outer)] <- outer
      is_new[names(outer)] <- FALSE
      wider[names(outer)] <- lapply(outer, first_home)
    } else if (goes_round) {
      is_carried <- !vapply(homes, is_unset, NA) | assigned %in% c(read, unset_at_exits(exits))
      wider[is_carried] <- Map(
        widen, homes[is_carried], frame$variables[assigned[is_carried]], entry[is_carried],
        assigned[is_carried], most_turns
      )
    }
    if (identical(wider, homes)) {
      if (goes_round) {
        copy_home(homes, frame$variables[assigned])
        emit_jump(top)
      }
      return(leave_cycle(exits, frame, entry, is_new))
    }
    homes <- wider
    undo()
  }
  refuse("changes the shape of a variable at every turn")
}

leave_cycle <- function(exits, frame, entry, is_new) {
  arrive(exits, frame)
  for (name in names(entry)) {
    value <- frame$variables[[name]]
    if (is_unset(value) && is_new[[name]]) frame$variables[[name]] <- NULL
    if (is_ragged(value) && !(is_ragged(entry[[name]]) && isTRUE(entry[[name]]$has_room))) {
      frame$variables[[name]]$has_room <- NULL
    }
  }
}

# The variables that may reach the end of the loop with a value from an earlier turn.
unset_at_exits <- function(exits) {
  is_doubtful <- function(value) is_unset(value) || may_be_undefined(value)
  unlist(lapply(
    c(exits$edges, exits$detours), function(edge) names(Filter(is_doubtful, edge$variables))
  ))
}

first_home <- function(value) {
  if (is_list_value(value) && !is.data.frame(value)) {
    return(with_items(value, lapply(list_items(value), first_home)))
  }
  if (!is_numeric_value(value) || size_of(value) == 0) {
    return(value)
  }
  home <- numeric_home(list(value))
  home$range <- NULL
  if (is_ragged(value)) home$has_room <- value$has_room
  home
}

widen <- function(home, value, entry, name, most_turns) {
  if (identical(home, value) || is_kind(home, "poison")) {
    return(home)
  }
  if (is_list_value(home) && is_list_value(value) &&
    identical(list_outline(home), list_outline(value))) {
    items <- Map(widen, list_items(home), list_items(value), list_items(entry), name, most_turns)
    return(with_items(home, items))
  }
  wider <- common_home(list(home, value), sprintf("`%s`", name))
  if (!is_traced(wider)) {
    return(wider)
  }
  wider$range <- NULL
  if (identical(home_outline(wider), home_outline(home))) {
    home
  } else if (is_ragged(home)) {
    with_room(wider, home, entry, name, most_turns)
  } else {
    wider
  }
}

# A ragged home that is outgrown again is being appended to: it needs room for every turn.
with_room <- function(wider, home, entry, name, most_turns) {
  if (wider$size == home$size) {
    wider$has_room <- home$has_room
    return(wider)
  }
  size <- (if (is_unset(entry)) 0 else size_of(entry)) + (wider$size - home$size) * most_turns
  if (size > 1e8) refuse(sprintf("grows `%s` in a loop of unknown length", name))
  size <- max(size, wider$size)
  roomy <- add_flags(traced(new_slot(size), size, wider$type), TRUE, may_be_undefined(wider))
  roomy$has_room <- TRUE
  roomy
}

home_outline <- function(home) {
  if (is_traced(home)) {
    list(home$size + 0, home$type, home$attributes, is_ragged(home), may_be_undefined(home))
  }
}
