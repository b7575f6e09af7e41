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

test_that("R never replaces a program whose data have changed", {
  shift <- 1
  f <- mc_translate(
    function(x) {
      if (x < 0) suppressWarnings(c(warning("negative"), 0 * shift)[2] == "0") else x + shift
    },
    1
  )
  expect_identical(f(-1), 1)
  shift <- 2
  expect_error(f(-1), class = "buffon_stale_translation")
  expect_error(mc_integrate(f, 0, 1, engine = "r"), class = "buffon_stale_translation")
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
