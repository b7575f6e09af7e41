test_that("a study that is killed in mid-run resumes, and equals an uninterrupted one", {
  skip_on_os("windows")
  path <- withr::local_tempfile()
  # The process that runs the script ends itself with no warning, at its sixtieth replicate.
  code <- "function(mu) {
    calls <<- calls + 1
    if (nzchar(Sys.getenv('BUFFON_TEST_DIE'))) {
      Sys.sleep(0.005)
      if (calls == 60) tools::pskill(Sys.getpid(), tools::SIGKILL)
    }
    rnorm(1, mu)
  }"
  script <- withr::local_tempfile(lines = sprintf(
    ".libPaths(%s); calls <- 0; set.seed(1)
    buffon::mc_study(%s, list(mu = 1:2), n = 50, checkpoint = %s)",
    deparse1(.libPaths()), code, deparse(path)
  ))
  rscript <- file.path(R.home("bin"), "Rscript")
  expect_gt(system2(rscript, script, FALSE, FALSE, env = c("BUFFON_TEST_DIE=1", "R_TESTS=")), 0)
  kept <- sum(lengths(readRDS(path)$outcomes) > 0)
  expect_true(kept > 0 && kept < 60)

  calls <- 0
  f <- eval(str2lang(code))
  set.seed(2)
  expect_message(resumed <- mc_study(f, list(mu = 1:2), n = 50, checkpoint = path), "first seed")
  expect_equal(calls, 100 - kept)
  set.seed(1)
  expect_identical(resumed$results, mc_study(f, list(mu = 1:2), n = 50)$results)
})

test_that("an interrupt keeps every finished replicate", {
  path <- withr::local_tempfile()
  calls <- 0
  f <- function() {
    if ((calls <<- calls + 1) == 8) {
      signalCondition(structure(list(), class = c("interrupt", "condition")))
    }
    runif(1)
  }
  tryCatch(mc_study(f, n = 20, checkpoint = path), interrupt = identity)
  expect_message(mc_study(f, n = 20, checkpoint = path), "7 of 20")
  expect_message(mc_study(f, n = 20, checkpoint = path), "20 of 20")
  expect_identical(list.files(dirname(path), basename(path)), basename(path))
})

test_that("a checkpoint of another study is refused, and left alone", {
  path <- withr::local_tempfile()
  spread <- 1
  helper <- function(mu) rnorm(1, mu, spread)
  f <- function(mu, shift = 0) helper(mu) + shift
  run <- function(g = f, mu = 1, n = 5, ...) {
    mc_study(g, list(mu = mu), n = n, checkpoint = path, ...)
  }
  run()
  before <- tools::md5sum(path)
  refused <- function(code, why) expect_error(code, why, class = "buffon_wrong_checkpoint")
  refused(run(function(mu) helper(mu)), "different `f`")
  refused(run(mu = 2), "different design")
  refused(run(n = 6), "different `n`")
  refused(run(shift = 1), "different data")
  spread <- 2
  refused(run(), "`spread`")
  expect_identical(tools::md5sum(path), before)

  writeLines("my notes", path)
  refused(run(), "not a study's checkpoint")
  expect_identical(readLines(path), "my notes")
  expect_error(
    mc_study(f, checkpoint = file.path(path, "a"), mu = 1), "`checkpoint`", class = "buffon_error"
  )
})

test_that("a study outlives the loss of its checkpoint's folder", {
  folder <- withr::local_tempdir()
  f <- function() unlink(folder, recursive = TRUE) + runif(1)
  path <- file.path(folder, "study.rds")
  expect_warning(study <- mc_study(f, n = 3, checkpoint = path), class = "buffon_checkpoint_failed")
  expect_identical(study$summary$used, 3)
})

test_that("a change in an environment or an option is refused, however seldom it matters", {
  store <- list2env(list(last = 60, calls = 0))
  withr::local_seed(1)
  draws <- mc_study(function() runif(1), n = 60)$results$estimate
  f <- function() {
    store$calls <- store$calls + 1
    slope <- coef(lm(breaks ~ wool, warpbreaks))[[2]]
    c(slope = slope, late = runif(1) == draws[store$last])
  }
  path <- withr::local_tempfile()
  run <- function() withr::with_seed(1, mc_study(f, n = 60, checkpoint = path))
  first <- run()
  expect_message(again <- run(), "60 of 60")
  expect_identical(again$results, first$results)
  expect_identical(store$calls, 60)

  refused <- function(why) expect_error(run(), why, class = "buffon_wrong_checkpoint")
  withr::with_options(list(contrasts = c("contr.sum", "contr.poly")), refused("contrasts"))
  withr::with_options(list(scipen = -4), expect_message(run(), "scipen.*same results"))
  store$last <- 59
  refused("`store\\$last`")
})

test_that("a change that cannot be checked in time is a warning, but a counter is not", {
  store <- list2env(list(calls = 0, label = "a"))
  f <- function() (store$calls <- store$calls + 1) * 0
  path <- withr::local_tempfile()
  protocol <- suppressWarnings(mc_study(f, n = 30, checkpoint = path))$recipe
  protocol$f <- f
  store$label <- "b"
  repeats <- function(changed) repeats_outcomes(protocol, readRDS(path), changed, seconds = 0)
  expect_true(expect_no_warning(repeats("store$calls")))
  expect_warning(repeats("store$label"), "Only 20 of its 30", class = "buffon_changed_checkpoint")
})
