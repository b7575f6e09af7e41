public_fields <- function(fit) unclass(fit)[names(fit) != "run"]

every_kernel <- kernel_cycle(
  kernel_gibbs(a = function(b) rgamma(1, 5, 1 + b)),
  kernel_mixture(kernel_rw(steps = "t"), kernel_slice(), kernel_mh(function(p) p + rnorm(2))),
  kernel_tempered(kernel_multiplicative(), c(1, 2)),
  b = kernel_hmc(steps = 2)
)

test_that("100 draws and 100 more are the 200 draws of one run", {
  for (engine in c("auto", "r")) {
    for (kernel in list(kernel_rw(), kernel_nuts(), every_kernel)) {
      run <- function(n) {
        set.seed(1)
        sample_briefly(
          log_gamma_pair, c(a = 1, b = 1),
          lower = 0, n = n, warmup = 150, thin = 2, chains = 2, kernel = kernel, engine = engine
        )
      }
      first <- run(100)
      set.seed(2)
      expect_identical(public_fields(continue_briefly(first, 100)), public_fields(run(200)))
      expect_identical(continue_briefly(first)$draws, continue_briefly(first, 100)$draws)
    }
  }
})

test_that("a saved fit continues alike in a new process, with its global data and helpers", {
  path <- withr::local_tempfile()
  script <- withr::local_tempfile()
  writeLines(con = script, c(
    "y <- c(1, 4, 2)",
    "misfit <- function(mu) sum((y - mu)^2)",
    "fit <- buffon::mcmc_sample(function(mu) -misfit(mu) / 2, 0, threads = 1)",
    "saveRDS(list(fit, buffon::mcmc_continue(fit, 50, threads = 1)$draws), commandArgs(TRUE))"
  ))
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = "")
  system2(file.path(R.home("bin"), "Rscript"), shQuote(c(script, path)))
  saved <- readRDS(path)
  expect_identical(continue_briefly(saved[[1]], 50)$draws, saved[[2]])
})

test_that("changed data never change the target unnoticed", {
  slope <- 2
  store <- list2env(list(scale = 1))
  fit <- sample_briefly(function(x) -(slope * x / store$scale)^2, 0, n = 20)
  expected <- continue_briefly(fit, 20)$draws
  slope <- 3
  expect_identical(continue_briefly(fit, 20)$draws, expected)
  store$scale <- 2
  expect_error(continue_briefly(fit, 20), "`target` no longer", class = "buffon_changed_target")
  store$scale <- NULL
  expect_error(continue_briefly(fit, 20), class = "buffon_changed_target")
})

test_that("a fit copies the variables that a function reads, and not those that it shadows", {
  fit <- "an earlier, large fit"
  shift <- 1
  target <- function(x) {
    shift <- shift + 1
    fit <- x - shift
    -fit^2
  }
  expect_equal(as.list(environment(freeze_functions(list(target))[[1]])), list(shift = 1))
})

test_that("Ctrl-C keeps the draws so far, and the run continues as if uninterrupted", {
  skip_unless_interruptible()
  clock <- new.env()
  target <- function(x) {
    clock$left <- clock$left - 1
    if (clock$left == 0) interrupt_self()
    -x^2 / 2 + runif(1)
  }
  run <- function(calls) {
    clock$left <- calls
    set.seed(1)
    sample_briefly(target, 0, n = 3000, warmup = 300, thin = 3, chains = 2, engine = "r")
  }
  whole <- run(Inf)
  expect_warning(in_warmup <- run(100), "with 0 draws", class = "buffon_interrupted")
  expect_warning(later <- run(15000), class = "buffon_interrupted")
  expect_true(later$interrupted)
  expect_gt(nrow(later$draws), 0)
  expect_identical(later$draws, whole$draws[seq_len(nrow(later$draws)), , , drop = FALSE])
  expect_identical(public_fields(continue_briefly(later)), public_fields(whole))
  expect_identical(public_fields(continue_briefly(in_warmup)), public_fields(whole))
})

test_that("Ctrl-C stops native chains on threads, and keeps their draws", {
  skip_unless_interruptible()
  target <- function(x) -x^2 / 2
  run <- function(n) {
    set.seed(1)
    sample_briefly(target, 0, n = n, thin = 1000, kernel = kernel_rw())
  }
  # The signal is sent only while this test lasts.
  running <- withr::local_tempfile()
  file.create(running)
  command <- sprintf("(sleep 2; test -e %s && kill -INT %d)", shQuote(running), Sys.getpid())
  system(command, wait = FALSE)
  expect_warning(cut_short <- run(1e6), class = "buffon_interrupted")
  kept <- nrow(cut_short$draws)
  expect_gt(kept, 0)
  expect_identical(continue_briefly(cut_short, 5)$draws, run(kept + 5)$draws)
})

test_that("a damaged fit is refused", {
  fit <- sample_briefly(function(x) -x^2, 0, n = 5)
  expect_error(continue_briefly(fit$draws), "`fit`", class = "buffon_bad_argument")
  expect_error(continue_briefly(fit, 0), "`n`")
  fit$run$states <- fit$run$states[-1, ]
  expect_error(continue_briefly(fit), class = "buffon_damaged_object")
})
