# Hints about the user's call, for an argument that went where it was not meant to go.

# What other packages and textbooks call our options, in lower case and without punctuation.
OPTION_SYNONYMS <- list(
  n = c(
    "b", "m", "r", "draws", "iter", "iterations", "iters", "nbatch", "nboot", "ndraws", "niter",
    "nmc", "npoints", "nrep", "nreps", "nsamp", "nsample", "nsamples", "nsim", "nsims", "points",
    "replicates", "replications", "reps", "sample", "samples", "sims", "size", "times"
  ),
  warmup = c("adapt", "burn", "burnin", "discard", "nadapt", "nburn", "nburnin", "tune"),
  chains = "nchains", thin = c("nspac", "nthin", "thinning"),
  kernel = c("algorithm", "method", "proposal", "sampler", "scale", "stepsize"),
  threads = c("cores", "mccores", "ncores", "ncpus", "nthreads", "parallel"),
  progress = c("quiet", "refresh", "verbose"), gradient = c("gr", "grad"),
  lower = c("lb", "min"), upper = c("max", "ub"), tol = c("abstol", "eps", "tolerance"),
  level = c("alpha", "conf", "conflevel"), bound = c("c", "k", "m"),
  block = c("blocklength", "blocksize", "l"), strata = c("group", "stratify"),
  simulate = "rangen", steps = c("dt", "n", "nsteps"), paths = c("m", "npaths", "nsim"),
  time = c("horizon", "t", "tmax")
)

# The option that `name` was probably meant as, or NULL.
nearest_option <- function(name, options) {
  plain <- function(x) gsub("[._]", "", tolower(x))
  is_synonym <- vapply(OPTION_SYNONYMS[options], \(names) plain(name) %in% names, NA)
  edits <- drop(utils::adist(plain(name), plain(options)))
  is_misspelt <- edits <= min(nchar(name) %/% 3, 2) & edits < nchar(options) / 2
  found <- c(options[edits == 0], rev(options[is_synonym]), options[is_misspelt])
  if (length(found) > 0) found[1]
}

suggest_option <- function(name, options) {
  if (identical(name, "seed")) {
    return("Call `set.seed()` first: there is no `seed` option.")
  }
  sprintf("Did you mean `%s`?", nearest_option(name, options))
}

# The calls of exports with `...` that are under way, the innermost first. Each has the names that
# the user has `given`, and the function's `own` arguments.
open_calls <- function() {
  ours <- topenv()
  is_export <- function(frame) {
    f <- sys.function(frame)
    identical(environment(f), ours) && "..." %in% names(formals(f)) &&
      any(vapply(mget(getNamespaceExports(ours), ours), identical, NA, f))
  }
  parents <- sys.parents()
  lapply(rev(Filter(is_export, seq_along(parents))), function(frame) {
    call <- match.call(\(...) NULL, sys.call(frame), envir = sys.frame(parents[frame]))
    list(given = as.character(names(call)), own = names(formals(sys.function(frame))))
  })
}

options_of <- function(call) call$own[-seq_len(match("...", call$own, length(call$own)))]

# For an error about an argument that is not one of the function's own.
misnamed_option_hint <- function(problem) {
  if (grepl("argument|takes|parameter|data", problem)) {
    quoted <- strsplit(problem, "[^[:alnum:]._]+")[[1]]
    unlist(lapply(utils::head(open_calls(), 1), function(call) {
      strays <- intersect(setdiff(call$given, c(call$own, "")), quoted)
      lapply(strays, suggest_option, setdiff(options_of(call), call$given))
    }))
  }
}

# R matches the arguments before `...` by partial names, so data called `d` can end up as `dist`.
clash_hint <- function() {
  unlist(lapply(utils::tail(open_calls(), 1), function(call) {
    open <- setdiff(call$own[seq_len(match("...", call$own, 0))], call$given)
    given <- setdiff(call$given, call$own)
    taken <- open[pmatch(given, open)]
    sprintf(
      "R took `%s` for `%s`. If it is data, pass it as `args = list(%1$s = )`.", given, taken
    )[!is.na(taken)]
  }))
}
