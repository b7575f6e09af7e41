# Comparing a translated function with R's own evaluation of it.

native_function <- function(f, example, ...) {
  user_function(f, example, list(...), engine = "native", outputs = NULL)
}

function_of_x <- function(body, env = parent.frame()) {
  as.function(c(formals(function(x) NULL), body), env)
}

# Runs `code` once on each SIMD path that the machine has.
on_every_path <- function(code) {
  code <- substitute(code)
  frame <- parent.frame()
  for (path in cpp_simd_paths()) withr::with_envvar(c(BUFFON_SIMD = path), eval(code, frame))
}

# Central differences at two steps, extrapolated.
numeric_gradient <- function(f, x, step = 1e-4) {
  vapply(seq_along(x), function(j) {
    difference <- function(h) {
      as.vector(f(replace(x, j, x[j] + h)) - f(replace(x, j, x[j] - h))) / (2 * h)
    }
    (4 * difference(step / 2) - difference(step)) / 3
  }, 0)
}

# Points near the example and far from it, a row each, so that other branches are taken.
scattered_points <- function(example, count = 12) {
  shifts <- matrix(sin(seq_len(count * length(example))^2), count) * rep_len(c(0.1, 1, 3), count)
  `colnames<-`(sweep(shifts, 2, example, "+"), names(example))
}

# `f` translates at `example`, and matches R elsewhere: singly, in a batch and in its gradient.
expect_translates <- function(f, example, points = scattered_points(example), gradient = TRUE) {
  label <- paste(trimws(deparse(body(f))), collapse = " ")
  fn <- native_function(f, example)
  r_values <- function(x) as.double(suppressWarnings(f(stats::setNames(x, names(example)))))
  expected <- matrix(apply(points, 1, r_values), ncol = nrow(points))
  expect_equal(cpp_evaluate(fn, t(points)), expected, tolerance = 1e-11, label = label)
  expect_equal(t(cpp_evaluate_batch(fn, points)), expected, tolerance = 1e-11, label = label)
  for (i in which(gradient & is.finite(expected[1, ]))) {
    derivatives <- numeric_gradient(function(x) r_values(x)[1], points[i, ])
    # The gradient is taken twice, to show that the first backward pass leaves no state behind.
    expect_equal(second_gradient(fn, points[i, ]), derivatives, tolerance = 1e-6, label = label)
  }
}

# Applies expect_translates() to each of several bodies of a function of `x`.
expect_each_translates <- function(example, ..., points = scattered_points(example)) {
  for (body in eval(substitute(alist(...)))) {
    expect_translates(function_of_x(body, parent.frame()), example, points)
  }
}

# `f` falls back with a message that matches `why`, and still gives R's value.
expect_falls_back <- function(f, example, why) {
  expect_message(translated <- mc_translate(f, example), why, class = "buffon_fallback")
  expect_identical(translated$engine, "r")
  expect_error(mc_translate(f, example, engine = "native"), why, class = "buffon_untranslatable")
}

# The second of two gradients at one point, which shows any state that the first left behind.
second_gradient <- function(fn, x) cpp_gradient(fn, cbind(x, x))$gradient[, 2]
