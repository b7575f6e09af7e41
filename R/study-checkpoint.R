# A checkpoint is an environment that collects a study's outcomes, and saves them to any `path`.

CHECKPOINT_FORMAT <- 1L

open_checkpoint <- function(protocol, path) {
  checkpoint <- list2env(list(
    key = protocol$key, outcomes = vector("list", protocol$n * nrow(protocol$design)),
    done = 0, saved = 0, next_save = 0, next_report = 0
  ), parent = emptyenv())
  if (!is.null(path)) {
    checkpoint$path <- check_checkpoint_path(path)
    checkpoint$identity <- study_identity(protocol)
    # An empty file counts as absent, because the user may have created it to reserve the name.
    is_saved <- isTRUE(file.size(checkpoint$path) > 0)
    if (is_saved) resume_checkpoint(checkpoint, protocol) else write_checkpoint(checkpoint)
  }
  checkpoint
}

# Returns the full path, because the user's function may change the working directory.
check_checkpoint_path <- function(path) {
  if (!is_string(path) || !nzchar(path) || dir.exists(path) || !dir.exists(dirname(path))) {
    stop_argument("checkpoint", "the path of a file in a folder that exists", path)
  }
  normalizePath(file.path(normalizePath(dirname(path)), basename(path)), mustWork = FALSE)
}

seconds_now <- function() as.double(Sys.time())

record_outcomes <- function(checkpoint, numbers, outcomes, report) {
  # Taking the list out of the checkpoint leaves one reference to it, so R does not copy it.
  suspendInterrupts({
    all <- checkpoint$outcomes
    checkpoint$outcomes <- NULL
    all[numbers] <- outcomes
    checkpoint$outcomes <- all
    checkpoint$done <- checkpoint$done + length(numbers)
  })
  now <- seconds_now()
  if (now >= checkpoint$next_save || length(numbers) > 1) save_checkpoint(checkpoint)
  if (!is.null(report) && now >= checkpoint$next_report) {
    report(checkpoint$done / length(checkpoint$outcomes))
    checkpoint$next_report <- now + 0.1
  }
}

# A failure to write, as on a full disk, gives only a warning, so the outcomes in memory survive.
save_checkpoint <- function(checkpoint) {
  if (!is.null(checkpoint$path) && checkpoint$done > checkpoint$saved) {
    tryCatch(write_checkpoint(checkpoint), buffon_checkpoint_error = function(error) {
      if (is.null(checkpoint$has_warned)) {
        warn_buffon("checkpoint_failed", conditionMessage(error), "The study goes on.")
      }
      checkpoint$has_warned <- TRUE
      checkpoint$next_save <- seconds_now() + 10
    })
  }
}

# A rename replaces the file, so it is never half written. Saves take at most 5% of the time.
write_checkpoint <- function(checkpoint) {
  start <- seconds_now()
  draft <- paste0(checkpoint$path, ".", Sys.getpid(), ".part")
  on.exit(unlink(draft))
  contents <- c(format = CHECKPOINT_FORMAT, mget(c("identity", "key", "outcomes"), checkpoint))
  class(contents) <- "buffon_checkpoint"
  write <- function() {
    saveRDS(contents, draft, compress = FALSE)
    file.rename(draft, checkpoint$path)
  }
  failure <- tryCatch(write(), error = identity, warning = identity)
  if (inherits(failure, "condition")) {
    stop_buffon("checkpoint_error", sprintf(
      "`checkpoint` (%s) cannot be written: %s", checkpoint$path, conditionMessage(failure)
    ))
  }
  checkpoint$saved <- checkpoint$done
  checkpoint$next_save <- seconds_now() + max(0.1, 20 * (seconds_now() - start))
}

resume_checkpoint <- function(checkpoint, protocol) {
  path <- checkpoint$path
  refuse_file <- function(reason) {
    stop_buffon(
      "wrong_checkpoint", sprintf("`checkpoint` (%s) %s.", path, reason),
      "It is left as it was. Name another file, or delete this one to start afresh."
    )
  }
  found <- tryCatch(suppressWarnings(readRDS(path)), error = function(error) NULL)
  if (!inherits(found, "buffon_checkpoint")) {
    refuse_file("is not a study's checkpoint, or is damaged")
  }
  check_saved_checkpoint(found)
  # Version 0.1.0 digested code as it read under the `scipen` of the day.
  parts <- changed_names(checkpoint$identity$study, found$identity$study)
  if (length(parts) > 0) {
    as_before <- digests_of(study_parts(protocol), getOption("scipen"))
    parts <- intersect(parts, changed_names(as_before, found$identity$study))
  }
  if (length(parts) > 0) refuse_file(paste("is of a study with a different", list_names(parts)))
  done <- which(lengths(found$outcomes) > 0)
  if (length(found$outcomes) != length(checkpoint$outcomes)) refuse_file("is damaged")
  changed <- changed_names(checkpoint$identity$variables, found$identity$variables)
  protocol$key <- found$key
  if (length(changed) > 0 && !repeats_outcomes(protocol, found, changed)) {
    changed <- list_variables(changed)
    refuse_file(paste("has other results than `f` gives now, after a change to", changed))
  }
  changed <- known_changes(checkpoint$identity$variables, found$identity$variables)
  total <- count_of(length(found$outcomes), "replicate")
  inform_buffon(
    "resumed",
    sprintf("Resuming from %s, with %s of %s done.", path, format_count(length(done)), total),
    c(
      if (!identical(checkpoint$key, found$key)) "The study keeps its first seed, not this one.",
      if (length(changed) > 0) {
        paste(list_variables(changed), "changed, but a rerun gave the same results.")
      }
    )
  )
  checkpoint$key <- found$key
  checkpoint$outcomes <- found$outcomes
  checkpoint$done <- checkpoint$saved <- length(done)
}

check_saved_checkpoint <- function(x) {
  check_format(x, CHECKPOINT_FORMAT, "checkpoint")
  check_fields(x, "checkpoint", key = numeric_of(8), outcomes = is.list)
  check_fields(x$identity, "checkpoint$identity", study = is.character, variables = is.character)
  for (i in which(lengths(x$outcomes) > 0)) {
    check_fields(
      x$outcomes[[i]], sprintf("checkpoint$outcomes[[%d]]", i),
      value = optional(is.numeric), failure = optional(is_string), warning = optional(is_string)
    )
  }
}
