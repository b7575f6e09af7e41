# Vectors of variable length, such as `x[x > 0]` or a vector that grows in a loop. The engine has
# only fixed sizes, so it computes such a vector at its maximum length and masks the tail.

length_varies <- function(value) is_traced(value) && !is.null(value$length)

with_length <- function(value, length, has_na_tail = FALSE) {
  if (is_static(length)) {
    return(resize(value, length))
  }
  range <- range_of(value)
  value <- as_traced(bare(value))
  value$length <- length
  value$range <- range
  value$has_na_tail <- has_na_tail
  value
}

as_traced <- function(value) {
  if (is_traced(value)) {
    return(value)
  }
  with_attributes(traced(constant_slot(value), length(value), typeof(value)), attributes(value))
}

length_of <- function(value) if (length_varies(value)) value$length else size_of(value)

# The first `size` elements, padded with NA.
resize <- function(value, size) {
  value <- bare(value)
  if (size == size_of(value)) value else gather(value, seq_len(size))
}

# A vector of fixed size, with `filler` past the end.
fill_tail <- function(value, filler) {
  if (!length_varies(value)) {
    return(value)
  }
  if (is.na(filler) && isTRUE(value$has_na_tail)) {
    return(bare(value))
  }
  is_present <- operate("less_equal", seq_len(value$size), value$length)
  with_type(operate("select", is_present, bare(value), filler), value$type)
}

# For an operation that needs a fixed length. The program traps unless the length is `size`.
fix_length <- function(value, size = size_of(value)) {
  if (!length_varies(value)) {
    return(value)
  }
  emit_guard(operate("equal", value$length, size))
  resize(value, size)
}

# An operand of variable length is assumed to be as long as any fixed-length vector beside it.
match_fixed_length <- function(operands) {
  is_varying <- vapply(operands, length_varies, NA)
  fixed <- max(1, vapply(operands[!is_varying], size_of, 0))
  if (fixed > 1) {
    operands[is_varying] <- lapply(operands[is_varying], \(x) fix_length(x, min(fixed, x$size)))
  }
  operands
}

# The operands must have one length when the program runs, or else it traps.
operate_on_variable_length <- function(operation, operands) {
  operands <- match_fixed_length(operands)
  is_varying <- vapply(operands, length_varies, NA)
  varying <- operands[is_varying]
  length <- if (any(is_varying)) varying[[1]]$length
  operands[is_varying] <- lapply(varying, function(x) {
    if (x$length$slot != length$slot) emit_guard(operate("equal", x$length, length))
    resize(x, min(vapply(varying, size_of, 0)))
  })
  result <- do.call(operate, c(operation, operands))
  if (is.null(length) || size_of(result) == 0) result else with_length(result, length)
}

# Lowers c(first, second), where either has a variable length.
append_variable_length <- function(first, second) {
  if (size_of(first) == 0 || size_of(second) == 0) {
    return(if (size_of(first) == 0) second else first)
  }
  has_capacity <- length_varies(first) && isTRUE(first$has_capacity)
  size <- size_of(first) + if (has_capacity) 0 else size_of(second)
  positions <- arithmetic(
    "add", with_length(seq_len(size_of(second)), length_of(second)), length_of(first)
  )
  values <- store(resize(fill_tail(first, NA), size), fill_tail(positions, NA), bare(second))
  length <- arithmetic("add", length_of(first), length_of(second))
  if (is_traced(length)) length$range <- pmin(length$range %||% c(0, size), size)
  values <- with_type(values, highest_type(list(first, second)))
  result <- with_length(values, length, has_na_tail = TRUE)
  result$has_capacity <- has_capacity
  result
}
