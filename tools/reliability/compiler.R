# Runs the tests on a build by another compiler, or with CRAN's current Rcpp, RcppArmadillo and BH.
#   Rscript tools/reliability/compiler.R [--compiler=clang++] [--headers=cran] [--tests=pattern]

source("tools/reliability/builds.R")
test_build(install_chosen_build())
