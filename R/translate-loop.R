# Loops. R runs a loop that needs only data. Any other stays a loop in the program, whatever its
# trip count. It is unrolled only if that fails, as when a matrix changes its dimensions.

lower_for <- function(expr, frame) {
  variable <- as.character(expr[[2]])
  items <- lower_sequence(expr[[3]], frame)
  if (is_static(items$count) && items$count <= 1e6 && run_loop_in_r(expr, frame)) {
    return(NULL)
  }
  iterate <- function(item, exits) {
    bind(frame, variable, item)
    lower_iteration(expr[[4]], frame, exits)
  }
  loop_or_unroll(
    frame, items$count,
    loop = function() loop_over(items, frame, c(variable, assigned_names(expr[[4]])), iterate),
    unrolled = function() {
      exits <- new_merge_block()
      last <- reachable(for (i in seq_len(items$count)) iterate(items$item(i), exits))
      if (!is.null(last)) add_edge(exits, frame)
      enter_merge_block(exits, frame)
    }
  )
  NULL
}

# Lowers `while` and `repeat`.
lower_while <- function(expr, frame) {
  # If no jump precedes the loop, R has already run it at the example, so it is known to end.
  if (builder$effects == 0 && run_loop_in_r(expr, frame)) {
    return(NULL)
  }
  iterate <- function(exits) {
    if (length(expr) == 3) leave_unless(lower_condition(expr[[2]], frame), exits, frame)
    lower_iteration(expr[[length(expr)]], frame, exits)
  }
  loop_or_unroll(
    frame, 2,
    loop = function() lower_loop(frame, assigned_names(expr), Inf, iterate),
    unrolled = function() {
      exits <- new_merge_block()
      reachable(for (i in seq_len(MAX_UNROLLED + 1)) {
        if (i > MAX_UNROLLED || length(c(exits$edges, exits$conditional_edges)) > 0) {
          refuse("has no fixed number of iterations")
        }
        iterate(exits)
      })
      enter_merge_block(exits, frame)
    }
  )
  NULL
}

run_loop_in_r <- function(expr, frame) {
  env <- static_environment(expr, frame)
  if (is.null(env)) {
    return(FALSE)
  }
  in_r(eval(expr, env))
  assigned <- mget(intersect(assigned_names(expr), names(env)), env)
  # A closure that R made would not see later changes to the frame.
  if (holds_closure(assigned)) {
    return(FALSE)
  }
  for (name in names(assigned)) bind(frame, name, assigned[[name]])
  TRUE
}

loop_or_unroll <- function(frame, count, loop, unrolled) {
  if (is_static(count) && count <= 1) {
    return(unrolled())
  }
  undo <- new_undo(frame)
  tryCatch(loop(), buffon_refusal = function(refusal) {
    if (refusal$is_final || !is_static(count) || count > MAX_UNROLLED) stop(refusal)
    undo()
    tryCatch(unrolled(), buffon_refusal = function(again) {
      refusal$is_final <- TRUE
      stop(if (again$is_final) again else refusal)
    })
  })
}

# Lowers the body of a loop, up to the place that `next` jumps to.
lower_iteration <- function(body, frame, exits) {
  outer <- frame$loop
  on.exit(frame$loop <- outer)
  frame$loop <- list(exits = exits, nexts = new_merge_block())
  if (!is.null(reachable(lower(body, frame)))) add_edge(frame$loop$nexts, frame)
  enter_merge_block(frame$loop$nexts, frame)
}

# Returns the lowering of `break` for "exits", and that of `next` for "nexts".
leave_iteration <- function(destination) {
  function(expr, frame) {
    if (is.null(frame$loop)) refuse("is not in a loop of its own function")
    add_edge(frame$loop[[destination]], frame)
    dead_end()
  }
}

leave_unless <- function(condition, exits, frame) {
  if (isFALSE(condition)) {
    add_edge(exits, frame)
    dead_end()
  }
  if (is_traced(condition)) add_conditional_edge(exits, frame, condition)
}

# Emits a loop that calls iterate(item, exits) for each item of lower_sequence(). The test is at the
# end, so that the variables keep their values from the last iteration.
loop_over <- function(items, frame, assigned, iterate) {
  ends <- new_merge_block()
  if (!is_within(items$count, 1, Inf)) add_conditional_edge(ends, frame, items$count)
  counter <- sprintf("*counter %d*", ends$label)
  max_iterations <- range_of(items$count)[2] %||% Inf
  bind(frame, counter, items$first)
  loop <- reachable(lower_loop(frame, c(counter, assigned), max_iterations, function(exits) {
    position <- frame$variables[[counter]]
    position$range <- items$range
    iterate(items$at(position), exits)
    add_conditional_edge(exits, frame, operate("not_equal", position, items$last))
    bind(frame, counter, with_type(operate("add", position, items$step), position$type))
  }))
  frame$variables[[counter]] <- NULL
  if (!is.null(loop)) add_edge(ends, frame)
  enter_merge_block(ends, frame)
}
