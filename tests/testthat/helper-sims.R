# plot() draws something, returns its argument and leaves the layout as it was.
expect_draws <- function(x, ...) {
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  before <- graphics::par("mfrow", "mar", "cex")
  expect_identical(plot(x, ...), x)
  expect_gt(length(grDevices::recordPlot()[[1]]), 3)
  expect_identical(graphics::par("mfrow", "mar", "cex"), before)
}

# Each call is refused with a classed error that matches its name.
expect_each_refused <- function(...) {
  calls <- eval(substitute(alist(...)))
  frame <- parent.frame()
  for (i in seq_along(calls)) {
    expect_error(eval(calls[[i]], frame), names(calls)[i], class = "buffon_error")
  }
}

# Two local processes, until the calling test ends.
local_workers <- function(kind = "multisession", frame = parent.frame()) {
  skip_if_not_installed("future")
  if (kind == "multisession") {
    before <- future::plan(future::multisession, workers = 2)
  } else {
    cluster <- parallelly::makeClusterPSOCK(c("localhost", "localhost"))
    # One by one, because a test may have ended a node.
    withr::defer(for (i in 1:2) try(parallel::stopCluster(cluster[i]), silent = TRUE), frame)
    before <- future::plan(future::cluster, workers = cluster)
  }
  withr::defer(future::plan(before), frame)
}

# A function as a script would define it, so that it brings no test's variables to a worker.
in_global <- function(f) `environment<-`(f, globalenv())

local_globals <- function(..., frame = parent.frame()) {
  list2env(list(...), globalenv())
  names <- names(list(...))
  withr::defer(rm(list = names, envir = globalenv()), frame)
}
