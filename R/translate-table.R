# The table of the functions that the translator knows. Each translate-* file defines its own part.
# If an entry is pure and its arguments are static, R evaluates the call instead.

# An entry for syntax: lower(expr, frame) receives the call unevaluated.
special <- function(lower, is_pure = TRUE) list(syntax = lower, is_pure = is_pure)

# An entry whose handler receives the lowered arguments, under R's own names, and emits the code.
handled <- function(handler, is_pure = TRUE) list(handler = handler, is_pure = is_pure)

# Entries for several functions. make(name, ...) returns the handler of each.
handle_each <- function(names, make, ...) {
  lapply(stats::setNames(nm = names), function(name) handled(make(name, ...)))
}

# An entry whose rule defines the function in R, in terms of others. The rule is inlined.
ruled <- function(rule) list(rule = rule, is_pure = TRUE)

R_PACKAGES <- c("base", "stats", "utils", "methods", "graphics", "grDevices", "tools")

# The entries are grouped by topic, then by package, then by name.
table_parts <- function() {
  list(
    "Syntax and control" = syntax_table(),
    "Arithmetic, logic and elementary functions" = elementwise_table(),
    "Summaries" = reduction_table(),
    "Subscripts" = subscript_table(),
    "Shapes" = arrangement_table(),
    "Sequences" = sequence_table(),
    "Lists" = list_table(),
    "Data frames" = data_frame_table(),
    "Applying functions" = apply_table(),
    "Linear algebra" = matrix_table(),
    "Distributions" = distribution_table(),
    "Others" = rule_table(),
    "Random draws, in proposals and conditionals" = random_table()
  )
}

translation_table <- local({
  table <- NULL
  function() if (is.null(table)) table <<- build_table() else table
})

build_table <- function() {
  table <- new.env(parent = emptyenv())
  refusal <- list(buffon = list(refuse = handled(refuse, is_pure = FALSE)))
  for (part in c(list(data_only_table(), refusal), table_parts())) {
    for (package in names(part)) {
      entries <- part[[package]]
      for (name in names(entries)) {
        table[[name]] <- c(entries[[name]], name = name, package = package)
      }
    }
  }
  table
}

# The entry for a function, or NULL. `name` is only a first guess, since `f` may be an alias.
table_entry <- function(f, name = NULL) {
  if (!is.function(f)) {
    return(NULL)
  }
  if (isS4(f)) {
    return(if (is_plain_generic(f)) resolved_entry(as.vector(attr(f, "generic"))))
  }
  entry <- if (!is.null(name)) resolved_entry(name)
  if (!is.null(entry) && identical(f, entry$f)) entry else search_table(f)
}

# Completes an entry with R's function and the names of its handler's arguments, on first use.
resolved_entry <- function(name) {
  table <- translation_table()
  entry <- table[[name]]
  if (!is.null(entry) && is.null(entry[["f"]]) && isNamespaceLoaded(entry$package)) {
    entry$f <- get0(name, asNamespace(entry$package))
    # A function that is traced or replaced for now must not be remembered as R's own.
    if (inherits(entry$f, "traceable") || (is_own_function(entry$f) && entry$package != "buffon")) {
      return(NULL)
    }
    entry$is_generic <- calls_use_method(entry$f)
    entry$accepted <- names(formals(entry$handler %||% entry$rule))
    entry$takes_frame <- ".frame" %in% entry$accepted
    table[[name]] <- entry
  }
  entry
}

search_table <- function(f) {
  if (is.primitive(f)) {
    entry <- resolved_entry(sub('.*Primitive\\("(.*)"\\).*', "\\1", deparse(f)[1]))
    return(if (identical(f, entry$f)) entry)
  }
  if (!isNamespace(environment(f))) {
    return(NULL)
  }
  package <- environmentName(environment(f))
  table <- translation_table()
  for (name in names(table)) {
    if (table[[name]]$package == package && identical(f, resolved_entry(name)$f)) {
      return(table[[name]])
    }
  }
  NULL
}

# The sections of ?translation that list the table.
describe_table <- function() {
  qualified <- function(entries, package) {
    prefix <- if (!package %in% R_PACKAGES) paste0(package, "::")
    if (package != "buffon") paste0(prefix, names(entries))
  }
  listed <- character()
  lines <- character()
  parts <- table_parts()
  for (topic in names(parts)) {
    names <- setdiff(unlist(Map(qualified, parts[[topic]], names(parts[[topic]]))), listed)
    listed <- c(listed, names)
    quoted <- toString(sprintf("`%s`", sort(names, method = "radix")))
    if (length(names) > 0) lines <- c(lines, sprintf("* **%s:** %s.", topic, quoted))
  }
  paste(lines, collapse = "\n")
}
