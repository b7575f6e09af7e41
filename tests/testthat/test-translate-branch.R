test_that("the example never fixes a branch", {
  f <- mc_translate(function(x) if (x < 0) -x^2 else -3 * x, -1, engine = "native")
  expect_identical(c(f(2), mc_gradient(f, 2), f(-2), mc_gradient(f, -2)), c(-6, -3, -4, 4))
})

test_that("branches, early returns and switch match R", {
  outer_value <- 5
  expect_each_translates(
    c(0.3, -0.6),
    if (x[1] > 1) x[2] else if (x[2] > 0) x[1]^2 else sum(x),
    {
      if (x[1] < 0) {
        return(-Inf)
      }
      if (x[2] > 0) {
        return(NA)
      }
      t(x) %*% x
    },
    {
      if (x[1] > 0) y <- x[2]
      if (x[1] <= 0) y <- 2
      if (x[2] > 0) outer_value <- x[1]
      y * outer_value
    },
    {
      v <- if (x[1] > 0) x else c(x, 3)
      sum(v^2) / length(v)
    },
    switch(1 + (x[1] > 0) + (x[2] > 0), x[1], x[2]^2, exp(x[1])),
    switch("b", a = stop("never"), b = , c = x[1], x[2])
  )
})

test_that("an operand that R would skip cannot fail", {
  y <- c(4, 5)
  expect_each_translates(
    c(0.3, -0.6),
    (x[1] >= 1 && y[floor(x[1])] > 4) + (x[1] < 1 || is.na(y[floor(x[1])])),
    ifelse(x[1] >= 1, y[min(floor(x[1]), 2)], x[2]), ifelse(x[1] < 100, x[2], stop("too large")),
    ifelse(x[1] < 0, return(x[2]), 1) + 5,
    ifelse(x > 0, sqrt(x), x), ifelse(log(x) > 0, 1, 2), ifelse(c(TRUE, FALSE, NA), x, 0),
    ifelse(x[1] > 0, x, 2 * x)
  )
})

test_that("an arm that is not taken leaves no NaN in the gradient", {
  on_every_path({
    expect_identical(mc_gradient(function(x) sum(ifelse(x > 0, sqrt(x), x)), c(-1, 4)), c(1, 0.25))
    expect_identical(mc_gradient(function(x) sum(sqrt(pmax(x, 0))), c(-1, 4)), c(0, 0.25))
    expect_identical(mc_gradient(function(x) sum(x^3), c(0, 2)), c(0, 12))
  })
  expect_identical(mc_gradient(function(x) ifelse(x > 0, log(x), 2 * x), 0), 2)
  expect_identical(mc_gradient(function(x) x^3, 0), 0)
})

test_that("stop() and stopifnot() raise the user's own error, only where reached", {
  f <- mc_translate(function(x) {
    stopifnot(x < 10)
    if (x < 0) stop("x is negative")
    sqrt(x)
  }, 1, engine = "native")
  expect_identical(f(4), 2)
  expect_error(f(-1), "at \\(-1\\): x is negative", class = "buffon_function_error")
  expect_error(f(11), "x < 10 is not TRUE", class = "buffon_function_error")
  expect_error(f(NaN), class = "buffon_function_error")
})
