# Tests the core without R against values that R computes here, on every SIMD path of each platform.
# It also reads the disassembly, and compiles the bindings. ARM runs under qemu, Windows under wine.
#   Rscript tools/reliability/self-test.R [--platforms=native,libc++,aarch64,apple-m1,windows]
#     [--quick=TRUE]
# The quick version optimises only the numerical code, and does not assemble the bindings.

source("tools/reliability/platforms.R")
source("tools/reliability/disassembly.R")
install_dependencies("test")
install_buffon()

is_quick <- option("quick", FALSE)
cases <- write_cases("self_test_cases")
for (name in strsplit(option("platforms", paste(names(PLATFORMS), collapse = ",")), ",")[[1]]) {
  message("== ", name)
  platform <- build_platform(name, c("self-test.exe", "bindings"), is_quick)
  if (name == "windows") check_unaligned_moves(platform)
  if (identical(platform$starter, QEMU)) check_neon(platform)
  for (path in run_platform(platform, "paths")) {
    writeLines(run_platform(platform, c("test", cases), path))
  }
}
