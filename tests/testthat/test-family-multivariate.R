centre <- c(a = 1, b = -20, c = 0.5)
spread <- matrix(c(4, 3, -0.5, 3, 9, 0.6, -0.5, 0.6, 0.25), 3)

# A million draws take a while to check, so the distance stands for all the coordinates.
expect_normal <- function(x) {
  expect_fit(mahalanobis(x, centre, spread), pchisq, qchisq, 3)
  expect_fit(x[, 2], pnorm, qnorm, -20, 3)
}

from_uniforms <- function(dist, n, columns) {
  u <- matrix(runif(n * columns), n)
  matrix(cpp_dist_from_uniforms(dist_spec(dist, "quantile"), u), n)
}

test_that("the multivariate normal fits from either matrix, by either method", {
  withr::local_seed(1)
  by_cov <- mc_dist("mvnorm", centre, cov = spread)
  by_precision <- mc_dist("mvnorm", centre, precision = solve(spread))
  for (method in c("cholesky", "conditional")) {
    expect_normal(mc_draw(by_cov, 1e6, method))
    expect_normal(mc_draw(by_precision, 1e6, method))
  }
  expect_normal(from_uniforms(by_precision, 1e5, 3))
  expect_identical(colnames(mc_draw(by_cov, 1)), names(centre))
  expect_identical(dim(mc_draw(mc_dist("mvnorm", 0, 2), 4)), c(4L, 1L))
})

test_that("the multivariate t fits", {
  withr::local_seed(2)
  dist <- mc_dist("mvt", 4, centre, spread)
  for (x in list(mc_draw(dist, 1e6), from_uniforms(dist, 2e4, 4))) {
    expect_fit(mahalanobis(x, centre, spread) / 3, pf, qf, 3, 4)
    expect_fit((x[, 3] - 0.5) / 0.5, pt, qt, 4)
  }
})

test_that("densities are mvtnorm's", {
  skip_if_not_installed("mvtnorm")
  x <- withr::with_seed(3, matrix(rnorm(3 * 1500, centre, 5), ncol = 3, byrow = TRUE))
  for (given in list(list(sigma = spread), list(precision = solve(spread)))) {
    normal <- do.call(mc_dist, c(list("mvnorm", mean = centre), given))
    expect_equal(mc_density(normal, x, TRUE), mvtnorm::dmvnorm(x, centre, spread, log = TRUE))
    student <- do.call(mc_dist, c(list("mvt", 2.5, centre), given))
    expect_equal(mc_density(student, x, TRUE), mvtnorm::dmvt(x, centre, spread, 2.5))
  }
  expect_identical(mc_density(normal, c(Inf, Inf, 0)), 0)
})

test_that("the Dirichlet distribution fits, also with shapes whose gammas underflow", {
  withr::local_seed(4)
  for (alpha in list(c(2, 0.5, 7), c(0.001, 0.002, 0.01))) {
    dist <- mc_dist("dirichlet", alpha)
    for (x in list(mc_draw(dist, 1e6), from_uniforms(dist, 2e4, 3))) {
      expect_equal(range(rowSums(x)), c(1, 1))
      suppressWarnings(expect_fit(x[, 2], pbeta, qbeta, alpha[2], sum(alpha[-2])))
    }
  }
  dist <- mc_dist("dirichlet", c(2, 1, 3))
  x <- rbind(c(0.2, 0.3, 0.5), c(0.2, 0.3, 0.6), c(0.7, -0.2, 0.5))
  expect_equal(mc_density(dist, x), c(60 * 0.2 * 0.25, 0, 0))
})

test_that("a mixture in several dimensions keeps each point whole", {
  withr::local_seed(5)
  mixture <- mc_dist_mixture(list(mc_dist("mvnorm", centre, spread), mc_dist("unif", 100:102, 103)))
  for (x in list(mc_draw(mixture, 1e5), from_uniforms(mixture, 1e5, 4))) {
    is_normal <- x[, 1] < 100
    expect_within_se(mean(is_normal), 0.5, 0.5 / sqrt(1e5))
    expect_normal(x[is_normal, ])
    expect_fit(x[!is_normal, 2], punif, qunif, 101, 103)
  }
})

test_that("a bad matrix is refused by name", {
  refuses <- function(code, words) expect_error(code, words, class = "buffon_bad_argument")
  refuses(mc_dist("mvnorm", cov = 2 - diag(2)), "`cov` must be positive .* eigenvalue -1")
  refuses(mc_dist("mvnorm", cov = diag(c(1e6, -1))), "`cov` must be positive")
  refuses(mc_dist("mvnorm", precision = matrix(1, 2, 2)), "`precision` must be positive definite")
  refuses(mc_dist("mvnorm", precision = matrix(c(2, 0, 1, 2), 2)), "`precision` must be symmetric")
  refuses(mc_dist("mvnorm", 1:2, spread), "`mean`")
  refuses(mc_dist("mvnorm", cov = spread, precision = spread), "one of")
  refuses(mc_dist("mvnorm", cov = 1:2), "square")
  expect_identical(mc_dist("mvnorm", cov = diag(c(1e-12, 1e12)))$dimension, 2L)
})

test_that("a singular covariance has draws, but no density", {
  withr::local_seed(6)
  smooth <- exp(-as.matrix(dist(1:60 / 10))^2)
  seen <- c(1, 20, 45)
  singular <- list(
    smooth, smooth - smooth[, seen] %*% solve(smooth[seen, seen], smooth[seen, ]),
    tcrossprod(c(1e-6, -1, 1e6)), diag(c(2, 0, 1))
  )
  for (cov in singular) {
    expect_equal(tcrossprod(lower_factor(cov, FALSE, "cov")), cov, ignore_attr = TRUE)
    dist <- mc_dist("mvnorm", cov = cov)
    x <- mc_draw(dist, 1e4, "conditional")
    expect_within_se(var(rowSums(x)), sum(cov), sum(cov) * sqrt(2 / 1e4))
    expect_refused(mc_density(dist, x[1, ]), "no density")
  }
  expect_identical(x[, 2], numeric(1e4))
  twins <- mc_draw(mc_dist("mvt", 3, sigma = matrix(1, 2, 2)), 1e4)
  expect_equal(twins[, 1], twins[, 2])
  expect_fit(twins[, 1], pt, qt, 3)
})
