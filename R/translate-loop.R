# Loops. One that needs only data runs now, in R. Any other stays a loop, whatever its trip count,
# and is written out turn by turn only if its shapes change in a way that a loop cannot hold.

lower_for <- function(expr, frame) {
  variable <- as.character(expr[[2]])
  items <- lower_sequence(expr[[3]], frame)
  if (is_static(items$count) && items$count <= 1e6 && run_loop_in_r(expr, frame)) {
    return(NULL)
  }
  turn <- function(item, exits) {
    bind(frame, variable, item)
    lower_turn(expr[[4]], frame, exits)
  }
  loop_or_unroll(
    frame, items$count,
    loop = function() loop_over(items, frame, c(variable, assigned_names(expr[[4]])), turn),
    unrolled = function() {
      exits <- new_join()
      last <- reachable(for (i in seq_len(items$count)) turn(items$item(i), exits))
      if (!is.null(last)) add_edge(exits, frame)
      arrive(exits, frame)
    }
  )
  NULL
}

# `while` and `repeat`.
lower_while <- function(expr, frame) {
  # Before any jump, the function's first evaluation has shown that the loop ends.
  if (builder$hazards == 0 && run_loop_in_r(expr, frame)) {
    return(NULL)
  }
  turn <- function(exits) {
    if (length(expr) == 3) leave_unless(lower_condition(expr[[2]], frame), exits, frame)
    lower_turn(expr[[length(expr)]], frame, exits)
  }
  loop_or_unroll(
    frame, 2,
    loop = function() lower_cycle(frame, assigned_names(expr), Inf, turn),
    unrolled = function() {
      exits <- new_join()
      reachable(for (i in seq_len(MAX_UNROLLED + 1)) {
        if (i > MAX_UNROLLED || length(c(exits$edges, exits$detours)) > 0) {
          refuse("has no fixed number of turns")
        }
        turn(exits)
      })
      arrive(exits, frame)
    }
  )
  NULL
}

run_loop_in_r <- function(expr, frame) {
  env <- static_environment(expr, frame)
  if (!is.null(env)) {
    in_r(eval(expr, env))
    for (name in intersect(assigned_names(expr), names(env))) bind(frame, name, env[[name]])
  }
  !is.null(env)
}

loop_or_unroll <- function(frame, count, loop, unrolled) {
  if (is_static(count) && count <= 1) {
    return(unrolled())
  }
  undo <- checkpoint(frame)
  tryCatch(loop(), buffon_refusal = function(refusal) {
    if (refusal$is_final || !is_static(count) || count > MAX_UNROLLED) stop(refusal)
    undo()
    tryCatch(unrolled(), buffon_refusal = function(again) {
      refusal$is_final <- TRUE
      stop(if (again$is_final) again else refusal)
    })
  })
}

# The body of a loop, up to where `next` goes.
lower_turn <- function(body, frame, exits) {
  outer <- frame$loop
  on.exit(frame$loop <- outer)
  frame$loop <- list(exits = exits, nexts = new_join())
  if (!is.null(reachable(lower(body, frame)))) add_edge(frame$loop$nexts, frame)
  arrive(frame$loop$nexts, frame)
}

# `break` for "exits", `next` for "nexts".
leave_turn <- function(destination) {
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
  if (is_traced(condition)) add_detour(exits, frame, condition)
}

# Calls turn(item, exits) in a loop over the result of lower_sequence(). The test comes last, so
# that after the loop the variables are those of its last turn.
loop_over <- function(items, frame, assigned, turn) {
  ends <- new_join()
  if (!is_within(items$count, 1, Inf)) add_detour(ends, frame, items$count)
  counter <- sprintf("*counter %d*", ends$label)
  most_turns <- range_of(items$count)[2] %||% Inf
  bind(frame, counter, items$first)
  cycle <- reachable(lower_cycle(frame, c(counter, assigned), most_turns, function(exits) {
    position <- frame$variables[[counter]]
    position$range <- items$range
    turn(items$at(position), exits)
    add_detour(exits, frame, operate("not_equal", position, items$last))
    bind(frame, counter, with_type(operate("add", position, items$step), position$type))
  }))
  frame$variables[[counter]] <- NULL
  if (!is.null(cycle)) add_edge(ends, frame)
  arrive(ends, frame)
}
