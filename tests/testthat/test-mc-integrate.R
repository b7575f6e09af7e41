oscillating <- function(x) x * sin(1 / cos(log(x + 1)))^2

expect_integral <- function(result, truth) expect_within_se(result$estimate, truth, result$se)

test_that("integrals of the worked examples are right, natively on every path", {
  on_every_path({
    set.seed(1)
    result <- mc_integrate(oscillating, 0, 2 * pi, n = 1e6)
    expect_identical(result$engine, "native")
    expect_integral(result, 8.75576)
    # Maple's value, which the notes dispute, would be told apart by a longer run.
    longer <- mc_integrate(oscillating, 0, 2 * pi, n = 1e7)
    expect_beyond_se(longer$estimate, 8.776, longer$se)
    expect_integral(mc_integrate(function(x) exp(-2 * abs(x - 5)), 0, 10), 0.999955)
    expect_integral(mc_integrate(function(x) sum(x^2) <= 1, rep(-1, 5), 1), 8 * pi^2 / 15)
  })
})

test_that("the estimate and its error are the mean and standard error of the values", {
  seen <- numeric()
  set.seed(1)
  result <- mc_integrate(function(x) seen[length(seen) + 1] <<- 1e8 + x[1] * x[2], c(0, 1), c(2, 4), n = 40001, engine = "r")
  expect_equal(result$estimate, 6 * mean(seen[-1]), tolerance = 1e-14)
  expect_equal(result$se, 6 * sd(seen[-1]) / sqrt(40001), tolerance = 1e-8)
})

test_that("intervals cover as often as they claim", {
  set.seed(1)
  f <- mc_translate(function(x) exp(x), 0)
  intervals <- replicate(1000, confint(mc_integrate(f, 0, 1, n = 500), level = 0.9)[1, ])
  covered <- intervals[1, ] < exp(1) - 1 & intervals[2, ] > exp(1) - 1
  expect_within_se(mean(covered), 0.9, sqrt(0.09 / 1000))
})

test_that("a batch never changes what a reduction means", {
  set.seed(1)
  expect_integral(mc_integrate(function(x) x * min(10 - x, 10), 0, 10), 500 / 3)
  expect_identical(mc_integrate(function(x) 1, 0, 10)[c("estimate", "se")], list(estimate = 10, se = 0))
})

test_that("any dimension works, with names and with data", {
  set.seed(1)
  for (d in c(2, 40, 60, 1500)) expect_integral(mc_integrate(function(x) mean(x^2), rep(0, d), 1, n = 2001), 1 / 3)
  expect_integral(mc_integrate(function(p, k) k * p["b"], c(a = 0, b = 0), c(b = 2, a = 1), k = 3), 6)
  expect_integral(mc_integrate(function(u, v, n) n * u * v^2, c(v = 0, u = 0), c(1, 2), args = list(n = 3)), 2)
  expect_integral(mc_integrate(dnorm, 0, 1, sd = 2), pnorm(0.5) - 0.5)
})

test_that("the error bar survives huge and tiny values", {
  run <- function(scale) {
    set.seed(1)
    unlist(mc_integrate(function(x) scale * x, 0, 1)[c("estimate", "se")]) / scale
  }
  expect_equal(run(1e-250), run(1))
  expect_equal(run(1e250), run(1))
})

test_that("the seed decides the result, and the threads and the engine do not", {
  run <- function(...) mc_integrate(oscillating, 0, 2 * pi, n = 70001, ...)[c("estimate", "se")]
  seeded <- function(...) withr::with_seed(1, run(...))
  expect_identical(seeded(threads = 1), seeded(threads = 2))
  expect_equal(seeded(engine = "r"), seeded(), tolerance = 1e-9)
  expect_false(identical(run(), run()))
})

test_that("forked children neither hang nor repeat each other", {
  skip_on_os("windows")
  mc_integrate(oscillating, 0, 2 * pi, threads = 2)
  estimates <- parallel::mclapply(1:2, function(i) mc_integrate(oscillating, 0, 2 * pi, threads = 2)$estimate, mc.cores = 2)
  expect_length(unique(vapply(estimates, identity, 0)), 2)
})

test_that("a bad integrand is an error that names the cause and the point", {
  for (engine in c("auto", "r")) {
    run <- function(f, ...) withr::with_seed(1, mc_integrate(f, -1, 1, engine = engine, ...))
    error <- expect_error(run(function(x) log(x + 0.999)), "NaN at \\(-0.999", class = "buffon_not_finite")
    expect_identical(expect_error(run(function(x) log(x + 0.999), threads = 1))$point, error$point)
    expect_error(run(function(x) exp(1000 * x)), "Inf at", class = "buffon_not_finite")
    expect_error(run(function(x) if (x > 0.9) stop("too far") else x), "at \\(0.9.*too far", class = "buffon_function_error")
    expect_error(run(function(x) c(x, x)), "one number.*length 2", class = "buffon_bad_result")
    expect_error(run(function(x) if (x > 0) x), "returned NULL at \\(-", class = "buffon_bad_result")
    expect_error(run(function(x) "a"), "returned \"a\"", class = "buffon_bad_result")
    expect_integral(run(function(x) x^2), 2 / 3)
  }
  expect_warning(mc_integrate(function(x) x > 2, 0, 1), "0 at all", class = "buffon_no_variation")
})

test_that("bad arguments are named", {
  expect_error(mc_integrate(sin, c(0, 2), 1), "`lower` \\(2\\) is above `upper` \\(1\\) in dimension 2", class = "buffon_bad_argument")
  expect_error(mc_integrate(sin, 0, 1, n = 0), "`n`", class = "buffon_bad_argument")
  expect_error(mc_integrate(sin, 0, Inf), "`upper`", class = "buffon_bad_argument")
  expect_error(mc_integrate(sum, 1:3, 4:5), "`upper`", class = "buffon_bad_argument")
  expect_error(mc_integrate("sin", 0, 1), "`f`", class = "buffon_bad_argument")
  expect_error(mc_integrate(sin, 0, 1, method = "best"), "`method`", class = "buffon_bad_argument")
  expect_error(mc_integrate(sin, 0, 1, threads = 0), "`threads`", class = "buffon_bad_argument")
  expect_error(mc_integrate(sin, 0, 1, engine = "c"), "`engine`", class = "buffon_bad_argument")
})
