# A regression with unit noise and N(0, 1) coefficients, whose evidence has a closed form.
regression_model <- function(design, y, prior = 1) {
  if (ncol(design) == 0) {
    return(mcmc_model(function() sum(dnorm(y, log = TRUE)), prior = prior))
  }
  target <- function(b) sum(dnorm(y, design %*% b, log = TRUE)) + sum(dnorm(b, log = TRUE))
  init <- stats::setNames(numeric(ncol(design)), colnames(design))
  mcmc_model(target, init, prior = prior, kernel = kernel_rw())
}

regression_evidence <- function(design, y) {
  cov <- diag(length(y)) + tcrossprod(design)
  exp(-sum(y * solve(cov, y)) / 2) / sqrt(det(cov))
}

birth <- function(from, to, weight = 1) {
  mcmc_move(
    from, to, function() rnorm(1, 0.1, 0.4), function(u) dnorm(u, 0.1, 0.4, log = TRUE),
    weight = weight
  )
}

# A model that is never visited has no standard error, and must have next to no probability.
expect_model_probabilities <- function(fit, exact) {
  is_seen <- fit$probability > 0
  # A rare model's estimated error is low just when its count is. So, as in a score test, it is
  # scaled to the exact probability.
  variance <- function(p) p * (1 - p)
  se <- fit$se * sqrt(variance(exact) / variance(fit$probability))
  expect_within_se(fit$probability[is_seen], exact[is_seen], se[is_seen])
  expect_lt(sum(exact[!is_seen]), 1e-3)
}

test_that("variable selection matches enumeration, with unequal priors and weights", {
  set.seed(1)
  x <- matrix(rnorm(60), 20, dimnames = list(NULL, c("a", "b", "c")))
  y <- drop(x %*% c(0.4, 0.3, 0)) + rnorm(20)
  subsets <- as.matrix(expand.grid(rep(list(c(FALSE, TRUE)), 3)))
  designs <- lapply(1:8, function(k) x[, subsets[k, ], drop = FALSE])
  pairs <- which(as.matrix(dist(subsets, "manhattan")) == 1 & upper.tri(diag(8)), arr.ind = TRUE)
  moves <- Map(birth, pairs[, 1], pairs[, 2], weight = 1:12)
  fit <- mcmc_jump(Map(regression_model, designs, list(y), 1:8), moves, n = 5000, warmup = 200)

  weights <- 1:8 * vapply(designs, regression_evidence, 0, y)
  expect_model_probabilities(fit, prop.table(weights))
  is_seen <- fit$probability > 0
  expect_beyond_se(fit$probability[is_seen], prop.table(weights / 1:8)[is_seen], fit$se[is_seen])
  expect_equal(colnames(fit$draws[[6]]), c("a", "c"))
  expect_equal(vapply(fit$draws, nrow, 0) / 20000, fit$probability)
  best <- 1 + which.max(weights[-1]) # the first model has no parameters
  design <- designs[[best]]
  posterior_mean <- solve(crossprod(design) + diag(ncol(design)), crossprod(design, y))
  draws <- fit$draws[[best]]
  expect_within_se(colMeans(draws), c(posterior_mean), chain_mcse(as.data.frame(draws)))
})

test_that("the order of an autoregression matches enumeration", {
  set.seed(1)
  lagged <- stats::embed(stats::arima.sim(list(ar = c(0.4, 0.2)), 60), 4)
  designs <- lapply(0:3, function(order) lagged[, 1 + seq_len(order), drop = FALSE])
  models <- lapply(designs, regression_model, lagged[, 1])
  fit <- mcmc_jump(models, Map(birth, 1:3, 2:4), n = 5000, warmup = 200)
  exact <- prop.table(vapply(designs, regression_evidence, 0, lagged[, 1]))
  expect_model_probabilities(fit, exact)
})

# Two Poisson counts with one rate or with two, each Exp(1) beforehand.
rates <- list(
  one = mcmc_model(function(r) sum(dpois(c(2, 6), r, log = TRUE)) - r, 1, lower = 0),
  two = mcmc_model(function(r) sum(dpois(c(2, 6), r, log = TRUE) - r), c(1, 1), lower = 0)
)
split_rate <- function(..., inverse = function(x) c(sqrt(x[1] * x[2]), log(x[1] / x[2]) / 2)) {
  mcmc_move(
    "one", "two",
    draw = function(x) rnorm(1, 0, 1 / sqrt(x)),
    log_density = function(u, x) dnorm(u, 0, 1 / sqrt(x), log = TRUE),
    map = function(x, u) x * exp(c(u, -u)), inverse = inverse, ...
  )
}

test_that("the Jacobian is worked out, and matters", {
  exact <- prop.table(c(choose(8, 2) / 3^9, 1 / 2^10))
  run <- function(move) {
    set.seed(1)
    mcmc_jump(rates, move, n = 1500, warmup = 100)
  }
  fit <- run(split_rate())
  expect_within_se(fit$probability, exact, fit$se)
  expect_identical(run(split_rate(log_jacobian = function(x) log(2 * x)))$model, fit$model)
  without <- expect_check(run(split_rate(log_jacobian = function(x) 0)), "move_jacobian")
  expect_beyond_se(without$probability, exact, without$se)
  expect_output(print(fit), "model probability")
})

test_that("a move may draw in both directions", {
  set.seed(1)
  afresh <- mcmc_move(
    "one", "two",
    draw = function() rgamma(2, c(3, 6), 2), draw_back = function() rgamma(1, 8, 3),
    log_density = function(u) sum(dgamma(u, c(3, 6), 2, log = TRUE)),
    log_density_back = function(u) dgamma(u, 8, 3, log = TRUE),
    map = function(x, u) c(u, x), inverse = function(x, u) c(u, x)
  )
  fit <- mcmc_jump(rates, afresh, warmup = 100)
  expect_within_se(fit$probability, prop.table(c(choose(8, 2) / 3^9, 1 / 2^10)), fit$se)
})

test_that("a model that some chains never enter still has a standard error", {
  set.seed(1)
  rates$two$prior <- 1e-3
  fit <- mcmc_jump(rates, split_rate(), n = 1000, chains = 40, warmup = 50)
  expect_true(any(colSums(fit$model == 2) == 0))
  expect_within_se(fit$probability, prop.table(c(choose(8, 2) / 3^9, 1e-3 / 2^10)), fit$se)
})

test_that("a run can be continued", {
  run <- function(n) {
    set.seed(1)
    short_run(mcmc_jump(rates, split_rate(), n = n, warmup = 50, chains = 2))
  }
  fields <- c("probability", "se", "draws", "model", "acceptance")
  expect_identical(continue_briefly(run(100), 100)[fields], run(200)[fields])
})

test_that("moves that do not fit are refused", {
  two_draws <- mcmc_move(1, 2, function() rnorm(2), function(u) 0)
  expect_error(mcmc_jump(rates, two_draws), "1 .* and 2", class = "buffon_dimension_mismatch")
  expect_error(mcmc_jump(rates, split_rate(inverse = identity)), class = "buffon_bad_inverse")
  expect_error(mcmc_jump(c(rates, three = rates[1]), split_rate()), "No `moves` lead")
  expect_error(mcmc_jump(rates, birth("one", "three")), "\"three\"")
  expect_error(mcmc_jump(rates, birth(1, 1)), "another model")
  expect_error(mcmc_jump(rates[1], birth(1, 2)), "`models`")
  expect_error(mcmc_jump(rates, split_rate(), chain = 2), "\"chain\"")
  expect_error(mcmc_move(1, 2, function() 1), "`log_density` must be a function")
  expect_error(mcmc_move(1, 2, map = identity), "`inverse` must be a function")
})

# Is a normal mean zero? Its prior is N(0, 1), so the evidence has a closed form.
zero_or_free <- function(y, size = 1) {
  list(
    zero = mcmc_model(function() size * dnorm(y, log = TRUE)),
    free = mcmc_model(
      function(mu) sum(dnorm(y, mu, log = TRUE) + dnorm(mu, log = TRUE)), numeric(size)
    )
  )
}

test_that("a density that is not that of the draw is found, and a right one passes", {
  set.seed(1)
  run <- function(draw, log_density, size = 1) {
    mcmc_jump(zero_or_free(1, size), mcmc_move(1, 2, draw, log_density), warmup = 100)
  }
  is_wrong <- function(...) expect_check(run(...), "move_density", "log_density of move zero")
  is_wrong(function() rnorm(1), function(u) dnorm(u))
  is_wrong(function() rnorm(1), function(u) -u^2 / 2)
  is_wrong(function() rnorm(1, 0, 0.5), function(u) dnorm(u, 0, 0.25, log = TRUE))
  is_wrong(function() runif(1, -0.5, 0.5), function(u) 0)
  is_wrong(function() rnorm(2), function(u) -sum(u^2) / 2, 2)
  is_wrong(function() rnorm(2), function(u) sum(dnorm(u, 0, 2, log = TRUE)), 2)

  is_right <- function(draw, log_density, size = 1) {
    fit <- expect_trusted(run(draw, log_density, size))
    odds <- (dnorm(1) / dnorm(1, 0, sqrt(2)))^size
    expect_within_se(fit$probability[[1]], odds / (1 + odds), fit$se[[1]])
  }
  is_right(function() tan(pi * runif(1)), function(u) dcauchy(u, log = TRUE))
  is_right(function() runif(1, -0.5, 0.5), function(u) dunif(u, -0.5, 0.5, log = TRUE))
  is_right(function() rexp(2), function(u) sum(dexp(u, log = TRUE)), 2)
})

test_that("a plain density in a model with no parameters is found", {
  set.seed(1)
  models <- replace(zero_or_free(1), "zero", list(mcmc_model(function() dnorm(1))))
  expect_check(mcmc_jump(models, birth(1, 2), warmup = 100), "log_scale", "model zero.*dnorm")
})

test_that("an inverse that is right only at the start is found", {
  set.seed(1)
  models <- lapply(1:2, \(k) mcmc_model(function(x) dgamma(x, k + 2, log = TRUE), 1, lower = 0))
  move <- mcmc_move(1, 2, map = function(x) x^2, inverse = function(x) 1 / x)
  expect_check(mcmc_jump(models, move, warmup = 100), "bad_inverse")
})

test_that("a model that is never visited is a note if it is improbable, and a warning if not", {
  set.seed(1)
  move <- function(mean) {
    mcmc_move(1, 2, function() rnorm(1, mean), function(u) dnorm(u, mean, log = TRUE))
  }
  decisive <- expect_trusted(mcmc_jump(zero_or_free(10), move(5), warmup = 100))
  expect_match(printed(summary(decisive)), "Note: .* never visited the model `zero`")
  poor <- expect_check(
    mcmc_jump(zero_or_free(0), move(30), chains = 1, warmup = 100), "unvisited_model",
    "`free`.* near 0.41" # its odds are 1 to the root of 2
  )
  expect_match(printed(poor), "Warning: .* never visited")
  expect_check(mcmc_jump(zero_or_free(0), move(30), warmup = 100), "few_jumps", "only 0 times")
})

test_that("a draw that names its parameters may give them in any order", {
  set.seed(1)
  target <- function(a, b) dnorm(a, log = TRUE) + dnorm(b, 50, log = TRUE)
  models <- list(mcmc_model(function() 0), mcmc_model(target, c(a = 0, b = 50)))
  move <- mcmc_move(
    1, 2, function() c(b = rnorm(1, 50, 2), a = rnorm(1)),
    function(u) sum(dnorm(u, c(50, 0), 2:1, log = TRUE))
  )
  fit <- expect_trusted(mcmc_jump(models, move, warmup = 100))
  expect_within_se(fit$probability, 0.5, fit$se)
})
