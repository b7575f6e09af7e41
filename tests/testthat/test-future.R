# Work of each kind, whose functions name global variables and functions, and draw random numbers.
# nolint start: object_usage_linter. The test below defines the globals.
each_kind_of_work <- function(...) {
  jittered <- in_global(function(x) test_centre(x) + runif(1))
  trial <- in_global(function(size) test_centre(rnorm(size)))
  again <- in_global(function(x) rexp(length(x), 1 / mean(x)))
  target <- in_global(function(x) -test_scale * sum((x - 1:2)^2))
  sample <- function(..., options) {
    fit <- do.call(
      sample_briefly, c(list(target, c(0, 0), n = 20, warmup = 100, chains = 3, ...), options)
    )
    fit <- do.call(continue_briefly, c(list(fit, 10), options))
    fit$run$recipe <- NULL
    fit
  }
  step <- kernel_mh(in_global(function(x) x + runif(2, -1, 1)))
  withr::local_seed(1)
  list(
    mc_bootstrap(precip, in_global(function(x) test_centre(x)), n = 101, ...)$replicates,
    mc_bootstrap(precip, jittered, n = 101, engine = "r", ...)$replicates,
    mc_bootstrap(precip, mean, simulate = again, n = 101, ...)$replicates,
    mc_study(trial, list(size = 3:5), n = 7, ...)$results,
    sample(options = list(...)),
    sample(kernel = step, engine = "r", options = list(...)),
    runif(1)
  )
}
# nolint end

test_that("results are identical on threads, local processes and a cluster", {
  local_globals(test_scale = 3, test_centre = in_global(function(x) test_scale * median(x)))
  alone <- each_kind_of_work(threads = 1)
  expect_identical(each_kind_of_work(threads = 2), alone)
  for (kind in c("multisession", "cluster")) {
    local({
      local_workers(kind)
      expect_identical(each_kind_of_work(future = TRUE), alone)
      where <- in_global(function() c(pid = Sys.getpid(), threads = getOption("buffon.threads")))
      seen <- mc_study(where, n = 8, future = TRUE, threads = 2)$results
      expect_length(setdiff(seen$pid, Sys.getpid()), 2)
      expect_lte(max(seen$threads), max(parallelly::availableCores() %/% 2, 1))
    })
  }
})

test_that("a function's error on a worker is the one that it gives here", {
  skip_if_not_installed("future")
  picky <- in_global(function(x) if (x[1] == x[2]) stop("tied") else x[3])
  fail <- function(...) {
    tryCatch(withr::with_seed(1, mc_bootstrap(1:30, picky, ...)), error = conditionMessage)
  }
  expect_match(fail(), "on rows.*tied")
  local_workers()
  expect_identical(fail(future = TRUE), fail())
  expect_identical(fail(future = TRUE, engine = "r"), fail())
})

test_that("a worker that dies gives a clear error and loses no checkpointed replicate", {
  path <- withr::local_tempfile()
  trigger <- withr::local_tempfile(lines = "on")
  f <- in_global(function(trigger, fatal) {
    u <- runif(1)
    if (u == fatal && file.exists(trigger)) quit("no", 1, runLast = FALSE)
    u
  })
  run <- function(fatal, ...) {
    withr::with_seed(1, mc_study(f, trigger = trigger, fatal = fatal, n = 40, ...))
  }
  uninterrupted <- run(-1)$results
  local({
    local_workers("cluster")
    expect_error(
      run(uninterrupted$estimate[21], checkpoint = path, future = TRUE), "worker died",
      class = "buffon_worker_lost"
    )
  })
  expect_true(all(lengths(readRDS(path)$outcomes[1:20]) > 0))
  unlink(trigger)
  expect_message(resumed <- run(uninterrupted$estimate[21], checkpoint = path), "Resuming")
  expect_identical(resumed$results, uninterrupted)
})

test_that("`future` is a flag", {
  expect_error(mc_bootstrap(1:5, mean, future = "yes"), "`future`", class = "buffon_bad_argument")
})
