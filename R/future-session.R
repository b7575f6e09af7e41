# Makes a worker's session like the user's, in all that can change what a function returns.

describe_session <- function(job) {
  reads <- record_session(job)
  list(
    id = session_id(), packages = rev(.packages()),
    globals = reads$globals, methods = reads$methods,
    settings = list(options = reads$options, kinds = RNGkind(), order = Sys.getlocale("LC_COLLATE"))
  )
}

# A forked process keeps this, and has all that its parent had.
session_id <- function() c(Sys.info()[["nodename"]], tempdir())

# future clears a worker's global environment itself, before its next task.
with_session <- function(session, code) {
  if (identical(session$id, session_id())) {
    return(code)
  }
  for (package in setdiff(session$packages, .packages())) {
    try(suppressPackageStartupMessages(attachNamespace(package)), silent = TRUE)
  }
  rm(list = intersect(names(session$globals), names(globalenv())), envir = globalenv())
  set_bindings(session$globals, globalenv())
  for (i in seq_along(session$methods)) {
    owner <- method_owner(names(session$methods)[i])
    if (is.null(owner[[S3_TABLE]])) owner[[S3_TABLE]] <- new.env(parent = baseenv())
    set_bindings(session$methods[[i]], owner[[S3_TABLE]])
  }
  before <- swap_settings(session$settings)
  on.exit(swap_settings(before))
  code
}

# R warns about some kinds of generator, but the user has seen that warning already.
swap_settings <- function(settings) {
  before <- list(
    options = options(settings$options), kinds = RNGkind(), order = Sys.getlocale("LC_COLLATE")
  )
  suppressWarnings({
    do.call(RNGkind, as.list(settings$kinds))
    Sys.setlocale("LC_COLLATE", settings$order)
  })
  before
}
