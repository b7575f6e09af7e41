# What the MCMC benchmarks share.

source("tests/testthat/helper-mcmc.R")

# `scale` turns standard normals into a good step of a random walk.
logistic_problem <- function() {
  model <- logistic_model()
  cov <- stats::vcov(suppressWarnings(stats::glm(model$y ~ model$x, family = "binomial")))
  c(model, list(start = c(4, 2), scale = 1.7 * t(chol(unname(cov)))))
}

# A check for race(): the means of an array of draws lie within five standard errors of the truth.
means_check <- function(truth) {
  function(draws, name) {
    errors <- (apply(draws, 3, mean) - truth) / chain_mcse(draws)
    if (!isTRUE(all(abs(errors) < 5))) stop("Wrong means from ", name, call. = FALSE)
  }
}
