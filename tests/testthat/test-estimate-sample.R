test_that("a sample gives R's own means, errors and intervals", {
  set.seed(1)
  x <- data.frame(a = rexp(500), b = rnorm(500))
  found <- mc_expect(function(a, b, k) c(sum = a + b, scaled = k * a), x, k = 2)
  values <- cbind(sum = x$a + x$b, scaled = 2 * x$a)
  expect_equal(found$estimate, colMeans(values))
  expect_equal(found$se, apply(values, 2, sd) / sqrt(500))
  expect_equal(found$correlation, unname(cor(values)))
  expect_equal(c(confint(found, "sum")), c(t.test(values[, "sum"])$conf.int))

  draws <- draw_inverse(qexp, n = 500)
  top <- max(draws$sample)
  rare <- expect_check(mc_expect(function(x) x >= top, draws), "too_few_draws")
  expect_equal(c(confint(rare)), c(binom.test(1, 500)$conf.int))
})

test_that("a sample that cannot give a valid error says so", {
  set.seed(1)
  expect_warning(mc_expect(identity, rcauchy(1e4)), class = "buffon_heavy_tails")
  resampled <- draw_sir(mc_dist("norm"), mc_dist("t", 3), n = 100)
  expect_each_refused(
    "not independent" = mc_expect(identity, resampled),
    "`tol` needs a distribution" = mc_expect(identity, runif(9), tol = 0.1),
    "`dist.2.`" = mc_expect(identity, c(1, NA)), "`dist`" = mc_expect(identity, 1)
  )
})

test_that("importance sampling with no target gives a plain integral", {
  set.seed(1)
  for (log in c(TRUE, FALSE)) {
    half <- mc_importance(
      function(x, rate) exp(-rate * x^2), NULL, mc_dist("norm"),
      rate = 1, lower = 0, log = log
    )
    expect_integral(half, sqrt(pi) / 2)
  }
  expect_null(half$pareto_k)
  expect_each_refused("`target`" = mc_importance(sin, NULL, mc_dist("norm"), normalise = TRUE))
})
