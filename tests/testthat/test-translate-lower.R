test_that("a call is resolved by the function that it finds", {
  exp <- function(x) 2 * x
  density <- stats::dnorm
  c <- t <- sum <- 3
  expect_each_translates(
    0.3,
    exp(x), base::exp(x), density(x, 1), sum(c(c, x, t)) * sum, (function(f) f(x))(sin),
    match.fun("cos")(x), get_half <- x / 2
  )
  `+` <- function(a, b) a * b
  expect_identical(mc_translate(function(x) x + 3, 1, engine = "native")(2), 6)
})

test_that("helpers take their arguments as in R", {
  scaled <- function(value, scale = 2, shift = scale * length(value), ...) {
    sum(value * scale + shift, ...)
  }
  late <- function(value, size = length(value)) {
    value <- value[-1]
    size * sum(value)
  }
  optional <- function(value, extra, kind = c("square", "cube")) {
    kind <- match.arg(kind)
    (if (missing(extra)) 1 else extra) * if (kind == "square") value^2 else value^3
  }
  passing <- function(value, extra) optional(value, extra)
  adder <- function(amount) function(value) value + amount
  power <- function(value, n) if (n == 0) 1 else value * Recall(value, n - 1)
  unused <- function(value, never = stop("not needed")) value
  expect_each_translates(
    c(0.3, -0.6),
    scaled(x), scaled(sc = x[1], x), scaled(c(x, NA), 1, 0, na.rm = TRUE), late(x),
    optional(x, kind = "cu"), passing(x), passing(x, 2), (function(v, rows) v[rows])(x),
    adder(x[1])(x[2]), power(x[1], 5), unused(x), pnorm(x, lower = FALSE, log = TRUE),
    {
      inner <- function(k) k * level
      level <- x[1]
      first <- inner(2)
      level <- x[2]
      first + inner(3) + local({
        level <- 5
        level
      }) * level
    }
  )
})

test_that("data come from the environment, `...` and `args`", {
  near <- 1
  f <- function(x, dotted, n) x + near + 10 * dotted + 100 * n
  expect_identical(mc_translate(f, 0, dotted = 2, args = list(n = 3), engine = "native")(0), 321)
  expect_identical(mc_translate(f, 0, 2, 3, engine = "native")(0), 321)
  expect_error(
    mc_translate(f, 0, n = 2, args = list(n = 3)), "`n` is given twice",
    class = "buffon_bad_argument"
  )
})

test_that("parameters may be separate arguments, or a matrix of points", {
  f <- mc_translate(
    function(z, mu, s) sum(z * mu) + s[2, 1], list(mu = 1, z = 1:2, s = diag(2)), engine = "native"
  )
  expect_identical(f(list(mu = 2, z = c(3, 4), s = matrix(5:8, 2))), 20)
  expect_identical(
    mc_translate(function(a, b) a - b, c(b = 1, a = 2), engine = "native")(c(a = 5, b = 1)), 4
  )
  expect_identical(mc_translate(function(x) x[, 1] * x[, 2], 1:2, engine = "native")(3:4), 12)
  expect_identical(mc_translate(function(x) apply(x, 2, prod), 1:2, engine = "native")(3:4), 12)
})

test_that("side effects, draws and dispatch fall back, quoting the expression", {
  calls <- 0
  state <- new.env()
  mean.odd <- function(x, ...) 42 # nolint: object_name_linter.
  generic <- function(x) UseMethod("generic")
  generic.default <- function(x) x # nolint: object_name_linter.
  noisy <- function() sum(sapply(1:2, function(i) runif(1)))
  expect_falls_back(
    function(x) x + (calls <<- calls + 1) * 0, 1, "`calls <<- calls \\+ 1` may have side effects"
  )
  expect_falls_back(function(x) state$last <- x, 1, "changes an environment")
  expect_falls_back(function(x) x + (state$count <- 1), 1, "changes an environment")
  expect_falls_back(function(x) if (x > 5) print(x) else x, 1, "`print\\(x\\)`")
  expect_falls_back(function(x) x + runif(1), 1, "`runif\\(1\\)` draws random numbers")
  expect_falls_back(function(x) x + noisy(), 1, "draws random numbers")
  expect_falls_back(function(x) x + sum(sapply(1:2, "rcauchy")[[1]]), 1, "sapply")
  expect_falls_back(function(x) x + do.call(rnorm, list(1)), 1, "draws random numbers")
  expect_falls_back(function(x) x + is.null(set.seed(1)), 1, "draws random numbers")
  expect_falls_back(function(x) x + 0 * as.numeric(Sys.time()), 1, "Sys.time")
  expect_falls_back(function(x) generic(x), 1, "dispatches on a class")
  expect_falls_back(function(x) mean(structure(x, class = "odd")), 1, "class")
  expect_falls_back(function(x) x * mean(structure(1, class = "odd")), 1, "mean.odd")
  makeActiveBinding("changing", function() calls <<- calls + 1, environment())
  expect_falls_back(function(x) x + 0 * changing, 1, "active binding")
})

test_that("an argument is honoured or refused, never ignored", {
  expect_falls_back(function(x) mean(x, trim = 0.25), 1:4, "`trim`")
  expect_falls_back(function(x) round(x, 1), 1, "whole numbers")
  expect_falls_back(function(x) dt(x, 3, ncp = 1), 1, "non-central")
  expect_falls_back(function(x) sum(chol(diag(x), pivot = TRUE)), 1:2, "`pivot`")
  expect_falls_back(function(x) dnorm(1, log = x > 0), 1, "when `log` depends on `x`")
})

test_that("a refusal names the function and the user's own arguments", {
  y <- c(1, 2)
  expect_falls_back(
    function(p) besselK(p, 1), 1,
    "`besselK\\(\\)` cannot be translated when its argument depends on `p`\\."
  )
  expect_falls_back(function(a, b) besselK(a, b), c(a = 1, b = 2), "depends on `a` or `b`\\.")
  expect_falls_back(function(p) sapply(p, besselK, 1), 1, "uses `sapply.*`besselK\\(\\)` cannot")
  expect_falls_back(function(p) as.list(y)[[p]], 1, "the subscript of a list depends on `p`")
  expect_falls_back(function(p) sum(sapply(1:2000, \(i) p / besselK(1 / i, 1))), 1, "or on a loop")
  expect_falls_back(cospi, 1, "^`cospi\\(\\)` cannot be translated when .* `x`")
})

test_that("a function past the limits falls back", {
  halve <- function(x) if (x < 1) x else halve(x / 2)
  expect_falls_back(halve, 5, "deeper than the limit")
  wide <- function(x, n = 14) if (n == 0) x else wide(x, n - 1) + wide(x, n - 1)
  expect_error(
    mc_translate(wide, 1, engine = "native"), "limit of 5,000 calls",
    class = "buffon_untranslatable"
  )
})

test_that("a misspelt name is an error that quotes it", {
  for (engine in c("auto", "r")) {
    expect_error(
      mc_translate(function(p) p["mue"], c(mu = 0), engine = engine), "mue",
      class = "buffon_unknown_name"
    )
    expect_error(
      mc_translate(function(p) p[["mue"]], c(mu = 0), engine = engine), "mue",
      class = "buffon_unknown_name"
    )
  }
  expect_error(
    mc_translate(function(p) if (p[1] > 1) p["mue"] else 0, c(mu = 0)), "mue",
    class = "buffon_unknown_name"
  )
})
