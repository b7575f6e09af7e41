# Blocks, assignment, and the other calls that must see their arguments unevaluated.

is_call_of <- function(expr, names) {
  is.call(expr) && is.name(expr[[1]]) && any(as.character(expr[[1]]) == names)
}

# Every call in an expression, outermost first.
calls_in <- function(expr) if (is.call(expr)) c(list(expr), unlist(lapply(as.list(expr), calls_in)))

lower_block <- function(expr, frame) {
  value <- NULL
  for (i in seq_along(expr)[-1]) value <- lower(expr[[i]], frame)
  value
}

lower_first_argument <- function(expr, frame) if (length(expr) > 1) lower(expr[[2]], frame)

lower_assignment <- function(expr, frame) {
  value <- lower(expr[[3]], frame)
  assign_to(expr[[2]], value, frame)
  value
}

# `f(x, i) <- value` is `x <- "f<-"(x, i, value = value)`, as in R.
assign_to <- function(target, value, frame) {
  if (!is.call(target)) {
    name <- as.character(target)
    # After an assignment, missing() is FALSE.
    if (builder$branches == frame$branches) frame$missing <- setdiff(frame$missing, name)
    if (builder$has_formula) forget_formulas(name, frame)
    return(bind(frame, name, value))
  }
  if (!is.name(target[[1]])) refuse("assigns through a function that is not a plain name")
  x <- lower_value(target[[2]], frame)
  name <- paste0(target[[1]], "<-")
  f <- look_up_function(name, frame) %||% emit_trap("calls a function that does not exist")
  if (name == "$<-") {
    if (is_traced(x)) refuse("turns a vector into a list")
    if (!identical(f, `$<-`)) refuse("uses a `$<-` that is not R's own")
    check_no_own_method(table_entry(f, name), list(x), frame)
    updated <- call_function(
      `[[<-`, list(x %||% list(), as.character(target[[3]]), value = value), frame
    )
  } else {
    arguments <- c(list(x), lower_arguments(as.list(target)[-(1:2)], frame), list(value = value))
    updated <- call_function(f, arguments, frame, table_entry(f, name))
  }
  assign_to(target[[2]], updated, frame)
}

# Attaching a package that is attached already changes nothing.
lower_library <- function(expr, frame) {
  if (length(expr) != 2 || !paste0("package:", expr[[2]]) %in% search()) {
    refuse("attaches a package, which is a side effect")
  }
  TRUE
}

syntax_table <- function() {
  stops <- special(function(expr, frame) emit_trap("is always reached"))
  signals <- special(stops$syntax, is_pure = FALSE)
  transparent <- special(lower_first_argument)
  list(
    base = list(
      `{` = special(lower_block), `(` = transparent,
      `<-` = special(lower_assignment), `=` = special(lower_assignment),
      `if` = special(lower_if), ifelse = special(lower_ifelse), switch = special(lower_switch),
      `&&` = special(short_circuit("and")), `||` = special(short_circuit("or")),
      `for` = special(lower_for), `while` = special(lower_while), `repeat` = special(lower_while),
      `break` = special(leave_iteration("exits")), `next` = special(leave_iteration("nexts")),
      `function` = special(lower_closure), return = special(lower_return),
      Recall = special(function(expr, frame) {
        call_function(frame$self, lower_arguments(as.list(expr)[-1], frame), frame)
      }),
      missing = special(lower_missing), match.arg = special(lower_match_arg),
      local = special(function(expr, frame) {
        if (length(expr) != 2) refuse("evaluates in another environment")
        lower_body(expr[[2]], new_frame(frame))
      }, is_pure = FALSE),
      `::` = special(function(expr, frame) in_r(eval(expr, baseenv()))),
      `:::` = special(function(expr, frame) in_r(eval(expr, baseenv())), is_pure = FALSE),
      stop = stops, warning = signals, message = signals,
      stopifnot = special(lower_stopifnot),
      try = special(lower_first_argument, is_pure = FALSE),
      tryCatch = special(lower_try_catch, is_pure = FALSE),
      suppressWarnings = transparent, invisible = transparent, identity = transparent,
      force = transparent,
      library = special(lower_library, is_pure = FALSE),
      require = special(lower_library, is_pure = FALSE)
    )
  )
}
