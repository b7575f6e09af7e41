# Integrates `fn` over (0, 1) as mc_integrate() does.
run_on_unit_interval <- function(fn) {
  key <- withr::with_seed(1, stream_key())
  problem <- new_problem(list(fn), 0.5, new_estimator(fn$result), lower = 0, upper = 1)
  run_problem(problem, estimate_options(1000), key)$result$estimate
}

test_that("a program that differs from R at a visited point is dropped, with a warning", {
  f <- function(x) if (x < 0.9) x else 2 * x
  # Right at the example, and wrong on a tenth of the interval.
  tampered <- function(engine) {
    fn <- user_function(f, 0.5, engine = engine)
    fn$program$constants[[match(list(2), fn$program$constants)]] <- 2.000001
    fn
  }
  fn <- tampered("auto")
  expect_warning(
    mean <- run_on_unit_interval(fn), "differs from its translation: at \\(0.9",
    class = "buffon_mismatch"
  )
  expect_identical(fn$engine, "r")
  expect_identical(mean, run_on_unit_interval(user_function(f, 0.5, engine = "r")))
  expect_error(run_on_unit_interval(tampered("native")), class = "buffon_untranslatable")
})

test_that("magnified rounding is no mismatch", {
  y <- sin(1:1000)
  log_likelihood <- function(x) sum(dnorm(y, x[1], x[2], log = TRUE))
  best <- c(mean(y), sqrt(mean((y - mean(y))^2)))
  expect_identical(
    mc_translate(function(x) log_likelihood(x) - log_likelihood(best), best)$engine, "native"
  )
  expect_identical(
    mc_translate(function(x) sin(1e9 * sum(exp(x * y)) / 1000), 0.3)$engine, "native"
  )
})

test_that("after a trap at which R raises no error, the run is repeated in R", {
  f <- function(x) {
    if (x > 0.9) warning("large")
    x
  }
  set.seed(1)
  expect_message(
    warnings <- capture_warnings(result <- mc_integrate(f, 0, 1, n = 1000)),
    "cannot continue natively", class = "buffon_fallback"
  )
  expect_identical(warnings, "large")
  expect_identical(result$engine, "r")
  expect_identical(
    result$estimate, withr::with_seed(1, mc_integrate(function(x) x, 0, 1, n = 1000))$estimate
  )
})

test_that("data are read anew at every run", {
  level <- 1
  f <- function(x) level
  expect_identical(mc_integrate(f, 0, 1)$estimate, 1)
  level <- 2
  expect_identical(mc_integrate(f, 0, 1)$estimate, 2)
})

test_that("an interrupt stops threads, callbacks and endless loops, and the next call works", {
  skip_unless_interruptible()
  is_interrupted <- function(code) {
    system(sprintf("(sleep 0.4; kill -INT %d)", Sys.getpid()), wait = FALSE)
    tryCatch(is.null(list(code)), interrupt = function(condition) TRUE)
  }
  endless <- mc_translate(function(x) {
    if (x > 0.99) while (TRUE) x <- x + 1
    x
  }, 0.5, engine = "native")
  expect_true(is_interrupted(mc_integrate(function(x) sin(x), 0, 1, n = 1e15, threads = 2)))
  expect_true(is_interrupted(mc_integrate(function(x) sin(x), 0, 1, n = 1e15, engine = "r")))
  expect_true(is_interrupted(mc_integrate(endless, 0, 1, threads = 2)))
  expect_true(is_interrupted(endless(1)))
  expect_identical(mc_integrate(function(x) 1, 0, 2)$estimate, 2)
})
