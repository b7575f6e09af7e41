# What the MCMC benchmarks share.

# A logistic regression on 10,000 rows, with its posterior means by quadrature. `scale` turns
# standard normals into a good step of a random walk.
logistic_problem <- function() {
  set.seed(1)
  x <- rnorm(10000, 5, 7)
  y <- rbinom(10000, 1, plogis(4.2 + 2.1 * x))
  target <- function(b) {
    eta <- b[1] + b[2] * x
    sum(y * eta - log1p(exp(eta))) - sum(b^2) / 50
  }
  cov <- stats::vcov(suppressWarnings(stats::glm(y ~ x, family = "binomial")))
  list(
    target = target, x = x, y = y, start = c(4, 2), scale = 1.7 * t(chol(unname(cov))),
    mean = c(4.13818, 2.04942)
  )
}

# A check for race(): the means of an array of draws lie within five standard errors of the truth.
means_check <- function(truth) {
  function(draws, name) {
    errors <- (apply(draws, 3, mean) - truth) / chain_mcse(draws)
    if (!isTRUE(all(abs(errors) < 5))) stop("Wrong means from ", name, call. = FALSE)
  }
}
