# The names that a user's code may read, and where R would find them. A name too many only costs a
# copy, so an unclear name is included.

# A function, an expression vector or a name, as a call that mentions the same names.
as_one_call <- function(code) {
  if (is.function(code)) {
    call("function", formals(code), body(code))
  } else {
    as.call(c(quote(list), if (is.expression(code)) as.list(code) else unclass(code)))
  }
}

# All names but the arguments, and the variables that are certainly assigned before they are read.
# codetools::findGlobals() would miss formulas, quoted code, and `y` in `y <- mean(y)`.
free_names <- function(expr) {
  found <- character()
  note <- function(names, walker) found <<- c(found, names[!names %in% walker$locals])
  handler <- function(name, walker) {
    switch(name, `{` = walk_block, `function` = , `for` = walk_scope, `<-` = , `=` = walk_assign)
  }
  walk_call <- function(call, walker) {
    names <- all.names(call)
    binds <- any(names %in% c("function", "for", "<-", "="))
    if (binds) walk_each(call, walker) else note(names, walker)
  }
  leaf <- function(x, walker) if (is.name(x)) note(as.character(x), walker)
  codetools::walkCode(
    expr, codetools::makeCodeWalker(handler = handler, call = walk_call, leaf = leaf, note = note)
  )
  found[found %in% c("..1", "..2", "..3")] <- "..."
  unique(found[nzchar(found)])
}

walk_each <- function(parts, walker) {
  for (part in as.list(parts)) if (!missing(part)) codetools::walkCode(part, walker)
}

walk_block <- function(block, walker) {
  for (statement in as.list(block)[-1]) {
    codetools::walkCode(statement, walker)
    if (is_call_of(statement, c("<-", "=")) && is.name(statement[[2]])) {
      walker$locals <- c(walker$locals, as.character(statement[[2]]))
    }
  }
}

walk_scope <- function(call, walker) {
  is_loop <- is_call_of(call, "for")
  if (is_loop) walk_each(call[3], walker)
  walker$locals <- c(walker$locals, if (is_loop) as.character(call[[2]]) else names(call[[2]]))
  walk_each(if (is_loop) call[4] else c(as.list(call[[2]]), list(call[[3]])), walker)
}

# `f(x) <- value` reads `x`, `f` and `f<-`.
walk_assign <- function(call, walker) {
  if (length(call) == 3 && is.call(call[[2]])) {
    walker$note(paste0(all.names(call[[2]]), "<-"), walker)
    walk_each(call[2], walker)
  }
  walk_each(call[-(1:2)], walker)
}

# This uses a list of the calls still to search, because a long sum nests too deeply for recursion.
strings_in <- function(expr) {
  strings <- character()
  waiting <- list(expr)
  while (length(waiting) > 0) {
    parts <- waiting[[1]]
    waiting <- waiting[-1]
    for (part in as.vector(parts, "list")) {
      if (missing(part)) next
      if (is.character(part)) strings <- c(strings, part)
      if (is.call(part) || is.pairlist(part)) waiting <- c(list(part), waiting)
    }
  }
  strings[!is.na(strings) & nzchar(strings) & nchar(strings, "bytes") < 1000]
}

is_package <- function(env) {
  isNamespace(env) || identical(env, baseenv()) || identical(env, emptyenv()) ||
    startsWith(environmentName(env), "package:")
}

# The environments in which R looks for the user's variables from `env`, with any attached data.
scopes_of <- function(env) {
  if (identical(env, globalenv())) {
    path <- search()
    lapply(which(!startsWith(path, "package:") & path != "Autoloads"), as.environment)
  } else if (!is_package(env)) {
    c(env, scopes_of(parent.env(env)))
  }
}

# With these, code can read a variable whose name is text.
READS_BY_TEXT <- c(
  "get", "get0", "mget", "exists", "parse", "str2lang", "str2expression", "as.name", "as.symbol",
  "as.formula", "formula", "reformulate", "lm", "glm", "globalenv", ".GlobalEnv"
)

# The variables that no code names outright: S3 methods, functions that are given by their names,
# and what `get("y")` or `get(paste0("y", i))` may find.
implied_names <- function(env, reads) {
  texts <- c(reads$strings, reads$texts)
  reads_text <- any(READS_BY_TEXT %in% reads$words)
  if (reads_text) texts <- c(texts, unlist(strsplit(texts, "[][ ~+*/^:(),|$=-]", useBytes = TRUE)))
  is_pasted <- reads_text & any(c("paste", "paste0", "sprintf") %in% reads$words)
  stems <- if (is_pasted) setdiff(sub("%.*", "", reads$strings, useBytes = TRUE), "")
  implied <- NULL
  for (scope in scopes_of(env)) {
    names <- names(scope)
    is_named <- names %in% texts
    for (stem in stems) is_named <- is_named | startsWith(names, stem)
    is_dotted <- grepl(".", names, fixed = TRUE)
    for (name in names[(is_named | is_dotted) & !startsWith(names, ".")]) {
      is_text <- is_named[names == name]
      if (!is_text && !may_be_method(name, env, reads)) next
      is_read <- all(is_text, reads_text) || is.function(get_bindings(name, scope)[[name]])
      if (is_read) implied <- c(implied, name)
    }
  }
  implied
}

# Whether a name ends in a class that was met, or starts with a generic that the code calls.
may_be_method <- function(name, env, reads) {
  for (word in reads$words[startsWith(name, paste0(reads$words, "."))]) {
    if (calls_use_method(get0(word, env, mode = "function"))) {
      return(TRUE)
    }
  }
  any(endsWith(name, sprintf(".%s", c(reads$classes, reads$strings))))
}
