with_methods <- function(f, methods) lapply(methods, function(method) function(x) f(x, method))
unitless <- c(
  with_methods(chain_rhat, c("rank", "classic", "multivariate")),
  with_methods(chain_ess, c("bulk", "tail", "mean", "quantile", "multivariate"))
)
errors <- with_methods(chain_mcse, c("geyer", "batch", "overlapping", "spectral"))

test_that("no diagnostic depends on the unit or the origin of the draws", {
  withr::local_seed(1)
  # An odd number of draws, so that no two are equally far from the median.
  x <- ar1_array(501, 3, c(0.7, 0.2))
  for (unit in c(1e-300, 1e-20, 3, 1e20, 1e300)) {
    for (f in unitless) expect_equal(f(x * unit), f(x), tolerance = 1e-10)
    for (f in errors) expect_equal(f(x * unit) / unit, f(x), tolerance = 1e-10)
  }
  far <- x + 1e9
  for (f in c(unitless, errors)) expect_equal(f(far), f(far - 1e9), tolerance = 1e-10)
  unequal <- x * rep(c(1e-200, 1e200), each = 1503)
  for (f in unitless) expect_equal(f(unequal), f(x), tolerance = 1e-10)
})

test_that("every diagnostic is NA with a reason on degenerate draws", {
  withr::local_seed(1)
  x <- ar1_chains(100)
  for (f in c(unitless, errors, chain_summary, chain_interval)) {
    expect_undefined(f(x * 0 + 0.1), "all the draws are equal")
    for (bad in c(NA, NaN, Inf)) expect_undefined(f(replace(x, 17, bad)), "NA, NaN or infinite")
    expect_undefined(f(replace(x, 201:300, 2)), "chain 3 is stuck")
    expect_undefined(f(replace(x, 101:300, 2)), "chains 2, 3 are stuck")
    expect_undefined(f(x[1:3, ]), "too few draws")
    expect_undefined(f(c(1, 2, 4)), "too few draws")
    expect_undefined(f(numeric()), "too few draws")
  }
})
