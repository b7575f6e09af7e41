# Arithmetic, comparison, logic and the elementary functions, with R's attributes and types.

# The attributes that R's arithmetic gives, and its error if the shapes do not conform.
binary_attributes <- function(a, b) {
  if (is.null(attributes_of(a)) && is.null(attributes_of(b))) {
    return(NULL)
  }
  if (length_varies(a) || length_varies(b)) {
    if (size_of(if (length_varies(a)) b else a) == 1) {
      return(NULL)
    }
    return(attributes_of(if (length_varies(a)) b else a))
  }
  result <- in_r(prototype(a) + prototype(b))
  if (!length(result) %in% c(0, max(size_of(a), size_of(b)))) refuse("aligns two time series")
  attributes(result)
}

# These two make a handler from a function of plain numbers, by adding R's checks and attributes.
unary <- function(compute) {
  function(x) with_attributes(compute(check_numeric(x)), attributes_of(x))
}

binary <- function(compute) {
  function(e1, e2) {
    attributes <- binary_attributes(check_numeric(e1), check_numeric(e2))
    if (is.null(attributes)) compute(e1, e2) else with_attributes(compute(e1, e2), attributes)
  }
}

real_operation <- function(operation) function(...) operate(operation, ...)
integer_operation <- function(operation) function(...) arithmetic(operation, ...)
logical_operation <- function(operation) {
  function(...) {
    result <- with_type(operate(operation, ...), "logical")
    is_ranged <- function(value) if (is_traced(value)) !is.null(value$range) else !anyNA(value)
    is_never_na <- startsWith(operation, "is_") || all(vapply(list(...), is_ranged, NA))
    if (is_traced(result) && is_never_na) result$range <- c(0, 1)
    result
  }
}
swapped <- function(compute) function(a, b) compute(b, a)

plus_or_minus <- function(operation, sign) {
  combine <- binary(integer_operation(operation))
  function(e1, e2) if (missing(e2)) unary(sign)(e1) else combine(e1, e2)
}

# Up to the fourth power, products are much quicker than a general power and as accurate. Adding 0
# gives the cube of -0 the sign that it has in R.
power <- function(x, y) {
  exponent <- if (is_static(y) && length(y) == 1) match(y, 2:4, 0) + 1 else 1
  switch(exponent,
    operate("power", x, y),
    operate("square", x),
    operate("product_plus", operate("square", x), x, 0),
    operate("square", operate("square", x))
  )
}

rounding <- function(operation) {
  unary(function(x) if (is.null(range_of(x))) operate(operation, x) else with_type(x, "double"))
}

lower_round <- function(x, digits = 0) {
  if (!identical(as.double(static_option(digits)), 0)) refuse("does not round to whole numbers")
  rounding("round")(x)
}

lower_log <- function(x, base) {
  if (missing(base)) {
    return(unary(real_operation("log"))(x))
  }
  if (is_static(base) && length(base) == 1 && base %in% c(2, 10)) {
    return(unary(real_operation(sprintf("log%d", base)))(x))
  }
  binary(function(x, base) operate("divide", operate("log", x), operate("log", base)))(x, base)
}

# Returns the handler of pmax() for "larger", and that of pmin() for "smaller".
parallel_extreme <- function(operation) {
  function(..., na.rm = FALSE) { # nolint: object_name_linter.
    operands <- match_fixed_length(lapply(list(...), check_numeric))
    size <- max(vapply(operands, size_of, 0))
    combine <- function(a, b) {
      b <- recycle(b, size)
      if (!static_flag(na.rm)) {
        return(arithmetic(operation, a, b))
      }
      present <- function(x, other) operate("select", operate("is_na", x), other, x)
      result <- operate(operation, present(a, b), present(b, a))
      with_type(result, if (highest_type(list(a, b)) == "integer") "integer" else "double")
    }
    first <- operands[[1]]
    result <- Reduce(combine, operands[-1], recycle(first, size))
    with_attributes(result, if (size_of(first) == size) attributes_of(first))
  }
}

lower_is_true <- function(x) {
  if (type_of(x) == "mixed") refuse("asks about a type that varies")
  if (type_of(x) != "logical" || (size_of(x) != 1 && !length_varies(x))) {
    return(FALSE)
  }
  is_single <- logical_operation("equal")(length_of(x), 1)
  logical_operation("is_true")(if (length_varies(x)) operate("and", is_single, resize(x, 1)) else x)
}

conversion <- function(type) {
  function(x) {
    if (is_kind(x, "list")) x <- lower_unlist(x)
    if (x$type == "factor") x$type <- "integer"
    if (type == "logical" && x$type != type) x <- operate("not_equal", x, 0)
    is_integer <- x$type == "logical" || (x$type == "integer" && !builder$has_wide_sum)
    if (type == "integer" && !is_integer && !is_within(x, -1e9, 1e9)) x <- operate("as_integer", x)
    with_attributes(with_type(x, type), NULL)
  }
}

elementwise_table <- function() {
  two_real <- function(operation) binary(real_operation(operation))
  compare <- function(operation, order = identity) {
    handled(binary(order(logical_operation(operation))))
  }
  equality <- function(operation) {
    compute <- binary(logical_operation(operation))
    handled(function(e1, e2) do.call(compute, labels_as_codes(list(e1, e2)), quote = TRUE))
  }
  test <- function(operation) handled(unary(logical_operation(operation)))
  list(base = c(
    handle_each(c(
      "exp", "expm1", "log1p", "log2", "log10", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan",
      "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "gamma", "lgamma", "digamma", "trigamma",
      "sign"
    ), function(name) unary(real_operation(name))),
    handle_each(c("floor", "ceiling", "trunc"), rounding),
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
      `==` = equality("equal"), `!=` = equality("not_equal"),
      `&` = compare("and"), `|` = compare("or"),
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
  ))
}
