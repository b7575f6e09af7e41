# Checks the layers, and runs lintr, clang-format and clang-tidy: Rscript tools/lint.R [files]

source("tools/layers.R")
source("tools/setup.R")
install_dependencies("development")
install_buffon() # lintr looks names up in the installed namespace

# It must also see what the tests and the scripts call.
library(buffon)
library(testthat)
invisible(source_test_helpers("tests/testthat", globalenv()))
shared <- c(
  sprintf("inst/bench/%s.R", c("harness", "table", "rtmb-models", "stan-models")),
  sprintf("tools/reliability/%s.R", c("builds", "damage", "platforms", "test-cases"))
)
for (line in do.call(c, lapply(shared, parse))) {
  if (identical(line[[1]], quote(`<-`))) eval(line)
}

files <- commandArgs(trailingOnly = TRUE)
if (length(files) == 0) {
  folders <- c("R", "src", "tests", "tools", "inst", "vignettes")
  files <- list.files(folders, recursive = TRUE, full.names = TRUE)
}
# The generated exports are exempt, and with them their unit, whose other file is checked alone.
files <- files[!startsWith(basename(files), "RcppExports") & files != "src/units/armadillo.cpp"]

passes_lintr <- function(file) {
  lints <- lintr::lint(file)
  if (length(lints) > 0) print(lints)
  length(lints) == 0
}

passes_clang_format <- function(file) {
  system2("clang-format", c("--dry-run", "--Werror", file)) == 0
}

# Most of clang-tidy's time goes on others' headers, so a file is checked as a part of its unit. By
# itself it need only compile, and pass the one check that ignores included files.
in_units <- unlist(lapply(grep("^src/units/.*cpp$", files, value = TRUE), function(unit) {
  sub('#include "(.*)"', "src/\\1", grep("^#", readLines(unit), value = TRUE))
}))

# Runs inside src/, where the header filter of .clang-tidy tells our headers from others'.
passes_clang_tidy <- function(file) {
  linked <- names(declared_packages("LinkingTo"))
  includes <- vapply(linked, function(package) system.file("include", package = package), "")
  includes <- paste0("-isystem", shQuote(c(R.home("include"), includes[nzchar(includes)])))
  flags <- c("-std=c++17", "-Wall", "-Wextra", "-Werror", "-I.", includes)
  root <- setwd("src")
  on.exit(setwd(root))
  log <- tempfile()
  checks <- if (file %in% in_units) shQuote("--checks=-*,misc-unused-using-decls")
  arguments <- c("--quiet", checks, sub("^src/", "", file), "--", flags)
  status <- system2("clang-tidy", arguments, log, log)
  if (status != 0) writeLines(readLines(log))
  status == 0
}

failures <- function(passes, pattern) {
  chosen <- grep(pattern, files, value = TRUE)
  chosen[!vapply(parallel::mclapply(chosen, passes, mc.cores = 2), isTRUE, NA)]
}

failed <- unique(c(
  failures(passes_lintr, "\\.R(md)?$"),
  failures(passes_clang_format, "\\.(h|cpp)$"),
  failures(passes_clang_tidy, "^src/.*\\.cpp$")
))
if (length(failed) > 0) stop("Lint in: ", toString(failed), call. = FALSE)
message("No lint.")
