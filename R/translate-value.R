# The values of expressions during lowering. A static value is an ordinary R value, which is known
# before the program runs. All others are symbolic, and the main kind is the traced vector.

# The kind is an attribute and not a class, because on a class every `$` would search for a method.
symbolic <- function(kind, ...) `attr<-`(list(...), "buffon_kind", kind)

is_kind <- function(value, kind) any(attr(value, "buffon_kind") == kind)
is_static <- function(value) is.null(attr(value, "buffon_kind"))

# This test is made many times for each call, and a flag is twice as quick to test as the kind.
is_traced <- function(value) !is.null(attr(value, "buffon_traced"))

all_static <- function(values) {
  for (value in values) if (!is_static(value)) return(FALSE)
  TRUE
}

# A vector that the program computes, in `slot`. `type` is "logical", "integer", "double", "factor"
# (its codes), or "mixed" if it is logical on some paths only. These fields are optional:
#   attributes    the attributes that R would give it
#   range         its bounds, if it is known to be whole and not NA
#   affine        c(slot, scale, offset), if it is an affine function of another slot
#   factors       two values, if it is their product
#   table         list(data, index), if it is an element of static data
#   labels        the levels of a factor
#   defined       a traced flag, if some paths have not assigned the variable that holds it
#   length        a traced scalar, if its length varies. `size` is then the maximum length.
#   may_be_integer  TRUE if R's value is an integer on some paths
#   has_na_tail   TRUE if the elements past `length` are NA
#   has_capacity  TRUE if `size` already allows for what c() appends in a loop
traced <- function(slot, size, type = "double") {
  value <- list(slot = slot, size = size, type = type)
  attr(value, "buffon_kind") <- "traced"
  `attr<-`(value, "buffon_traced", TRUE)
}

# The same numbers, without attributes or any of the optional fields.
bare <- function(value) {
  if (is_traced(value)) traced(value$slot, value$size, value$type) else as.vector(unclass(value))
}

# A value that cannot be translated. It may be stored and passed on, and only using it is refused.
poison <- function(reason) symbolic("poison", reason = reason)

usable <- function(value) {
  if (any(attr(value, "buffon_kind") == "poison")) refuse(value$reason)
  value
}

size_of <- function(value) if (is_traced(value)) value$size else length(value)
attributes_of <- function(value) if (is_traced(value)) value$attributes else attributes(value)

with_attributes <- function(value, attributes) {
  if (!is_traced(value)) {
    attributes(value) <- attributes
  } else if (!is.null(attributes) && length_varies(value)) {
    builder$lost_attributes <- TRUE
  } else {
    value$attributes <- attributes
  }
  value
}

with_type <- function(value, type) {
  if (is_traced(value)) {
    value$type <- type
  } else if (type %in% c("logical", "integer", "double")) {
    storage.mode(value) <- type
  }
  value
}

type_of <- function(value) {
  if (is_traced(value)) value$type else if (is.null(value)) "logical" else typeof(value)
}

highest_type <- function(values) {
  highest <- "logical"
  for (value in values) {
    type <- type_of(value)
    if (type == "logical" || type == highest) next
    if (highest != "logical" || (type != "integer" && type != "mixed")) {
      return("double")
    }
    highest <- type
  }
  highest
}

# The methods of these classes compute the same numbers as the default methods.
PLAIN_CLASSES <- c("ts", "mts", "table", "xtabs", "AsIs", "matrix", "array", "dist", "logLik")

is_numeric_value <- function(value) {
  if (is_traced(value)) {
    return(value$type != "factor")
  }
  has_numbers <- is.double(value) || typeof(value) %in% c("integer", "logical", "NULL")
  has_numbers && (!is.object(value) || all(oldClass(value) %in% PLAIN_CLASSES))
}

check_numeric <- function(value) {
  if (!is_numeric_value(value)) {
    usable(value)
    what <- if (is_traced(value)) "a factor" else if (is_static(value)) describe_value(value)
    refuse(sprintf("uses %s as numbers", what %||% "a list or a function"))
  }
  value
}

# An option such as `na.rm`, which must be known before the program runs.
static_option <- function(value, name = deparse(substitute(value))) {
  if (!is_static(value)) refuse_dependence(if (grepl(" ", name)) name else sprintf("`%s`", name))
  value
}

static_flag <- function(value, name = deparse(substitute(value))) {
  flag <- as.logical(static_option(value, name))
  if (length(flag) != 1 || is.na(flag)) refuse(sprintf("needs TRUE or FALSE for `%s`", name))
  flag
}

# An R value of the same shape, from which R's own functions work out the shape of a result.
prototype <- function(value) {
  if (is_kind(value, "list")) {
    return(lapply(list_items(value), prototype))
  }
  if (!is_traced(value)) {
    return(if (is_kind(value, "closure")) identity else value)
  }
  if (value$type %in% c("factor", "mixed")) value$type <- "double"
  `attributes<-`(vector(value$type, value$size), value$attributes)
}

range_of <- function(value) {
  if (is_traced(value)) {
    return(value$range)
  }
  value <- as.double(unclass(value))
  if (length(value) > 0 && all(is.finite(value)) && all(value == trunc(value))) range(value)
}

is_within <- function(value, lower, upper) {
  range <- range_of(value)
  !is.null(range) && range[1] >= lower && range[2] <= upper
}
