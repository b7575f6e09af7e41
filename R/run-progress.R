# The function that the C++ runner calls about ten times a second with the share of the work done.
# Its bar shows only on long work, and closes when `frame` ends. NULL asks for no report.
progress_reporter <- function(progress, label, frame = parent.frame()) {
  if (!check_flag(progress)) {
    return(NULL)
  }
  steps <- 1000
  bar <- cli::cli_progress_bar(label, total = steps, current = FALSE, .envir = frame)
  function(share) {
    cli::cli_progress_update(id = bar, set = min(floor(share * steps), steps - 1), .envir = frame)
  }
}
