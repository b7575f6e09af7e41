# Runs the benchmarks, and rewrites their tables in results.md: Rscript inst/bench/all.R [names]
# It takes about 20 minutes once the peers are installed. BUFFON_POSTERIORDB must name the folder of
# the six reference posteriors.

source("inst/bench/harness.R")

# A peer that will not install here is named in its table, and stops nothing.
tryCatch(install_dependencies("peers"), error = function(error) message(conditionMessage(error)))
Sys.setenv(BUFFON_BENCH_INSTALLED = "true")

races <- commandArgs(trailingOnly = TRUE)
if (length(races) == 0) {
  races <- c(
    "walks", "integrals", "genz", "gradients", "nuts", "translation", "draws", "diagnostics",
    "simulations", "scaling", "checks"
  )
}
# Each in a process of its own, so that one's peers and garbage do not slow the next.
status <- vapply(races, function(name) {
  system2(file.path(R.home("bin"), "Rscript"), sprintf("inst/bench/%s.R", name))
}, 0L)
if (any(status != 0)) stop("Failed: ", toString(races[status != 0]), call. = FALSE)
