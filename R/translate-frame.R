# Frames represent R's environments during lowering. A frame's `variables` are a plain list, so a
# branch can copy them. Any other name is looked up in `env`, a real environment, and is static.

new_frame <- function(parent = NULL, env = parent$env) {
  frame <- new.env(parent = emptyenv())
  frame$variables <- list()
  frame$parent <- parent
  frame$env <- env
  frame$returns <- new_merge_block()
  frame$branches <- builder$branches
  frame$is_internal <- isTRUE(parent$is_internal)
  frame
}

bind <- function(frame, name, value) {
  frame$variables[name] <- list(value)
  value
}

# The value of a variable that has not been assigned on the current path.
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
  if (is_traced(value) && is.null(value$defined)) {
    return(value)
  }
  if (is_kind(value, "default")) {
    return(force_default(name, value, owner))
  }
  if (is_unset(value) || may_be_undefined(value)) {
    builder$unset_reads <- c(builder$unset_reads, name)
    if (is_unset(value)) emit_trap(sprintf("reads `%s` before it is assigned", name))
    emit_guard(value$defined)
    value$defined <- NULL
  }
  value
}

look_up_in_r <- function(name, env) {
  env <- owner_of(name, env)
  if (identical(env, emptyenv())) emit_trap(sprintf("uses `%s`, which does not exist", name))
  if (bindingIsActive(name, env)) check_not_active(name, env)
  in_r(get(name, env))
}

# The value that R would find if `frame` had not assigned the variable. Anything other than numbers
# or a list counts as unset.
outer_value <- function(name, frame) {
  owner <- frame_with(name, frame$parent)
  value <- if (!is.null(owner)) {
    owner$variables[[name]]
  } else {
    check_not_active(name, frame$env)
    tryCatch(get0(name, frame$env, ifnotfound = unset()), error = function(error) unset())
  }
  if (is_numeric_value(value) || is_list_value(value)) value else unset()
}

# As in R, the search for a function skips variables that are not functions.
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
  f <- get0(name, env, mode = "function")
  if (is_own_function(f)) check_not_active(name, env)
  f
}

is_function_value <- function(value) is.function(value) || is_kind(value, "closure")

# R evaluates a default when it is first used. Inside a branch, the first use is not known until the
# program runs, so the default must have the same value everywhere.
force_default <- function(name, default, frame) {
  is_certain <- builder$branches == frame$branches
  if (!is_certain && !default$is_stable) {
    refuse(sprintf("first uses the default of `%s` in a branch or a loop", name))
  }
  value <- lower(default$expr, frame)
  if (is_certain) bind(frame, name, value) else value
}

# The variables that `<-`, `=` and `for` may assign in an expression, in order of appearance.
assigned_names <- function(expr) {
  names <- character()
  collect <- function(name, call, walker) {
    if (as.character(call[[1]]) %in% c("<-", "=", "for")) names <<- c(names, name)
  }
  # With `isLocal`, the walker enters local() and quote() as it does any other call.
  walker <- codetools::makeLocalsCollector(collect = collect, isLocal = function(...) TRUE)
  codetools::walkCode(expr, walker)
  unique(names)
}
