first_groups <- function(lines, pattern) {
  sub(pattern, "\\1", regmatches(lines, regexpr(pattern, lines)))
}

test_that("every example has one section, with its chunk, a figure and a table", {
  lines <- unlist(course_sources(), use.names = FALSE)
  sections <- split(lines, cumsum(startsWith(lines, "## ")))
  labels <- vapply(sections, function(section) {
    c(first_groups(section[1], "\\{#([a-z-]+)\\}$"), "")[1]
  }, "")
  expect_equal(sort(unname(labels[nzchar(labels)])), sort(COURSE_LABELS))
  for (label in intersect(labels, COURSE_LABELS)) {
    section <- sections[[match(label, labels)]]
    chunks <- first_groups(section, "^```\\{r ([a-z-]+)")
    expect_equal(chunks[1], label)
    expect_match(chunks, paste0("^", label, "(-[a-z]+)?$"))
    expect_match(section, "fig.cap=", all = FALSE, label = label)
    expect_match(section, "^(results|show_table)\\(", all = FALSE, label = label)
  }
})

test_that("the index has every example, and every link between vignettes leads somewhere", {
  sources <- course_sources()
  expect_setequal(first_groups(sources$examples, "\\[([a-z-]+)\\]\\([a-z-]+\\.html#\\1\\)"),
                  COURSE_LABELS)
  lines <- unlist(sources)
  links <- unlist(regmatches(lines, gregexpr("[a-z-]+\\.html(#[a-z]-[a-z-]+)?", lines)))
  places <- unlist(Map(function(name, source) {
    paste0(name, ".html", c("", first_groups(source, "\\{(#[a-z-]+)\\}$")))
  }, names(sources), sources))
  expect_equal(setdiff(links, places), character())
})

test_that("every example has a test", {
  lines <- unlist(lapply(list.files(test_path(), "^test-course-", full.names = TRUE), readLines))
  expect_equal(sort(first_groups(lines, "^test_that\\(\"([a-z]-[a-z-]+):")), sort(COURSE_LABELS))
})

test_that("the package's help page leads to every export", {
  folder <- test_path("..", "..", "man")
  pages <- if (dir.exists(folder)) tools::Rd_db(dir = dirname(folder)) else tools::Rd_db("buffon")
  page <- paste(as.character(pages[["buffon-package.Rd"]]), collapse = "")
  linked <- unlist(regmatches(page, gregexpr("\\w+(?=\\(\\))", page, perl = TRUE)))
  expect_equal(setdiff(getNamespaceExports("buffon"), linked), character())
})

test_that("the assignment template knits", {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available(), "pandoc is not installed")
  draft <- withr::local_tempfile(fileext = ".Rmd")
  rmarkdown::draft(draft, "assignment", "buffon", edit = FALSE)
  page <- rmarkdown::render(draft, output_dir = withr::local_tempdir(), quiet = TRUE)
  expect_true(any(grepl("Monte Carlo estimate from", readLines(page, warn = FALSE), fixed = TRUE)))
})
