# Runs R CMD check as CRAN does, with CRAN's current Rcpp, RcppArmadillo and BH. It fails on any
# finding but the notes of a first submission and of a missing network. CRAN checks with its newest
# R, as newest-r.sh does. Older versions add a note on the installed size.
#   Rscript tools/reliability/cran-check.R [further options of R CMD check]
# Where only a mirror of CRAN's packages can be reached, set _R_CHECK_CRAN_INCOMING_REMOTE_=false.

source("tools/reliability/builds.R")
invisible(use_library(cran_library()))
tarball <- build_tarball()
folder <- build_folder("cran-check")
has_latex <- nzchar(Sys.which("pdflatex"))
if (!has_latex) message("There is no LaTeX, so the manual is not checked.")
options <- c(if (!has_latex) "--no-manual", commandArgs(trailingOnly = TRUE))

run(
  file.path(R.home("bin"), "R"),
  c("CMD", "check", "--as-cran", options, "-o", folder, tarball),
  c(R_MAKEVARS_USER = nullfile())
)
log <- file.path(folder, "buffon.Rcheck", "00check.log")
findings <- tools::check_packages_in_dir_details(logs = log)
excused <- c("CRAN incoming feasibility", "for future file timestamps")
is_fault <- findings$Status %in% c("ERROR", "WARNING") |
  (findings$Status == "NOTE" & !findings$Check %in% excused)
if (any(is_fault)) stop("R CMD check found: ", toString(findings$Check[is_fault]), call. = FALSE)
