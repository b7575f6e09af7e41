SHORT_RUN <- 5e4

# The key, threads and progress bar that the bindings of the simulations take. `work` counts the
# draws. A short run stays on R's main thread with no bar, so that it costs little inside a study.
simulation_control <- function(threads, progress, work, frame = parent.frame()) {
  threads <- check_threads(threads)
  is_long <- work > SHORT_RUN
  list(
    threads = worker_threads(list(), threads, prefers_main = !is_long),
    report = progress_reporter(check_flag(progress) && is_long, "Simulating", frame),
    key = stream_key()
  )
}
