# What the simulations share.

# The key, threads and progress bar of one call, for C++. A little `work`, in draws, stays on R's
# own thread, so that the call costs little inside a study.
simulation_call <- function(threads, progress, work, frame = parent.frame()) {
  threads <- check_threads(threads)
  is_long <- work > 5e4
  list(
    threads = worker_threads(list(), threads, prefers_main = !is_long),
    report = progress_reporter(check_flag(progress) && is_long, "Simulating", frame),
    key = stream_key()
  )
}
