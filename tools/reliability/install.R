# Installs into an empty library outside the checkout, from the archive and from the last commit,
# and runs the main job after each. The first installation of buffon is serial, and is measured.
#   Rscript tools/reliability/install.R [--seconds=180] [--megabytes=2000]

source("tools/reliability/builds.R")

main_job <- function(...) {
  stopifnot(dirname(find.package("buffon")) == .libPaths()[1])
  integral <- buffon::mc_integrate(function(x) x * sin(1 / cos(log(x + 1)))^2, 0, 2 * pi, n = 1e7)
  classical <- stats::lm(dist ~ speed, datasets::cars)
  x <- stats::model.matrix(classical)
  log_posterior <- function(beta, sigma) {
    sum(dnorm(datasets::cars$dist, x %*% beta, sigma, log = TRUE)) - log(sigma)
  }
  fit <- buffon::mcmc_sample(log_posterior, list(beta = c(0, 0), sigma = 1), lower = c(sigma = 0))
  print(integral)
  print(fit)
  # Under this prior the posterior means are the least-squares estimates.
  beta <- summary(fit)[1:2, ]
  stopifnot(
    integral$engine == "native", abs(integral$estimate - 8.75576) < 5 * integral$se,
    fit$engine == "native", abs(beta$mean - stats::coef(classical)) < 5 * beta$mcse
  )
}

dependencies_only <- function(needed, ...) {
  stopifnot(length(.libPaths()) == 2, length(list.files(.libPaths()[1])) == 0)
  utils::install.packages(setdiff(needed, list.files(.Library)))
}

from_archive <- function(tarball, ...) {
  utils::install.packages(tarball, repos = NULL, type = "source")
}

from_git <- function(url, branch, remotes_library, ...) {
  stopifnot(length(.libPaths()) == 2, length(list.files(.libPaths()[1])) == 0)
  loadNamespace("remotes", lib.loc = remotes_library)
  remotes::install_git(url, ref = branch, git = "external")
}

values <- list(
  tarball = build_tarball(), needed = names(declared_packages(c("Imports", "LinkingTo"))),
  url = paste0("file://", getwd()), branch = output_of("git", "branch", "--show-current"),
  remotes_library = dirname(find.package("remotes"))
)
# A student's home folder may have spaces and other letters, and a Mac may lack gfortran.
outside <- tempfile("Mes \u00e9tudes \u6570 ")
dir.create(outside)
stopifnot(file.copy(values$tarball, outside))
values$tarball <- file.path(outside, basename(values$tarball))
writeLines("FLIBS = -lnot-installed", file.path(outside, "Makevars"))
library <- file.path(outside, "library")
alone <- c(
  R_LIBS = library, R_LIBS_USER = library, R_LIBS_SITE = library, R_ENVIRON = nullfile(),
  R_MAKEVARS_USER = nullfile()
)
run_outside <- function(f, env = NULL, ...) {
  run_in_new_r(f, values, replace(alone, names(env), env), outside, ...)
}
empty_library <- function() {
  unlink(library, recursive = TRUE)
  dir.create(library, recursive = TRUE)
}

empty_library()
run_outside(dependencies_only)
measures <- file.path(outside, "measures")
# Only buffon lacks Fortran's libraries, since a Mac gets the other packages as binaries.
run_outside(
  from_archive,
  c(MAKEFLAGS = "-j1", CCACHE_DISABLE = "1", R_MAKEVARS_USER = file.path(outside, "Makevars")),
  wrapper = c("time", "--output", measures, "--format", "%U %S %e %M")
)
run_outside(main_job)
used <- scan(measures, quiet = TRUE)
cat(sprintf(
  "Installing took %.0f s of processor time, %.0f s by the clock, and %.0f MB.\n",
  used[1] + used[2], used[3], used[4] / 1024
))

empty_library()
run_outside(from_git)
run_outside(main_job)

if (used[1] + used[2] > option("seconds", 180) || used[4] / 1024 > option("megabytes", 2000)) {
  stop("Installing took too much.", call. = FALSE)
}
