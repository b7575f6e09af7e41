# Reads the code of a user's function, to find the scale of each term that it adds up.
#
# An expression that depends on the parameters gives a list of its terms. Each term is a call, and
# its name is one of these kinds, after a minus sign if it is subtracted:
#   density     a density function without `log = TRUE`, or a product of them
#   product     exp() of something, an indicator, or one of these times something else
#   log         a log density
#   likelihood  a log density of data
#   logarithm   any other logarithm
#   mixed       a log density that is multiplied by a density
#   other
# Any other expression gives its value if that is a single number or a function, or else NULL.

OTHER_TERM <- list(other = NULL)
LOG_KINDS <- c("log", "likelihood")
PLAIN_KINDS <- c("density", "product")

# Code that cannot be followed has no known scale.
scale_terms <- function(fn) {
  scope <- new_scale_scope(list(.point = OTHER_TERM), fn$frame, list2env(list(calls = 0)))
  terms <- tryCatch(read_terms(fn$call, scope), error = function(error) OTHER_TERM)
  if (is.list(terms)) terms else list()
}

# `parent` is the scope of an enclosing function that is being read, or else an R environment.
new_scale_scope <- function(variables, parent, count) {
  list2env(c(variables, list(.count = count, .returned = list())), parent = parent)
}

read_terms <- function(expr, scope) {
  if (!is.call(expr)) {
    return(if (is.name(expr)) read_variable(as.character(expr), scope) else as_known(expr))
  }
  read <- function(i) if (i <= length(expr)) read_terms(expr[[i]], scope)
  read_all <- function() lapply(as.list(expr)[-1], read_terms, scope)
  switch(if (is.name(expr[[1]])) as.character(expr[[1]]) else "",
    `{` = read_all()[length(expr) - 1][[1]],
    `<-` = , `=` = assign_terms(expr[[2]], read(3), scope),
    `if` = , ifelse = read_branches(expr, scope),
    `for` = read_loop(expr, scope),
    `function` = , `::` = eval(expr, scope),
    return = {
      scope$.returned <- c(scope$.returned, list(read(2)))
      NULL
    },
    `(` = , c = , as.numeric = , as.vector = , drop = , unname = , unlist = , sum = , mean = ,
    rowSums = , colSums = , `+` = add_terms(read_all()),
    `-` = if (length(expr) == 2) negate(read(2)) else add_terms(list(read(2), negate(read(3)))),
    `*` = , `%*%` = multiply_terms(read(2), read(3), expr),
    `/` = multiply_terms(read(2), unscaled(list(read(3)), keep = TRUE), expr),
    `^` = if (has_only(base <- read(2), PLAIN_KINDS)) list(product = expr) else {
      unscaled(list(base, read(3)))
    },
    prod = multiply_terms(terms <- add_terms(read_all()), terms, expr),
    `[` = , `[[` = if (is.list(whole <- read(2)) && length(unique(names(whole))) == 1) whole else {
      unscaled(c(list(whole), lapply(seq_along(expr)[-(1:2)], read)))
    },
    `$` = unscaled(list(read(2))),
    `<` = , `<=` = , `>` = , `>=` = , `&` = , `&&` = ,
    exp = if (is.list(unscaled(read_all()))) list(product = expr),
    log = log_of_terms(read(2), expr),
    sapply = , vapply = , lapply = {
      arguments <- read_all()
      arguments <- arguments[setdiff(seq_along(arguments), if (expr[[1]] == "vapply") 3)]
      read_call(arguments[[2]], c(list(unscaled(arguments[1])), arguments[-(1:2)]), expr, scope)
    },
    {
      f <- if (is.name(expr[[1]])) get0(as.character(expr[[1]]), scope, "function") else read(1)
      read_call(f, read_all(), expr, scope)
    }
  )
}

as_known <- function(x) {
  if (is.function(x) || (is.numeric(x) || is.logical(x)) && length(x) == 1 && !is.na(x)) x
}

# A list in a scope holds terms. A list anywhere else is the user's data.
read_variable <- function(name, scope) {
  if (!nzchar(name)) {
    return(NULL)
  }
  while (!is.null(scope$.count)) {
    if (exists(name, scope, inherits = FALSE)) {
      return(scope[[name]])
    }
    scope <- parent.env(scope)
  }
  as_known(get0(name, scope))
}

assign_terms <- function(target, terms, scope) {
  if (is.call(target)) {
    terms <- merge_terms(list(read_terms(target[[2]], scope), terms, NULL))
    return(assign_terms(target[[2]], terms, scope))
  }
  scope[[as.character(target)]] <- terms
}

read_loop <- function(expr, scope) {
  scope[[as.character(expr[[2]])]] <- NULL
  read_terms(expr[[4]], scope)
  NULL
}

read_branches <- function(expr, scope) {
  read <- function(i) if (i <= length(expr)) read_terms(expr[[i]], scope)
  test <- read(2)
  if (is_flag(test)) {
    return(read(4 - test))
  }
  variables <- function() as.list(scope, all.names = FALSE)
  before <- variables()
  yes <- read(3)
  after_yes <- variables()
  list2env(before, scope)
  no <- read(4)
  for (name in names(after_yes)) {
    if (!identical(after_yes[[name]], scope[[name]])) {
      scope[[name]] <- merge_terms(list(after_yes[[name]], scope[[name]])) %||% unscaled(list(test))
    }
  }
  merge_terms(list(yes, no)) %||% unscaled(list(test))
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

has_only <- function(terms, kinds) is.list(terms) && all(names(terms) %in% kinds)

has_any <- function(terms, kinds) is.list(terms) && any(names(terms) %in% kinds)

# The result of an operation that keeps no scale. With `keep`, a known value passes through.
unscaled <- function(operands, keep = FALSE) {
  if (any(vapply(operands, is.list, NA))) OTHER_TERM else if (keep) operands[[1]]
}

add_terms <- function(operands) {
  if (length(operands) == 1) {
    return(operands[[1]])
  }
  terms <- do.call(c, unname(operands[vapply(operands, is.list, NA)]))
  terms[!duplicated(names(terms))]
}

negate <- function(terms) {
  if (!is.list(terms)) {
    return(if (is.numeric(terms)) -terms)
  }
  stats::setNames(terms, sub("^--|^-(?=other|mixed)", "", paste0("-", names(terms)), perl = TRUE))
}

multiply_terms <- function(x, y, expr) {
  if (!is.list(x) || !is.list(y)) {
    if (is.list(y)) return(multiply_terms(y, x, expr))
    if (!is.list(x)) return(if (is.numeric(x) && is.numeric(y)) sign(x * y))
    return(if (is.numeric(y) && y < 0) negate(x) else x)
  }
  is_log <- c(has_only(x, LOG_KINDS), has_only(y, LOG_KINDS))
  is_density <- c(has_only(x, "density"), has_only(y, "density"))
  if (all(is_density)) {
    x
  } else if (all(is_log | is_density) || has_any(c(x, y), "mixed")) {
    list(mixed = expr)
  } else if (has_any(c(x, y), c(LOG_KINDS, "logarithm"))) {
    list(logarithm = expr)
  } else if (has_only(x, PLAIN_KINDS) || has_only(y, PLAIN_KINDS)) {
    list(product = expr)
  } else {
    OTHER_TERM
  }
}

log_of_terms <- function(terms, expr) {
  if (has_only(terms, "density")) list(log = expr) else if (is.list(terms)) list(logarithm = expr)
}

# A density of a package is known by its arguments. A function of the user's is read in turn.
read_call <- function(f, arguments, expr, scope, max_calls = 50) {
  if (inherits(f, "mc_translation")) {
    return(if (is.list(unscaled(arguments))) scale_terms(translation_state(f)))
  }
  formal <- if (is.function(f)) formals(f)
  is_density <- all(c("x", "log") %in% names(formal))
  if (is.null(formal) || (isNamespace(environment(f)) && !is_density)) {
    return(unscaled(arguments))
  }
  given <- name_arguments(f, arguments)
  scope$.count$calls <- scope$.count$calls + 1
  if (is.null(given) || "..." %in% names(given) || scope$.count$calls > max_calls) {
    return(OTHER_TERM)
  }
  defaults <- lapply(formal[setdiff(names(formal), c(names(given), "..."))], \(x) {
    if (is.language(x) && !identical(x, quote(expr = ))) OTHER_TERM else as_known(x)
  })
  given <- c(given, defaults)
  if (isNamespace(environment(f))) {
    if (!is.list(unscaled(arguments)) || !is.atomic(given$log) || is.null(given$log)) {
      return(unscaled(arguments))
    }
    kind <- if (!given$log) "density" else if (is.list(given$x)) "log" else "likelihood"
    return(stats::setNames(list(expr), kind))
  }
  inner <- new_scale_scope(given, environment(f), scope$.count)
  last <- read_terms(body(f), inner)
  merge_terms(c(inner$.returned, list(last)))
}
