# Arithmetic, comparison, logic and the elementary functions, with R's recycling and types.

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
  if (size_of(value) %in% c(1, size)) value else gather(bare(value), rep_len(seq_len(max(size_of(value), 1)), size))
}

# An operation that takes integers to integers. It keeps track of ranges, which spare subscripts
# their checks and bound the lengths of sequences.
arithmetic <- function(operation, ...) {
  operands <- list(...)
  is_integer <- highest_type(operands) %in% c("logical", "integer")
  neutral <- c(add = 0, subtract = 0, multiply = 1)[operation]
  is_idle <- is_integer && length(operands) == 2 && identical(operands[[2]], as.integer(neutral))
  if (is_idle && !is.na(neutral) && type_of(operands[[1]]) == "integer") {
    return(with_attributes(operands[[1]], NULL))
  }
  result <- operate(operation, ...)
  range <- if (is_traced(result)) result_range(operation, operands)
  is_safe <- !is.null(range) && max(abs(range)) < 2^31 && (range[1] > 0 || !operation %in% c("multiply", "negate"))
  if (is_integer) result <- with_type(if (is_safe) result else operate("as_integer", result), "integer")
  if (!is.null(range) && max(abs(range)) < 2^31) {
    result$range <- range
    result$affine <- result_affine(operation, operands)
  }
  result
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
  if (length(operands) != 2 || any(vapply(operands, size_of, 0) != 1) || !any(vapply(operands, is_static, NA))) {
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

# The attributes that R's arithmetic gives, and its error if the shapes do not conform.
binary_attributes <- function(a, b) {
  if (is.null(attributes_of(a)) && is.null(attributes_of(b))) {
    return(NULL)
  }
  if (is_ragged(a) || is_ragged(b)) {
    if (size_of(if (is_ragged(a)) b else a) == 1) {
      return(NULL)
    }
    return(attributes_of(if (is_ragged(a)) b else a))
  }
  result <- in_r(prototype(a) + prototype(b))
  if (!length(result) %in% c(0, max(size_of(a), size_of(b)))) refuse("aligns two time series")
  attributes(result)
}

# A handler from a function of bare numbers.
unary <- function(compute) {
  function(x) with_attributes(compute(check_numeric(x)), attributes_of(x))
}

binary <- function(compute) {
  function(e1, e2) {
    attributes <- binary_attributes(check_numeric(e1), check_numeric(e2))
    with_attributes(compute(e1, e2), attributes)
  }
}

real_operation <- function(operation) function(...) operate(operation, ...)
integer_operation <- function(operation) function(...) arithmetic(operation, ...)
logical_operation <- function(operation) {
  function(...) {
    result <- with_type(operate(operation, ...), "logical")
    is_ranged <- function(value) if (is_traced(value)) !is.null(value$range) else !anyNA(value)
    is_decided <- startsWith(operation, "is_") || all(vapply(list(...), is_ranged, NA))
    if (is_traced(result) && is_decided) result$range <- c(0, 1)
    result
  }
}
swapped <- function(compute) function(a, b) compute(b, a)

plus_or_minus <- function(operation, sign) {
  combine <- binary(integer_operation(operation))
  function(e1, e2) if (missing(e2)) unary(sign)(e1) else combine(e1, e2)
}

power <- function(x, y) {
  if (is_static(y) && length(y) == 1 && isTRUE(y == 2)) operate("square", x) else operate("power", x, y)
}

rounding <- function(operation) {
  unary(function(x) if (is.null(range_of(x))) operate(operation, x) else with_type(x, "double"))
}

lower_round <- function(x, digits = 0) {
  if (!identical(as.double(static_option(digits)), 0)) refuse("rounds to other than whole numbers")
  rounding("round")(x)
}

lower_log <- function(x, base) {
  if (missing(base)) {
    return(unary(real_operation("log"))(x))
  }
  if (is_static(base) && length(base) == 1 && base %in% c(2, 10)) {
    return(unary(real_operation(paste0("log", base)))(x))
  }
  binary(function(x, base) operate("divide", operate("log", x), operate("log", base)))(x, base)
}

# pmax() for "larger", pmin() for "smaller".
parallel_extreme <- function(operation) {
  function(..., na.rm = FALSE) { # nolint: object_name_linter.
    operands <- settle_beside_fixed(lapply(list(...), check_numeric))
    size <- max(vapply(operands, size_of, 0))
    combine <- function(a, b) {
      if (!is_ragged(b)) b <- recycle(b, size)
      if (!static_flag(na.rm)) {
        return(arithmetic(operation, a, b))
      }
      present <- function(x, other) operate("select", operate("is_na", x), other, x)
      operate(operation, present(a, b), present(b, a))
    }
    first <- operands[[1]]
    result <- Reduce(combine, operands[-1], if (is_ragged(first)) first else recycle(first, size))
    with_attributes(result, if (size_of(first) == size) attributes_of(first))
  }
}

lower_is_true <- function(x) {
  if (type_of(x) == "mixed") refuse("asks about a type that varies")
  if (type_of(x) != "logical" || (size_of(x) != 1 && !is_ragged(x))) {
    return(FALSE)
  }
  is_single <- logical_operation("equal")(length_of(x), 1)
  logical_operation("is_true")(if (is_ragged(x)) operate("and", is_single, resize(x, 1)) else x)
}

conversion <- function(type) {
  function(x) {
    if (inherits(x, "buffon_list")) x <- lower_unlist(x)
    if (x$type == "factor") x$type <- "integer"
    if (type == "logical" && x$type != type) x <- operate("not_equal", x, 0)
    if (type == "integer" && !x$type %in% c("logical", "integer") && !is_within(x, -1e9, 1e9)) {
      x <- operate("as_integer", x)
    }
    with_attributes(with_type(x, type), NULL)
  }
}

elementwise_table <- function() {
  each <- function(names, make) lapply(stats::setNames(nm = names), function(name) handled(make(name)))
  two_real <- function(operation) binary(real_operation(operation))
  compare <- function(operation, order = identity) handled(binary(order(logical_operation(operation))))
  test <- function(operation) handled(unary(logical_operation(operation)))
  base <- c(
    each(c(
      "exp", "expm1", "log1p", "log2", "log10", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan",
      "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "gamma", "lgamma", "digamma", "trigamma", "sign"
    ), function(name) unary(real_operation(name))),
    each(c("floor", "ceiling", "trunc"), rounding),
    list(
      `+` = handled(plus_or_minus("add", function(x) arithmetic("multiply", x, 1L))),
      `-` = handled(plus_or_minus("subtract", integer_operation("negate"))),
      `*` = handled(binary(integer_operation("multiply"))),
      `/` = handled(two_real("divide")),
      `^` = handled(binary(power)),
      `%%` = handled(binary(integer_operation("modulo"))),
      `%/%` = handled(binary(integer_operation("quotient"))),
      `<` = compare("less"), `>` = compare("less", swapped),
      `<=` = compare("less_equal"), `>=` = compare("less_equal", swapped),
      `==` = compare("equal"), `!=` = compare("not_equal"), `&` = compare("and"), `|` = compare("or"),
      `!` = handled(unary(function(x) logical_operation("equal")(x, 0))),
      xor = ruled(function(x, y) (x | y) & !(x & y)),
      isTRUE = handled(lower_is_true),
      isFALSE = ruled(function(x) is.logical(x) && isTRUE(!x)),
      is.na = test("is_na"), is.nan = test("is_nan"), is.finite = test("is_finite"),
      is.infinite = ruled(function(x) !is.finite(x) & !is.na(x)),
      abs = handled(unary(integer_operation("abs"))),
      round = handled(lower_round),
      log = handled(lower_log), logb = handled(lower_log),
      atan2 = handled(function(y, x) two_real("atan2")(y, x)),
      lbeta = handled(function(a, b) two_real("lbeta")(a, b)),
      choose = handled(function(n, k) two_real("choose")(n, k)),
      lchoose = handled(function(n, k) two_real("lchoose")(n, k)),
      beta = ruled(function(a, b) exp(lbeta(a, b))),
      factorial = ruled(function(x) gamma(x + 1)),
      lfactorial = ruled(function(x) lgamma(x + 1)),
      pmax = handled(parallel_extreme("larger")), pmin = handled(parallel_extreme("smaller")),
      as.numeric = handled(conversion("double")), as.double = handled(conversion("double")),
      as.integer = handled(conversion("integer")), as.logical = handled(conversion("logical"))
    )
  )
  list(base = base)
}
