# R evaluates an argument when it is first used, but lowering evaluates it at the call. The two can
# differ if the argument has a side effect, or if a closure uses it after the call has returned.

# R's own functions use all their arguments, so for those only the order can matter.
check_argument_effects <- function(exprs, is_known) {
  for (i in seq_along(exprs)) {
    if (!is.call(exprs[[i]]) || !acts_on_frame(exprs[[i]])) next
    if (!is_known || any(assigned_names(exprs[[i]]) %in% names_in(exprs[-i]))) {
      refuse("assigns or returns inside an argument, which R evaluates only when it is used")
    }
  }
}

acts_on_frame <- function(expr) {
  actions <- c("<-", "=", "for", "return", "break", "next")
  is.call(expr) && any(all.names(expr) %in% actions) && !is_call_of(expr, c("function", "local")) &&
    (is_call_of(expr, actions) || any(vapply(as.list(expr), acts_on_frame, NA)))
}

names_in <- function(exprs) all.names(as.call(c(quote(list), exprs)))

# Whether R's value holds a closure of the user's, which may read variables that change later.
holds_closure <- function(value) {
  if (is.list(value)) {
    return(any(rapply(unclass(value), holds_closure, "function", how = "unlist")))
  }
  is_own_function(value) && !environmentName(topenv(environment(value))) %in% R_PACKAGES
}

# Notes, in each closure that a call of `f` returned, the variables on which its arguments depend.
with_promises <- function(value, f, exprs, frame) {
  if (is_kind(value, "list")) {
    value$items <- lapply(value$items, with_promises, f, exprs, frame)
  } else if (is_kind(value, "closure")) {
    definition <- if (is.function(f)) f else f$definition
    lazy <- c(unforced_arguments(definition, exprs), formals(definition))
    names <- names_in(lazy[!vapply(lazy, is_call_of, NA, "function")])
    helpers <- Filter(function(x) is_kind(x, "closure"), variables_named(names, frame))
    names <- c(names, names_in(lapply(helpers, function(helper) body(helper$definition))))
    promise <- list(frame = frame, variables = variables_named(names, frame))
    value$promises <- c(value$promises, list(promise))
  }
  value
}

variables_named <- function(names, frame) {
  lapply(stats::setNames(nm = names), function(name) frame_with(name, frame)$variables[[name]])
}

# An argument is certainly used if the body has a statement such as `force(k)` or `s <- sqrt(k)`.
unforced_arguments <- function(f, exprs) {
  if ("..." %in% names_in(exprs) || !is_call_of(body(f), "{")) {
    return(exprs)
  }
  is_strict <- function(name) {
    name %in% c("<-", "=", "force", "log", "[", "[[") || typeof(baseenv()[[name]]) == "builtin"
  }
  forced <- character()
  for (statement in as.list(body(f))[-1]) {
    if ("return" %in% all.names(statement)) break
    if (all(vapply(setdiff(all.names(statement), all.vars(statement)), is_strict, NA))) {
      forced <- c(forced, all.vars(statement))
    }
  }
  exprs[setdiff(seq_along(exprs), unlist(match_positions(f, exprs)[forced]))]
}

# The variables that have changed since the closure's arguments were lowered.
changed_promises <- function(f) {
  unlist(lapply(if (!is.function(f)) f$promises, function(promise) {
    now <- variables_named(names(promise$variables), promise$frame)
    is_same <- as.logical(Map(identical, now, promise$variables))
    if (!all(is_same)) names(now)[!is_same]
  }))
}

check_promises <- function(f) {
  for (name in changed_promises(f)) {
    refuse(sprintf(
      "may use an argument only after `%s` has changed, as R's arguments are lazy (see `?force`)",
      name
    ))
  }
}

# A formula holds a copy of its variables during lowering, but in R it would see a new value.
forget_formulas <- function(name, frame) {
  is_stale <- vapply(frame$variables, \(x) inherits(x, "formula") && name %in% all.vars(x), NA)
  frame$variables[is_stale] <- list(poison(sprintf("uses a formula after `%s` has changed", name)))
}
