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
  result <- mc_integrate(
    function(x) seen[length(seen) + 1] <<- 1e8 + x[1] * x[2], c(0, 1), c(2, 4), n = 40001,
    engine = "r"
  )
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
  expect_identical(
    mc_integrate(function(x) 1, 0, 10)[c("estimate", "se")], list(estimate = 10, se = 0)
  )
})

test_that("any dimension works, with names and with data", {
  set.seed(1)
  for (d in c(2, 40, 60, 1500)) {
    expect_integral(mc_integrate(function(x) mean(x^2), rep(0, d), 1, n = 2001), 1 / 3)
  }
  expect_integral(
    mc_integrate(function(p, k) k * p["b"], c(a = 0, b = 0), c(b = 2, a = 1), k = 3), 6
  )
  expect_integral(
    mc_integrate(function(u, v, n) n * u * v^2, c(v = 0, u = 0), c(1, 2), args = list(n = 3)), 2
  )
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
  estimates <- parallel::mclapply(
    1:2, function(i) mc_integrate(oscillating, 0, 2 * pi, threads = 2)$estimate, mc.cores = 2
  )
  expect_length(unique(vapply(estimates, identity, 0)), 2)
})

test_that("a bad integrand is an error that names the cause and the point", {
  for (engine in c("auto", "r")) {
    run <- function(f, ...) withr::with_seed(1, mc_integrate(f, -1, 1, engine = engine, ...))
    error <- expect_error(
      run(function(x) log(x + 0.999)), "NaN at \\(-0.999", class = "buffon_not_finite"
    )
    expect_identical(expect_error(run(function(x) log(x + 0.999), threads = 1))$point, error$point)
    expect_error(run(function(x) exp(1000 * x)), "Inf at", class = "buffon_not_finite")
    expect_error(
      run(function(x) if (x > 0.9) stop("too far") else x), "at \\(0.9.*too far",
      class = "buffon_function_error"
    )
    expect_error(
      run(function(x) if (x > 0) x else c(x, x)), "one number.*length 2",
      class = "buffon_bad_result"
    )
    expect_error(
      run(function(x) if (x > 0) x), "returned NULL at \\(-", class = "buffon_bad_result"
    )
    expect_error(run(function(x) "a"), "returned \"a\"", class = "buffon_bad_result")
    expect_integral(run(function(x) x^2), 2 / 3)
  }
  expect_warning(mc_integrate(function(x) x > 2, 0, 1), "0 at all", class = "buffon_no_variation")
})

test_that("every method is right on finite and infinite ranges, whatever the threads", {
  f <- mc_translate(function(x) exp(-x[1]^2 - x[2] + x[3]) * x[4], c(0, 1, -1, 2))
  for (method in c(RANDOM_METHODS, "vegas")) {
    run <- function(threads) {
      withr::with_seed(
        1,
        mc_integrate(
          f, c(-Inf, 1, -Inf, 1), c(Inf, Inf, 2, 3), n = 50001, method = method, threads = threads
        )
      )
    }
    result <- run(2)
    expect_integral(result, 4 * sqrt(pi) * exp(1))
    expect_identical(run(1), result)
    expect_lte(result$evaluations, 50001)
    expect_gt(result$evaluations, 45000)
    expect_integral(mc_integrate(oscillating, 0, 2 * pi, method = method, n = 1e4), 8.75576)
    expect_equal(
      mc_integrate(function(x) 3, 0, 2, method = method, n = 1000)$estimate, 6, tolerance = 1e-12
    )
  }
})

test_that("a vector of integrands has a right error for each, and their correlation", {
  set.seed(1)
  result <- mc_integrate(function(x) c(a = x, b = 1e200 * x^2, c = 1), 0, 2, n = 40001, keep = TRUE)
  expect_equal(result$values, 2 * cbind(a = result$points, b = 1e200 * result$points^2, c = 1))
  expect_equal(result$estimate, colMeans(result$values))
  expect_equal(
    result$se / c(1, 1e200, 1),
    c(a = sd(2 * result$points), b = sd(2 * result$points^2), c = 0) / sqrt(40001)
  )
  expect_equal(result$correlation["a", "b"], cor(result$points, result$points^2))
  expect_integral(
    mc_integrate(function(x) x^(2:100), 0, 1, n = 2e4, method = "antithetic"), 1 / 3:101
  )
  expect_error(mc_integrate(function(x) x^(1:2000), 0, 1), "1,024", class = "buffon_too_large")
})

test_that("VEGAS gains on a peak, even far out on an infinite range", {
  set.seed(1)
  peak <- function(x) exp(sum(dnorm(x, 0.3, 0.05, log = TRUE)))
  expect_warning(mc_integrate(peak, rep(0, 6), 1), class = "buffon_heavy_tails")
  result <- mc_integrate(peak, rep(0, 6), 1, method = "vegas", rel_tol = 2e-3)
  expect_integral(result, 1)
  expect_lt(result$evaluations, 2e6)
  expect_integral(mc_integrate(dnorm, -Inf, Inf, mean = 50, method = "vegas"), 1)
})

test_that("bad arguments are named", {
  wrong <- list(tol = 0, rel_tol = NA, max_n = 1.5, level = 95, replicates = 1, keep = NA)
  for (k in seq_along(wrong)) {
    bad <- wrong[k]
    expect_error(
      do.call(mc_integrate, c(list(sin, 0, 1), bad)), sprintf("`%s`", names(bad)),
      class = "buffon_bad_argument"
    )
  }
  expect_error(mc_integrate(sin, Inf, Inf), "`lower`", class = "buffon_bad_argument")
  expect_error(
    mc_integrate(sum, rep(0, 4000), 1, method = "sobol"), "3,667", class = "buffon_bad_argument"
  )
  expect_error(mc_integrate(sin, 0, 1, n = 1e12, keep = TRUE), class = "buffon_too_large")
  expect_error(
    mc_integrate(sin, c(0, 2), 1), "`lower` \\(2\\) is above `upper` \\(1\\) in dimension 2",
    class = "buffon_bad_argument"
  )
  expect_error(mc_integrate(sin, 0, 1, n = 0), "`n`", class = "buffon_bad_argument")
  expect_error(mc_integrate(sin, 0, NA_real_), "`upper`", class = "buffon_bad_argument")
  expect_error(mc_integrate(sum, 1:3, 4:5), "`upper`", class = "buffon_bad_argument")
  expect_error(mc_integrate("sin", 0, 1), "`f`", class = "buffon_bad_argument")
  expect_error(mc_integrate(sin, 0, 1, method = "best"), "`method`", class = "buffon_bad_argument")
  expect_error(mc_integrate(sin, 0, 1, threads = 0), "`threads`", class = "buffon_bad_argument")
  expect_error(mc_integrate(sin, 0, 1, engine = "c"), "`engine`", class = "buffon_bad_argument")
})

test_that("bounds and controls are matched by name, or refused", {
  set.seed(1)
  run <- function(upper) mc_integrate(function(p) 1, c(a = 0, b = 0), upper)
  expect_error(run(c(zzz = 2)), "\"zzz\"", class = "buffon_bad_argument")
  expect_error(run(c(a = 1, zzz = 2)), "\"zzz\"", class = "buffon_bad_argument")
  expect_error(run(c(a = 2)), "\"b\"", class = "buffon_bad_argument")
  for (f in list(function(x) c(one = x, two = x^2), list(one = identity, two = function(x) x^2))) {
    control <- list(f = f, integral = c(two = 1 / 3, one = 1 / 2))
    expect_integral(expect_trusted(mc_integrate(exp, 0, 1, control = control)), exp(1) - 1)
  }
})
