# Compares random functions with their translations, at more length than the tests can afford:
# Rscript tools/fuzz.R [first seed] [last seed]

source("tools/setup.R")
install_dependencies("test")
install_buffon()

helpers <- new.env(parent = asNamespace("buffon"))
invisible(testthat::source_test_helpers("tests/testthat", helpers))
invisible(compiler::enableJIT(0)) # compiling a function would take longer than its few calls

bounds <- as.integer(commandArgs(trailingOnly = TRUE))
seeds <- if (length(bounds) == 2) bounds[1]:bounds[2] else 1:100000
verdicts_of <- function(seeds, maker) {
  verdicts <- do.call(c, unname(parallel::mclapply(
    split(seeds, seq_along(seeds) %/% 500), helpers$differential_run, helpers[[maker]],
    mc.cores = parallelly::availableCores()
  )))
  stats::setNames(verdicts, sprintf("%s(%s)", maker, names(verdicts)))
}
loop_seeds <- seeds[seq_along(seeds) %% 10 == 1]
verdicts <- c(verdicts_of(seeds, "random_function"), verdicts_of(loop_seeds, "random_loop"))

all <- unlist(unname(verdicts))
print(table(all, names(all), dnn = NULL))
wrong <- names(Filter(function(verdict) "WRONG" %in% verdict, verdicts))
if (length(wrong) > 0) stop("Wrong for: ", toString(wrong), call. = FALSE)
