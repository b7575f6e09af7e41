test_that("products match R in every shape", {
  m <- matrix(sin(1:12), 4)
  expect_each_translates(
    c(0.3, -0.6, 1.2),
    sum((m %*% x)^2), x %*% t(m) %*% 1:4, x %*% x, t(x) %*% crossprod(m) %*% x,
    sum(sin(x %*% t(x))), sum(crossprod(m * x[1], m + x[2])^2),
    sum(sin(tcrossprod(x))), sum(sin(tcrossprod(m, rbind(x, x^2)))), crossprod(x), x[1] %*% x,
    sum(rowSums(m * x[1])^2, colMeans(m + x[2])^2),
    sum(rowMeans(cbind(x, NA, 1), na.rm = TRUE)^2, colSums(cbind(x, 2))^2)
  )
})

test_that("factorisations and solutions match R", {
  b <- matrix(cos(1:6), 3)
  spd <- function(x) tcrossprod(x) + diag(1 + x^2)
  general <- function(x) matrix(c(0.1, 5, x[1], 6, x[2], 0, x[3], 1, 9), 3)
  weigh_all <- function(m) sum(m * seq_along(m))
  expect_each_translates(
    c(0.3, -0.6, 1.2),
    weigh_all(chol(spd(x))), weigh_all(chol2inv(chol(spd(x)))), weigh_all(solve(general(x))),
    weigh_all(solve(general(x), b * x[1])),
    weigh_all(solve(spd(1:3), x)), det(general(x)), determinant(general(x))$modulus,
    determinant(general(x), FALSE)$sign,
    weigh_all(backsolve(spd(x), x)), weigh_all(backsolve(spd(x), b, transpose = TRUE)),
    weigh_all(forwardsolve(spd(x), b * x)),
    weigh_all(forwardsolve(spd(x), x, transpose = TRUE)), mahalanobis(x, 1:3, spd(x)),
    sum(mahalanobis(t(b), x, spd(1:3), inverted = TRUE))
  )
})

test_that("an infinite right-hand side spreads through a solution as in R", {
  points <- rbind(c(1, 0, -Inf), c(-2, Inf, 0), c(NaN, 1, 2), c(1, 2, 3))
  expect_translates(function(x) solve(diag(1:3), x), 1:3, points)
})

test_that("dmvnorm matches mvtnorm, also where the covariance is not positive definite", {
  skip_if_not_installed("mvtnorm")
  y <- matrix(cos(1:8), 4)
  expect_each_translates(
    c(0.3, -0.6),
    mvtnorm::dmvnorm(x), mvtnorm::dmvnorm(x, c(1, 0), matrix(c(2, 1, 1, 2), 2), log = TRUE),
    sum(mvtnorm::dmvnorm(y, mean = x, sigma = matrix(c(2, x[1], x[1], 2), 2), log = TRUE))
  )
})

test_that("a matrix that R refuses gives R's error", {
  f <- mc_translate(
    function(x) sum(chol(diag(x))) + sum(solve(diag(x - 5))), c(1, 2), engine = "native"
  )
  expect_error(f(c(1, -1)), "positive", class = "buffon_function_error")
  expect_error(f(c(1, 5)), "singular", class = "buffon_function_error")
})

test_that("the six reference posteriors translate, with vectors and with loops", {
  for (name in POSTERIORDB_NAMES) {
    model <- posteriordb_model(name)
    point <- model$init + 0.1 * cos(seq_along(model$init))
    for (f in model[c("vectors", "loops")]) {
      translated <- mc_translate(f, model$init, engine = "native")
      expect_equal(translated(point), unname(model$loops(point)), tolerance = 1e-12)
      expect_equal(
        unname(mc_gradient(translated, point)), numeric_gradient(f, point), tolerance = 1e-7
      )
    }
  }
})
