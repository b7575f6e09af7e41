test_that("the tail's shape is that of a Pareto sample", {
  set.seed(1)
  for (k in c(-0.3, 0.3, 0.9)) {
    expect_within_se(pareto_shape(sign(k) * runif(1e5)^-k), k, (1 + k) / sqrt(949))
  }
  expect_identical(c(pareto_shape(rep(1, 100)), pareto_shape(1:20)), c(NA_real_, NA_real_))
})
