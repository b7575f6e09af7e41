# The worked examples of the course. Each has a section and a chunk in a vignette, a line in the
# index, and a test whose name starts with its label.
COURSE_LABELS <- c(
  paste0("n-", c(
    "buffon", "buffon-design", "inversion", "transform", "rejection", "conditional", "bivariate",
    "oscillating", "trivariate", "primes", "delta", "hit-or-miss", "cauchy", "constant",
    "three-states", "weather", "random-walk", "batch-means", "cloud", "gamma-proposal", "gibbs",
    "independence", "random-walk-scale", "multiplicative", "hybrid", "mle", "bootstrap"
  )),
  paste0("t-", c(
    "discrete", "continuous", "accept-reject", "gaussian", "pi", "laplace", "binomial-bayes"
  )),
  paste0("s-", c("midpoint", "chebyshev", "lcg", "truncated", "rne", "prior")),
  paste0("g-", c(
    "identity", "gaussian", "primes", "profit", "tail", "security", "rejection", "frog", "bimodal",
    "logistic"
  )),
  paste0("e-", c(
    "conjugate", "gibbs", "ising", "credit", "sample-size", "lattice", "generators", "envelopes",
    "relations", "resampling", "sde", "variance", "halton", "kernels", "hamiltonian", "jump",
    "accuracy"
  ))
)

# The lines of each vignette, named by it: from the checkout, or else from the installed package.
course_sources <- function() {
  folders <- c(testthat::test_path("..", "..", "vignettes"), system.file("doc", package = "buffon"))
  files <- Find(length, lapply(folders, list.files, "\\.Rmd$", full.names = TRUE))
  testthat::skip_if(is.null(files), "The package was built without its vignettes")
  stats::setNames(lapply(files, readLines, encoding = "UTF-8"), sub("\\.Rmd$", "", basename(files)))
}

expect_sample_mean <- function(values, truth) {
  expect_within_se(mean(values), truth, stats::sd(values) / sqrt(length(values)))
}

expect_chain_mean <- function(draws, truth) expect_within_se(mean(draws), truth, chain_mcse(draws))

expect_share <- function(share, truth, n) {
  expect_within_se(share, truth, sqrt(truth * (1 - truth) / n))
}

expect_acceptance_rate <- function(draws, truth) {
  expect_share(NROW(draws$sample) / draws$count, truth, draws$count)
}

# `table` is a study's summary, or some of its rows.
expect_measure <- function(table, measure, truth) {
  expect_within_se(table[[measure]], truth, table[[paste0(measure, "_se")]])
}
