test_that("a function of separate numbers is told where to name them", {
  product <- function(x, y) x * y
  says <- function(code, where) expect_error(code, where, class = "buffon_function_error")
  says(mc_integrate(product, c(0, 0), c(1, 1)), "name them in the bounds.*`y = `")
  says(mcmc_sample(product, c(1, 2)), "name them in `init`, as in `c\\(x = 1, y = 2\\)`")
  says(mc_expect(product, mc_dist("norm", c(0, 0))), "name them in `dist`")
  says(mc_gradient(product, c(a = 1, b = 2)), "name them in `x`")
  expect_equal(mc_gradient(product, c(x = 1, y = 2)), c(x = 2, y = 1))
  other <- tryCatch(mc_gradient(function(x, y) stop("no"), 1:2), error = conditionMessage)
  expect_false(grepl("name them", other))
})
