# What the simulations share.

# The key, threads and progress bar of one call, for C++. A little `work`, in draws, stays on R's
# own thread, so that the call costs little inside a study.
simulation_call <- function(threads, progress, work, frame = parent.frame()) {
  threads <- check_threads(threads)
  is_long <- work > 5e4
  list(
    threads = if (is_long) threads else 0,
    report = progress_reporter(check_flag(progress) && is_long, "Simulating", frame),
    key = stream_key()
  )
}

# A table of named estimates, each to the digits that its error warrants.
print_estimates <- function(estimates, errors) {
  shown <- t(mapply(function(x, se) format_to_error(c(x, se), se / 10), estimates, errors))
  dimnames(shown) <- list(names(estimates), c("estimate", "std. error"))
  print(shown, quote = FALSE, right = TRUE)
}

# Calls `panel(i)` on a grid, or on the user's own layout if there is only one.
for_each_panel <- function(count, panel) {
  if (count == 1) panel(1) else with_panels(rev(panel_grid(count)), lapply(seq_len(count), panel))
}

plot_histogram <- function(bars, defaults, ...) {
  style <- list(
    x = bars, freq = FALSE, col = "grey75", border = "white", main = "", ylab = "density"
  )
  plot_with_defaults(c(style, defaults), ...)
}
