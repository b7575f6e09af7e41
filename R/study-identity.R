# Whether a checkpoint belongs to a study, and whether its outcomes are still what `f` would give.

# Digests what defines a study, and what its functions read. Checkpoint files hold the result, so a
# change to the digest of `study` would stop them from resuming.
study_identity <- function(protocol) {
  list(study = digests_of(study_parts(protocol)), variables = digest_reads(protocol))
}

study_parts <- function(protocol) {
  stats::setNames(protocol[c("f", "design", "data", "n")], c("`f`", "design", "data", "`n`"))
}

digest_reads <- function(protocol) {
  reads <- record_session(c(list(protocol$f), protocol$design, protocol$data))
  is_default <- function(name) {
    isTRUE(all.equal(reads$options[[name]], RESULT_OPTIONS[[name]], check.attributes = FALSE))
  }
  options <- reads$options[!vapply(names(reads$options), is_default, NA)]
  names(options) <- sprintf("options(%s)", names(options))
  digests <- digests_of(c(reads$variables, unlist(unname(reads$methods), FALSE), options))
  # Two functions may read different variables of the same name.
  digests <- digests[!duplicated(paste(names(digests), digests))]
  stats::setNames(digests, make.unique(as.character(names(digests)), " #"))
}

# To be the same in any process, a digest takes code as its text and an environment as its class.
digests_of <- function(values, scipen = 0) {
  outline <- function(x) {
    if (is.function(x) || is.language(x)) {
      deparse(x, control = c("keepNA", "digits17"))
    } else if (is.list(x)) {
      lapply(unclass(x), outline)
    } else if (is.atomic(x)) {
      x
    } else {
      class(x)
    }
  }
  file <- tempfile()
  saved <- options(scipen = scipen)
  on.exit({
    options(saved)
    unlink(file)
  })
  vapply(values, FUN.VALUE = "", function(x) {
    # The first 14 bytes are dropped, because they hold the version of R.
    writeBin(serialize(outline(x), NULL, version = 2)[-(1:14)], file)
    unname(tools::md5sum(file))
  })
}

changed_names <- function(now, then) {
  names <- union(names(now), names(then))
  names[is.na(now[names]) | is.na(then[names]) | now[names] != then[names]]
}

# A name on one side only may be new to a cache, or be one that version 0.1.0 treated differently.
known_changes <- function(now, then) {
  names <- changed_names(now, then)
  names[names %in% intersect(names(now), names(then)) | startsWith(names, "options(")]
}

# A field of a reference class may be stored as `.->name`.
list_variables <- function(names) code_names(unique(gsub(" #.*|[.]->", "", names)))

# Repeats finished replicates after variables have changed, and says whether they come out the same.
# A few suffice for a variable that `f` changes itself, such as a counter. Any other may matter only
# now and then, so all are repeated if time allows. A copy of `f` runs, which spares the counter.
repeats_outcomes <- function(protocol, found, changed, seconds = 10) {
  done <- which(lengths(found$outcomes) > 0)
  deadline <- seconds_now() + seconds
  protocol <- record_reads(protocol)$copy
  values <- function(outcomes) lapply(outcomes, `[[`, "value")
  repeats <- function(numbers) {
    again <- suppressMessages(run_replicates(numbers, protocol))
    isTRUE(all.equal(values(again), values(found$outcomes[numbers]), tolerance = 1e-10))
  }
  before <- digest_reads(protocol)
  count <- min(max(nrow(protocol$design), 20), length(done))
  is_same <- repeats(done[seq_len(count)])
  changed <- setdiff(changed, changed_names(digest_reads(protocol), before))
  while (is_same && length(changed) > 0 && count < length(done) && seconds_now() < deadline) {
    more <- min(ceiling(count / 4), length(done) - count)
    is_same <- repeats(done[count + seq_len(more)])
    count <- count + more
  }
  changed <- intersect(changed, known_changes(before, found$identity$variables))
  if (is_same && length(changed) > 0 && count < length(done)) {
    warn_buffon(
      "changed_checkpoint",
      sprintf(
        "%s changed since the checkpoint was made. Only %s of its %s were repeated and compared.",
        list_variables(changed), format_count(count), count_of(length(done), "replicate")
      ),
      "If the change matters to `f`, delete the checkpoint and start afresh."
    )
  }
  is_same
}
