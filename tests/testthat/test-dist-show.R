test_that("a distribution prints its parameters, range and parts", {
  expect_output(
    print(mc_dist("gamma", 2, upper = 4)), "gamma(shape = 2) on [-Inf, 4]", fixed = TRUE
  )
  mixture <- mc_dist_mixture(list(mc_dist("mvnorm", 1:2, diag(2)), mc_dist("exp", 1:2)), c(1, 3))
  expect_identical(format(mixture), c(
    "mixture in 2 dimensions",
    "  0.25: mvnorm(mean = (1, 2), cov = <2 x 2 matrix>) in 2 dimensions",
    "  0.75: product in 2 dimensions", "    exp(rate = 1)", "    exp(rate = 2)"
  ))
})

test_that("every kind of distribution plots its bulk, and leaves the generator alone", {
  withr::local_pdf(NULL)
  withr::local_seed(1)
  seed <- .Random.seed
  dists <- list(
    mc_dist("cauchy", 1), mc_dist("beta", 0.5, 0.5, lower = 0.2), mc_dist("pois", 2),
    mc_dist("table", c(0.5, 3)), mc_dist("table", 1), mc_dist_custom(rnorm), mc_dist("exp", 1:3)
  )
  for (dist in dists) {
    quietly(plot(dist, main = "A distribution"))
    expect_true(par("usr")[1] < 1 && par("usr")[2] > 1 && par("usr")[2] < 30)
  }
  expect_identical(.Random.seed, seed)
})
