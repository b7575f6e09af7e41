# Sequences, both as vectors and as the ranges of loops.

# Describes the sequence of a `for` loop. A counter goes from `first` to `last` by `step`, within
# `range`, and at(counter) is the current item. For unrolling, item(i) is item i of `count`.
lower_sequence <- function(expr, frame) {
  name <- if (is_call_of(expr, c(":", "seq_len"))) as.character(expr[[1]])
  if (is.null(name) || !identical(look_up_function(name, frame), baseenv()[[name]])) {
    return(items_of(lower_value(expr, frame)))
  }
  ends <- lapply(lower_arguments(as.list(expr)[-1], frame), single_number)
  if (name == "seq_len") {
    return(counting_to(sequence_length(ends[[1]])))
  }
  colon <- describe_colon(ends[[1]], ends[[2]])
  item <- function(i) progression(colon$first, colon$step, i)
  if (is.null(colon$range)) {
    return(counting_to(colon$count, item))
  }
  c(colon, last = list(ends[[2]]), at = identity, item = item)
}

# Term i of the sequence that starts at `first`.
progression <- function(first, step, i) {
  arithmetic("add", first, arithmetic("multiply", arithmetic("subtract", i, 1L), step))
}

counting_to <- function(count, item = identity) {
  range <- if (!is.null(range_of(count))) c(1, max(range_of(count)[2], 1))
  list(first = 1L, last = count, step = 1L, count = count, range = range, at = item, item = item)
}

items_of <- function(value) {
  if (is_static(value) && is.factor(value)) value <- as.character(value)
  if (!is_numeric_value(value)) {
    items <- if (is_list_value(value)) list_items(value) else static_option(value, "seq")
    return(counting_to(length(items), function(i) items[[list_subscript(list(i))]]))
  }
  numbers <- bare(value)
  if (is_traced(value)) numbers$range <- value$range
  if (is.integer(numbers) && length(numbers) > 0 &&
    identical(numbers, numbers[1] - 1L + seq_along(numbers))) {
    return(counting_to(length(numbers), function(i) arithmetic("add", i, numbers[1] - 1L)))
  }
  counting_to(length_of(value), function(i) gather(numbers, i))
}

sequence_length <- function(count) {
  if (is_within(count, 0, Inf)) {
    return(count)
  }
  emit_guard(operate("less_equal", 0, count))
  if (is.null(range_of(count))) operate("trunc", count) else arithmetic("larger", count, 0L)
}

# Describes `from:to`. Its length is static if both ends move together, as in `(t - 3):t`.
describe_colon <- function(from, to) {
  is_parallel <- is_traced(from) && is_traced(to) &&
    identical(affine_of(from)[1:2], affine_of(to)[1:2])
  gap <- if (is_parallel) {
    affine_of(to)[3] - affine_of(from)[3]
  } else {
    arithmetic("subtract", to, from)
  }
  gap <- with_attributes(gap, NULL)
  if (is.null(range_of(gap))) {
    emit_guard(operate("is_finite", gap))
    # R allows the last step to fall short by the precision of a float.
    count <- operate("floor", operate("add", operate("abs", gap), 1 + 2^-23))
  } else {
    count <- arithmetic("add", arithmetic("abs", gap), 1L)
  }
  step <- if (is_within(gap, 0, Inf)) {
    1L
  } else if (is_within(gap, -Inf, 0)) {
    -1L
  } else {
    with_type(operate("select", operate("less", gap, 0), -1, 1), "integer")
  }
  ends <- c(range_of(from), range_of(to))
  first <- with_attributes(from, NULL)
  if (is_within(first, -2^31 + 1, 2^31 - 1)) first <- with_type(first, "integer")
  list(first = first, step = step, count = count, range = if (length(ends) == 4) range(ends))
}

# Lowers 1, 2, ..., count. If the count has no known bound, as in `y[1:k]` for a change point k, the
# length of the longest data so far is the bound, and a larger count traps.
counting_numbers <- function(count) {
  if (is.null(range_of(count))) {
    emit_guard(operate("less_equal", count, builder$max_rows))
    count$range <- c(0, builder$max_rows)
  }
  max_count <- range_of(count)[2]
  if (max_count == 0) integer() else with_length(seq_len(max_count), count)
}

lower_colon <- function(from, to) {
  colon <- describe_colon(single_number(from), single_number(to))
  result <- progression(colon$first, colon$step, counting_numbers(colon$count))
  if (is_traced(result)) result$range <- colon$range
  result
}

# nolint start: object_name_linter. The arguments are R's own.
lower_seq <- function(from = NULL, to = NULL, by = NULL, length.out = NULL, along.with = NULL) {
  count <- if (is.null(along.with)) length.out else size_of(fix_length(along.with))
  # nolint end
  if (is.null(to) && is.null(by) && is.null(count)) {
    is_end <- size_of(from) == 1
    return(if (is_end) lower_colon(1L, finite_number(from)) else counting_numbers(length_of(from)))
  }
  from <- finite_number(from)
  to <- finite_number(to)
  by <- finite_number(by)
  if (is.null(count)) {
    return(if (is.null(by)) lower_colon(from %||% 1L, to) else stepped_seq(from %||% 1L, to, by))
  }
  terms <- counting_numbers(sequence_length(operate("ceiling", single_number(count))))
  if (is.null(to)) {
    progression(from %||% 1L, by %||% 1L, terms)
  } else if (is.null(from)) {
    lower_rev(progression(to, arithmetic("negate", by %||% 1L), terms))
  } else {
    inline(evenly_spaced, list(from, to, length(static_option(terms, "length.out"))))
  }
}

finite_number <- function(value) {
  if (!is.null(value)) emit_guard(operate("is_finite", value <- single_number(value)))
  value
}

evenly_spaced <- function(from, to, count) {
  span <- as.numeric(to) - from
  if (count < 2) from[seq_len(count)] else c(from + 0:(count - 2) * (span / (count - 1)), to)
}

stepped_seq <- function(from, to, by) {
  if (!is_static(by) || is.null(range_of(by)) || is.null(range_of(from)) || is.null(range_of(to))) {
    refuse("makes a vector whose length has no known bound")
  }
  colon <- describe_colon(from, to)
  emit_guard(operate("less_equal", 0, operate("multiply", operate("subtract", to, from), by)))
  count <- operate("ceiling", operate("divide", colon$count, abs(by)))
  if (is_traced(count)) count$range <- ceiling(colon$count$range / abs(by))
  progression(from, by, counting_numbers(count))
}

sequence_table <- function() {
  list(base = list(
    `:` = handled(lower_colon),
    seq = handled(lower_seq),
    seq.int = handled(lower_seq),
    seq_len = handled(function(count) counting_numbers(sequence_length(single_number(count)))),
    seq_along = handled(function(x) counting_numbers(lower_length(x)))
  ))
}
