# How often buffon is wrong without saying so, and how often it warns of a sound run.
#   Rscript inst/bench/trust.R [files of trust/] [--seeds=20] [--first=1]
# The table is published only when every file runs on at least 20 seeds.

source("inst/bench/harness.R")

MAX_SCORE <- 4.5

arguments <- commandArgs(trailingOnly = TRUE)
option <- function(name, default) {
  given <- grep(sprintf("^--%s=", name), arguments, value = TRUE)
  as.integer(c(sub(".*=", "", given), default)[1])
}
seeds <- option("first", 1) - 1 + seq_len(option("seeds", 20))
all_areas <- sub("[.]R$", "", list.files("inst/bench/trust"))
areas <- intersect(arguments, all_areas)
if (length(areas) == 0) areas <- all_areas

# The first estimate of a result, and its standard error.
first_estimate <- function(result) {
  if (inherits(result, "mcmc_fit")) {
    return(unlist(suppressWarnings(chain_summary(result))[1, c("mean", "mcse")]))
  }
  c(result$estimate[[1]], result$se[[1]])
}

# risky() adds a case that is expected to go wrong, and sound() one that is not. `truth` must not
# come from buffon. `new` marks a case that was not among the faults reported against 0.1.0.
case_adder <- function(is_sound) {
  function(name, code, truth, estimate = first_estimate, new = FALSE) {
    bench$cases <- c(bench$cases, list(list(
      area = bench$area, name = name, is_sound = is_sound, is_new = new, code = substitute(code),
      scope = parent.frame(), truth = truth, estimate = estimate
    )))
  }
}
risky <- case_adder(FALSE)
sound <- case_adder(TRUE)

# "refused" is one of buffon's own errors. Any other error is a fault of the case or of buffon.
outcome_of <- function(case, seed) {
  warned <- FALSE
  note <- function(warning) {
    warned <<- warned || inherits(warning, "buffon_warning")
    invokeRestart("muffleWarning")
  }
  run <- function() case$estimate(eval(case$code, new.env(parent = case$scope)))
  set.seed(seed)
  tryCatch(
    {
      found <- withCallingHandlers(suppressMessages(run()), warning = note)
      margin <- MAX_SCORE * found[[2]] + 1e-9 * abs(case$truth)
      is_right <- is.finite(margin) && isTRUE(abs(found[[1]] - case$truth) <= margin)
      if (warned) "warned" else if (is_right) "right" else "wrong"
    },
    buffon_error = function(error) "refused",
    error = function(error) if (warned) "warned" else "broken"
  )
}

for (area in areas) {
  bench$area <- area
  set.seed(1)
  source(sprintf("inst/bench/trust/%s.R", area), local = new.env())
}
OUTCOMES <- c("right", "warned", "refused", "wrong", "broken")
counts <- t(vapply(bench$cases, function(case) {
  c(table(factor(vapply(seeds, outcome_of, "", case = case), OUTCOMES)))
}, integer(length(OUTCOMES))))
field <- function(name) unlist(lapply(bench$cases, `[[`, name))
is_sound <- field("is_sound")
misses <- counts[, "wrong"] + counts[, "broken"]
alarms <- is_sound * (counts[, "warned"] + counts[, "refused"])

for (i in which(misses + alarms > 0)) {
  shown <- paste(counts[i, ], OUTCOMES)[counts[i, ] > 0]
  kind <- if (is_sound[i]) "sound" else "risky"
  cat(sprintf("%s, %s: %s: %s\n", field("area")[i], kind, field("name")[i], toString(shown)))
}

add_group <- function(label, is_member) {
  total <- colSums(counts[is_member, , drop = FALSE])
  rate <- function(outcomes) {
    sprintf("%d (%.2f%%)", sum(total[outcomes]), 100 * sum(total[outcomes]) / sum(total))
  }
  add_row(
    label, sum(is_member), sum(total), rate("right"), rate(c("warned", "refused")),
    rate(c("wrong", "broken"))
  )
}
add_group("Risky, of the kinds reported", !is_sound & !field("is_new"))
add_group("Risky, new", !is_sound & field("is_new"))
add_group("All risky", !is_sound)
add_group("Sound", is_sound)
if (identical(areas, all_areas) && length(seeds) >= 20) {
  publish("trust", c("cases", "number", "runs", "right", "warned or refused", "wrong and silent"))
}
