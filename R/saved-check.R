# Objects come back from files and from users' hands, so each is checked against its layout on use.

# Returns `x`. `kind` names one of LAYOUTS, and `name` is the user's name for the object.
check_saved <- function(x, kind, name = "x") {
  flaw <- find_flaw(x, kind, new.env(), name)
  if (!is.null(flaw)) stop_damaged(name, paste0(name, flaw))
  x
}

stop_damaged <- function(name, part) {
  stop_buffon(
    "damaged_object", sprintf("`%s` is damaged: `%s` is not as buffon made it.", name, part),
    "Make the object anew.",
    argument = name
  )
}

# The path to the first field that is wrong, or NULL. `sizes` holds the sizes named so far.
find_flaw <- function(x, kind, sizes, name) {
  if (!is.list(x) && !is.environment(x)) {
    return("")
  }
  layout <- LAYOUTS[[kind]]
  for (field in names(layout)) {
    rule <- layout[[field]]
    value <- .subset2(x, field)
    flaw <- switch(rule$type,
      format = check_format(value, FORMATS[[kind]], name),
      variant = if (is_variant(value, kind)) find_flaw(x, paste(kind, value), sizes, name) else "",
      if (!is.null(value) || !rule$is_optional) field_flaw(value, rule, sizes, name)
    )
    if (!is.null(flaw)) {
      return(if (rule$type == "variant" && nzchar(flaw)) flaw else paste0("$", field, flaw))
    }
  }
}

# The standard families of distributions share their layout.
is_variant <- function(value, kind) {
  is_string(value) && nzchar(value) &&
    !is.null(LAYOUTS[[paste(kind, value)]] %||% if (kind == "mc_dist") find_family(value))
}

field_flaw <- function(value, rule, sizes, name) {
  if (!has_shape(value, rule$shape, sizes)) {
    ""
  } else if (rule$is_list) {
    if (is.list(value)) item_flaw(value, rule$type, name) else ""
  } else if (!is.null(LAYOUTS[[rule$type]])) {
    find_flaw(value, rule$type, sizes, name)
  } else if (!is.null(CONTENTS[[rule$type]])) {
    if (!CONTENTS[[rule$type]](value)) ""
  } else if (mode(value) != rule$type || (identical(rule$shape, "1") && is.na(value))) {
    ""
  }
}

item_flaw <- function(items, type, name) {
  for (i in seq_along(items)) {
    flaw <- field_flaw(items[[i]], list(type = type, is_list = FALSE), new.env(), name)
    if (!is.null(flaw)) {
      return(sprintf("[[%d]]%s", i, flaw))
    }
  }
}

has_shape <- function(value, shape, sizes) {
  found <- if (length(shape) == 1) length(value) else if (length(shape) > 1) dim(value)
  for (i in seq_len(min(length(shape), length(found)))) {
    wanted <- switch(shape[i],
      "1" = 1, "2" = 2, "3" = 3, "8" = 8, "_" = found[i], "+" = max(found[i], 1),
      sizes[[shape[i]]] <- sizes[[shape[i]]] %||% found[i]
    )
    if (found[i] != wanted) {
      return(FALSE)
    }
  }
  length(found) == length(shape)
}

check_format <- function(found, known, name) {
  if (!identical(found, known)) {
    stop_buffon(
      "unknown_format",
      sprintf("`%s` has format %s, which this buffon cannot read.", name, describe_value(found)),
      "Update buffon, or make the object anew.",
      argument = name
    )
  }
}
