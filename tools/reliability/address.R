# Runs the tests under AddressSanitizer and UBSan, with libstdc++'s checks of subscripts.
#   Rscript tools/reliability/address.R [--tests=pattern]

source("tools/reliability/sanitizers.R")
with_sanitizer("address", function(sources, env) test_build(sources, env = env))
