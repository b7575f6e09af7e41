# Collects a benchmark's rows, and writes them into its place in inst/bench/results.md.

format_figure <- function(x) formatC(signif(x, 3), digits = 3, format = "fg", big.mark = ",")

format_seconds <- function(seconds) {
  step <- min(max(-floor(log10(abs(seconds)) / 3), 0), 3)
  paste(trimws(format_figure(seconds * 1000^step)), c("s", "ms", "us", "ns")[step + 1])
}

add_row <- function(...) {
  row <- paste("|", paste(trimws(c(...)), collapse = " | "), "|")
  writeLines(row)
  bench$rows <- c(bench$rows, row)
}

# The median of the rounds' ratios, and their range. A loss is bold.
format_ratios <- function(ratios) {
  figures <- trimws(format_figure(c(median(ratios), range(ratios))))
  if (median(ratios) < 1) figures[1] <- sprintf("**%s**", figures[1])
  sprintf("%s (%s to %s)", figures[1], figures[2], figures[3])
}

# Adds a row for each peer that ran: how many times as fast `ours` was. Returns the ratios against
# the first peer, one for each round.
report <- function(job, times, peers, ours = "buffon") {
  peers <- if (ours %in% colnames(times)) intersect(peers, colnames(times))
  ratios <- lapply(peers, function(peer) times[, peer] / times[, ours])
  for (k in seq_along(peers)) {
    add_row(
      job, format_seconds(median(times[, ours])), peers[k],
      format_seconds(median(times[, peers[k]])), format_ratios(ratios[[k]])
    )
  }
  invisible(unlist(ratios[1]))
}

# `ratios` has a row for each round and a column for each job.
report_mean <- function(job, ratios, peer) {
  # Noise can make a net time negative. Such a round counts against buffon.
  add_row(job, "", peer, "", format_ratios(exp(rowMeans(log(pmax(ratios, 0))))))
}

report_time <- function(job, seconds) {
  spread <- sprintf("(%s to %s)", format_seconds(min(seconds)), format_seconds(max(seconds)))
  add_row(job, paste(format_seconds(median(seconds)), spread), "", "", "")
}

describe_machine <- function() {
  processor <- Sys.info()[["machine"]]
  if (file.exists("/proc/cpuinfo")) {
    models <- grep("^model name", readLines("/proc/cpuinfo"), value = TRUE)
    processor <- c(sub(".*: ", "", models), processor)[1]
  }
  versions <- c(
    buffon = format(utils::packageVersion("buffon")), R = format(getRversion()), bench$peers
  )
  sprintf(
    "%s, SIMD path %s. %s.", processor, internal$cpp_simd_path(),
    toString(paste(names(versions), versions))
  )
}

RACE_COLUMNS <- c("job", "buffon", "against", "its time", "times as fast (range)")

# A table may have a second place for a machine whose widest path is narrower, as in "nuts avx2".
publish <- function(name, columns = RACE_COLUMNS, file = "inst/bench/results.md") {
  lines <- readLines(file)
  on_this_path <- paste(name, internal$cpp_simd_path())
  if (sprintf("<!-- %s -->", on_this_path) %in% lines) name <- on_this_path
  marks <- match(sprintf(c("<!-- %s -->", "<!-- end of %s -->"), name), lines)
  if (anyNA(marks)) stop(file, " has no place for the table of ", name, call. = FALSE)
  table <- c(
    paste("|", paste(columns, collapse = " | "), "|"), paste0("|", strrep("---|", length(columns))),
    bench$rows, "", strwrap(describe_machine(), 100)
  )
  writeLines(c(lines[seq_len(marks[1])], "", table, "", lines[-seq_len(marks[2] - 1)]), file)
  bench$rows <- NULL
}
