# Lowering walks the syntax tree. It evaluates what is static, and emits instructions for the rest.

lower <- function(expr, frame) {
  if (is.name(expr)) {
    return(note_length(look_up(as.character(expr), frame)))
  }
  if (!is.call(expr)) {
    return(expr)
  }
  outer_call <- builder$call
  if (!frame$is_internal) builder$call <- expr
  enter_call()

  head <- expr[[1]]
  name <- if (is.name(head) || is.character(head)) as.character(head)
  f <- if (is.null(name)) lower_value(head, frame) else look_up_function(name, frame)
  if (!is.function(f) && !is_kind(f, "closure")) emit_trap("calls a function that does not exist")
  entry <- table_entry(f, name)
  value <- if (!is.null(entry$syntax)) {
    entry$syntax(expr, frame)
  } else {
    lower_call(f, as.vector(expr, "list")[-1], frame, entry)
  }

  builder$depth <- builder$depth - 1L
  builder$call <- outer_call
  note_length(value)
}

lower_call <- function(f, exprs, frame, entry) {
  if (!is.primitive(f) && !frame$is_internal) check_argument_effects(exprs, !is.null(entry))
  arguments <- lower_arguments(exprs, frame, !is.null(entry$names_columns))
  value <- call_function(f, arguments, frame, entry)
  if (is.null(entry) || !is.null(entry$calls)) with_promises(value, f, exprs, frame) else value
}

# The longest data bound the length of a sequence such as `1:k`: see counting_numbers().
note_length <- function(value) {
  if (is.numeric(value) && NROW(value) > builder$max_rows) builder$max_rows <- NROW(value)
  value
}

lower_value <- function(expr, frame) usable(lower(expr, frame))

enter_call <- function() {
  builder$calls <- builder$calls + 1L
  depth <- builder$depth
  builder$depth <- depth + 1L
  if (depth >= MAX_DEPTH || (depth > 20 && is_stack_low())) {
    refuse(sprintf("nests or recurses deeper than the limit of %d calls", depth), TRUE)
  }
  if (builder$calls > MAX_CALLS) {
    refuse(sprintf("takes the function past the limit of %s calls", format_count(MAX_CALLS)), TRUE)
  }
}

is_stack_low <- function() {
  stack <- Cstack_info()
  isTRUE(stack[["current"]] > 0.8 * stack[["size"]])
}

# Represents the empty subscript in `x[i, ]`.
empty_argument <- function() structure(list(), class = "buffon_empty")
is_empty_argument <- function(value) inherits(value, "buffon_empty")

# Arguments are lowered eagerly. See translate-lazy.R for where R's lazy evaluation differs.
lower_arguments <- function(exprs, frame, names_columns = FALSE) {
  arguments <- list()
  for (i in seq_along(exprs)) {
    is_symbol <- is.name(exprs[[i]])
    if (is_symbol && as.character(exprs[[i]]) == "...") {
      arguments <- c(arguments, look_up_dots(frame))
      next
    }
    is_empty <- is_symbol && !nzchar(exprs[[i]])
    argument <- list(if (is_empty) empty_argument() else lower(exprs[[i]], frame))
    names(argument) <- names(exprs)[i]
    if (names_columns && is_symbol) argument <- name_column(argument, as.character(exprs[[i]]))
    arguments <- c(arguments, argument)
  }
  arguments
}

# Functions such as cbind() name a column after the variable that holds it.
name_column <- function(argument, symbol) {
  is_vector <- is.null(attributes_of(argument[[1]])$dim) && !is_list_value(argument[[1]])
  if (is_vector && !isTRUE(nzchar(names(argument)))) names(argument) <- symbol
  argument
}

look_up_dots <- function(frame) {
  owner <- frame_with("...", frame)
  if (is.null(owner)) in_r(eval(quote(list(...)), frame$env)) else owner$variables[["..."]]$items
}

# Calls a function on lowered arguments, from `frame`.
call_function <- function(f, arguments, frame, entry = table_entry(f)) {
  if (!is.null(entry$syntax)) {
    return(entry$syntax(as.call(c(list(f), quote_language(arguments))), frame))
  }
  # A missing argument that is used as a subscript selects everything.
  if (!is.null(entry) && entry$name == "[") {
    arguments[-1][vapply(arguments[-1], is_absent, NA)] <- list(empty_argument())
  }
  if (is.null(entry)) check_promises(f) else check_no_own_method(entry, arguments, frame)
  folded <- fold_call(f, arguments, frame, entry)
  if (!is.null(folded)) {
    return(folded[[1]])
  }
  if (!is.null(entry$rule)) {
    check_arguments_known(entry$accepted, arguments)
    return(inline(entry$rule, arguments, is_internal = TRUE))
  }
  if (!is.null(entry$handler)) {
    return(call_handler(entry, arguments, frame))
  }
  if (!is.null(entry)) {
    lapply(arguments, usable)
    refuse_dependence(callee = entry$name)
  }
  if (is_part_of_r(f)) refuse(why_untranslatable())
  made_from <- vectorised_from(f)
  if (is.null(made_from)) inline(f, arguments) else call_vectorised(made_from, arguments, frame)
}

call_handler <- function(entry, arguments, frame) {
  is_code <- FALSE
  for (value in arguments) if (is.language(usable(value))) is_code <- TRUE
  if (entry$takes_frame) arguments$.frame <- frame
  check_arguments_known(entry$accepted, arguments)
  do.call(entry$handler, arguments, quote = is_code)
}

# An argument of R's function that its translation lacks must not be ignored.
check_arguments_known <- function(accepted, arguments) {
  is_plain <- is.null(names(arguments)) && length(arguments) <= length(accepted)
  if (is_plain || any(accepted == "...")) {
    return(invisible())
  }
  named <- names(arguments)[nzchar(names(arguments))]
  unknown <- named[is.na(pmatch(named, accepted))]
  if (length(unknown) > 0) refuse(sprintf("has the unsupported argument `%s`", unknown[1]))
  if (length(arguments) > length(accepted)) refuse("has more arguments than are supported")
}

is_part_of_r <- function(f) {
  is.primitive(f) || (is.function(f) && environmentName(environment(f)) %in% R_PACKAGES)
}

why_untranslatable <- function() {
  head <- if (is.call(builder$call)) builder$call[[1]]
  name <- if (is.call(head) && length(head) == 3) deparse(head[[3]])[1] else deparse(head)[1]
  if (name %in% RANDOM_FUNCTIONS) {
    "draws random numbers"
  } else if (name %in% c("UseMethod", "NextMethod", "standardGeneric", "class<-")) {
    "dispatches on a class"
  } else if (name %in% c(".Call", ".C", ".External", ".Fortran", ".Internal")) {
    "calls compiled code"
  } else {
    "may have side effects, or is not among the supported functions"
  }
}
