# The scale of a value that depends on the parameters, and what arithmetic does to it.
#
# Such a value is a list of the terms that it adds up. Each term is the user's call, and its name is
# one of these kinds, after a minus sign if it is subtracted:
#   density     a density function without `log = TRUE`, or a product of them
#   weighted    a density times something else
#   product     exp() of something, perhaps times something else
#   indicator   a comparison
#   log         a log density
#   likelihood  a log density of data
#   logarithm   any other logarithm
#   mixed       a log density times a density
#   other
# A value that is not a list does not depend on the parameters.

OTHER_TERM <- list(other = NULL)
LOG_KINDS <- c("log", "likelihood")
PLAIN_KINDS <- c("density", "weighted", "product")

has_only <- function(terms, kinds) is.list(terms) && length(terms) && all(names(terms) %in% kinds)

has_any <- function(terms, kinds) is.list(terms) && any(names(terms) %in% kinds)

# The result of an operation that keeps no scale.
unscaled <- function(operands) if (any(vapply(operands, is.list, NA))) OTHER_TERM

# The result of the call `expr` of the function `name`, or `otherwise` if that is not known.
combine_terms <- function(name, operands, expr, otherwise) {
  x <- if (length(operands) > 0) operands[[1]]
  y <- if (length(operands) > 1) operands[[length(operands)]]
  switch(name,
    `{` = if (length(operands) > 1) y else x,
    `(` = , as.numeric = , as.vector = , drop = , unname = , unlist = , tryCatch = ,
    suppressWarnings = x,
    `+` = , c = , mean = , rowSums = , colSums = add_terms(operands),
    sum = if (has_only(x, "density")) list(density = expr) else add_terms(operands),
    `-` = if (length(operands) == 1) negate(x) else add_terms(list(x, negate(y))),
    `*` = , `%*%` = multiply_terms(x, y, expr),
    `/` = multiply_terms(x, if (is.list(y)) OTHER_TERM else y, expr),
    `^` = if (has_only(x, PLAIN_KINDS)) list(product = expr) else unscaled(operands),
    prod = if (is.list(x)) multiply_terms(x, x, expr) else unscaled(operands),
    `[` = , `[[` = if (is.list(x) && length(x) == 1) x else unscaled(operands),
    `<` = , `<=` = , `>` = , `>=` = if (is.list(unscaled(operands))) list(indicator = expr),
    `&` = , `&&` = if (has_only(x, "indicator")) list(indicator = expr) else unscaled(operands),
    exp = if (is.list(x)) list(product = expr),
    log = if (has_only(x, "density")) list(log = expr) else if (is.list(x)) list(logarithm = expr),
    otherwise
  )
}

add_terms <- function(operands) {
  terms <- do.call(c, unname(operands[vapply(operands, is.list, NA)]))
  if (has_any(terms, "indicator")) names(terms)[names(terms) == "indicator"] <- "other"
  terms[!duplicated(names(terms))]
}

negate <- function(terms) {
  if (!is.list(terms)) {
    return(if (is.numeric(terms)) -terms)
  }
  kinds <- names(terms)
  flipped <- ifelse(startsWith(kinds, "-"), substring(kinds, 2), paste0("-", kinds))
  stats::setNames(terms, ifelse(kinds %in% c("other", "mixed"), kinds, flipped))
}

multiply_terms <- function(x, y, expr) {
  if (!is.list(x) || !is.list(y)) {
    return(if (is.list(y)) multiply_by_constant(y, x) else multiply_by_constant(x, y))
  }
  are <- function(kinds) c(has_only(x, kinds), has_only(y, kinds))
  applies <- c(
    density = all(are("density")),
    mixed = all(are(LOG_KINDS) | are("density")) || has_any(c(x, y), "mixed"),
    weighted = any(are("density"), are("weighted")),
    logarithm = has_any(c(x, y), c(LOG_KINDS, "logarithm")),
    product = any(are("product")), other = TRUE
  )
  stats::setNames(list(expr), names(which.max(applies)))
}

# Only the sign of a constant matters. An unknown one counts as positive, unless that could make a
# log density seem to have the wrong sign.
multiply_by_constant <- function(x, constant) {
  if (!is.list(x)) {
    if (is.numeric(x) && is.numeric(constant)) sign(x) * sign(constant)
  } else if (!is.numeric(constant)) {
    if (has_any(x, paste0("-", LOG_KINDS))) OTHER_TERM else add_terms(list(x))
  } else if (constant != 0) {
    add_terms(list(if (constant < 0) negate(x) else x))
  }
}

# The terms of a value that is one of several. Alternatives on different scales tell nothing.
merge_terms <- function(alternatives) {
  varying <- alternatives[vapply(alternatives, is.list, NA)]
  if (length(varying) == 0) {
    return(if (length(alternatives) == 1) alternatives[[1]])
  }
  kinds <- lapply(varying, names)
  widest <- which.max(lengths(lapply(kinds, unique)))
  if (all(unlist(kinds) %in% kinds[[widest]])) varying[[widest]] else OTHER_TERM
}
