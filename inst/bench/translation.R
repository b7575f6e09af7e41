# What translation costs, and what a native value and gradient cost beside R's value.
# BUFFON_POSTERIORDB must name the folder of the six posteriors.

source("inst/bench/harness.R")
source("tests/testthat/helper-posteriordb.R")
internal <- asNamespace("buffon")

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
  times <- race(
    list(
      r = function() {
        for (i in seq_len(repeats)) value <- compiled(point)
        value
      },
      value = function() internal$cpp_evaluate(fn, matrix(point), 5 * repeats),
      gradient = function() internal$cpp_gradient(fn, point, 5 * repeats)
    ),
    function(result, name) stopifnot(abs(result[[1]] / compiled(point) - 1) < 1e-12)
  )
  each <- sweep(times, 2, repeats * c(1, 5, 5), "/") * 1e6
  cat(sprintf(
    "| %s | %.1f | %.3g | %.3g | %.3g | %.2f |\n", label, 1e3 * median(translation),
    median(each[, "r"]), median(each[, "value"]),
    median(each[, "r"] / each[, "value"]), median(each[, "gradient"] / each[, "value"])
  ))
}

cat("| model | translation, ms | R, us | native, us | times R | gradient / value |\n")
for (name in POSTERIORDB_NAMES) {
  model <- posteriordb_model(name)
  point <- model$init + 0.1 * cos(seq_along(model$init))
  for (style in c("vectors", "loops")) time_model(paste0(name, ", ", style), model[[style]], point)
}

set.seed(1)
x <- rnorm(1e4, 5, 7)
y <- rbinom(1e4, 1, plogis(4.2 + 2.1 * x))
time_model("g-logistic", function(b) {
  eta <- b[1] + b[2] * x
  sum(y * eta - log1p(exp(eta))) - sum(b^2) / 50
}, c(4, 2))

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
report("translating 1e9 turns against 100", times, "short", "long")

halve <- function(x) if (x < 1) x else halve(x / 2)
double <- function(x, n = 14) if (n == 0) x else double(x, n - 1) + double(x, n - 1)
times <- race(
  lapply(
    list(depth = halve, size = double), function(f) function() suppressMessages(mc_translate(f, 5))
  ),
  function(result, name) stopifnot(result$engine == "r"), 3
)
cat(
  sprintf("Falling back at the limit of %s: %.3g s\n", colnames(times), apply(times, 2, median)),
  sep = ""
)
