# Constant folding. R evaluates whatever is static and is certain to have no side effect.

# Evaluates R code during lowering. An error becomes a trap, since `f` would raise it here too.
in_r <- function(code) {
  on_error <- function(error) {
    if (!inherits(error, "buffon_error")) emit_trap(paste("fails:", conditionMessage(error)))
  }
  withCallingHandlers(code, error = on_error)
}

call_in_r <- function(f, arguments) {
  arguments <- quote_language(arguments)
  arguments[vapply(arguments, is_empty_argument, NA)] <- list(substitute())
  in_r(do.call(f, arguments))
}

# Returns `list(value)` if R can evaluate the call now, and otherwise NULL.
fold_call <- function(f, arguments, frame, entry) {
  if (!is.null(entry$calls)) arguments <- with_pure_function(entry, arguments, frame)
  if (is.null(arguments) || !all_static(arguments) || isFALSE(entry$is_pure)) {
    return(NULL)
  }
  if (is.null(entry)) f <- as_pure_function(f)
  for (value in arguments) if (is.environment(value)) check_environment_use(value, entry, arguments)
  folded <- if (!is.null(f)) list(call_in_r(f, arguments))
  # A closure that R made would not see later changes to the frames, so the call is inlined.
  can_inline <- is.null(entry) || all(c("calls", "handler") %in% names(entry))
  if (!can_inline || !holds_closure(folded)) folded
}

check_environment_use <- function(env, entry, arguments) {
  if (endsWith(entry$name %||% "", "<-") && is.environment(arguments[[1]])) {
    refuse("changes an environment, which is a side effect")
  }
  if (has_active_binding(env)) refuse("may read an active binding")
}

# For a call such as sapply(), replaces the function among the arguments by one that R can call.
# Returns NULL if that function may not be pure.
with_pure_function <- function(entry, arguments, frame) {
  position <- match_positions(entry$f, arguments)[[entry$calls]]
  if (is.null(position)) {
    return(arguments)
  }
  f <- as_pure_function(as_function_value(arguments[[position]], frame))
  if (!is.null(f)) replace(arguments, position, list(f))
}

# The counterpart of match.fun() for lowered values.
as_function_value <- function(value, frame) {
  f <- if (is.character(value) && length(value) == 1) look_up_function(value, frame) else value
  if (!is_function_value(f)) emit_trap("is given something other than a function")
  f
}

# An R function equivalent to `f`, or NULL if `f` reads a traced value or may not be pure.
as_pure_function <- function(f, enclosing = list()) {
  entry <- table_entry(f)
  if (!is.null(entry) || is_part_of_r(f)) {
    return(if (isTRUE(entry$is_pure) && is.null(entry$calls)) f)
  }
  if (any(vapply(enclosing, identical, NA, f))) {
    return(if (is.function(f)) f)
  }
  environment_for <- function(definition, frame) {
    expr <- call("function", formals(definition), body(definition))
    static_environment(expr, frame, c(enclosing, list(f)))
  }
  if (is.function(f)) {
    return(if (!is.null(environment_for(f, new_frame(env = environment(f))))) f)
  }
  is_plain <- is.null(c(f$vectorised, changed_promises(f)))
  env <- if (is_plain) environment_for(f$definition, f$frame)
  if (!is.null(env)) `environment<-`(f$definition, env)
}

# An environment in which R can evaluate `expr`, or NULL unless `expr` is static and pure.
static_environment <- function(expr, frame, enclosing = list()) {
  scope <- list(
    env = new.env(parent = frame$env), frame = frame, enclosing = enclosing,
    formals = character(), locals = assigned_names(expr), in_function = FALSE
  )
  if (length(enclosing) < 20 && is_static_expr(expr, scope)) scope$env
}

is_static_expr <- function(expr, scope) {
  if (is.name(expr)) {
    return(!nzchar(expr) || is_static_variable(as.character(expr), scope))
  }
  !is.call(expr) || is_static_call(expr, scope)
}

is_static_call <- function(expr, scope) {
  name <- if (is.name(expr[[1]])) as.character(expr[[1]]) else ""
  parts <- as.list(expr)[-1]
  if (name == "function") {
    scope$formals <- c(scope$formals, names(expr[[2]]))
    scope$locals <- c(scope$locals, names(expr[[2]]), assigned_names(expr[[3]]))
    scope$in_function <- TRUE
    return(are_static_exprs(c(as.list(expr[[2]]), list(expr[[3]])), scope))
  }
  if (name %in% c("$", "@")) parts <- parts[1]
  if (name == "::") parts <- list()
  if (may_have_effect(name, expr, scope)) {
    return(FALSE)
  }
  (name != "return" || scope$in_function) && is_pure_call(expr, scope) &&
    are_static_exprs(parts, scope)
}

are_static_exprs <- function(exprs, scope) {
  for (i in seq_along(exprs)) {
    if (!is_static_expr(exprs[[i]], scope)) {
      return(FALSE)
    }
  }
  TRUE
}

may_have_effect <- function(name, expr, scope) {
  switch(name,
    `<-` = ,
    `=` = !is_plain_target(expr[[2]]),
    `$` = ,
    `[[` = is.name(expr[[2]]) && has_active_binding(get0(as.character(expr[[2]]), scope$env)),
    FALSE
  )
}

# `x$a <- 1` would be a side effect if x were an environment.
is_plain_target <- function(target) {
  accessors <- c("[", "names", "dim", "diag", "colnames", "rownames")
  !is.call(target) || (is_call_of(target, accessors) && is_plain_target(target[[2]]))
}

# Says whether a variable is static. If a frame holds it, also copies it to the scope's environment.
is_static_variable <- function(name, scope) {
  owner <- if (!name %in% scope$formals) frame_with(name, scope$frame)
  if (is.null(owner)) {
    return(name %in% scope$formals || !is_active(name, scope$env))
  }
  value <- owner$variables[[name]]
  if (is_kind(value, "closure")) {
    value <- as_pure_function(value, scope$enclosing) %||% value
  }
  if (is_static(value)) assign(name, value, scope$env)
  is_static(value)
}

is_pure_call <- function(expr, scope) {
  f <- named_function(expr[[1]], scope)
  entry <- if (!is.null(f)) table_entry(f, deparse(expr[[1]])[1])
  if (is.null(entry$calls)) {
    return(is_pure_function(f, scope, entry))
  }
  if (any(vapply(as.list(expr), identical, NA, quote(...)))) {
    return(FALSE)
  }
  called <- tryCatch(match.call(f, expr)[[entry$calls]], error = function(error) NA)
  is.null(called) || is_call_of(called, "function") ||
    is_pure_function(named_function(called, scope), scope)
}

is_pure_function <- function(f, scope, entry = NULL) {
  isTRUE(entry$is_pure) || (!is.null(f) && !is.null(as_pure_function(f, scope$enclosing)))
}

# The function that a name, a string or `package::name` stands for, if that is certain.
named_function <- function(expr, scope) {
  if (is_call_of(expr, "::")) {
    return(tryCatch(eval(expr, baseenv()), error = function(error) NULL))
  }
  name <- if (is.name(expr) || is.character(expr)) as.character(expr)
  if (length(name) == 1 && !name %in% scope$locals && is_static_variable(name, scope)) {
    get0(name, scope$env, mode = "function")
  }
}

# Lowers a call such as subset() or a formula, which must see its arguments unevaluated.
lower_quoting_call <- function(expr, frame) {
  env <- static_environment(expr, frame) %||% refuse_dependence()
  if (is_call_of(expr, "~")) builder$has_formula <- TRUE
  in_r(eval(expr, env))
}
