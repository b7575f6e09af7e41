# nolint start: object_name_linter. These are methods.

test_that("a registered S3 method, and one for a class that a traced value has, are refused", {
  .S3method("median", "double", function(x, ...) 7)
  withr::defer(rm("median.double", envir = asNamespace("stats")[[S3_TABLE]]))
  expect_falls_back(function(x) median(x), 7, "`median.double`")
  series <- ts(1:3)
  mean.ts <- function(x, ...) 0
  expect_falls_back(function(x) mean(series * x), 0, "`mean.ts`")
  box <- structure(list(a = 1), class = "box")
  `$<-.box` <- function(x, name, value) x
  expect_falls_back(function(x) (box$a <- x) * box$a, 1, "`\\$<-.box`")
})

test_that("a user's S4 method on a known function is refused", {
  scope <- new.env()
  utils::capture.output(suppressMessages(methods::setGeneric("dlogis", where = scope)))
  withr::defer(methods::removeGeneric("dlogis", where = scope))
  f <- function_of_x(quote(dlogis(x)), scope)
  expect_translates(f, 1)
  methods::setMethod("dlogis", "numeric", function(x, location, scale, log) 0.25, where = scope)
  expect_falls_back(f, 0, "dispatches on a class")
})

test_that("a traced function is refused, but only while it is traced", {
  f <- function(x) stats::qcauchy(0.75) * x + stats::dweibull(x, 1)
  quietly_do <- function(code) utils::capture.output(suppressMessages(code))
  local({
    quietly_do(trace("dweibull", quote(shape <- 1), print = FALSE, where = asNamespace("stats")))
    withr::defer(quietly_do(untrace("dweibull", where = asNamespace("stats"))))
    expect_falls_back(f, 1, "dweibull")
  })
  expect_identical(mc_translate(f, 1)$engine, "native")
})

test_that("an active binding is refused wherever it is read", {
  store <- new.env()
  for (env in c(store, environment())) makeActiveBinding("now", function() 1, env)
  helper <- function() now
  field <- function() store$now
  for (body in alist(x * helper(), x * store[["now"]], x * field(), x * sapply(1, \(i) now))) {
    expect_falls_back(function_of_x(body), 1, "active binding")
  }
})

# nolint end
