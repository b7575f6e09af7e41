# How many threads a call uses.

check_threads <- function(threads) {
  check_count(threads %||% getOption("buffon.threads") %||% available_cores(), name = "threads")
}

# Checks `threads`, but leaves NULL as it is for future's workers, which count their own cores.
threads_for <- function(threads, future) if (!future || !is.null(threads)) check_threads(threads)

# Counting the cores takes milliseconds, so it is done again only in a new process, or when one of
# the settings that limit the count has changed.
available_cores <- local({
  counted_with <- NULL
  cores <- NULL
  function() {
    settings <- list(
      Sys.getpid(), getOption("mc.cores"), getOption("parallelly.availableCores.omit"),
      Sys.getenv(c("MC_CORES", "_R_CHECK_LIMIT_CORES_"))
    )
    if (!identical(counted_with, settings)) {
      cores <<- unname(parallelly::availableCores())
      counted_with <<- settings
    }
    cores
  }
})

# "native" if every function of a run was, else "r".
engine_of <- function(functions) {
  for (fn in functions) {
    if (fn$engine != "native") {
      return("r")
    }
  }
  "native"
}

# How many threads the C++ runner starts, where 0 keeps the work on R's main thread. Callbacks must
# stay there. Other work stays if it `prefers_main`, which saves starting a thread. Work that checks
# for an interrupt very often should not, because on the main thread each check reads the clock.
worker_threads <- function(functions, threads, prefers_main = threads == 1) {
  if (prefers_main || engine_of(functions) != "native") 0 else threads
}
