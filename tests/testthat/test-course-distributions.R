# Draws by a textbook method follow R's own distribution of that name.
expect_method <- function(method, family, ...) {
  draws <- mc_draw(mc_dist(family, ...), 2e4, method = method)
  expect_fit(draws, match.fun(paste0("p", family)), match.fun(paste0("q", family)), ...)
}

# The whitened rows are independent standard normals.
expect_normal_rows <- function(draws, cov) {
  whitened <- draws %*% solve(chol(cov))
  expect_fit(c(whitened), pnorm, qnorm)
  expect_within_se(cor(whitened)[upper.tri(cov)], 0, 1 / sqrt(nrow(whitened)))
}

test_that("n-inversion: Exp(1) and the Poisson table", {
  set.seed(1)
  expect_fit(draw_inverse(function(u) -log(1 - u), n = 2e4)$sample, pexp, qexp)
  expect_equal(unname(quantile(mc_dist("pois", 2), 0.7352)), 3)
  expect_method("table", "pois", 2)
})

test_that("t-discrete: Bernoulli by inversion, binomial as a sum", {
  set.seed(1)
  expect_share(mean(mc_draw(mc_dist("bernoulli", 0.5), 2e4, method = "inversion")), 0.5, 2e4)
  expect_method("sum", "binom", 10, 0.32)
})

test_that("n-transform: gamma in two ways, Box-Muller and Cholesky", {
  set.seed(1)
  expect_method("sum", "gamma", 3)
  expect_method("normals", "gamma", 3)
  expect_normal_rows(t(matrix(mc_draw(mc_dist("norm"), 2e4, method = "box_muller"), 2)), diag(2))
  cov <- rbind(c(1, 1.6), c(1.6, 4))
  expect_normal_rows(mc_draw(mc_dist("mvnorm", cov = cov), 1e4, method = "cholesky"), cov)
})

test_that("t-continuous: exponential, gamma and normal draws", {
  set.seed(1)
  expect_method("inversion", "exp", 2)
  expect_method("sum", "gamma", 10, rate = 5)
  expect_method("box_muller", "norm")
})

test_that("e-relations: chi-square, t, Poisson, and a normal from its precision", {
  set.seed(1)
  expect_method("normals", "chisq", 4)
  expect_method("normals", "t", 10)
  expect_method("product", "pois", 4)
  precision <- stats::toeplitz(c(2, -1, 0))
  expect_normal_rows(mc_draw(mc_dist("mvnorm", precision = precision), 1e4), solve(precision))
})

test_that("n-rejection: both envelopes give the distribution, at their own rates", {
  set.seed(1)
  f <- function(x) x^2 * exp(-x)
  loose <- rejsim(2e4)
  tight <- draw_rejection(f, mc_dist("beta", 2.5, 1), n = 2e4, log = FALSE, lower = 0, upper = 1)
  expect_acceptance_rate(loose, 0.160603)
  expect_acceptance_rate(tight, 0.160603 * dbeta(0.5, 2.5, 1) / f(0.5))
  expect_sample_mean(loose$sample, 0.709383)
  expect_sample_mean(tight$sample, 0.709383)
})

test_that("t-accept-reject: the normal and the beta have their acceptance rates", {
  set.seed(1)
  sizes <- draw_rejection(mc_dist("norm", lower = 0), mc_dist("exp"), n = 2e4)
  expect_acceptance_rate(sizes, 0.760173)
  expect_fit(sizes$sample * mc_draw(mc_dist("table", values = c(-1, 1)), 2e4), pnorm, qnorm)
  betas <- draw_rejection(mc_dist("beta", 5, 2), mc_dist("unif"), n = 2e4)
  expect_acceptance_rate(betas, 0.406901)
  expect_fit(betas$sample, pbeta, qbeta, 5, 2)
})

test_that("s-truncated: the acceptance rate is the mass kept", {
  set.seed(1)
  kept <- draw_rejection(mc_dist("norm", lower = 0.5, upper = 2), mc_dist("norm"), n = 2e4)
  expect_acceptance_rate(kept, pnorm(2) - pnorm(0.5))
  expect_fit_density(kept$sample, dnorm, 0.5, 2)
})

test_that("g-rejection: the bounds, the rates and the integral", {
  set.seed(1)
  wavy <- function(x) exp(-x^2 / 2) * (pi * cos(x)^2 * sin(pi * x)^2 + 1)
  under <- function(...) draw_rejection(wavy, ..., n = 2e4, log = FALSE, lower = -3, upper = 3)
  flat <- under(mc_dist("unif", -3, 3))
  bell <- under(mc_dist("norm"), bound = 9)
  expect_equal(flat$bound / 6, 3.166145, tolerance = 1e-5)
  expect_equal(under(mc_dist("norm"))$bound, 8.735425, tolerance = 1e-5)
  expect_acceptance_rate(flat, 0.248850)
  expect_acceptance_rate(bell, 0.525264)
  expect_fit_density(bell$sample, wavy, -3, 3)
  expect_integral(mc_integrate(wavy, -3, 3), 4.727378)
})

test_that("e-envelopes: piecewise and adaptive envelopes give the exact distributions", {
  set.seed(1)
  pieces <- list(mc_dist("beta", 0.5, 1, upper = 0.5), mc_dist("beta", 1, 0.7, lower = 0.5))
  horns <- draw_rejection(mc_dist("beta", 0.5, 0.7), pieces, n = 2e4)
  expect_fit(horns$sample, pbeta, qbeta, 0.5, 0.7)
  expect_fit(draw_ars(function(x) 2 * log(x) - x, lower = 0, n = 2e4)$sample, pgamma, qgamma, 3)
})

test_that("n-conditional: coordinates in turn have the joint distribution", {
  set.seed(1)
  expect_normal_rows(bvnsim(1e4, c(0, 0), c(1, 2), 0.8), rbind(c(1, 1.6), c(1.6, 4)))
  cov <- stats::toeplitz(0.8^(0:4))
  for (method in c("conditional", "cholesky")) {
    expect_normal_rows(mc_draw(mc_dist("mvnorm", cov = cov), 1e4, method = method), cov)
  }
  move <- function(path) rnorm(1, 0.8 * path[length(path)], 0.6)
  chain <- draw_conditional(c(list(mc_dist("norm")), rep(list(move), 4)), n = 1e4)
  expect_normal_rows(chain$sample, cov)
})
