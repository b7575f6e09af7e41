# Runs R CMD check as CRAN does, with CRAN's current Rcpp, RcppArmadillo and BH. It fails on any
# finding but the notes of a first submission and of a missing network.
#   Rscript tools/reliability/cran-check.R

source("tools/reliability/builds.R")
use_library(cran_library())
tarball <- build_tarball()
folder <- build_folder("cran-check")
has_latex <- nzchar(Sys.which("pdflatex"))
if (!has_latex) message("There is no LaTeX, so the manual is not checked.")

run(
  file.path(R.home("bin"), "R"),
  c("CMD", "check", "--as-cran", if (!has_latex) "--no-manual", "-o", folder, tarball),
  c(R_MAKEVARS_USER = nullfile())
)
findings <- tools::check_packages_in_dir_details(logs = file.path(folder, "buffon.Rcheck/00check.log"))
excused <- c("*", "CRAN incoming feasibility", "for future file timestamps")
if (!all(findings$Check %in% excused & findings$Status %in% c("OK", "NOTE", "Note_to_CRAN_maintainers"))) {
  stop("R CMD check found more than it may.", call. = FALSE)
}
