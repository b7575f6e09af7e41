test_that("a closure is refused if a variable of its lazy argument changes before it is called", {
  scaler <- function(k) function(z) k * z
  bodies <- alist(
    in_a_loop = {
      parts <- list()
      for (k in c(2, 3)) parts <- c(parts, scaler(k))
      k <- 4
      parts[[1]](x)
    },
    traced = {
      k <- x
      g <- (function(...) scaler(...))(k)
      k <- 4
      g(x)
    },
    on_data = {
      k <- 1
      g <- scaler(k)
      k <- 4
      x * sapply(1, g)
    }
  )
  for (body in bodies) expect_falls_back(function_of_x(body), 0, "after `k` has changed")
})

test_that("closures translate where laziness makes no difference", {
  scaler <- function(k) function(z) k * z
  forced <- function(k) {
    force(k)
    function(z) k * z
  }
  expect_each_translates(
    1,
    {
      parts <- list()
      for (k in c(2, 3)) parts[[length(parts) + 1]] <- forced(k)
      parts[[1]](x) + parts[[2]](x^2)
    },
    {
      for (k in 1:3) x <- scaler(k)(x)
      x
    },
    {
      a <- 1
      parts <- lapply(1:2, function(k) function(z) a * k * z)
      for (i in 1:2) g <- function(z) a * z
      a <- 5
      parts[[2]](x) + g(x)
    },
    dnorm(2, centre <- 2 * x) + centre
  )
})

test_that("an argument with a side effect, and a formula whose variable changes, are refused", {
  first <- function(a, b) a
  expect_falls_back(function(x) first(x, return(0)), 0, "inside an argument")
  expect_falls_back(function(x) first(1, x <- 2) * x, 0, "inside an argument")
  expect_falls_back(function(x) dnorm(mean = (x <- 2), x = x), 2, "inside an argument")
  late <- function(x) {
    y <- 1:3
    model <- y ~ 1
    y <- 4:6
    x * model.frame(model)[1, 1]
  }
  expect_falls_back(late, 0, "formula after `y` has changed")
})
