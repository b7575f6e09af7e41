# Sums, extremes, cumulative sums, ordering and moments.

# nolint start: object_name_linter. The arguments are R's own.

total <- function(x) {
  if (is_static(x)) {
    sum(x)
  } else if (x$size == 1) {
    operate("add", bare(x), 0)
  } else {
    emit("sum", 1, list(x))
  }
}

product <- function(x) {
  if (size_of(x) == 1) bare(x) else gather(emit("cumprod", x$size, list(x)), x$size)
}
largest <- function(x) if (size_of(x) == 1) x else gather(x, position_of_max(x), is_inside = TRUE)
smallest <- function(x) {
  if (size_of(x) == 1) x else gather(x, position_of_max(operate("negate", x)), is_inside = TRUE)
}
position_of_max <- function(x) emit("position_of_max", 1, list(x), type = "integer")

# A vector of fixed size, with `neutral` past its end and, if `na.rm`, in place of NA.
with_neutral <- function(x, neutral, na.rm) {
  if (na.rm) x <- with_type(operate("select", operate("is_na", x), neutral, x), x$type)
  fill_tail(with_attributes(x, NULL), neutral)
}

# A handler for sum(), prod(), max() or min(). It reduces each argument and combines the results.
summary_of <- function(f, reduce, combine, neutral) {
  function(..., na.rm = FALSE) {
    parts <- lapply(list(...), check_numeric)
    na.rm <- static_flag(na.rm)
    reduce_part <- function(x) {
      if (is_static(x)) {
        return(as.vector(f(x, na.rm = na.rm)))
      }
      # The maximum or minimum of an empty vector is infinite, and so is not an integer.
      is_integer <- x$type %in% c("logical", "integer") && combine != "multiply" &&
        !(length_varies(x) && is.infinite(neutral))
      with_type(reduce(with_neutral(x, neutral, na.rm)), if (is_integer) "integer" else "double")
    }
    if (combine == "add" && may_overflow(parts)) {
      builder$has_wide_sum <- builder$has_varying_type <- TRUE
    }
    Reduce(integer_operation(combine), lapply(parts, reduce_part))
  }
}

# Whether these are integers whose sum may be too large for one.
may_overflow <- function(parts) {
  bound <- \(x) size_of(x) * if (type_of(x) == "logical") 1 else max(abs(range_of(x) %||% Inf))
  highest_type(parts) == "integer" && !isTRUE(sum(vapply(parts, bound, 0)) < 2^31)
}

lower_sum <- summary_of(sum, total, "add", 0)

# The result is TRUE if any element is. Otherwise it is NA if any element is NA, and else FALSE.
lower_any <- function(..., na.rm = FALSE) {
  x <- lower_c(...)
  count <- function(operation) total(fill_tail(operate(operation, x), 0))
  unknown <- if (static_flag(na.rm)) FALSE else operate("select", count("is_na"), NA, FALSE)
  with_type(operate("or", count("is_true"), unknown), "logical")
}

lower_all <- function(..., na.rm = FALSE) {
  is_false <- operate("equal", check_numeric(lower_c(...)), 0)
  with_type(operate("equal", lower_any(is_false, na.rm = na.rm), 0), "logical")
}

running <- function(operation) {
  function(x) {
    result <- emit(operation, check_numeric(x)$size, list(x))
    if (operation == "cumsum" && may_overflow(list(x))) {
      # R gives NA from the first overflow onwards.
      failures <- operate("multiply", operate("as_integer", result), 0)
      result <- operate("add", result, emit("cumsum", x$size, list(failures)))
    }
    if (operation == "cumsum" && x$type %in% c("logical", "integer")) result$type <- "integer"
    if (length_varies(x)) with_length(result, x$length) else with_attributes(result, names_only(x))
  }
}

names_only <- function(x) if (!is.null(attributes_of(x)$names)) attributes_of(x)["names"]

# The positions that a logical vector picks, with NA for its NA.
picked_positions <- function(mask) {
  mask <- fill_tail(mask, 0)
  count <- with_type(total(operate("is_not_false", mask)), "integer")
  count$range <- c(0, mask$size)
  with_length(emit("positions", mask$size, list(mask), type = "integer"), count, has_na_tail = TRUE)
}

lower_which <- function(x) {
  if (!is.null(x$attributes)) builder$lost_attributes <- TRUE
  positions <- picked_positions(operate("is_true", x))
  positions$range <- c(1, x$size)
  positions
}

# R skips NA. If every element is NA, R's result is empty, so the program traps.
lower_which_max <- function(x) {
  if (!is.null(x$attributes)) builder$lost_attributes <- TRUE
  x <- fill_tail(check_numeric(x), NA)
  position <- position_of_max(with_neutral(x, -Inf, na.rm = TRUE))
  emit_guard(operate("equal", operate("is_na", gather(bare(x), position)), 0))
  position$range <- c(1, x$size)
  position
}

lower_order <- function(x, decreasing = FALSE) {
  keys <- fill_tail(check_numeric(x), NA)
  if (static_flag(decreasing)) keys <- operate("negate", keys)
  positions <- emit("order", keys$size, list(keys), type = "integer")
  positions$range <- c(1, keys$size)
  if (length_varies(x)) with_length(positions, x$length) else positions
}

rule_mean <- function(x, trim = 0, na.rm = FALSE) {
  if (trim != 0) refuse("has the unsupported argument `trim`")
  sum(x, na.rm = na.rm) / if (na.rm) sum(!is.na(x)) else length(x)
}

# Deviations from the mean. Subtracting the first value first makes equal values give exact zeros,
# as they do in R.
deviations <- function(x) {
  if (is.matrix(x)) {
    x <- x - rep(as.numeric(x[1, ]), each = nrow(x))
    x - rep(colMeans(x), each = nrow(x))
  } else {
    x <- x - as.numeric(x[1])
    x - mean(x)
  }
}

is_table <- function(x) is.matrix(x) || is.data.frame(x)

rule_var <- function(x, y = NULL, na.rm = FALSE) {
  if (is_table(x) || is_table(y)) {
    if (na.rm) refuse("removes NA from a matrix")
    x <- deviations(as.matrix(x))
    return(crossprod(x, if (is.null(y)) x else deviations(as.matrix(y))) / (nrow(x) - 1))
  }
  if (is.null(y)) {
    if (na.rm) x <- x[!is.na(x)]
    return(if (length(x) < 2) NA_real_ else sum(deviations(x)^2) / (length(x) - 1))
  }
  if (length(x) != length(y)) stop("trap")
  if (na.rm) {
    is_complete <- !is.na(x) & !is.na(y)
    x <- x[is_complete]
    y <- y[is_complete]
  }
  if (length(x) < 2) NA_real_ else sum(deviations(x) * deviations(y)) / (length(x) - 1)
}

rule_cor <- function(x, y = NULL, use = "everything", method = "pearson") {
  if (method != "pearson") refuse("has a `method` other than \"pearson\"")
  if (is_table(x) || is_table(y)) {
    if (use != "everything") refuse("removes NA from a matrix")
    spreads <- function(m) sqrt(colSums(deviations(as.matrix(m))^2) / (NROW(m) - 1))
    result <- stats::var(x, y) / outer(spreads(x), spreads(if (is.null(y)) x else y))
    if (is.null(y)) diag(result) <- 1
  } else {
    if (is.null(y) || length(x) != length(y)) stop("trap")
    if (use != "everything") {
      if (!use %in% c("complete.obs", "pairwise.complete.obs")) refuse("has an unsupported `use`")
      is_complete <- !is.na(x) & !is.na(y)
      if (!any(is_complete)) stop("trap")
      x <- x[is_complete]
      y <- y[is_complete]
    }
    x <- deviations(x)
    y <- deviations(y)
    result <- sum(x * y) / sqrt(sum(x^2)) / sqrt(sum(y^2))
  }
  pmax(pmin(result, 1), -1)
}

rule_diff <- function(x, lag = 1, differences = 1) {
  if (is.matrix(x) || is.object(x)) refuse("is supported only for a plain vector")
  for (i in seq_len(differences)) x <- x[-seq_len(lag)] - x[seq_len(max(length(x) - lag, 0))]
  x
}

reduction_table <- function() {
  utils::modifyList(order_table(), list(
    base = list(
      sum = handled(lower_sum),
      prod = handled(summary_of(prod, product, "multiply", 1)),
      max = handled(summary_of(max, largest, "larger", -Inf)),
      min = handled(summary_of(min, smallest, "smaller", Inf)),
      range = ruled(function(..., na.rm = FALSE) {
        c(min(..., na.rm = na.rm), max(..., na.rm = na.rm))
      }),
      any = handled(lower_any),
      all = handled(lower_all),
      anyNA = ruled(function(x) any(is.na(x))),
      mean = ruled(rule_mean),
      cumsum = handled(running("cumsum")),
      cumprod = handled(running("cumprod")),
      diff = ruled(rule_diff),
      which = handled(lower_which),
      which.max = handled(lower_which_max),
      which.min = ruled(function(x) which.max(-x)),
      order = handled(lower_order),
      sort = ruled(function(x, decreasing = FALSE) {
        present <- x[!is.na(x)]
        present[order(present, decreasing = decreasing)]
      }),
      `%in%` = ruled(function(x, table) {
        if (anyNA(table)) refuse("looks for NA")
        rowSums(outer(as.numeric(x), as.numeric(table), "=="), na.rm = TRUE) > 0
      })
    ),
    stats = list(
      var = ruled(rule_var),
      cov = ruled(function(x, y = NULL) stats::var(x, y)),
      sd = ruled(function(x, na.rm = FALSE) sqrt(stats::var(as.numeric(x), na.rm = na.rm))),
      cor = ruled(rule_cor),
      weighted.mean = ruled(function(x, w = rep(1, length(x))) {
        sum(ifelse(w != 0, x * w, 0)) / sum(w)
      })
    )
  ))
}

# nolint end
