# Sends work to the workers of the user's future::plan(), for every function with `future = TRUE`.
#
# The caller divides its work into blocks by size alone, gives each block its own stream, and merges
# their results in order, so the answer depends on neither threads nor workers. A callback that
# draws needs a seed for each block too (see run-seeds.R). run_bootstrap() is a small example.

#' Spreading work over processes and machines
#'
#' With `future = TRUE` a function hands its chains, blocks or replicates to the workers of the
#' current [future::plan()]. The same call then runs on local processes (`multisession`), on other
#' machines over SSH (`cluster`), or under a scheduler such as Slurm (package future.batchtools).
#' After the same [set.seed()] the result is identical for every plan and for `future = FALSE`,
#' provided that all machines run the same vector instructions (see [translation]).
#'
#' Each worker needs the same version of buffon. A function travels with all that it reads: its
#' data, the variables, environments, formulas and functions that its code names, and your own S3
#' methods. The worker attaches the packages that are attached here, and takes on [RNGkind()], the
#' order of text, and the options that change results (`r toString(names(RESULT_OPTIONS))`, and
#' any that your code reads with [getOption()]). Files, connections, your own S4 classes and the
#' options of other packages stay behind. What a function changes on a worker does not come back.
#'
#' A worker uses no more threads than [parallelly::availableCores()] grants it: one under
#' `multisession`, and the cores of its job under a scheduler. Workers of a `cluster` that share a
#' host share its cores. The same limit holds for calls of buffon inside your function. A threaded
#' BLAS has its own setting.
#'
#' If a worker dies, the call stops with an error of class `buffon_worker_lost`. A study with a
#' `checkpoint` keeps what the workers had delivered. An interrupt leaves the workers to finish
#' their current work, and a sampler then returns no partial fit.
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

# Divides the blocks 1:count into chunks of consecutive numbers, one for each worker or else one in
# all, and returns the list of `work(chunk, job, threads, report)`. `work` must be a top-level
# function of this package. It gets 0 threads if a user_function() in `job` is a callback. `threads`
# is the user's argument, so NULL lets each worker count its own cores.
run_chunks <- function(count, work, job, threads, future, report = NULL) {
  if (future) {
    return(on_workers(split_for_workers(seq_len(count)), work, job, threads, report))
  }
  threads <- worker_threads(functions_in(job), check_threads(threads), prefers_main = FALSE)
  list(work(seq_len(count), job, threads, report))
}

# A scheduler may offer unlimited workers, but must start a job for each chunk, so there is a cap.
count_workers <- function() min(future::nbrOfWorkers(), 1000)

split_for_workers <- function(items, each = 1) {
  chunks <- min(length(items), each * count_workers())
  unname(split(items, ceiling(seq_along(items) * as.double(chunks) / length(items))))
}

# Runs `work()` on each of `chunks`, with no more futures at a time than there are workers, so that
# `receive(chunk, result)` sees each result soon after it is ready. After a failure it starts no
# more, waits for the rest, and raises the error of the earliest chunk.
on_workers <- function(chunks, work, job, threads, report = NULL, receive = function(...) NULL) {
  payload <- new_payload(work, job, threads)
  outcomes <- vector("list", length(chunks))
  futures <- list()
  waiting <- seq_along(chunks)
  collect <- function(name) {
    outcome <- outcome_of(futures[[name]])
    if (is.null(outcome)) {
      return(Sys.sleep(0.005 / length(futures)))
    }
    i <- as.integer(name)
    futures[[name]] <<- NULL
    outcomes[[i]] <<- outcome
    if (is.null(outcome$error)) receive(chunks[[i]], outcome$value) else waiting <<- integer()
  }
  with_preserved_seed(while (length(waiting) + length(futures) > 0) {
    for (i in utils::head(waiting, count_workers() - length(futures))) {
      futures[[as.character(i)]] <- start_future(payload, chunks[[i]])
      waiting <- waiting[-1]
    }
    lapply(names(futures), collect)
    if (!is.null(report)) report(mean(lengths(outcomes) > 0))
  })
  lapply(outcomes, function(x) if (is.null(x$error)) x$value else stop(x$error))
}

# Returns a future, or the error if none can be started.
start_future <- function(payload, chunk) {
  tryCatch(
    future::future(
      quote(.payload$run(.payload, .chunk)),
      substitute = FALSE, envir = baseenv(), globals = list(.payload = payload, .chunk = chunk),
      seed = NULL
    ),
    FutureError = identity
  )
}

# Returns `list(value)` or `list(error)`, or NULL while the future is still running.
outcome_of <- function(future) {
  lost <- function(error) {
    problem <- paste("A worker died, or could not be used:", conditionMessage(error))
    hint <- "Check that it has buffon and enough memory, and call `future::plan()` again."
    list(error = new_condition("error", "worker_lost", problem, hint, parent = error))
  }
  if (inherits(future, "error")) {
    return(lost(future))
  }
  tryCatch(if (future::resolved(future)) future::value(future), error = lost)
}

new_payload <- function(work, job, threads) {
  job <- map_functions(job, detach_function)
  list(
    run = run_payload, work = work, job = job, session = describe_session(job),
    threads = threads_for(threads %||% getOption("buffon.threads"), TRUE),
    version = getNamespaceVersion("buffon"), per_host = max_workers_per_host()
  )
}

# Each worker of a cluster sees all the cores of its host, so it needs to know how many share them.
max_workers_per_host <- function() {
  plan <- future::plan("next")
  if (!inherits(plan, "cluster")) {
    return(1)
  }
  workers <- formals(plan)$workers
  hosts <- if (is.list(workers)) unlist(lapply(workers, `[[`, "host")) else workers
  if (is.character(hosts)) max(table(hosts)) else count_workers()
}

# Runs on a worker. An error is returned as a value, so that it is not taken for the worker's death.
run_payload <- function(payload, chunk) {
  threads <- min(payload$threads, max(parallelly::availableCores() %/% payload$per_host, 1))
  saved <- options(buffon.threads = threads)
  on.exit(options(saved))
  fns <- functions_in(payload$job)
  work <- function() {
    if (payload$version != getNamespaceVersion("buffon")) {
      stop_buffon("worker_version", sprintf(
        "A worker has buffon %s, but this is %s.", getNamespaceVersion("buffon"), payload$version
      ))
    }
    with_session(payload$session, {
      payload$work(chunk, payload$job, worker_threads(fns, threads, prefers_main = FALSE), NULL)
    })
  }
  tryCatch(
    list(value = if (length(fns) > 0) with_callback_conditions(fns, work()) else work()),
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

# Copies a user_function() for another process. A native one has its data in its program already.
detach_function <- function(fn) {
  dropped <- if (fn$engine == "native") c("f", "frame")
  list2env(mget(setdiff(names(fn), dropped), fn), parent = emptyenv())
}
