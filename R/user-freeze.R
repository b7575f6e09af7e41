# Makes functions self-contained, so that they can be saved or sent to a worker.

# Gives each function in a nested list its own copy of the variables that it refers to, and does the
# same for the functions among those. R does not save the global environment with a function.
freeze_functions <- function(x) {
  originals <- list()
  copies <- list()
  freeze <- function(f) {
    if (is.primitive(f) || is.object(f) || isNamespace(environment(f))) {
      return(f)
    }
    known <- Position(function(original) identical(original, f), originals)
    if (!is.na(known)) {
      return(copies[[known]])
    }
    values <- named_variables(f)
    originals[[length(originals) + 1]] <<- f
    environment(f) <- new.env(parent = environment(f))
    copies[[length(copies) + 1]] <<- f
    list2env(freeze_all(values), environment(f))
    f
  }
  freeze_all <- function(x) rapply(x, freeze, classes = "function", how = "replace")
  freeze_all(x)
}

# The variables that a function names, from its environment up to the global one or a namespace.
named_variables <- function(f) {
  wanted <- free_names(f)
  values <- list()
  env <- environment(f)
  while (!isNamespace(env) && !identical(env, emptyenv()) && !identical(env, baseenv())) {
    for (name in intersect(wanted, names(env))) {
      # get() fails on a missing argument of an enclosing function. Such a name is left out.
      values[name] <- tryCatch(list(get(name, env)), error = function(error) NULL)
    }
    if (identical(env, globalenv())) break
    wanted <- setdiff(wanted, names(env))
    env <- parent.env(env)
  }
  values
}

# The names that a function may read from outside: all but its arguments and the variables that it
# certainly assigns first. codetools::findGlobals() does not serve here. It skips formulas and
# quoted code, misses a variable that is read before it is assigned, and takes about as long as
# translating the function.
free_names <- function(f) {
  locals <- c(names(formals(f)), "...")
  free <- setdiff(all.names(as.call(c(quote(list), formals(f)))), locals)
  for (statement in if (is_call_of(body(f), "{")) as.list(body(f)) else list(body(f))) {
    assigns <- is_call_of(statement, "<-") && is.name(statement[[2]])
    free <- union(free, setdiff(all.names(if (assigns) statement[[3]] else statement), locals))
    if (assigns) locals <- c(locals, as.character(statement[[2]]))
  }
  free
}
