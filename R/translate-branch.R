# Branches. A static condition selects its arm during lowering, and any other becomes a jump.

lower_condition <- function(expr, frame) {
  condition <- lower_value(expr, frame)
  if (is_static(condition)) {
    return(in_r(if (condition) TRUE else FALSE))
  }
  single_number(condition)
}

single_number <- function(value) {
  value <- fix_length(check_numeric(value), 1)
  if (size_of(value) != 1) refuse("has a condition or a bound that is not one number")
  value
}

# Lowers code that runs on some paths only.
conditionally <- function(code, in_branch = TRUE) {
  outer <- builder$in_branch
  builder$branches <- builder$branches + 1L
  builder$in_branch <- in_branch
  on.exit({
    builder$branches <- builder$branches - 1L
    builder$in_branch <- outer
  })
  reachable(code)
}

lower_if <- function(expr, frame) {
  condition <- lower_condition(expr[[2]], frame)
  arms <- list(expr[[3]], if (length(expr) == 4) expr[[4]])
  if (is_static(condition)) {
    return(lower(arms[[if (condition) 1 else 2]], frame))
  }
  block <- new_merge_block()
  otherwise <- new_label()
  variables <- frame$variables
  lower_arm <- function(arm) {
    frame$variables <- variables
    value <- conditionally(lower(arm, frame))
    if (!is.null(value)) add_edge(block, frame, value[[1]])
  }
  emit_jump(otherwise, unless = condition)
  lower_arm(arms[[1]])
  emit_label(otherwise)
  lower_arm(arms[[2]])
  enter_merge_block(block, frame)
}

# Lowers an operand that R evaluates only if needed, such as the right side of `&&`. Plain
# arithmetic always runs, so that SIMD lanes do not diverge. Code with effects is skipped unless
# `is_needed()`. Its slot then holds stale numbers, which the caller's operation ignores.
lower_lazily <- function(expr, frame, is_needed, prepare) {
  patch <- new_patch()
  effects <- builder$effects
  variables <- frame$variables
  value <- conditionally(prepare(lower_value(expr, frame)))
  if (!identical(variables, frame$variables)) refuse("assigns in an operand that may be skipped")
  if (is.null(value) || builder$effects > effects) {
    skip <- new_label()
    backpatch(patch, emit_jump(skip, unless = is_needed()))
    emit_label(skip)
  }
  if (is.null(value)) NA else value[[1]]
}

# Returns the lowering of `&&` for "and", and that of `||` for "or".
short_circuit <- function(operation) {
  decisive <- operation == "or"
  function(expr, frame) {
    left <- single_number(lower_value(expr[[2]], frame))
    if (is_static(left) && identical(as.logical(left), decisive)) {
      return(decisive)
    }
    right <- if (is_static(left)) {
      single_number(lower_value(expr[[3]], frame))
    } else {
      is_needed <- function() {
        operate("is_not_false", if (decisive) operate("equal", left, 0) else left)
      }
      lower_lazily(expr[[3]], frame, is_needed, single_number)
    }
    logical_operation(operation)(left, right)
  }
}

lower_ifelse <- function(expr, frame) {
  expr <- in_r(match.call(ifelse, expr))
  test <- check_numeric(lower_value(expr$test, frame))
  lower_arm <- function(arm, is_chosen) {
    if (is_static(test) && !any(is_chosen, na.rm = TRUE)) {
      return(NA)
    }
    if (is_static(test)) {
      return(lower_value(arm, frame))
    }
    is_needed <- function() total(fill_tail(operate("is_true", is_chosen), 0))
    lower_lazily(arm, frame, is_needed, function(value) {
      if (length_varies(test)) value else fix_length(value, size_of(test))
    })
  }
  arms <- list(lower_arm(expr$yes, test), lower_arm(expr$no, operate("equal", test, 0)))
  if (all_static(c(list(test), arms))) {
    return(call_in_r(ifelse, c(list(test), arms)))
  }
  arms <- lapply(lapply(arms, check_numeric), recycle, size_of(test))
  result <- with_type(operate("select", test, arms[[1]], arms[[2]]), common_type(arms))
  with_attributes(with_varying_type(result, arms), attributes_of(test))
}

lower_switch <- function(expr, frame) {
  selector <- lower_value(expr[[2]], frame)
  arms <- as.list(expr)[-(1:2)]
  if (is_static(selector)) {
    numbered <- arms
    is_given <- !vapply(arms, function(arm) is.name(arm) && !nzchar(arm), NA)
    numbered[is_given] <- which(is_given)
    chosen <- in_r(do.call(switch, c(list(EXPR = selector), numbered)))
    return(if (!is.null(chosen)) lower(arms[[chosen]], frame))
  }
  selector <- operate("trunc", single_number(selector))
  choice <- NULL
  for (i in rev(seq_along(arms))) {
    choice <- call("if", operate("is_true", operate("equal", selector, i)), arms[[i]], choice)
  }
  lower(choice, frame)
}

lower_stopifnot <- function(expr, frame) {
  for (condition in lower_arguments(as.list(expr)[-1], frame)) {
    if (type_of(usable(condition)) != "logical") emit_trap()
    emit_guard(if (is_static(condition)) all(condition) else lower_all(condition))
  }
  NULL
}

# An error traps, and R then runs the handler. The program cannot detect other conditions.
lower_try_catch <- function(expr, frame) {
  expr <- in_r(match.call(tryCatch, expr))
  if (!all(names(expr)[-1] %in% c("expr", "error"))) refuse("handles more than errors")
  lower(expr$expr, frame)
}
