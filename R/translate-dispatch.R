# A call of a known function may still run the user's code: a method, a tracer or an active binding.
# That code could do anything, so such a call is refused.

S3_TABLE <- ".__S3MethodsTable__."

is_own_function <- function(f) {
  is.function(f) && !is.primitive(f) && !isNamespace(environment(f))
}

# Unlike a closure that a package made for itself.
is_written_by_user <- function(f) {
  is_own_function(f) && environmentName(topenv(environment(f))) %in% c("R_GlobalEnv", "buffon", "")
}

calls_use_method <- function(f) is.function(f) && "UseMethod" %in% all.names(body(f))

IMPLICIT_CLASSES <- c(
  "double", "numeric", "integer", "logical", "matrix", "array", "list", "default"
)

check_no_own_method <- function(entry, arguments, frame) {
  classes <- dispatch_classes(arguments, entry$is_generic)
  if (is.null(classes)) {
    return(invisible())
  }
  generics <- c(entry$name, if (is.primitive(entry$f)) c("Ops", "Math", "Summary"))
  registered <- topenv(environment(entry$f) %||% baseenv())[[S3_TABLE]]
  for (name in paste(rep(generics, each = length(classes)), classes, sep = ".")) {
    method <- look_up_function(name, frame)
    if (!is_static(method) || is_own_function(method) || is_own_function(registered[[name]])) {
      refuse(sprintf("may dispatch to the method `%s`", name))
    }
  }
}

dispatch_classes <- function(arguments, is_generic) {
  classes <- if (is_generic) IMPLICIT_CLASSES
  for (value in arguments) {
    is_own_s4 <- isS4(value) && identical(attr(class(value), "package"), ".GlobalEnv")
    if (is_own_s4) refuse("dispatches on a class")
    classes <- c(classes, oldClass(value), switch(attr(value, "buffon_kind") %||% "static",
      traced = value$attributes$class,
      list = c(value[["class"]], builder$lost_classes)
    ))
  }
  classes
}

# Matrix and other packages make R's functions S4 generics, which treat plain numbers as before.
is_plain_generic <- function(f) {
  isTRUE(attr(attr(f, "generic"), "package") %in% R_PACKAGES) &&
    !any(vapply(as.list(environment(f)$.MTable), is_written_by_user, NA))
}

# The environment in which R finds a name, or the empty one.
owner_of <- function(name, env) {
  while (!identical(env, emptyenv()) && !exists(name, env, inherits = FALSE)) env <- parent.env(env)
  env
}

is_active <- function(name, env) exists(name, env) && bindingIsActive(name, owner_of(name, env))

check_not_active <- function(name, env) {
  if (is_active(name, env)) refuse(sprintf("reads `%s`, an active binding", name))
}

has_active_binding <- function(value) {
  is.environment(value) && any(vapply(names(value), is_active, NA, as.environment(value)))
}
