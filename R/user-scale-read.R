# Reads the code of a user's function, to find the scale of each term that it adds up. An expression
# that depends on the parameters gives a list of terms, as R/user-scale-terms.R describes. Any other
# gives its value if that is a single number or a function, or else NULL.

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
  if (is_unscaled_arithmetic(expr, scope)) {
    return(OTHER_TERM)
  }
  name <- if (is.name(expr[[1]])) as.character(expr[[1]]) else ""
  read_all <- function() lapply(as.list(expr)[-1], read_terms, scope)
  switch(name,
    `<-` = , `=` = assign_terms(expr[[2]], read_terms(expr[[3]], scope), scope),
    `if` = , ifelse = read_branches(expr, scope),
    `for` = read_loop(expr, scope),
    `function` = , `::` = eval(expr, scope),
    `$` = unscaled(list(read_terms(expr[[2]], scope))),
    return = read_return(read_all(), scope),
    sapply = , lapply = read_apply(read_all(), expr, scope),
    vapply = read_apply(read_all()[-3], expr, scope),
    {
      operands <- read_all()
      f <- \() if (nzchar(name)) get0(name, scope, "function") else read_terms(expr[[1]], scope)
      combine_terms(name, operands, expr, otherwise = read_call(f(), operands, expr, scope))
    }
  )
}

# Most code is arithmetic on values that have no scale, and need not be read call by call.
is_unscaled_arithmetic <- function(expr, scope) {
  variables <- all.vars(expr)
  if (!all(all.names(expr) %in% c("(", "+", "-", "*", "/", "^", "[", variables))) {
    return(FALSE)
  }
  kinds <- NULL
  for (name in variables) {
    terms <- read_variable(name, scope)
    if (is.list(terms)) kinds <- c(kinds, names(terms))
  }
  length(kinds) > 0 && all(kinds == "other")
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

read_return <- function(operands, scope) {
  scope$.returned <- c(scope$.returned, operands)
  NULL
}

read_apply <- function(operands, expr, scope) {
  read_call(operands[[2]], c(list(unscaled(operands[1])), operands[-(1:2)]), expr, scope)
}

read_branches <- function(expr, scope) {
  read <- function(i) if (i <= length(expr)) read_terms(expr[[i]], scope)
  test <- read(2)
  if (is_flag(test)) {
    return(read(4 - test))
  }
  before <- as.list(scope)
  yes <- read(3)
  after_yes <- as.list(scope)
  list2env(before, scope)
  no <- read(4)
  for (name in names(after_yes)) {
    if (!identical(after_yes[[name]], scope[[name]])) {
      scope[[name]] <- merge_terms(list(after_yes[[name]], scope[[name]])) %||% unscaled(list(test))
    }
  }
  merge_terms(list(yes, no)) %||% unscaled(list(test))
}

# A density of a package is known by its arguments. A function of the user's is read in turn.
read_call <- function(f, arguments, expr, scope, max_calls = 50) {
  if (inherits(f, "mc_translation")) {
    return(if (is.list(unscaled(arguments))) scale_terms(restore_function(translation_state(f))))
  }
  if (typeof(f) != "closure") {
    return(unscaled(arguments))
  }
  if (isNamespace(environment(f))) {
    return(read_density(f, arguments, expr) %||% unscaled(arguments))
  }
  scope$.count$calls <- scope$.count$calls + 1
  given <- bind_with_defaults(f, arguments)
  if (is.null(given) || scope$.count$calls > max_calls) {
    return(OTHER_TERM)
  }
  inner <- new_scale_scope(given, environment(f), scope$.count)
  last <- read_terms(body(f), inner)
  merge_terms(c(inner$.returned, list(last)))
}

read_density <- function(f, arguments, expr) {
  is_density <- all(c("x", "log") %in% names(formals(f))) && is.list(unscaled(arguments))
  given <- if (is_density) name_arguments(f, arguments)
  is_log <- if (!is.null(given) && !"..." %in% names(given)) c(given, formals(f))[["log"]]
  if (is_flag(is_log)) {
    kind <- if (!is_log) "density" else if (is.list(given[["x"]])) "log" else "likelihood"
    stats::setNames(list(expr), kind)
  }
}

# A value for each argument of `f`, or NULL if some go to its `...`.
bind_with_defaults <- function(f, arguments) {
  given <- name_arguments(f, arguments)
  if (!is.null(given) && !"..." %in% names(given)) {
    defaults <- formals(f)[setdiff(names(formals(f)), c(names(given), "..."))]
    c(given, lapply(defaults, function(x) if (is.language(x)) OTHER_TERM else as_known(x)))
  }
}
