draws <- withr::with_seed(1, {
  ar1_array(200, 2, setNames(numeric(50), c("mu", sprintf("b[%d]", 1:49))))
})
all_types <- c("trace", "density", "acf", "mean", "rank", "pairs", "intervals")

test_that("with 50 variables every plot takes one page, which shows the worst", {
  draws[, 1, "b[37]"] <- draws[, 1, "b[37]"] + 3
  for (type in c(all_types, list(c("trace", "density")))) {
    pages <- plotted_text(plot(fit_of(draws), type))
    expect_length(pages, 1)
    expect_true("b[37]" %in% pages[[1]])
    expect_equal(any(grepl("of 50 variables", pages[[1]])), type[1] != "intervals")
  }
})

test_that("chosen variables take as many pages as they need", {
  pages <- plotted_text(chain_plot(draws, "trace", "b"))
  expect_length(pages, 5)
  expect_equal(grep("^(b|mu)", unlist(pages), value = TRUE), sprintf("b[%d]", 1:49))
  page <- plotted_text(chain_plot(draws, "acf", 1, xlab = "steps apart"))[[1]]
  expect_true(all(c("mu", "steps apart", "autocorrelation", "chain 2") %in% page))
})

test_that("a small device gets fewer panels, not an error", {
  withr::local_pdf(NULL, width = 4, height = 3)
  for (type in c(all_types, list(c("trace", "density")))) expect_silent(chain_plot(draws, type))
})

test_that("awkward draws still plot", {
  x <- draws[, , 1:5]
  x[, , 1] <- 3
  x[, , 2] <- NA
  x[, 1, 3] <- Inf
  x[, , 4] <- x[, , 4] > 0
  x[, , 5] <- x[, , 5] * 1e200
  for (type in all_types) {
    expect_length(plotted_text(chain_plot(x, type)), 1)
    expect_length(plotted_text(chain_plot(x[1:2, 1, , drop = FALSE], type)), 1)
  }
})

test_that("bad requests are refused by name", {
  expect_refused(chain_plot(draws, "bars"), "`type`")
  expect_refused(chain_plot(draws, c("trace", "pairs")), "`type`")
  for (variables in list("sigma", 51, NA, character())) {
    expect_refused(chain_plot(draws, variables = variables), "`variables`")
  }
  expect_refused(chain_plot(draws, "pairs", "b"), "2 to 10")
  expect_refused(plot(fit_of(draws[0, , ])), "two draws")
})
