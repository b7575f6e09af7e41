# Elementwise operations on plain numbers: recycling, constant folding, fusion and integer ranges.

# Applies an elementwise operation of the engine. The result is double, and has no attributes. Most
# calls in a function come here, so this uses a loop, which is quicker than vapply().
operate <- function(operation, ...) {
  operands <- list(...)
  sizes <- double()
  tables <- list()
  for (operand in operands) {
    if (!is_traced(operand)) {
      sizes <- c(sizes, length(operand))
    } else if (is.null(operand$length)) {
      sizes <- c(sizes, operand$size)
      tables <- c(tables, list(operand$table))
    } else {
      return(operate_on_variable_length(operation, operands))
    }
  }
  if (min(sizes) == 0) {
    return(double())
  }
  size <- max(sizes)
  is_short <- sizes != size & sizes != 1
  if (any(is_short)) operands[is_short] <- lapply(operands[is_short], recycle, size)
  if (length(tables) == 0) {
    evaluate_operation(operation, operands)
  } else if (size == 1 && !is.null(tables[[1]]) && share_index(tables)) {
    fold_tables(operation, operands, tables)
  } else {
    emit_fused(operation, size, operands)
  }
}

# A product that is added or subtracted becomes part of that instruction. This saves a pass over the
# vectors and does not change the rounding.
emit_fused <- function(operation, size, operands) {
  is_sum <- operation == "add" || operation == "subtract"
  for (k in if (is_sum) 2:1) {
    term <- operands[[k]]
    if (is_traced(term) && !is.null(term$factors) && term$size == size) {
      fused <- if (operation == "add") "product_plus" else c("product_minus", "minus_product")[k]
      return(emit(fused, size, c(term$factors, operands[-k])))
    }
  }
  result <- emit(operation, size, operands)
  if (operation == "multiply") result$factors <- list(bare(operands[[1]]), bare(operands[[2]]))
  result
}

# Precomputes an operation on elements of data. In a loop, `lgamma(y[i] + 1)` becomes element i of
# the vector `lgamma(y + 1)`.
fold_tables <- function(operation, operands, tables) {
  operands[vapply(operands, is_traced, NA)] <- lapply(tables, `[[`, "data")
  gather(evaluate_operation(operation, operands), tables[[1]]$index)
}

share_index <- function(tables) {
  all_identical(lapply(tables, function(table) c(table$index$slot, length(table$data))))
}

# Recycles a value to `size` elements. A scalar is left for the engine to recycle, and a vector of
# variable length is left for operate() to check.
recycle <- function(value, size) {
  if (length_varies(value) || size_of(value) %in% c(1, size)) {
    value
  } else {
    gather(bare(value), rep_len(seq_len(max(size_of(value), 1)), size))
  }
}

# Applies an operation that takes integers to integers, and works out the range of the result.
# Ranges let subscripts go unchecked, and bound the lengths of sequences.
arithmetic <- function(operation, ...) {
  operands <- list(...)
  type <- highest_type(operands)
  if (type != "double" && is_identity(operation, operands)) {
    return(with_attributes(operands[[1]], NULL))
  }
  result <- operate(operation, ...)
  range <- if (is_traced(result)) result_range(operation, operands)
  fits <- !is.null(range) && max(abs(range)) < 2^31
  if (!fits && builder$has_varying_type) result <- guard_varying_type(result, operation, operands)
  if (type == "logical" || type == "integer") {
    # R's integers overflow to NA and have no negative zero. The range may rule out both.
    is_safe <- fits && (range[1] > 0 || !operation %in% c("multiply", "negate"))
    result <- with_type(if (is_safe) result else operate("as_integer", result), "integer")
  }
  if (fits) {
    result$range <- range
    result$affine <- result_affine(operation, operands)
  }
  result
}

# An operand may be an integer on some paths only, and sum() gives a double if an integer cannot
# hold its value. Only R knows the type then, and so whether a large result overflows.
guard_varying_type <- function(result, operation, operands) {
  can_grow <- is_traced(result) && !operation %in% c("larger", "smaller", "modulo")
  is_certain <- !builder$has_wide_sum && highest_type(operands) %in% c("logical", "integer")
  if (can_grow && !is_certain && all(vapply(operands, may_be_integer, NA))) {
    is_large <- operate("less", .Machine$integer.max, operate("abs", result))
    is_outside <- operate("and", operate("is_finite", result), is_large)
    emit_guard(operate("equal", total(fill_tail(is_outside, 0)), 0))
    result$may_be_integer <- TRUE
  }
  result
}

may_be_integer <- function(x) type_of(x) != "double" || (is_traced(x) && !is.null(x$may_be_integer))

# Marks a value that is one of `values`, of which some may be integers. A plain NA does not count.
with_varying_type <- function(result, values) {
  if (!is_traced(result) || result$type %in% c("logical", "integer")) {
    return(result)
  }
  is_integer <- vapply(values, \(x) may_be_integer(x) && (is_traced(x) || !all(is.na(x))), NA)
  if (any(is_integer)) builder$has_varying_type <- result$may_be_integer <- TRUE
  result
}

is_identity <- function(operation, operands) {
  neutral <- switch(operation, add = 0L, subtract = 0L, multiply = 1L)
  !is.null(neutral) && identical(operands[[2]], neutral) && type_of(operands[[1]]) == "integer"
}

result_range <- function(operation, operands) {
  for (operand in operands) {
    if (is_traced(operand) && is.null(operand$range)) {
      return(NULL)
    }
  }
  ranges <- lapply(operands, range_of)
  if (any(lengths(ranges) == 0)) {
    return(NULL)
  }
  a <- ranges[[1]]
  b <- ranges[[length(ranges)]]
  switch(operation,
    add = a + b,
    subtract = a - rev(b),
    multiply = range(a[1] * b, a[2] * b),
    negate = -rev(a),
    abs = c(max(0, a[1], -a[2]), max(abs(a))),
    larger = pmax(a, b),
    smaller = pmin(a, b),
    modulo = if (b[1] > 0) c(0, b[2] - 1),
    quotient = if (b[1] > 0) range(a[1] %/% b, a[2] %/% b)
  )
}

affine_of <- function(value) {
  if (is_traced(value)) value$affine %||% c(value$slot, 1, 0) else c(0, 0, unname(value))
}

result_affine <- function(operation, operands) {
  if (length(operands) != 2 || any(vapply(operands, size_of, 0) != 1) ||
    !any(vapply(operands, is_static, NA))) {
    return(NULL)
  }
  a <- affine_of(operands[[1]])
  b <- affine_of(operands[[2]])
  terms <- switch(operation,
    add = a[-1] + b[-1],
    subtract = a[-1] - b[-1],
    multiply = c(a[2] * b[3] + b[2] * a[3], a[3] * b[3])
  )
  if (!is.null(terms)) c(a[1] + b[1], terms)
}
