# nolint start: object_usage_linter, object_name_linter. The tests define the globals and methods.

test_that("workers get the options, methods, environments and formulas that a function reads", {
  local_globals(
    test_size = 3, test_weights = 1:54,
    test_store = list2env(list(helper = in_global(function() test_size))),
    test_model = stats::as.formula("breaks ~ wool + test_weights", globalenv()),
    format.test_class = in_global(function(x) test_size)
  )
  .S3method("toString", "test_class", in_global(function(x) test_weights[5]))
  withr::defer(rm("toString.test_class", envir = baseenv()[[S3_TABLE]]))
  withr::local_options(contrasts = c("contr.sum", "contr.poly"), digits = 3, test.scale = 2)
  f <- in_global(function() {
    object <- structure(1, class = "test_class")
    runif(1) * c(
      coef(lm(test_model, warpbreaks))[[2]], test_store$helper(), format(object), toString(object),
      get("test_size"), nchar(format(pi)), getOption("test.scale", 1), order(c("a", "B"))[1]
    )
  })
  run <- function(...) withr::with_seed(1, mc_study(f, n = 4, ...)$results)
  local_workers()
  expect_identical(run(future = TRUE), run())
  expect_identical(future::value(future::future(getOption("digits"))), 7L)
})

test_that("every kind of generator gives the same results on workers", {
  noise <- in_global(function(x) (runif(1) + rnorm(1) + sample(1e6, 1) / 1e6) / 1e3)
  noisy <- function(x) x + noise(x)
  normal <- mc_dist("norm")
  each_function <- function(...) {
    set.seed(1)
    step <- kernel_mh(function(x) x + rnorm(1))
    fit <- mcmc_sample(\(x) -x^2, 0, n = 21, warmup = 20, kernel = step, engine = "r", ...)
    estimates <- list(
      mc_integrate(noisy, 0, 1, n = 200, ...), mc_expect(noisy, normal, n = 200, ...),
      mc_importance(noisy, normal, mc_dist("t", 3), n = 200, ...),
      mc_hit_or_miss(\(x) noise(x) + runif(1) > x, 0, 1, n = 200, ...),
      mc_cross_entropy(noisy, normal, 1, n = 200, ...)
    )
    list(
      mcmc_continue(fit, 11, ...)$draws, fields_of(estimates, "estimate"),
      mc_bootstrap(precip, \(x) noisy(mean(x)), n = 20, ...)$replicates,
      mc_study(\() noisy(0), n = 4, ...)$results, RNGkind()
    )
  }
  local_workers()
  withr::local_preserve_seed()
  before <- RNGkind()
  withr::defer(do.call(RNGkind, as.list(before)))
  quiet <- function(code) suppressMessages(suppressWarnings(code))
  quiet(RNGkind("L'Ecuyer-CMRG", "Box-Muller", "Rounding"))
  expect_identical(quiet(each_function(future = TRUE)), quiet(each_function()))
})

# nolint end
