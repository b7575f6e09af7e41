# Records what every later release must keep to: Rscript tools/fixtures.R [--unreleased]
#
# It adds new exports, arguments and result fields to tests/testthat/fixtures/interface.txt, and
# saves an object of each kind that has no file for this version yet. It refuses to drop a promise,
# and replaces no object. `--unreleased` lifts both rules, for a version that nobody has installed.

source("tools/setup.R")
install_dependencies("test")
install_buffon()
library(buffon)

helpers <- new.env(parent = asNamespace("buffon"))
invisible(testthat::source_test_helpers("tests/testthat", helpers))
is_unreleased <- "--unreleased" %in% commandArgs(trailingOnly = TRUE)

path <- "tests/testthat/fixtures/interface.txt"
promises <- helpers$current_interface()
broken <- if (!is_unreleased) setdiff(helpers$read_interface(path), promises)
if (length(broken) > 0) stop("Released promises are broken:\n", paste(broken, collapse = "\n"))

folder <- file.path(dirname(path), utils::packageVersion("buffon"))
dir.create(folder, recursive = TRUE, showWarnings = FALSE)
helpers$write_interface(promises, path)
for (name in names(helpers$saved_kinds)) {
  file <- file.path(folder, paste0(name, ".rds"))
  if (is_unreleased || !file.exists(file)) saveRDS(helpers$make_saved(name), file, compress = "xz")
}
