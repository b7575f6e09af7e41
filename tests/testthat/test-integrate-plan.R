first_replicate <- function(method, d, n) {
  result <- mc_integrate(
    function(x) exp(sum(x)), rep(0, d), 1, n = 2 * n, replicates = 2, method = method, keep = TRUE
  )
  result$points[seq_len(n), ]
}

test_that("each design puts its points where it says", {
  set.seed(1)
  pairs <- mc_integrate(sum, c(0, 0), 1, n = 20, method = "antithetic", keep = TRUE)$points
  expect_identical(pairs[1:10, ], 1 - pairs[11:20, ])
  cells <- floor(t(first_replicate("stratified", 3, 1100)) * c(11, 10, 10))
  expect_setequal(c(1, 11, 110) %*% cells, 0:1099)
  latin <- first_replicate("latin", 3, 1500)
  for (j in 1:3) expect_setequal(floor(latin[, j] * 1500), 0:1499)
  expect_within_se(cor(latin[, 1], latin[, 2]), 0, 1 / sqrt(1500))
  expect_setequal(
    floor(t(t(first_replicate("halton", 3, 1800)) * c(8, 9, 25))) %*% c(1, 8, 72), 0:1799
  )
  # Deep enough to pass the table of the first digits.
  net <- first_replicate("sobol", 2, 2^17)
  for (k in c(0, 8, 17)) {
    expect_false(anyDuplicated(floor(net[, 1] * 2^k) + 2^k * floor(net[, 2] * 2^(17 - k))) > 0)
  }
})

test_that("the midpoint rule is the sum over its grid, with error n^(-2 / d)", {
  run <- function(d, n) {
    mc_integrate(function(x) exp(sum(x)), rep(0, d), 1, n = n, method = "midpoint")
  }
  set.seed(1)
  seed <- .Random.seed
  result <- run(3, 30000)
  expect_identical(.Random.seed, seed)
  expect_identical(result$n, 31^3)
  expect_equal(result$estimate, mean(exp((1:31 - 0.5) / 31))^3, tolerance = 1e-13)
  expect_output(print(result), "no standard error")
  for (d in c(1, 4)) {
    errors <- vapply(c(5, 10)^d, function(n) run(d, n)$estimate - expm1(1)^d, 0)
    expect_equal(errors[1] / errors[2], 4, tolerance = 0.01)
  }
  expect_error(
    mc_integrate(sin, 0, 1, method = "midpoint", tol = 0.1), "`tol`", class = "buffon_bad_argument"
  )
})

test_that("the error of scrambled Sobol points falls as n^-1.5, and that of plain ones does not", {
  set.seed(1)
  f <- mc_translate(function(x) exp(sum(x)), c(0, 0))
  sizes <- 2^seq(10, 18, 2)
  slope <- function(method) {
    errors <- vapply(sizes, function(n) mc_integrate(f, c(0, 0), 1, n = n, method = method)$se, 0)
    coef(lm(log(errors) ~ log(sizes)))[[2]]
  }
  # In two dimensions the error is n^-1.5 sqrt(log(n)) for a replicate of n, which is -1.42 here.
  noise <- 1 / sqrt(2 * 31) / sqrt(sum((log(sizes) - mean(log(sizes)))^2))
  expect_within_se(slope("sobol"), -1.42, noise)
  expect_within_se(slope("plain"), -0.5, noise)
})

test_that("a jump beside the edge of a stratum shows in the error", {
  # With 32 fixed strata, nearly every replicate would put no point between 0.5 and the jump.
  f <- mc_translate(function(x) (x < 0.5004) * exp(x), 0.3)
  expect_coverage(
    function() mc_integrate(f, 0, 1, n = 1024, method = "sobol", threads = 1), expm1(0.5004)
  )
})
