# What the MCMC benchmarks share.

source("tests/testthat/helper-mcmc.R")
source("tests/testthat/helper-posteriordb.R")

# `scale` turns standard normals into a good step of a random walk.
logistic_problem <- function() {
  model <- logistic_model()
  cov <- stats::vcov(suppressWarnings(stats::glm(model$y ~ model$x, family = "binomial")))
  c(model, list(start = c(4, 2), scale = 1.7 * t(chol(unname(cov)))))
}

# A check for race(): the means of the draws lie within five standard errors of the truth.
means_check <- function(truth) {
  function(draws, name) {
    if (length(dim(draws)) < 3) {
      draws <- array(draws, c(length(draws) / length(truth), 1, length(truth)))
    }
    errors <- (apply(draws, 3, mean) - truth) / chain_mcse(draws)
    if (!isTRUE(all(abs(errors) < 5))) stop("Wrong means from ", name, call. = FALSE)
  }
}

# The six reference posteriors and the logistic regression, each with a `target` as a user would
# write it: with vectors, but for the recursion of garch.
seven_posteriors <- function() {
  models <- lapply(stats::setNames(nm = POSTERIORDB_NAMES), function(name) {
    model <- posteriordb_model(name)
    if (name == "garch") model$vectors <- model$loops
    c(model, target = model$vectors)
  })
  logistic <- logistic_model()
  x <- logistic$x
  y <- logistic$y
  models$logistic <- list(
    target = logistic$target, init = c(0, 0), lower = -Inf, upper = Inf,
    loops = function(b) {
      total <- -sum(b^2) / 50
      for (i in seq_along(y)) {
        eta <- b[1] + b[2] * x[i]
        total <- total + y[i] * eta - log1p(exp(eta))
      }
      total
    },
    data = list(n = length(y), x = cbind(x), y = y),
    reference = data.frame(mean = logistic$mean, mcse_mean = 0)
  )
  models
}
