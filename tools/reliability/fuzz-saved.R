# Damages programs and saved objects at random, and uses them under AddressSanitizer and UBSan.
# Whatever is not refused by a classed error must run safely, and stop when it is told to.
#   Rscript tools/reliability/fuzz-saved.R [--programs=1000] [--objects=5000] [--first=1]
# Each of the programs is damaged in 40 ways. The number of a case is its seed.

source("tools/reliability/sanitizers.R")

run_cases <- function(programs, objects, first) {
  source("tools/reliability/test-cases.R")
  source("tools/reliability/damage.R")
  shared <- unlist(parse_tests("^helper"), use.names = FALSE)
  damagers <- Filter(is_set_up, parse_tests("^test-check-saved")[[1]])
  local_test_setting()
  compiler::enableJIT(0)
  options(buffon.threads = 1)
  helpers <- evaluated(shared, asNamespace("buffon"))
  helpers <- evaluated(damagers, helpers)

  # In a child process, so that a crash or a hang ends only the cases that it holds.
  verdicts_of <- function(cases, try_case) {
    child <- parallel::mcparallel(unlist(lapply(cases, function(case) {
      verdicts <- try_case(case, helpers)
      is_failure <- startsWith(verdicts, "FAILED")
      for (verdict in unique(verdicts[is_failure])) message("Case ", case, " ", verdict)
      replace(verdicts, is_failure, "FAILED")
    })))
    result <- parallel::mccollect(child, wait = FALSE, timeout = 300 + 10 * length(cases))
    if (is.null(result)) tools::pskill(child$pid, tools::SIGKILL)
    if (is.character(result[[1]]) && !inherits(result[[1]], "try-error")) {
      result[[1]]
    } else if (length(cases) > 1) {
      unlist(lapply(split(cases, seq_along(cases) > length(cases) / 2), verdicts_of, try_case))
    } else {
      message("Case ", cases, " failed. ", result[[1]])
      "FAILED"
    }
  }
  run_all <- function(count, try_case) {
    cases <- first - 1 + seq_len(count)
    table(unlist(lapply(split(cases, cases %/% 100), verdicts_of, try_case)), dnn = NULL)
  }
  counts <- list(programs = run_all(programs, try_programs), objects = run_all(objects, try_object))
  print(counts)
  quit(status = as.integer("FAILED" %in% unlist(lapply(counts, names))))
}

settings <- list(
  programs = option("programs", 1000), objects = option("objects", 5000), first = option("first", 1)
)
with_sanitizer("address", function(sources, env) run_in_new_r(run_cases, settings, env))
