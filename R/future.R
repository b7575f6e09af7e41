# `future = TRUE`: the one way in which work reaches the workers of the user's future::plan().
#
# Cut the work into blocks by its size alone, each with its own stream, and merge their results in
# order. Then neither threads nor workers have a say in the answer. Call run_shares() inside
# run_checked(), with a `job` such as `list(fn = fn, key = key)`; run_bootstrap() is a small
# example. Its `work(share, job, threads, report)` is a function at the top level of this package,
# and a `share` is a run of consecutive block numbers, from 1. A callback that draws random numbers
# needs R's generator seeded for each block, since a worker's own state is arbitrary.

#' Spreading work over processes and machines
#'
#' With `future = TRUE` a function hands its chains, blocks or replicates to the workers of the
#' current [future::plan()]. The same call then runs on local processes (`multisession`), on other
#' machines over SSH (`cluster`), or on Slurm and its kin (the package future.batchtools). After the
#' same [set.seed()] the result is identical for every plan, and to that with `future = FALSE`,
#' provided that all machines run the same vector instructions (see [translation]).
#'
#' Each worker needs the same version of buffon. A function travels with its data and with the
#' variables and functions that its code names, and the packages that are attached here are attached
#' there. What it finds in other ways, as by `get()` or as an S3 method in the global environment,
#' stays behind.
#'
#' A worker uses no more threads than [parallelly::availableCores()] grants it: one under
#' `multisession`, and the cores of its job under a scheduler. Workers of a `cluster` that share a
#' host share its cores. The same limit holds for calls of buffon inside your function. A threaded
#' BLAS has its own setting.
#'
#' If a worker dies, the call stops with an error of class `buffon_worker_lost`. A study with a
#' `checkpoint` keeps what the workers had delivered. An interrupt leaves the workers to finish
#' their shares, and a sampler then returns no partial fit.
#'
#' @param future `TRUE` or `FALSE`: whether to spread the work over the current [future::plan()].
#'   See [parallel-work].
#' @name parallel-work
#' @examplesIf requireNamespace("future", quietly = TRUE)
#' # For local processes: future::plan("multisession")
#' # For other machines:  future::plan("cluster", workers = c("first", "second"))
#' set.seed(1)
#' mc_bootstrap(precip, median, future = TRUE, threads = 2)
NULL

check_future <- function(future) {
  if (check_flag(future) && !requireNamespace("future", quietly = TRUE)) {
    stop_buffon(
      "missing_package", "`future = TRUE` needs the package future.",
      "Install it with `install.packages(\"future\")`."
    )
  }
  future
}

# A list of the results of `work()` for shares of 1:count: one share here, or one for each worker.
# `threads` is the user's argument, so NULL lets each worker count its own cores. `work()` is given
# 0 threads if a user_function() in `job` is a callback.
run_shares <- function(count, work, job, threads, future, report = NULL) {
  if (future) {
    return(on_workers(split_for_workers(seq_len(count)), work, job, threads, report))
  }
  threads <- worker_threads(functions_in(job), check_threads(threads), prefers_main = FALSE)
  list(work(seq_len(count), job, threads, report))
}

# A scheduler may offer any number of workers, and each share costs it a job.
count_workers <- function() min(future::nbrOfWorkers(), 1000)

split_for_workers <- function(items, each = 1) {
  shares <- min(length(items), each * count_workers())
  unname(split(items, ceiling(seq_along(items) * as.double(shares) / length(items))))
}

# Runs `work()` on each of `shares`, with no more futures at a time than there are workers, so that
# `receive(share, result)` sees each result soon after it is ready. After a failure it starts no
# more, waits for the rest, and raises the error of the earliest share.
on_workers <- function(shares, work, job, threads, report = NULL, receive = function(...) NULL) {
  parcel <- pack_parcel(work, job, threads)
  outcomes <- vector("list", length(shares))
  futures <- list()
  waiting <- seq_along(shares)
  collect <- function(name) {
    outcome <- outcome_of(futures[[name]])
    if (is.null(outcome)) {
      return(Sys.sleep(0.005 / length(futures)))
    }
    i <- as.integer(name)
    futures[[name]] <<- NULL
    outcomes[[i]] <<- outcome
    if (is.null(outcome$error)) receive(shares[[i]], outcome$value) else waiting <<- integer()
  }
  with_preserved_seed(while (length(waiting) + length(futures) > 0) {
    for (i in utils::head(waiting, count_workers() - length(futures))) {
      futures[[as.character(i)]] <- start_future(parcel, shares[[i]])
      waiting <- waiting[-1]
    }
    lapply(names(futures), collect)
    if (!is.null(report)) report(mean(lengths(outcomes) > 0))
  })
  raise_first_error(outcomes)
  lapply(outcomes, `[[`, "value")
}

raise_first_error <- function(outcomes) {
  for (outcome in outcomes) if (!is.null(outcome$error)) stop(outcome$error)
}

# A future, or the framework's error if it cannot start one.
start_future <- function(parcel, share) {
  tryCatch(
    future::future(
      quote(.parcel$open(.parcel, .share)),
      substitute = FALSE, envir = baseenv(), globals = list(.parcel = parcel, .share = share),
      seed = NULL
    ),
    FutureError = identity
  )
}

# `list(value)` or `list(error)`, or NULL while the future runs.
outcome_of <- function(future) {
  lost <- function(error) {
    list(error = new_condition(
      "error", "worker_lost",
      paste("A worker died, or could not be used:", conditionMessage(error)),
      "Check that it has buffon and enough memory, and set `future::plan()` anew.",
      parent = error
    ))
  }
  if (inherits(future, "error")) {
    return(lost(future))
  }
  tryCatch(if (future::resolved(future)) future::value(future), error = lost)
}

pack_parcel <- function(work, job, threads) {
  list(
    open = open_parcel, work = work, job = map_functions(freeze_functions(job), detach_function),
    threads = threads_for(threads %||% getOption("buffon.threads"), TRUE),
    packages = rev(.packages()),
    version = getNamespaceVersion("buffon"), neighbours = most_on_one_host()
  )
}

# The workers of a cluster each see all the cores of their host.
most_on_one_host <- function() {
  plan <- future::plan("next")
  if (!inherits(plan, "cluster")) {
    return(1)
  }
  workers <- formals(plan)$workers
  hosts <- if (is.list(workers)) unlist(lapply(workers, `[[`, "host")) else workers
  if (is.character(hosts)) max(table(hosts)) else count_workers()
}

# On a worker. An error comes back as a value, so that it is not mistaken for the worker's death.
open_parcel <- function(parcel, share) {
  threads <- min(parcel$threads, max(parallelly::availableCores() %/% parcel$neighbours, 1))
  saved <- options(buffon.threads = threads)
  on.exit(options(saved))
  for (package in setdiff(parcel$packages, .packages())) {
    try(suppressPackageStartupMessages(attachNamespace(package)), silent = TRUE)
  }
  functions <- functions_in(parcel$job)
  work <- function() {
    if (parcel$version != getNamespaceVersion("buffon")) {
      stop_buffon("worker_version", sprintf(
        "A worker has buffon %s, but this is %s.", getNamespaceVersion("buffon"), parcel$version
      ))
    }
    parcel$work(share, parcel$job, worker_threads(functions, threads, prefers_main = FALSE), NULL)
  }
  tryCatch(
    list(value = if (length(functions) > 0) with_callback_conditions(
      functions, work()
    ) else work()),
    error = function(error) list(error = error)
  )
}

# Applies `f` to each result of user_function() in a nested list.
map_functions <- function(x, f) {
  if (is.environment(x) && !is.null(x[["requested_engine"]])) {
    return(f(x))
  }
  if (typeof(x) != "list" || is.data.frame(x)) {
    return(x)
  }
  `attributes<-`(lapply(unclass(x), map_functions, f), attributes(x))
}

functions_in <- function(job) {
  found <- list()
  map_functions(job, function(fn) found <<- c(found, fn))
  found
}

# A copy that needs nothing of this process. A program holds its data already.
detach_function <- function(fn) {
  copy <- list2env(mget(setdiff(names(fn), c("f", "frame")), fn), parent = emptyenv())
  if (fn$engine != "native") {
    variables <- freeze_functions(as.list(fn$frame, all.names = TRUE))
    copy$frame <- list2env(variables, parent = baseenv())
    copy$f <- copy$frame$.f
  }
  copy
}
