# Builds the core without R, and tests it against values that R computes here.
#   Rscript tools/reliability/self-test.R [--platforms=native,libc++,aarch64,mingw]
# The aarch64 program runs under qemu-user. The Windows program is linked, and not run.

source("tools/reliability/builds.R")
install_chosen_build()

PLATFORMS <- list(
  native = list(compiler = "g++", starter = "env"),
  `libc++` = list(compiler = "clang++ -stdlib=libc++", starter = "env"),
  aarch64 = list(
    compiler = "aarch64-linux-gnu-g++ -Wno-psabi",
    starter = c("qemu-aarch64", "-L", "/usr/aarch64-linux-gnu")
  ),
  mingw = list(compiler = "x86_64-w64-mingw32-g++-posix")
)

helpers <- new.env(parent = asNamespace("buffon"))
invisible(testthat::source_test_helpers("tests/testthat", helpers))
sys.source("tools/reliability/self-test-cases.R", helpers)
cases <- file.path(build_folder("self-test"), "cases")
writeBin(helpers$self_test_cases(), cases, endian = "little")

# Debian's BH stands for the system's Boost, whose folder a cross compiler must not see whole.
boost <- c(system.file("include", "boost", package = "BH"), "/usr/include/boost")
link <- file.path(build_folder("self-test", "include"), "boost")
if (!file.exists(link)) invisible(file.symlink(boost[dir.exists(boost)][1], link))
flags <- paste("-std=gnu++17 -O2 -Wall -Wextra -pedantic -Werror -isystem", dirname(link))

for (name in strsplit(option("platforms", paste(names(PLATFORMS), collapse = ",")), ",")[[1]]) {
  message("== ", name)
  platform <- PLATFORMS[[name]] %||% stop("There is no such platform.", call. = FALSE)
  folder <- mirror_package(build_folder("self-test", name))
  file.copy("tools/reliability/self-test", folder, recursive = TRUE, copy.date = TRUE)
  run("make", c(
    "--silent", "-C", file.path(folder, "src"), "-f", "../self-test/Makefile",
    paste0("CXX=", platform$compiler), paste0("CXXFLAGS=", flags)
  ))
  paths <- if (identical(platform$starter, "env")) buffon:::cpp_simd_paths() else "baseline"
  for (path in if (!is.null(platform$starter)) paths) {
    program <- file.path(folder, "src", "self-test.exe")
    run(platform$starter[1], c(platform$starter[-1], program, cases), c(BUFFON_SIMD = path))
  }
}
