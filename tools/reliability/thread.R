# Runs under ThreadSanitizer the tests that choose a number of threads.
#   Rscript tools/reliability/thread.R [--tests=pattern]

source("tools/reliability/sanitizers.R")

run_threaded_tests <- function(pattern) {
  source("tools/reliability/test-cases.R")
  # The runtime would crash the shell that starts another process, so such tests are left out.
  Sys.unsetenv("LD_PRELOAD")
  is_threaded <- function(test) {
    is_test(test) && any(grepl("threads", deparse(test))) &&
      !any(grepl("local_workers|Rscript|future", deparse(test)))
  }
  shared <- unlist(parse_tests("^helper"), use.names = FALSE)
  files <- parse_tests(sprintf("^test-.*(%s)", pattern))
  local_test_setting()
  options(buffon.threads = 2)
  helpers <- evaluated(shared, asNamespace("buffon"))
  faults <- do.call(c, lapply(files, function(code) {
    tests <- Filter(is_threaded, code)
    env <- evaluated(if (length(tests) > 0) Filter(is_set_up, code), helpers)
    lapply(tests, faults_of, env)
  }))
  cat(sprintf("%d passed, %d failed\n", sum(lengths(faults) == 0), sum(lengths(faults) > 0)))
  if (any(lengths(faults) > 0)) print(unlist(faults))
  quit(status = as.integer(length(faults) == 0 || any(lengths(faults) > 0)))
}

with_sanitizer("thread", function(sources, env) {
  run_in_new_r(run_threaded_tests, list(pattern = option("tests", "")), env)
})
