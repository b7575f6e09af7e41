# Shared by the scripts of this folder, which run from the root of the checkout. Each kind of build
# has a folder in .build/ that keeps its objects, so that a rerun compiles only what changed.

source("tools/setup.R")

`%||%` <- function(x, otherwise) if (is.null(x)) otherwise else x

build_folder <- function(...) {
  path <- file.path(".build", ...)
  dir.create(path, recursive = TRUE, showWarnings = FALSE)
  normalizePath(path)
}

# The value of `--name=value` on the command line.
option <- function(name, default = NULL) {
  given <- grep(sprintf("^--%s=", name), commandArgs(trailingOnly = TRUE), value = TRUE)
  if (length(given) == 0) default else utils::type.convert(sub("^[^=]*=", "", given), as.is = TRUE)
}

run <- function(command, arguments = character(), env = character()) {
  status <- withr::with_envvar(env, system2(command, shQuote(arguments)))
  if (status != 0) stop(sprintf("%s ended with status %d.", command, status), call. = FALSE)
}

output_of <- function(command, ...) system2(command, shQuote(c(...)), stdout = TRUE)

# lapply() on all the cores, or on as many as MC_CORES says. It stops if any call does.
in_parallel <- function(x, f) {
  results <- parallel::mclapply(
    x, function(element) list(f(element)),
    mc.cores = parallelly::availableCores(), mc.preschedule = FALSE
  )
  for (result in results) if (!is.list(result)) stop("A process failed. ", result, call. = FALSE)
  lapply(results, `[[`, 1)
}

# Touches only the files that differ, and gives the folder.
copy_files <- function(files, folder) {
  copies <- file.path(folder, files)
  is_current <- (tools::md5sum(files) == tools::md5sum(copies)) %in% TRUE
  for (path in unique(dirname(copies))) dir.create(path, recursive = TRUE, showWarnings = FALSE)
  stopifnot(file.copy(files[!is_current], copies[!is_current], overwrite = TRUE))
  folder
}

# Makes `folder` a copy of the package.
mirror_package <- function(folder) {
  listing <- function(root) {
    parts <- c("R", "src", "man", "inst", "tests")
    files <- withr::with_dir(root, list.files(parts, recursive = TRUE, full.names = TRUE))
    grep("\\.(o|so|gcno)$", files, value = TRUE, invert = TRUE)
  }
  files <- c("DESCRIPTION", "NAMESPACE", listing("."))
  unlink(file.path(folder, setdiff(listing(folder), files)))
  copy_files(files, folder)
}

# Installs buffon into a library of its own, which goes first on the path. `makevars` names make's
# variables. Gives the folder of the sources and the objects.
install_build <- function(name, makevars = NULL, arguments = character()) {
  install_dependencies("test")
  sources <- mirror_package(build_folder(name, "buffon"))
  if (!is.null(makevars)) {
    file <- file.path(build_folder(name), "Makevars")
    lines <- paste(names(makevars), "=", makevars)
    if (!file.exists(file) || !identical(readLines(file), lines)) {
      unlink(list.files(sources, "\\.o$", recursive = TRUE, full.names = TRUE))
      writeLines(lines, file)
    }
    withr::local_envvar(R_MAKEVARS_USER = file)
  }
  library <- use_library(build_folder(name, "library"))
  inputs <- c(file.path(sources, c("R", "DESCRIPTION", "NAMESPACE", "../Makevars")), list.files(
    file.path(sources, c("R", "src", "inst")),
    recursive = TRUE, full.names = TRUE
  ))
  installed <- file.mtime(file.path(library, "buffon", "Meta", "Rd.rds"))
  if (!isTRUE(installed > max(file.mtime(inputs), na.rm = TRUE))) {
    install_buffon(library, sources, arguments)
  }
  invisible(sources)
}

# With R's own settings, unless `--compiler=` or `--headers=cran` ask for others.
install_chosen_build <- function() {
  compiler <- option("compiler")
  headers <- match.arg(option("headers", "installed"), c("installed", "cran"))
  if (headers == "cran") use_library(cran_library())
  makevars <- if (!is.null(compiler)) c(CXX17 = compiler, CXX17FLAGS = "-O2 -Wall -pedantic")
  install_build(paste0(compiler %||% "default", "-", headers), makevars)
}

# Calls `f` on the `values` in a new R process, in `folder`, with the variables `env`. It sees only
# tools/setup.R. `wrapper` is a command that starts the process.
run_in_new_r <- function(f, values = list(), env = character(), folder = ".", wrapper = NULL) {
  script <- withr::local_tempfile(fileext = ".R")
  job <- withr::local_tempfile()
  saveRDS(list(`environment<-`(f, globalenv()), values), job)
  writeLines(c(
    sprintf("source(%s)", deparse(normalizePath("tools/setup.R"))),
    sprintf("invisible(do.call(do.call, readRDS(%s)))", deparse(job))
  ), script)
  # A sanitizer is preloaded only after R's shell scripts have run, since it can crash a shell.
  is_preload <- names(env) == "LD_PRELOAD"
  preload <- env[is_preload]
  command <- c(
    wrapper, file.path(R.home("bin"), "R"), "CMD", "env", sprintf("LD_PRELOAD=%s", preload),
    file.path(R.home("bin"), "exec", "R"), "--no-echo", "--no-restore", paste0("--file=", script)
  )
  withr::with_dir(folder, run(command[1], command[-1], env[!is_preload]))
}

# Runs the tests of a build, or the files of them that `--tests=` matches.
test_build <- function(sources, pattern = option("tests"), ...) {
  job <- function(pattern) quit(status = as.integer(!passes_tests(pattern)))
  run_in_new_r(job, list(pattern = pattern), folder = sources, ...)
}

# A library with CRAN's current release of all that buffon needs, and nothing else.
cran_library <- function() {
  library <- build_folder("cran-library")
  needed <- names(declared_packages(c("Imports", "LinkingTo")))
  current <- utils::available.packages()
  needed <- intersect(needed, rownames(current))
  if (length(needed) == 0) stop("CRAN cannot be reached.", call. = FALSE)
  versions <- function() utils::installed.packages(library, noCache = TRUE)[, "Version"]
  stale <- function() needed[!(versions()[needed] == current[needed, "Version"]) %in% TRUE]
  if (length(stale()) > 0) {
    withr::with_envvar(c(R_MAKEVARS_USER = ""), utils::install.packages(stale(), library))
  }
  if (length(stale()) > 0) stop("Could not install: ", toString(stale()), call. = FALSE)
  message("From CRAN: ", toString(paste(needed, versions()[needed])))
  library
}

# Builds the package's archive, unless there is one that is newer than every source.
build_tarball <- function() {
  folder <- build_folder("tarball")
  tarball <- file.path(folder, sprintf("buffon_%s.tar.gz", read.dcf("DESCRIPTION", "Version")))
  sources <- grep("^(docs|tools)/", output_of("git", "ls-files"), value = TRUE, invert = TRUE)
  if (!isTRUE(file.mtime(tarball) > max(file.mtime(sources)))) {
    # R CMD build would copy all of .build/ before it leaves that out.
    copy <- copy_files(sources, withr::local_tempdir())
    withr::with_dir(folder, run(file.path(R.home("bin"), "R"), c("CMD", "build", copy)))
  }
  tarball
}
