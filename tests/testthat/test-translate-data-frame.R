test_that("data frames of traced columns match R", {
  base <- data.frame(u = c(2, 5, 3, 1), g = factor(c("a", "b", "a", "c")))
  frame <- function(x) data.frame(a = x, b = x^2, k = 1)
  extended <- function(x) {
    base$a <- x
    base
  }
  expect_each_translates(
    c(0.3, -0.6, 1.2, 2),
    sum(frame(x)$b) / nrow(frame(x)), frame(x)[, "b"], frame(x)[2, 2], frame(x)[[3, "a"]],
    x[1] * c(
      dim(frame(x)), ncol(frame(x)), NROW(frame(x)), length(frame(x)), is.data.frame(frame(x))
    ),
    colMeans(as.matrix(frame(x))), as.matrix(frame(x)[-1, 1:2])[2, ],
    cor(frame(x)[c("a", "b")])[2], var(frame(x)), sapply(frame(x), mean),
    with(frame(x), sum(a * b)),
    x[1] * nrow(frame(x)[x > 0, ]), sum(frame(x)[x > 0, ]$b),
    x[1] * dim(frame(x)[, 1, drop = FALSE]),
    x[1] * nrow(base[order(x), ]), x * (base[order(x), ]$g == "a"),
    x * (base[order(x), "g"] != "z"),
    with(extended(x), sum(a[g == "a"] * u[g == "a"])), sum(extended(x)[extended(x)$u > 2, "a"])
  )
})

test_that("a data frame of traced columns answers queries as a data frame, not as a list", {
  frame <- function(x) data.frame(a = x, b = x^2)
  expect_each_translates(
    c(0.3, -0.6, 1.2),
    x[1] * c(NCOL(frame(x)), is.object(frame(x)), is.vector(frame(x)), is.list(frame(x))),
    x[1] * c(inherits(frame(x), "data.frame"), colnames(frame(x)) == "b"),
    x[1] * c(dim(frame(x)[x > 0, ]), NROW(frame(x)[x > 0, ]))
  )
  expect_falls_back(function(x) length(rownames(frame(x))), 1:3, "names of rows")
})

test_that("a tibble's single column stays a tibble", {
  skip_if_not_installed("tibble")
  base <- tibble::tibble(u = c(2, 5, 3), v = 1:3)
  expect_each_translates(c(0.3, -0.6, 1.2), x * is.data.frame(base[order(x), "u"]))
})

test_that("what would treat a data frame as a plain list falls back", {
  expect_falls_back(function(x) head(data.frame(a = x, b = x), 1)$a, 1:3, "data frame")
  expect_falls_back(function(x) t(data.frame(a = x, b = x))[1], 1:3, "data frame")
})
