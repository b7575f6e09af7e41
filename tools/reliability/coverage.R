# Measures the share of the lines of R and of C++ that the tests run, with covr and gcovr.
#   Rscript tools/reliability/coverage.R [--least=90] [--tests=pattern]
# .build/coverage/ gets the lines that no test runs.

source("tools/reliability/builds.R")

folder <- build_folder("coverage")
flags <- c(CXX17 = "g++ --coverage", CXX17FLAGS = "-O1 -fno-early-inlining")
sources <- install_build("coverage", flags, c("--with-keep.source", "--with-keep.parse.data"))
unlink(list.files(sources, "\\.gcda$", recursive = TRUE, full.names = TRUE))

run_counted_tests <- function(pattern) {
  # The translator reads some of buffon's own functions, and must pass over covr's counters in them.
  lower <- asNamespace("buffon")$lower
  utils::assignInNamespace("lower", ns = "buffon", function(expr, ...) {
    is_counter <- is.call(expr) && identical(expr[[1]], quote(covr:::count))
    if (is_counter) eval(expr) else lower(expr, ...)
  })
  counted <- list2env(replace(as.list(asNamespace("buffon")), "lower", list(lower)))
  parent.env(counted) <- globalenv()
  script <- withr::local_tempfile(lines = deparse1(call("passes_tests", pattern)))
  counts <- covr::environment_coverage(counted, script)
  utils::write.csv(covr::tally_coverage(counts, "line"), "../r.csv", row.names = FALSE)
}
# On one core, where threads cannot spoil each other's counts.
run_in_new_r(
  run_counted_tests, list(pattern = option("tests")),
  folder = sources, wrapper = c("taskset", "--cpu-list", parallel::mcaffinity()[1] - 1)
)

withr::with_dir(file.path(sources, "src"), run("gcovr", c(
  "--exclude", "RcppExports.cpp", "--gcov-ignore-parse-errors",
  "--csv", file.path(folder, "cpp.csv"), "--txt", file.path(folder, "cpp-missed.txt")
)))
cpp <- utils::read.csv(file.path(folder, "cpp.csv"))
r <- utils::read.csv(file.path(folder, "r.csv"))
r <- r[basename(r$filename) != "RcppExports.R", ]
writeLines(with(r[r$value == 0, ], paste0(filename, ":", line)), file.path(folder, "r-missed.txt"))

lines <- c(R = nrow(r), `C++` = sum(cpp$line_total))
percent <- 100 * c(sum(r$value > 0), sum(cpp$line_covered)) / lines
cat(sprintf("%s: %.1f%% of %d lines\n", names(lines), percent, lines), sep = "")
if (!all(percent >= option("least", 90))) stop("The coverage is too low.", call. = FALSE)
