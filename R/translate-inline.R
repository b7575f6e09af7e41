# Inlines closures: the user's helpers, and the rules that define one function in terms of others.

lower_closure <- function(expr, frame) {
  symbolic("closure", definition = eval(expr, baseenv()), frame = frame)
}

inline <- function(f, arguments, is_internal = FALSE) {
  is_symbolic <- is_kind(f, "closure")
  frame <- if (is_symbolic) new_frame(f$frame) else new_frame(env = environment(f))
  if (!is_symbolic) frame$is_internal <- is_internal || identical(environment(f), topenv())
  frame$self <- f
  frame$definition <- if (is_symbolic) f$definition else f
  bind_arguments(frame, frame$definition, arguments)
  lower_body(body(frame$definition), frame)
}

# Lowers an expression from which return() leaves.
lower_body <- function(expr, frame) {
  if (!"return" %in% all.names(expr)) {
    return(lower(expr, frame))
  }
  value <- reachable(lower(expr, frame))
  if (!is.null(value)) add_edge(frame$returns, value = value[[1]])
  enter_merge_block(frame$returns)
}

lower_return <- function(expr, frame) {
  value <- if (length(expr) > 1) lower(expr[[2]], frame)
  add_edge(frame$returns, value = value)
  dead_end()
}

# For each formal of `f` that is supplied, the position of the argument that R matches to it.
match_positions <- function(f, arguments) {
  positions <- as.list(seq_along(arguments))
  leading <- names(formals(f))[seq_along(arguments)]
  # Most calls are positional, and need no match.call().
  if (is.null(names(arguments)) && length(leading) > 0 && !any(leading %in% c(NA, "..."))) {
    return(`names<-`(positions, leading))
  }
  names(positions) <- names(arguments)
  as.list(in_r(match.call(f, as.call(c(quote(f), positions)), expand.dots = FALSE)))[-1]
}

bind_arguments <- function(frame, f, arguments) {
  positions <- match_positions(f, arguments)
  defaults <- formals(f)
  frame$missing <- character()
  for (name in names(defaults)) {
    supplied <- arguments[unlist(positions[[name]])]
    if (name == "...") {
      bind(frame, name, symbolic("dots", items = supplied))
    } else if (length(supplied) == 1 && !is_absent(supplied[[1]])) {
      bind(frame, name, supplied[[1]])
    } else {
      frame$missing <- c(frame$missing, name)
      bind(frame, name, default_value(name, defaults[name], f))
    }
  }
  # A default that cannot change is evaluated now, so that every branch sees the same value.
  for (name in frame$missing) {
    default <- frame$variables[[name]]
    if (is_kind(default, "default") && default$is_stable) try_default(name, default, frame)
  }
}

is_absent <- function(value) {
  is_empty_argument(value) || (is_kind(value, "poison") && isTRUE(value$is_absent))
}

default_value <- function(name, default, f) {
  if (is.name(default[[1]]) && !nzchar(default[[1]])) {
    absent <- poison(sprintf("uses the argument `%s`, which is missing", name))
    absent$is_absent <- TRUE
    return(absent)
  }
  expr <- default[[1]]
  if (!is.language(expr)) {
    return(expr)
  }
  # A default may read other defaults, and so depend on whatever they read.
  read <- all.names(expr)
  if (any(read %in% names(formals(f)))) read <- c(read, unlist(lapply(formals(f), all.names)))
  is_stable <- !any(read %in% c(assigned_names(body(f)), RANDOM_FUNCTIONS))
  symbolic("default", expr = expr, is_stable = is_stable)
}

# A default that fails stays unevaluated, since the function may never use it.
try_default <- function(name, default, frame) {
  undo <- new_undo(frame)
  call <- builder$call
  give_up <- function(condition) {
    if (isTRUE(condition$is_final)) stop(condition)
    undo()
    builder$call <- call
  }
  tryCatch(force_default(name, default, frame), buffon_refusal = give_up, buffon_dead_end = give_up)
}

lower_missing <- function(expr, frame) {
  name <- as.character(expr[[2]])
  if (name %in% assigned_names(body(frame$definition)) && builder$branches > frame$branches) {
    refuse("is inside a branch, and asks about an argument that the function assigns")
  }
  name %in% frame$missing
}

lower_match_arg <- function(expr, frame) {
  expr <- match.call(match.arg, expr)
  expr$choices <- expr$choices %||% formals(frame$definition)[[as.character(expr$arg)]]
  arguments <- lapply(lower_arguments(as.list(expr)[-1], frame), static_option, "arg")
  call_in_r(match.arg, arguments)
}
