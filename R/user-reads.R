# The one record of what a user's function reads. Translations and saved results keep its copy,
# checkpoints digest its variables, workers receive its globals, and hints search its data.

# The options that change what R's own functions compute, with their defaults.
RESULT_OPTIONS <- list(
  contrasts = c("contr.treatment", "contr.poly"), na.action = "na.omit", ts.eps = 1e-5,
  matprod = "default", digits = 7, digits.secs = NULL, scipen = 0, OutDec = "."
)

# Follows the functions, formulas and environments in `x`, at any depth. The record has
#   copy       `x`, in which each function and formula has its own copy of what it reads
#   variables  the values that they read, by name. Those in an environment are named like `e$mu`.
#   globals    those of the variables that R does not save with a function
#   others     the names that are not the user's, but a package's or nobody's
#   words      the names and strings in their code
#   options    the values of RESULT_OPTIONS, and of any option that the code names
record_reads <- function(x) {
  reads <- follow_reads(x, enters_environments = TRUE)
  options <- c(names(RESULT_OPTIONS), if ("getOption" %in% reads$words) reads$strings)
  reads$options <- current_options(options[options != "buffon.threads"])
  reads
}

# The record without its options.
follow_reads <- function(x, enters_environments) {
  reads <- list2env(list(
    variables = list(), globals = list(), mirrors = list(), environments = list(),
    enters_environments = enters_environments, last_frame = sys.nframe() + 500
  ), parent = emptyenv())
  reads$copy <- read_value(x, "", globalenv(), reads)
  repeat {
    count <- length(reads$variables)
    for (env in unique(c(globalenv(), lapply(reads$mirrors, parent.env)))) {
      implied <- implied_names(env, reads)
      if (length(implied) > 0) read_variables(implied, env, reads)
    }
    if (length(reads$variables) == count) break
  }
  reads
}

current_options <- function(names) lapply(stats::setNames(nm = names), getOption)

# Makes the functions in a result self-contained. They still share the user's environments.
freeze_functions <- function(x) follow_reads(x, enters_environments = FALSE)$copy

# The record for another session, which also needs the user's registered S3 methods.
record_session <- function(x) {
  methods <- Filter(length, lapply(stats::setNames(nm = c("", loadedNamespaces())), own_methods))
  reads <- record_reads(list(x, methods, current_options(c("contrasts", "na.action"))))
  reads$methods <- methods
  reads
}

method_owner <- function(package) if (nzchar(package)) asNamespace(package) else globalenv()

# substitute() reads the table without loading the methods of packages, which are promises.
own_methods <- function(package) {
  table <- method_owner(package)[[S3_TABLE]] %||% emptyenv()
  entries <- as.call(c(quote(list), lapply(stats::setNames(nm = names(table)), as.name)))
  Filter(is_written_by_user, as.list(do.call(substitute, list(entries, table))))
}

# Records what `x` reads, and returns its copy. Quoted code looks up its names from `env`.
read_value <- function(x, name, env, reads) {
  if (is.object(x)) reads$classes <- unique(c(reads$classes, oldClass(x)))
  if (is.character(x) && length(x) + length(reads$texts) <= 1000) reads$texts <- c(reads$texts, x)
  if (isS4(x)) {
    read_object(x, name, reads)
  } else if (is.atomic(x) || sys.nframe() > reads$last_frame) {
    x
  } else if (is.function(x) || is.language(x)) {
    read_code(x, env, reads)
  } else if (is.environment(x)) {
    read_environment(x, name, reads, is_copied = TRUE)
  } else if (is.list(x)) {
    read_list(x, if (nzchar(name)) paste0(name, "$") else "", env, reads)
  } else {
    x
  }
}

read_list <- function(x, prefix, env, reads) {
  parts <- unclass(x)
  for (i in seq_along(parts)) {
    is_plain <- is.atomic(parts[[i]]) && !is.character(parts[[i]]) && !is.object(parts[[i]])
    if (is_plain || is.null(parts[[i]]) || identical(parts[[i]], substitute())) next
    parts[i] <- list(read_value(parts[[i]], paste0(prefix, names(parts)[i]), env, reads))
  }
  if (identical(parts, unclass(x))) x else `oldClass<-`(parts, oldClass(x))
}

read_code <- function(code, env, reads) {
  env <- environment(code) %||% env
  if (is.primitive(code) || !is.environment(env) || is_package(env)) {
    return(code)
  }
  expr <- as_one_call(code)
  strings <- strings_in(expr)
  reads$strings <- c(reads$strings, strings)
  reads$words <- c(reads$words, all.names(expr), strings)
  mirror <- read_variables(free_names(expr), env, reads)
  # The methods of a classed function may look into its environment, so that must stay.
  is_movable <- if (is.function(code)) !is.object(code) else !is.null(environment(code))
  if (is_movable) environment(code) <- mirror
  code
}

# Copies variables into the mirror of `env`: a child of it, which all its functions share.
read_variables <- function(wanted, env, reads) {
  mirror <- NULL
  for (known in reads$mirrors) if (identical(parent.env(known), env)) mirror <- known
  if (is.null(mirror)) reads$mirrors <- c(reads$mirrors, mirror <- new.env(parent = env))
  wanted <- wanted[!wanted %in% names(mirror)]
  found <- list()
  for (scope in if (length(wanted) > 0) scopes_of(env)) {
    is_here <- wanted %in% names(scope)
    if (!any(is_here)) next
    values <- get_bindings(wanted[is_here], scope)
    is_global <- identical(scope, globalenv()) || !is.null(attr(scope, "name"))
    if (is_global) reads$globals[names(values)] <- values
    found <- c(found, values)
    wanted <- wanted[!is_here]
  }
  reads$others <- c(reads$others, wanted)
  if (length(found) == 0) {
    return(mirror)
  }
  reads$variables <- c(reads$variables, found)
  # They are entered before they are followed, so that recursion ends.
  set_bindings(found, mirror)
  set_bindings(read_list(found, "", env, reads), mirror)
}

read_environment <- function(env, name, reads, is_copied) {
  if (!reads$enters_environments || is_package(env) || identical(env, globalenv())) {
    return(env)
  }
  known <- Find(function(pair) identical(pair$original, env), reads$environments)
  if (!is.null(known)) {
    return(known$copy)
  }
  copy <- if (is_copied) `attributes<-`(new.env(parent = parent.env(env)), attributes(env)) else env
  reads$environments <- c(reads$environments, list(list(original = env, copy = copy)))
  contents <- get_bindings(sort(ls(env, all.names = TRUE, sorted = FALSE), method = "radix"), env)
  # A large table counts as one variable, since each is digested by itself.
  parts <- if (length(contents) > 100) list("..." = contents) else contents
  names(parts) <- sprintf("%s$%s", name, names(parts))
  reads$variables <- c(reads$variables, parts)
  contents <- read_list(contents, paste0(name, "$"), globalenv(), reads)
  if (is_copied) set_bindings(contents, copy) else env
}

# An S4 object is recorded by its slots or fields, and is not copied.
read_object <- function(x, name, reads) {
  if (is.environment(x)) {
    read_environment(as.environment(x), name, reads, is_copied = FALSE)
  } else if (!is.function(x)) {
    reads$variables <- c(reads$variables, stats::setNames(list(attributes(x)), paste0(name, "@")))
    read_list(attributes(x), paste0(name, "@"), globalenv(), reads)
  }
  x
}

# Like mget(), but an active binding gives its function, and a missing argument is left out.
get_bindings <- function(names, env) {
  get_one <- function(name) {
    if (bindingIsActive(name, env)) {
      return(list(structure(list(activeBindingFunction(name, env)), class = "buffon_active")))
    }
    value <- function() if (name == "...") eval(quote(list(...)), env) else get(name, env)
    tryCatch(list(value()), error = function(error) NULL)
  }
  c(list(), unlist(lapply(stats::setNames(nm = names), get_one), recursive = FALSE))
}

set_bindings <- function(values, env) {
  for (i in which(names(values) != "...")) {
    name <- names(values)[i]
    value <- values[[i]]
    if (inherits(value, "buffon_active")) {
      makeActiveBinding(name, value[[1]], env)
    } else {
      assign(name, value, env)
    }
  }
  env
}
