# Builds the core without R, with its self-test, for this platform or another.

source("tools/reliability/builds.R")

QEMU <- c("qemu-aarch64", "-cpu", "max", "-L", "/usr/aarch64-linux-gnu")

# `starter` runs a program of the platform, and `tools` is the prefix of its objdump.
PLATFORMS <- list(
  native = list(compiler = "g++"),
  `libc++` = list(compiler = "clang++ -stdlib=libc++"),
  aarch64 = list(
    compiler = "aarch64-linux-gnu-g++ -Wno-psabi", starter = QEMU, tools = "aarch64-linux-gnu-"
  ),
  `apple-m1` = list(
    compiler = "clang++ --target=aarch64-linux-gnu -mcpu=apple-m1", starter = QEMU,
    tools = "aarch64-linux-gnu-"
  ),
  windows = list(
    compiler = "x86_64-w64-mingw32-g++-posix", starter = "wine", tools = "x86_64-w64-mingw32-",
    linking = "-static"
  )
)

# Debian's BH stands for the system's Boost, whose folder a cross compiler must not see whole.
include_flags <- function() {
  boost <- c(system.file("include", "boost", package = "BH"), "/usr/include/boost")
  link <- file.path(build_folder("self-test", "include"), "boost")
  if (!file.exists(link)) file.symlink(boost[dir.exists(boost)][1], link)
  rcpp <- file.path(find.package(c("Rcpp", "RcppArmadillo")), "include")
  paste0("-isystem", c(dirname(link), R.home("include"), rcpp), collapse = " ")
}

# Makes targets of self-test/Makefile, and gives the platform with the `folder` of its objects.
build_platform <- function(name, targets = "self-test.exe", is_quick = FALSE) {
  platform <- PLATFORMS[[name]] %||% stop("There is no platform ", name, call. = FALSE)
  root <- mirror_package(build_folder("self-test", paste0(name, if (is_quick) "-quick")))
  file.copy("tools/reliability/self-test", root, recursive = TRUE, copy.date = TRUE)
  platform$folder <- file.path(root, "src")
  run("make", c(
    "--silent", "-C", platform$folder, "-f", "../self-test/Makefile", targets,
    paste0("CXX=", platform$compiler), paste0("INCLUDES=", include_flags()),
    paste0("LDFLAGS=", platform$linking), if (is_quick) "QUICK=true"
  ))
  platform
}

# Gives the lines that the self-test prints. `path` is a SIMD path, or "" for the widest.
run_platform <- function(platform, arguments, path = "") {
  command <- c(platform$starter, file.path(platform$folder, "self-test.exe"), arguments)
  wine <- c(WINEPREFIX = build_folder("self-test", "wine"), WINEDEBUG = "-all")
  lines <- withr::with_envvar(
    c(BUFFON_SIMD = path, wine), suppressWarnings(output_of(command[1], command[-1]))
  )
  if (!is.null(attr(lines, "status"))) {
    writeLines(utils::tail(lines, 30))
    stop("The self-test failed.", call. = FALSE)
  }
  trimws(lines)
}

# Writes the numbers that a function of self-test-cases.R makes, and gives their file.
write_cases <- function(maker, ...) {
  helpers <- new.env(parent = asNamespace("buffon"))
  testthat::source_test_helpers("tests/testthat", helpers)
  sys.source("tools/reliability/self-test-cases.R", helpers)
  file <- file.path(build_folder("self-test"), maker)
  writeBin(helpers[[maker]](...), file, endian = "little")
  file
}
