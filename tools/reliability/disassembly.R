# Checks what the compiler made of the SIMD paths, for a result of build_platform().

# The instructions of an object file, named by their function.
disassemble <- function(platform, objects) {
  lines <- output_of(
    paste0(platform$tools, "objdump"), "--disassemble", "--demangle", "--no-show-raw-insn",
    file.path(platform$folder, objects)
  )
  is_label <- grepl("^[0-9a-f]+ <.*>:$", lines)
  names(lines) <- c("", lines[is_label])[cumsum(is_label) + 1]
  sub("^[^\t]*\t", "", lines[grepl("^ +[0-9a-f]+:\t", lines)])
}

require_none <- function(instructions, fault) {
  if (length(instructions) > 0) {
    writeLines(utils::head(paste(names(instructions), instructions)))
    stop(length(instructions), " ", fault, call. = FALSE)
  }
}

# Windows does not align the stack for wide vectors. This also covers a path that cannot run here.
check_unaligned_moves <- function(platform) {
  code <- disassemble(platform, c("simd/path-avx2.o", "simd/path-avx512.o"))
  in_memory <- grep("%[yz]mm.*\\(|\\(.*%[yz]mm", code, value = TRUE)
  require_none(grep("^vmov(ap|dqa|nt)", in_memory, value = TRUE), "wide moves are aligned.")
  stopifnot(any(grepl("ymm", in_memory)), any(grepl("zmm", in_memory)))
  cat(length(in_memory), "wide instructions use memory, and none needs it aligned\n")
}

# An elementwise kernel must do all of its arithmetic on vectors. Rare arguments go to functions of
# their own. Other code may not fuse, nor compute in long double, which is only a double on a Mac.
check_neon <- function(platform) {
  code <- disassemble(platform, "simd/path-baseline.o")
  kernels <- code[grepl("<void buffon::baseline::map_spans<", names(code), fixed = TRUE)]
  scalar <- "^f(n?m(add|sub|ul)|add|sub|div|sqrt|rint.|c?cmpe?|csel|abs|neg|m(ax|in)(nm)?)\td"
  require_none(grep(scalar, kernels, value = TRUE), "instructions of kernels are scalar.")
  wanted <- c(fused = "fml[as]", rounding = "frint.", selection = "b(sl|it|if)", root = "fsqrt")
  counts <- vapply(wanted, function(name) sum(grepl(sprintf("^%s\tv", name), kernels)), 0)
  stopifnot(counts > 0)
  cat("NEON instructions:", toString(paste(counts, names(counts))), "and no scalar arithmetic\n")

  core <- disassemble(platform, "self-test.exe")
  core <- core[grepl("buffon::|boost::", names(core))]
  outside <- core[!grepl("buffon::baseline::", names(core), fixed = TRUE)]
  require_none(grep("^(fn?m(add|sub)|fml[as])\t", outside, value = TRUE), "products are fused.")
  require_none(grep("<__(add|sub|mul|div)tf3>", core, value = TRUE), "calls use long double.")
}
