# Frames stand for R's environments during lowering. A frame's `variables` are a plain list, so a
# branch can keep a copy. Past its parents lies `env`, a real environment, whose values are static.

new_frame <- function(parent = NULL, env = parent$env) {
  frame <- new.env(parent = emptyenv())
  frame$variables <- list()
  frame$parent <- parent
  frame$env <- env
  frame$returns <- new_join()
  frame$branches <- builder$branches
  frame$is_internal <- isTRUE(parent$is_internal)
  frame
}

bind <- function(frame, name, value) {
  frame$variables[name] <- list(value)
  value
}

# What a variable holds where a loop has not assigned it yet.
unset <- function() symbolic("unset")
is_unset <- function(value) is_kind(value, "unset")

# The nearest frame that has the variable, or NULL.
frame_with <- function(name, frame) {
  while (!is.null(frame) && !any(names(frame$variables) == name, na.rm = TRUE)) {
    frame <- frame$parent
  }
  frame
}

look_up <- function(name, frame) {
  owner <- frame_with(name, frame)
  if (is.null(owner)) {
    return(look_up_in_r(name, frame$env))
  }
  value <- owner$variables[[name]]
  kind <- attr(value, "buffon_kind")
  if (any(kind == "default")) {
    return(force_default(name, value, owner))
  }
  if (any(kind == "unset") || (any(kind == "traced") && !is.null(value$defined))) {
    builder$unset_reads <- c(builder$unset_reads, name)
    if (is_unset(value)) emit_trap(sprintf("reads `%s` before it is assigned", name))
    emit_guard(value$defined)
    value$defined <- NULL
  }
  value
}

look_up_in_r <- function(name, env) {
  while (!identical(env, emptyenv()) && !exists(name, env, inherits = FALSE)) env <- parent.env(env)
  if (identical(env, emptyenv())) emit_trap(sprintf("uses `%s`, which does not exist", name))
  if (bindingIsActive(name, env)) refuse(sprintf("reads `%s`, an active binding", name))
  in_r(get(name, env))
}

# What a variable of `frame` would mean if it were not assigned there. Unset unless it is numeric.
outer_value <- function(name, frame) {
  owner <- frame_with(name, frame$parent)
  value <- if (!is.null(owner)) {
    owner$variables[[name]]
  } else {
    tryCatch(get0(name, frame$env, ifnotfound = unset()), error = function(error) unset())
  }
  if (is_numeric_value(value) || is_list_value(value)) value else unset()
}

# As in R, a call passes over variables that are not functions.
look_up_function <- function(name, frame) {
  env <- frame$env
  while (!is.null(frame <- frame_with(name, frame))) {
    value <- frame$variables[[name]]
    if (is_kind(value, "default")) value <- force_default(name, value, frame)
    if (is_function_value(value)) {
      return(value)
    }
    if (is_kind(value, "poison") && isTRUE(value$may_be_function)) refuse(value$reason)
    frame <- frame$parent
  }
  get0(name, env, mode = "function")
}

is_function_value <- function(value) is.function(value) || is_kind(value, "closure")

# R evaluates a default when it is first used, which under a branch is not known until the run.
force_default <- function(name, default, frame) {
  is_certain <- builder$branches == frame$branches
  if (!is_certain && !default$is_stable) {
    refuse(sprintf("first uses the default of `%s` in a branch or a loop", name))
  }
  value <- lower(default$expr, frame)
  if (is_certain) bind(frame, name, value) else value
}

# The variables that an expression may assign, in order. Those in local() and quote() count too.
assigned_names <- function(expr) {
  names <- character()
  collect <- function(name, ...) names <<- c(names, name)
  codetools::walkCode(expr, codetools::makeLocalsCollector(collect = collect, isLocal = \(...) TRUE))
  unique(names)
}
