# Fails if a file of R/ or src/ uses one that is not in its own group or in a lower layer:
# Rscript tools/layers.R. The layers are read from the two tables of docs/architecture.md.

# The layer of each group in the table under a heading.
read_layers <- function(heading) {
  lines <- readLines("docs/architecture.md")
  section <- cumsum(startsWith(lines, "## "))
  lines <- lines[section == section[lines == heading]]
  rows <- do.call(rbind, regmatches(lines, regexec("^\\| (\\d+) \\| `(\\w+)`", lines)))
  stats::setNames(as.integer(rows[, 2]), rows[, 3])
}

# `uses` has a row for each use of a `name` that the file `to` defines, by the file `from`.
layer_faults <- function(uses, files, group_of, layers) {
  from <- group_of(uses$from)
  to <- group_of(uses$to)
  is_wrong <- which(from != to & layers[from] <= layers[to])
  wrong <- uses[is_wrong, ]
  unlisted <- files[!group_of(files) %in% names(layers)]
  c(
    sprintf("%s is in no group of docs/architecture.md", unlisted),
    sprintf("%s uses %s of %s, which is not below it", wrong$from, wrong$name, wrong$to)
  )
}

r_faults <- function() {
  files <- list.files("R", full.names = TRUE)
  code <- lapply(files, function(file) Filter(is.call, as.list(parse(file, encoding = "UTF-8"))))
  sources <- rep(files, lengths(code))
  code <- do.call(c, code)
  defined <- vapply(code, function(assignment) as.character(assignment[[2]])[1], "")
  used <- lapply(code, function(assignment) {
    as_function <- as.function(list(assignment[[3]]))
    intersect(suppressWarnings(codetools::findGlobals(as_function)), defined)
  })
  uses <- data.frame(from = rep(sources, lengths(used)), name = unlist(used))
  uses$to <- sources[match(uses$name, defined)]
  group_of <- function(file) sub("[-.].*", "", basename(file))
  c(
    # All files share one namespace, where a second definition would silently replace the first.
    sprintf("%s is defined twice", defined[duplicated(defined)]),
    layer_faults(unique(uses), files, group_of, read_layers("## Layers of R/"))
  )
}

cpp_faults <- function() {
  files <- Sys.glob(c("src/*/*.h", "src/*/*.cpp"))
  files <- files[dirname(files) != "src/units"]
  includes <- lapply(files, function(file) grep("^#\\s*include", readLines(file), value = TRUE))
  uses <- data.frame(from = rep(files, lengths(includes)), line = unlist(includes))
  uses$to <- paste0("src/", sub('^[^"<]*["<]([^">]+).*', "\\1", uses$line))
  uses$name <- "the declarations"
  # The core runs on worker threads, where R's API is forbidden. Armadillo's matrices are for the
  # main thread only, and Rversion.h holds only macros.
  needs_r <- grepl("<R(?!version)", uses$line, perl = TRUE) &
    dirname(uses$from) != "src/bindings" & uses$from != "src/linalg/matrix.cpp"
  group_of <- function(file) basename(dirname(file))
  c(
    sprintf("%s includes a header of R", uses$from[needs_r]),
    layer_faults(uses[uses$to %in% files, ], files, group_of, read_layers("## Layers of src/"))
  )
}

local({
  faults <- c(r_faults(), cpp_faults())
  if (length(faults) > 0) {
    writeLines(faults)
    stop("The code breaks its layers. Move what is shared to a lower one.", call. = FALSE)
  }
})
