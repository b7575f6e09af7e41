# Returns a function that C++ calls about ten times a second with the fraction of the work done, or
# NULL for no report. The bar appears only if the work is long, and closes when `frame` ends.
progress_reporter <- function(progress, label, frame = parent.frame()) {
  if (!check_flag(progress)) {
    return(NULL)
  }
  steps <- 1000
  bar <- cli::cli_progress_bar(label, total = steps, current = FALSE, .envir = frame)
  function(fraction) {
    done <- min(floor(fraction * steps), steps - 1)
    cli::cli_progress_update(id = bar, set = done, .envir = frame)
  }
}
