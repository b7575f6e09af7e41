# A ledger holds a study's outcomes as they come, and keeps its checkpoint file up to date.

open_ledger <- function(recipe, path) {
  ledger <- list2env(list(
    key = recipe$key, outcomes = vector("list", recipe$n * nrow(recipe$design)),
    done = 0, saved = 0, next_save = 0, next_report = 0
  ), parent = emptyenv())
  if (is.null(path)) {
    return(ledger)
  }
  ledger$path <- check_checkpoint(path)
  ledger$identity <- study_identity(recipe)
  # An empty file is one that was only reserved.
  if (isTRUE(file.size(ledger$path) > 0)) resume_ledger(ledger, recipe) else write_ledger(ledger)
  ledger
}

# The full path, since the user's function may change the working directory.
check_checkpoint <- function(path) {
  is_path <- is.character(path) && length(path) == 1 && !is.na(path) && nzchar(path)
  if (!is_path || dir.exists(path) || !dir.exists(dirname(path))) {
    stop_argument("checkpoint", "the path of a file in a folder that exists", path)
  }
  normalizePath(file.path(normalizePath(dirname(path)), basename(path)), mustWork = FALSE)
}

seconds_now <- function() as.double(Sys.time())

record_outcomes <- function(ledger, numbers, outcomes, report) {
  # Taken out of the ledger for the moment, the list is changed in place and not copied.
  suspendInterrupts({
    all <- ledger$outcomes
    ledger$outcomes <- NULL
    all[numbers] <- outcomes
    ledger$outcomes <- all
    ledger$done <- ledger$done + length(numbers)
  })
  now <- seconds_now()
  if (now >= ledger$next_save || length(numbers) > 1) save_ledger(ledger)
  if (!is.null(report) && now >= ledger$next_report) {
    report(ledger$done / length(ledger$outcomes))
    ledger$next_report <- now + 0.1
  }
}

# A disk that fills up in mid-run must not cost the replicates that are in memory.
save_ledger <- function(ledger) {
  if (!is.null(ledger$path) && ledger$done > ledger$saved) {
    tryCatch(write_ledger(ledger), buffon_checkpoint_error = function(error) {
      if (is.null(ledger$has_warned)) {
        warn_buffon("checkpoint_failed", conditionMessage(error), "The study goes on.")
      }
      ledger$has_warned <- TRUE
      ledger$next_save <- seconds_now() + 10
    })
  }
}

write_ledger <- function(ledger) {
  start <- seconds_now()
  draft <- paste0(ledger$path, ".", Sys.getpid(), ".part")
  on.exit(unlink(draft))
  contents <- c(format = FORMATS[["checkpoint"]], mget(c("identity", "key", "outcomes"), ledger))
  fail <- function(condition) {
    stop_buffon("checkpoint_error", sprintf(
      "`checkpoint` (%s) cannot be written: %s", ledger$path, conditionMessage(condition)
    ))
  }
  failure <- tryCatch(
    {
      saveRDS(structure(contents, class = "buffon_checkpoint"), draft, compress = FALSE)
      file.rename(draft, ledger$path)
    },
    error = identity,
    warning = identity
  )
  if (inherits(failure, "condition")) fail(failure)
  ledger$saved <- ledger$done
  ledger$next_save <- seconds_now() + max(0.1, 20 * (seconds_now() - start))
}

resume_ledger <- function(ledger, recipe) {
  refuse_file <- function(reason) {
    stop_buffon(
      "wrong_checkpoint", sprintf("`checkpoint` (%s) %s.", ledger$path, reason),
      "It is left as it was. Name another file, or delete this one to start afresh."
    )
  }
  found <- tryCatch(suppressWarnings(readRDS(ledger$path)), error = function(error) NULL)
  if (!inherits(found, "buffon_checkpoint")) {
    refuse_file("is not a study's checkpoint, or is damaged")
  }
  check_saved(found, "checkpoint", "checkpoint")
  changed <- function(part) {
    now <- ledger$identity[[part]]
    then <- found$identity[[part]]
    names <- union(names(now), names(then))
    names[is.na(now[names]) | is.na(then[names]) | now[names] != then[names]]
  }
  if (length(changed("study")) > 0) {
    refuse_file(paste("is of a study with a different", list_names(changed("study"))))
  }
  done <- which(lengths(found$outcomes) > 0)
  check_saved(list(outcomes = found$outcomes[done]), "finished", "checkpoint")
  if (length(found$outcomes) != length(ledger$outcomes)) refuse_file("is damaged")
  variables <- sprintf("`%s`", changed("variables"))
  recipe$key <- found$key
  if (length(variables) > 0 && !repeats_outcomes(recipe, found$outcomes, done)) {
    refuse_file(paste(
      "has other results than `f` gives now, after a change to", toString(variables)
    ))
  }
  inform_buffon(
    "resumed",
    sprintf(
      "Resuming from %s, with %s of %s done.",
      ledger$path, format_count(length(done)), count_of(length(ledger$outcomes), "replicate")
    ),
    c(
      if (!identical(ledger$key, found$key)) "The study keeps its first seed, not the current one.",
      if (length(variables) > 0) {
        sprintf(
          "A change to %s left the replicates that were run again as they were.",
          toString(variables)
        )
      }
    )
  )
  list2env(
    c(unclass(found)[c("key", "outcomes")], done = length(done), saved = length(done)), ledger
  )
}

# Runs the first finished replicates again: one of each scenario, and twenty at least.
repeats_outcomes <- function(recipe, outcomes, done) {
  numbers <- utils::head(done, max(nrow(recipe$design), 20))
  values <- function(outcomes) lapply(outcomes, `[[`, "value")
  again <- run_replicates(numbers, recipe)
  isTRUE(all.equal(values(again), values(outcomes[numbers]), tolerance = 1e-10))
}

# Digests of what defines a study, and of the variables that its function reaches.
study_identity <- function(recipe) {
  variables <- list()
  visit <- function(f) {
    if (is.primitive(f) || isNamespace(environment(f))) {
      return(NULL)
    }
    found <- named_variables(f)
    found <- found[setdiff(names(found), names(variables))]
    variables <<- c(variables, found)
    rapply(found, visit, classes = "function")
  }
  rapply(recipe[c("f", "design", "data")], visit, classes = "function")
  parts <- stats::setNames(recipe[c("f", "design", "data", "n")], c("`f`", "design", "data", "`n`"))
  list(study = vapply(parts, digest_of, ""), variables = vapply(variables, digest_of, ""))
}

# The same in any process: code counts as its text, and an environment only as being one.
digest_of <- function(x) {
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
  on.exit(unlink(file))
  # The header names the version of R.
  writeBin(serialize(outline(x), NULL, version = 2)[-(1:14)], file)
  unname(tools::md5sum(file))
}
