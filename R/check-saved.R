# Results come back from files and from users' hands. Each class has a check beside it, made from
# these parts. It reads the format number, and the fields that C++ or further arithmetic relies on.
# `name` is the object as the user would write it, such as "fit$run".

# Every later release must read every format. A change that makes an old object unfit takes a new
# number, and code that reads the old one too.
check_format <- function(x, known, name = "x") {
  check_fields(x, name)
  found <- .subset2(x, "format")
  if (!identical(found, known)) {
    stop_buffon(
      "unknown_format",
      sprintf("`%s` has format %s, which this buffon cannot read.", name, describe_value(found)),
      "Update buffon, or make the object again.",
      argument = name
    )
  }
  x
}

# `...` gives, for each named field, a function that tests its value. A missing field is NULL.
check_fields <- function(.x, .name, ...) {
  if (!is.list(.x) && !is.environment(.x)) stop_damaged(.name)
  tests <- list(...)
  for (field in names(tests)) {
    if (!isTRUE(tests[[field]](.subset2(.x, field)))) stop_damaged(paste0(.name, "$", field))
  }
  .x
}

# A test for a numeric vector of a given length, or an array of given dimensions. NA is any size.
numeric_of <- function(...) {
  wanted <- c(...)
  function(x) {
    found <- if (length(wanted) == 1) length(x) else dim(x)
    is.numeric(x) && length(found) == length(wanted) && all(found == wanted, na.rm = TRUE)
  }
}

weights_of <- function(n) \(x) numeric_of(n)(x) && all(is.finite(x) & x >= 0) && any(x > 0)

optional <- function(test) function(x) is.null(x) || test(x)

stop_damaged <- function(part) {
  name <- sub("[$].*", "", part)
  stop_buffon(
    "damaged_object", sprintf("`%s` is damaged: `%s` is not as buffon made it.", name, part),
    "Make the object again.",
    argument = name
  )
}
