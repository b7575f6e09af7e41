# What translation costs, and what a native value and gradient cost beside R's value.
# BUFFON_POSTERIORDB must name the folder of the six posteriors.

source("inst/bench/harness.R")
source("inst/bench/targets.R")

time_model <- function(label, f, point) {
  translate <- function() mc_translate(f, point, engine = "native")
  translation <- race(
    list(translate = translate), function(result, name) stopifnot(result$engine == "native"), 9
  )

  compiled <- compiler::cmpfun(f)
  fn <- internal$user_function(f, point, engine = "native")
  repeats <- ceiling(
    0.1 / max(system.time(for (i in 1:50) compiled(point))[["elapsed"]] / 50, 2e-5)
  )
  native_repeats <- max(5 * repeats, 2000)
  points <- matrix(point, length(point), native_repeats)
  times <- race(
    list(
      r = function() {
        for (i in seq_len(repeats)) value <- compiled(point)
        value
      },
      value = function() internal$cpp_evaluate(fn, points),
      gradient = function() internal$cpp_gradient(fn, points)$value
    ),
    function(result, name) stopifnot(abs(result[[1]] / compiled(point) - 1) < 1e-12)
  )
  each <- sweep(times, 2, c(repeats, native_repeats, native_repeats), "/")
  each <- apply(each, 2, median)
  add_row(label, vapply(c(median(translation), each), format_seconds, ""))
}

for (name in POSTERIORDB_NAMES) {
  model <- posteriordb_model(name)
  point <- model$init + 0.1 * cos(seq_along(model$init))
  for (style in c("vectors", "loops")) time_model(paste0(name, ", ", style), model[[style]], point)
}
time_model("g-logistic", logistic_model()$target, c(4, 2))

# A loop that leaves early, so that R's one evaluation at the example does not grow with it.
loop_of <- function(n) {
  function(x) {
    total <- 0
    for (i in 1:n) if (total > x) break else total <- total + exp(-x / i)
    total
  }
}
times <- race(
  list(
    short = function() mc_translate(loop_of(100), 1),
    long = function() mc_translate(loop_of(1e9), 1)
  ),
  function(result, name) stopifnot(result(2) == loop_of(100)(2)), 15
)
add_row("a loop of 100 iterations", format_seconds(median(times[, "short"])), "", "", "")
add_row("a loop of 1e9 iterations", format_seconds(median(times[, "long"])), "", "", "")

halve <- function(x) if (x < 1) x else halve(x / 2)
double <- function(x, n = 14) if (n == 0) x else double(x, n - 1) + double(x, n - 1)
times <- race(
  lapply(
    list(depth = halve, size = double), function(f) function() suppressMessages(mc_translate(f, 5))
  ),
  function(result, name) stopifnot(result$engine == "r"), 3
)
for (limit in colnames(times)) {
  add_row(
    paste("falling back at the limit of", limit), format_seconds(median(times[, limit])), "", "", ""
  )
}
publish("translation", c("function", "translating", "value in R", "native value", "with gradient"))
