# Installs buffon into .build/ and runs its tests: Rscript tools/test.R [pattern of test files]

source("tools/setup.R")
require_compiler()
install_dependencies("test")
install_buffon()

pattern <- commandArgs(trailingOnly = TRUE)
quit(status = as.integer(!passes_tests(if (length(pattern) > 0) pattern[1])))
