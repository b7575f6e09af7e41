test_that("a translated function is callable, shows its program and keeps its data", {
  y <- c(1, 2, 4)
  f <- mc_translate(function(p) sum(y * p["a"]) + p["b"], c(a = 0, b = 0))
  y <- 0
  expect_identical(c(f(c(2, 1)), f(c(b = 1, a = 2))), c(15, 15))
  expect_output(print(f), "native program of 2 parameters.*multiply.*3 values.*sum")
  expect_error(f(1), "`x` must be of length 2", class = "buffon_bad_argument")
  expect_error(f(c(a = 1, z = 2)), "names a, b", class = "buffon_bad_argument")
  expect_error(f("1"), "`x`", class = "buffon_bad_argument")
})

# As version 0.1.0 made it: the function still reads its variables from where they were.
translate_without_copy <- function(f, example) {
  fields <- c("f", "call", "frame", "example", "result", "engine", "program")
  as_translation(c(list(format = 1L), mget(fields, native_function(f, example))))
}

test_that("R and the program both keep the variables as they were at the translation", {
  slope <- 1
  store <- list2env(list(shift = 0))
  f <- mc_translate(function(x) {
    if (x < 0) suppressWarnings(warning("negative"))
    slope * x + store$shift
  }, 0)
  slope <- 100
  store$shift <- 7
  expect_identical(f(-1), -1)
  for (engine in c("auto", "r")) {
    result <- expect_trusted(mc_integrate(f, 0, 1, n = 500, engine = engine))
    expect_within_se(result$estimate, 0.5, result$se)
  }
})

test_that("R never replaces a program whose data or options have changed", {
  slope <- 1
  f <- translate_without_copy(function(x) slope * x, 0)
  expect_trusted(mc_integrate(f, 0, 1, n = 100, engine = "r"))
  slope <- 100
  expect_error(mc_integrate(f, 0, 1, engine = "r"), class = "buffon_stale_translation")
  expect_warning(mc_integrate(f, 0, 1), "Translate it again", class = "buffon_stale_translation")
  rm(slope)
  result <- expect_trusted(mc_integrate(f, 0, 1))
  expect_within_se(result$estimate, 0.5, result$se)

  edge <- 5
  far <- translate_without_copy(function(x) x > edge, 0)
  edge <- 2
  expect_error(mc_integrate(far, 0, 4, engine = "r"), class = "buffon_stale_translation")

  g <- mc_translate(function(x) x * sum(model.matrix(~wool, warpbreaks)[, 2]), 0)
  withr::local_options(contrasts = c("contr.sum", "contr.poly"))
  expect_error(mc_integrate(g, 0, 1, engine = "r"), class = "buffon_stale_translation")
})

test_that("a translated function is checked against R at the points that a run visits", {
  state <- translation_state(mc_translate(function(x) pmax(x - 3, 0), 1))
  state$program <- mc_translate(function(x) pmax(x - 5, 0), 1)$program
  expect_warning(result <- mc_integrate(as_translation(state), 0, 6), class = "buffon_mismatch")
  expect_identical(result$engine, "r")
  expect_within_se(result$estimate, 4.5, result$se)
})

test_that("mc_translate() and mc_gradient() record their warnings", {
  # A method that is local to the function is hidden from a helper that R evaluates beforehand.
  f <- function(x) {
    mean.odd <- function(x) 7 # nolint: object_name_linter.
    centre <- function(y) mean(y)
    x * centre(structure(1, class = "odd"))
  }
  translated <- expect_check(mc_translate(f, 0), "mismatch")
  expect_identical(translated(2), 14)
  expect_output(print(translated), "Warning: `f` differs")
  expect_equal(c(suppressMessages(expect_check(mc_gradient(f, 1), "mismatch"))), 7)
  y <- c(1, NA)
  expect_check(mc_gradient(function(x) sum(x * y), 1), "not_finite", "missing value")
  expect_null(attributes(mc_gradient(function(x) x^2, 1)))
})

test_that("the data bound in a translation go wherever it is passed", {
  end_of <- function(drift, ...) c(sim_sde(drift, 0, 0, steps = 10, ...)$end)
  drift <- mc_translate(function(x, a = 1) a + 0 * x, 1, a = 5)
  expect_equal(c(end_of(drift), end_of(drift, engine = "r"), end_of(drift, a = 2)), c(5, 5, 2))
  expect_equal(end_of(mc_translate(function(x, t) t + 0 * x, 1, t = 5)), 5)
  expect_equal(end_of(mc_translate(function(x, a, b = 2 * a, ...) sum(b, ...), 1, 1, k = 3)), 5)
  expect_equal(end_of(mc_translate(sum, 1, 0, 0)), 0)

  draw <- suppressMessages(mc_translate(function(x, centre = 0) rnorm(1, centre), 0, centre = 50))
  draws <- mcmc_sample(NULL, 0, kernel = kernel_gibbs(draw), n = 500)$draws
  expect_within_se(mean(draws), 50, 1 / sqrt(length(draws)))
  second <- draw_conditional(list(mc_dist("norm"), draw), n = 500)$sample[, 2]
  expect_within_se(mean(second), 50, 1 / sqrt(500))
})

test_that("a translated conditional gets the parameters that it names", {
  after_b <- mc_translate(function(b, step = 1) b + step, c(b = 0), step = 10)
  steps <- list(a = mc_dist("norm", 100), b = mc_dist("norm"), c = after_b)
  sample <- draw_conditional(steps, n = 5)$sample
  expect_equal(sample[, "c"], sample[, "b"] + 10)
  kernel <- kernel_gibbs(b = function() rnorm(1), a = after_b)
  draws <- suppressWarnings(mcmc_sample(NULL, c(a = 100, b = 0), kernel = kernel, n = 5))$draws
  expect_equal(draws[, , "a"], draws[, , "b"] + 10)
})

test_that("a saved function gives the same results in a new process, without its data", {
  assign("saved_data", c(1, 2, 4), globalenv())
  withr::defer(rm("saved_data", envir = globalenv()))
  f <- mc_translate(`environment<-`(function(x) sum(exp(-saved_data * x)), globalenv()), 1)
  use <- function(f) {
    set.seed(1)
    list(f(0.5), buffon::mc_gradient(f, 2), buffon::mc_integrate(f, 0, 1, threads = 1))
  }
  file <- withr::local_tempfile()
  saveRDS(list(f = f, use = `environment<-`(use, globalenv())), file)
  script <- withr::local_tempfile(
    lines = "file <- commandArgs(TRUE); saved <- readRDS(file); saveRDS(saved$use(saved$f), file)"
  )
  system2(file.path(R.home("bin"), "Rscript"), shQuote(c(script, file)))
  expect_identical(readRDS(file), use(f))
})

test_that("a damaged program is refused and never run", {
  state <- translation_state(mc_translate(
    function(x) if (x[1] > 0) sum(x[2:3] %*% diag(2)) else 0, 1:3
  ))
  product <- match("matrix_product", state$program$operations)
  damages <- alist(
    program$sizes[1] <- 2L, program$sizes[2] <- -1L, program$output <- 99L,
    program$operations[1] <- "erase",
    program$operands[[1]][1] <- 99L, program$operands[[1]] <- integer(), program$results[1] <- 1L,
    program$results <- NULL,
    program$settings[[product]][2] <- 50L,
    program$settings[[match("label", program$operations)]] <- 99L,
    program$constants[[which.max(lengths(program$constants))]] <- 1,
    program$sizes <- as.double(program$sizes), program <- 1, format <- 99L
  )
  for (damage in damages) {
    damaged <- as_translation(eval(call("within", state, damage)))
    expect_error(damaged(1:3), class = "buffon_bad_program", label = deparse(damage)[1])
  }
})

test_that("a translated function takes no more data, and must fit its use", {
  f <- mc_translate(function(x) x * 1:2, 1)
  expect_error(mc_hit_or_miss(f, 0, 1), "one number", class = "buffon_bad_result")
  expect_error(mc_gradient(f, 1, k = 2), "takes no more", class = "buffon_bad_argument")
  expect_error(mc_translate(sin, NULL), "`example`", class = "buffon_bad_argument")
})

test_that("repeated and alternating calls of translations leave nothing behind", {
  y <- c(1, 4, 2)
  f <- function(p) if (p[1] > 5) stop("far") else sum((y - p[1])^2) * p[2]
  gradient <- function(p) c(a = -2 * sum(y - p[[1]]) * p[[2]], b = sum((y - p[[1]])^2))
  translated <- mc_translate(f, c(a = 0, b = 1))
  other <- mc_translate(function(p) prod(p), c(1, 1))
  for (p in list(c(a = 1, b = 2), c(a = -3, b = 0.5), c(a = 2, b = 7))) {
    expect_equal(translated(p), unname(f(p)))
    expect_equal(mc_gradient(translated, p), gradient(p))
    expect_error(mc_gradient(translated, c(a = 6, b = 1)), "far")
    expect_equal(mc_gradient(translated, rev(p)), rev(gradient(p)))
    expect_equal(mc_gradient(other, unname(p)), unname(rev(p)))
  }
})
