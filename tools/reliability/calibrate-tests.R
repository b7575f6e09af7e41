# Runs each stochastic test under other seeds, and compares its failures with their nominal rate.
#   Rscript tools/reliability/calibrate-tests.R [--seeds=100] [--first=1] [--seconds=Inf]
#     [--tests=pattern]
# A test gets no more seeds once it has used `seconds` of processor time. The runs are kept in
# .build/calibration, and a later call with the same `first` seed goes on from them.

source("tools/reliability/builds.R")
source("tools/reliability/test-cases.R")

STATISTICAL <- c("expect_within_se", "expect_beyond_se", "fit_p_value", "p.value", "p_value")
SEED_SETTERS <- c("set.seed", "withr::local_seed", "withr::with_seed")
# These make fixed data from a seed, and hold figures that were computed for just those data.
FIXED_DATA <- "logistic_model"

current <- new.env()
current$shift <- 0
other_seed <- function(seed) seed + current$shift

defined_name <- function(code) {
  if (is.call(code) && identical(code[[1]], quote(`<-`))) deparse(code[[2]])[1] else ""
}

with_other_seeds <- function(code) {
  if (!is.call(code)) {
    return(code)
  }
  if (defined_name(code) %in% FIXED_DATA) {
    code[[3]][[3]] <- call("{", quote(on.exit(set.seed(other_seed(1)))), code[[3]][[3]])
    return(code)
  }
  for (i in seq_along(code)) if (is.call(code[[i]])) code[[i]] <- with_other_seeds(code[[i]])
  if (deparse(code[[1]])[1] %in% SEED_SETTERS) code[[2]] <- call("other_seed", code[[2]])
  code
}

# `names`, and the functions among the `definitions` that come to use one of them.
users_of <- function(names, definitions) {
  uses <- vapply(definitions, function(code) any(all.names(code) %in% names), NA)
  more <- union(names, setdiff(vapply(definitions[uses], defined_name, ""), ""))
  if (length(more) == length(names)) names else users_of(more, definitions)
}

# Makes each statistical comparison note the chance that it fails though the code is right.
count_comparisons <- function(helpers) {
  note <- function(chances) current$chances <- c(current$chances, chances)
  within_se <- helpers$expect_within_se
  helpers$expect_within_se <- function(estimate, truth, se) {
    scores <- as.vector((estimate - truth) / se)
    current$scores <- c(current$scores, scores)
    note(rep(2 * pnorm(-4), length(scores)))
    within_se(estimate, truth, se)
  }
  helpers$expect_gt <- function(object, expected, label = deparse1(substitute(object)), ...) {
    if (grepl("p[._]value", deparse1(substitute(object)))) note(expected)
    testthat::expect_gt(object, expected, label = label, ...)
  }
}

run_once <- function(test, env, seed) {
  list2env(list(shift = 1e6 * seed, chances = NULL, scores = NULL), current)
  set.seed(other_seed(0))
  time <- system.time(faults <- faults_of(test, env), gcFirst = FALSE)
  list(
    faults = faults, chances = current$chances, scores = current$scores,
    seconds = sum(time[c("user.self", "sys.self")])
  )
}

# Adds to the runs of a test that are in `store`, unless its code has changed since.
runs_of <- function(test, env, store) {
  file <- file.path(store, paste0(substr(make.names(test[[2]]), 1, 120), ".rds"))
  kept <- if (file.exists(file)) readRDS(file)
  runs <- if (identical(kept$test, test)) kept$runs else list()
  spent <- function() sum(vapply(runs, `[[`, 0, "seconds"))
  while (length(runs) < option("seeds", 100) && spent() < option("seconds", Inf)) {
    runs <- c(runs, list(run_once(test, env, length(runs) + option("first", 1))))
  }
  saveRDS(list(test = test, runs = runs), file)
  runs
}

summarise_runs <- function(runs) {
  field <- function(name) lapply(runs, `[[`, name)
  faults <- field("faults")
  data.frame(
    seeds = length(runs), comparisons = sum(lengths(field("chances"))),
    failures = sum(lengths(faults) > 0), nominal = sum(unlist(field("chances"))),
    seconds = sum(unlist(field("seconds"))),
    failed_seeds = toString(which(lengths(faults) > 0), 40), first_fault = c(unlist(faults), "")[1]
  )
}

calibrate <- function() {
  store <- build_folder("calibration", paste0("runs-from-", option("first", 1)))
  shared <- unlist(parse_tests("^helper"), use.names = FALSE)
  files <- parse_tests(sprintf("^test-.*(%s)", option("tests", "")))
  local_test_setting()
  withr::local_options(buffon.threads = 1)
  helpers <- evaluated(lapply(shared, with_other_seeds), asNamespace("buffon"))
  count_comparisons(helpers)
  of_file <- function(code, file) {
    code <- lapply(code, with_other_seeds)
    definitions <- Filter(is_set_up, code)
    statistical <- users_of(STATISTICAL, c(shared, definitions))
    tests <- Filter(function(test) any(all.names(test) %in% statistical), Filter(is_test, code))
    # A test of the comparisons themselves has nothing random in it.
    tests <- Filter(function(test) !"expect_failure" %in% all.names(test), tests)
    current$shift <- 0
    env <- evaluated(if (length(tests) > 0) definitions, helpers)
    dir.create(file.path(store, file), showWarnings = FALSE)
    do.call(rbind, lapply(tests, function(test) {
      runs <- runs_of(test, env, file.path(store, file))
      cbind(file = file, test = test[[2]], summarise_runs(runs))
    }))
  }
  do.call(rbind, unname(in_parallel(names(files), function(file) of_file(files[[file]], file))))
}

install_chosen_build()
results <- calibrate()
utils::write.csv(results, file.path(build_folder("calibration"), "tests.csv"), row.names = FALSE)

at_least <- function(failures, nominal) stats::ppois(failures - 1, nominal, lower.tail = FALSE)
results$too_often <- at_least(results$failures, results$nominal) < 0.01 / nrow(results)
writeLines(with(results[results$failures > 0, ], sprintf(
  "%s%s: %s\n  %d of %d seeds (%s), against %.2g expected: %s", ifelse(too_often, "TOO OFTEN ", ""),
  file, test, failures, seeds, failed_seeds, nominal, substr(gsub("\\s+", " ", first_fault), 1, 200)
)))
print(table(seeds = cut(results$seeds, c(1, 10, 30, 100, Inf), right = FALSE)))
total <- colSums(results[c("seeds", "comparisons", "failures", "nominal")])
cat(nrow(results), "tests: ")
cat(do.call(sprintf, c("%d runs, %d comparisons, %d failures, %.1f expected\n", as.list(total))))
if (any(results$too_often) || at_least(total[["failures"]], total[["nominal"]]) < 0.01) {
  stop("The tests fail more often than their nominal rate.", call. = FALSE)
}
