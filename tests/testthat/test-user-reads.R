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

test_that("a copy keeps what a function reads by name, by dispatch or through other objects", {
  scope <- new.env(parent = globalenv())
  functions <- evalq(envir = scope, {
    y <- y1 <- 4
    store <- list2env(list(mu = 4, helper = function() y))
    model <- y ~ 1
    quoted <- quote(y)
    helper <- function(...) y
    `first<-` <- function(x, value) y
    format.reading <- function(x) y # nolint: object_name_linter.
    makeActiveBinding("live", function() y, environment())
    list(
      field = function() store$mu, method = function() store[["helper"]](),
      formula = function() stats::model.frame(model)[[1]], quoted = function() eval(quoted),
      get = function() get("y"), pasted = function() get(paste0("y", 1)),
      by_name = function() sapply(1, "helper"), inner = function() (function(z = y) z)(),
      dispatch = function() format(structure(1, class = "reading")), active = function() live,
      replacement = function(x = 0) {
        first(x) <- 0
        x
      }
    )
  })
  copies <- lapply(functions, function(f) record_reads(f)$copy)
  scope$store$mu <- 0
  rm(list = names(scope), envir = scope)
  for (name in names(copies)) expect_identical(copies[[name]](), 4, label = name)
})

test_that("arguments and local variables are not free, and deep or circular data do no harm", {
  f <- function(a, b = c) {
    d <- a
    for (i in e) sapply(i, function(k) k + d)
  }
  expect_setequal(intersect(free_names(as_one_call(f)), letters), c("c", "e"))
  long <- function_of_x(str2lang(paste(rep("y", 2000), collapse = " + ")))
  y <- 1
  expect_identical(record_reads(long)$variables, list(y = 1))
  ring <- new.env()
  ring$self <- ring
  copy <- record_reads(ring)$copy
  expect_true(identical(copy$self, copy) && !identical(copy, ring))
})
