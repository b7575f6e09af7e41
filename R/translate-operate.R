# Elementwise operations on bare numbers: recycling, folding, fusing and whole-number ranges.

# An elementwise operation of the engine. The result is double, and has no attributes.
operate <- function(operation, ...) {
  operands <- list(...)
  length <- NULL
  if (any(vapply(operands, is_ragged, NA))) {
    aligned <- align_lengths(operands)
    operands <- aligned$operands
    length <- aligned$length
  }
  sizes <- vapply(operands, size_of, 0)
  if (min(sizes) == 0) {
    return(double())
  }
  size <- max(sizes)
  is_short <- sizes != size & sizes != 1
  if (any(is_short)) operands[is_short] <- lapply(operands[is_short], recycle, size)
  is_known <- !vapply(operands, is_traced, NA)
  result <- if (all(is_known)) {
    evaluate_operation(operation, operands)
  } else {
    fold_table(operation, operands, is_known, size) %||% emit_fused(operation, size, operands)
  }
  if (is.null(length)) result else ragged(result, length)
}

# R's functions that are one operation of the engine, by their number of arguments.
PLAIN_OPERATIONS <- list(
  c(
    "-" = "negate", exp = "exp", log = "log", log1p = "log1p", sqrt = "sqrt", sin = "sin",
    cos = "cos"
  ),
  c("+" = "add", "-" = "subtract", "*" = "multiply", "/" = "divide")
)

# Most calls are on doubles of which nothing more is known, and for them the general way comes to
# this, at several times the cost. NULL for any other call.
operate_plainly <- function(name, arguments) {
  operation <- if (length(arguments) %in% 1:2 && is.null(names(arguments)) && !is.null(name)) {
    PLAIN_OPERATIONS[[length(arguments)]][name]
  }
  if (is.null(operation) || is.na(operation)) {
    return(NULL)
  }
  sizes <- vapply(arguments, plain_size, 0)
  size <- max(sizes)
  if (isTRUE(size >= 1) && all(sizes <= 1 | sizes == size)) {
    emit_fused(operation[[1]], size, arguments)
  }
}

# The size of a traced double with no further facts, 0 for one known double, and otherwise NA.
plain_size <- function(value) {
  if (!is_traced(value)) {
    return(if (is.double(value) && length(value) == 1 && is.null(attributes(value))) 0 else NA)
  }
  facts <- unclass(value)
  facts$factors <- NULL
  if (length(facts) == 3 && facts$type == "double" && facts$size > 0) facts$size else NA
}

# A sum takes over the product that it adds, which saves a pass and rounds the same.
emit_fused <- function(operation, size, operands) {
  if (operation %in% c("add", "subtract")) {
    is_product <- function(x) is_traced(x) && !is.null(x$factors) && x$size == size
    k <- Position(is_product, operands, right = TRUE)
    if (!is.na(k)) {
      fused <- if (operation == "add") "product_plus" else c("product_minus", "minus_product")[k]
      return(emit(fused, size, c(operands[[k]]$factors, operands[-k])))
    }
  }
  result <- emit(operation, size, operands)
  if (operation == "multiply") result$factors <- lapply(operands, bare)
  result
}

# `lgamma(y[i] + 1)` in a loop is element i of a vector that can be computed now.
fold_table <- function(operation, operands, is_known, size) {
  tables <- lapply(operands[!is_known], function(operand) operand$table)
  is_alike <- function(table) {
    !is.null(table) && table$index$slot == tables[[1]]$index$slot &&
      length(table$data) == length(tables[[1]]$data)
  }
  if (size == 1 && all(vapply(tables, is_alike, NA))) {
    operands[!is_known] <- lapply(tables, `[[`, "data")
    gather(evaluate_operation(operation, operands), tables[[1]]$index)
  }
}

# To `size` elements, unless it is a scalar, which the engine recycles itself.
recycle <- function(value, size) {
  if (size_of(value) %in% c(1, size)) {
    value
  } else {
    gather(bare(value), rep_len(seq_len(max(size_of(value), 1)), size))
  }
}

# An operation that takes integers to integers. It keeps track of ranges, which spare subscripts
# their checks and bound the lengths of sequences.
arithmetic <- function(operation, ...) {
  operands <- list(...)
  is_integer <- highest_type(operands) %in% c("logical", "integer")
  if (changes_nothing(operation, operands)) {
    return(with_attributes(operands[[1]], NULL))
  }
  result <- operate(operation, ...)
  range <- if (is_traced(result)) result_range(operation, operands)
  is_safe <- !is.null(range) && max(abs(range)) < 2^31 &&
    (range[1] > 0 || !operation %in% c("multiply", "negate"))
  if (is_integer) {
    result <- with_type(if (is_safe) result else operate("as_integer", result), "integer")
  }
  if (!is.null(range) && max(abs(range)) < 2^31) {
    result$range <- range
    result$affine <- result_affine(operation, operands)
  }
  result
}

changes_nothing <- function(operation, operands) {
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
