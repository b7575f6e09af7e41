test_that("a frozen function keeps every variable that it may read from outside", {
  functions <- local({
    y <- c(1, 3, 8)
    list(
      formula = function() mean(stats::model.frame(y ~ 1)[[1]]),
      quoted = function() eval(quote(mean(y))),
      default = function(data = y) mean(data),
      read_first = function() {
        y <- mean(y)
        y
      },
      assigned_in_branch = function(is_reset = FALSE) {
        if (is_reset) y <- 0
        mean(y)
      }
    )
  })
  frozen <- freeze_functions(functions)
  assign("y", 0, environment(functions[[1]]))
  for (name in names(functions)) {
    expect_identical(c(frozen[[name]](), functions[[name]]()), c(4, 0), label = name)
  }
})

test_that("assigned variables are found in order, but not those of an inner function", {
  expr <- quote(for (i in (n <- 1:3)) names(b)[i] <- a <- sapply(i, function(k) inner <- m[k, ]))
  expect_identical(assigned_names(expr), c("i", "n", "b", "a"))
})
