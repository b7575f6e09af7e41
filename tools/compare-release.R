# Shows that a change leaves results as they were: Rscript tools/compare-release.R <commit> [files]
#
# It runs the help examples of an earlier commit on that commit's build and on this checkout's, from
# the same seeds. After each expression it compares the value, the classes of the conditions and the
# state of R's generator. Scripts or vignettes that are given run in place of the examples.

source("tools/setup.R")

TOLERANCE <- 1e-10
# Timings differ from run to run, and a program may change if its results do not.
IGNORED_FIELDS <- c("seconds", "variance_time", "efficiency", "program")

# An object as plain data that another process can compare.
as_plain <- function(x) {
  if (is.environment(x) && is.object(x)) x <- as.list.environment(x, sorted = TRUE)
  if (is.function(x) || is.environment(x) || inherits(x, c("try-error", "condition", "ggplot"))) {
    return(class(x))
  }
  if (is.language(x) || isS4(x)) {
    return(deparse(x))
  }
  if (!is.list(x)) {
    return(x)
  }
  parts <- unclass(x)
  is_kept <- !seq_along(parts) %in% which(names(parts) %in% IGNORED_FIELDS)
  c(lapply(parts[is_kept], as_plain), .class = list(class(x)), .dim = list(dim(x)))
}

record_expression <- function(expression, env) {
  conditions <- character()
  note <- function(condition) {
    conditions <<- c(conditions, class(condition)[1])
    tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  show <- function() {
    result <- withVisible(eval(expression, env))
    if (result$visible) utils::capture.output(print(result$value))
    result$value
  }
  value <- tryCatch(withCallingHandlers(show(), warning = note, message = note), error = identity)
  list(value = as_plain(value), conditions = conditions, seed = globalenv()$.Random.seed)
}

record_script <- function(file) {
  root <- setwd(dirname(file))
  on.exit(setwd(root))
  code <- parse(file, keep.source = FALSE, encoding = "UTF-8")
  set.seed(1)
  records <- lapply(code, record_expression, env = new.env(parent = globalenv()))
  labels <- substr(vapply(code, deparse1, ""), 1, 80)
  stats::setNames(records, sprintf("%s: %s", basename(file), labels))
}

# Runs the scripts in a process that has the buffon of `library`.
record_build <- function(library, scripts) {
  output <- tempfile()
  arguments <- c("tools/compare-release.R", "--record", shQuote(c(library, output, scripts)))
  if (system2(file.path(R.home("bin"), "Rscript"), arguments, FALSE, FALSE) != 0) {
    stop("The scripts could not be run with the library ", library, call. = FALSE)
  }
  readRDS(output)
}

example_scripts <- function(sources) {
  pages <- list.files(file.path(sources, "man"), "[.]Rd$", full.names = TRUE)
  scripts <- file.path(tempdir(), sub("d$", "", basename(pages)))
  Map(tools::Rd2ex, pages, scripts, MoreArgs = list(encoding = "UTF-8"))
  scripts[file.exists(scripts)]
}

# A vignette's code goes beside a copy of the files that it reads.
as_script <- function(file) {
  if (!endsWith(file, ".Rmd")) {
    return(normalizePath(file))
  }
  file.copy(list.files(dirname(file), "[.]R$", full.names = TRUE), tempdir())
  knitr::purl(file, file.path(tempdir(), sub("md$", "", basename(file))), quiet = TRUE)
}

compare_builds <- function(commit, files) {
  install_buffon(current <- use_library(".build/library"))
  sources <- build_commit(commit)
  scripts <- if (length(files) > 0) vapply(files, as_script, "") else example_scripts(sources)
  before <- record_build(file.path(sources, "library"), scripts)
  after <- record_build(current, scripts)
  is_identical <- mapply(identical, before, after)
  differences <- Map(all.equal, before[!is_identical], after[!is_identical], tolerance = TOLERANCE)
  is_close <- vapply(differences, isTRUE, NA)
  for (i in which(!is_close)) cat(names(differences)[i], paste(" ", differences[[i]]), sep = "\n")
  cat(sprintf(
    "%d expressions of %d scripts: %d identical, %d equal to %g, %d different\n",
    length(before), length(scripts), sum(is_identical), sum(is_close), TOLERANCE, sum(!is_close)
  ))
  all(is_close)
}

arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) == 0) stop("Name the commit to compare with.", call. = FALSE)
if (arguments[1] == "--record") {
  use_library(arguments[2])
  library(buffon)
  options(buffon.threads = 2)
  grDevices::pdf(NULL)
  saveRDS(do.call(c, lapply(arguments[-(1:3)], record_script)), arguments[3])
} else {
  quit(status = as.integer(!compare_builds(arguments[1], arguments[-1])))
}
