# Gradients against RTMB's tapes. Neither translation nor taping is in the time.

source("inst/bench/harness.R")
source("inst/bench/targets.R")
source("inst/bench/rtmb-models.R")
stopifnot(has_peer("RTMB"))

# Translated first, while dnorm() is still R's own.
models <- lapply(seven_posteriors(), function(model) {
  point <- model$init + 0.1 * cos(seq_along(model$init))
  if (is.null(names(point))) point <- c(4, 2)
  styles <- c(vectors = model$target, loops = model$loops)
  list(point = point, data = model$data, translated = lapply(styles, mc_translate, point))
})
suppressPackageStartupMessages(library("RTMB"))

tape_of <- function(f, point, vectorize) {
  RTMB::TapeConfig(vectorize = vectorize)
  tape <- RTMB::MakeTape(f, unname(point))
  tape$simplify()
  tape$jacobian
}

# Two points in turn, since a tape skips what has not changed.
from_r <- function(gradient, point, count) {
  other <- point * 1.001
  function() {
    for (i in seq_len(count / 2)) {
      gradient(other)
      result <- gradient(point)
    }
    result
  }
}

# The time of a gradient: called from R, and as a sampler in C++ would call it. For RTMB the second
# is the first, less the time of calling an idle tape.
race_gradients <- function(model, name) {
  count <- if (name == "logistic") 200 else 2000
  f <- function(p) RTMB_MODELS[[name]](p, model$data)
  point <- model$point
  inside <- function(translated) {
    fn <- internal$as_native(translated$program, point, 1L)
    points <- matrix(point, length(point), count)
    function() internal$cpp_gradient(fn, points)$gradient[, count]
  }
  translated <- model$translated$vectors
  expected <- mc_gradient(translated, point)
  times <- race(
    list(
      called = from_r(function(x) mc_gradient(translated, x), point, count),
      vectors = inside(translated), loops = inside(model$translated$loops),
      vectorised = from_r(tape_of(f, point, "enable"), point, count),
      plain = from_r(tape_of(f, point, "disable"), point, count),
      idle = from_r(tape_of(function(p) p[1], point, "disable"), point, count)
    ),
    function(found, who) stopifnot(who == "idle" || max(abs(found / expected - 1)) < 1e-8), 9
  ) / count
  best <- names(which.min(apply(times[, c("vectorised", "plain")], 2, median)))
  cbind(times, RTMB = times[, best], "RTMB, net" = times[, best] - times[, "idle"])
}

times <- Map(race_gradients, models, names(models))
for (way in list(
  c("vectors", "RTMB, net", ""), c("loops", "RTMB, net", ", written with loops"),
  c("called", "RTMB", ", `mc_gradient()` from R")
)) {
  ratios <- vapply(names(times), function(name) {
    report(paste0(name, way[3]), times[[name]], way[2], way[1])
  }, numeric(9))
  report_mean(paste0("**geometric mean**", way[3]), ratios, way[2])
}
publish("gradients")
