# The phrases that printed results and messages are made of.

# Prints sprintf(...) as paragraphs that fit the console. A newline starts a line of the same one.
say <- function(..., bullet = "") {
  for (text in strsplit(sprintf(...), "\n", fixed = TRUE)) {
    lines <- strwrap(text, getOption("width") - nchar(bullet))
    writeLines(paste0(c(bullet, rep(strrep(" ", nchar(bullet)), length(lines) - 1)), lines))
  }
}

# "1 draw", "2,000 draws".
count_of <- function(n, noun, plural = paste0(noun, "s")) {
  paste(format_count(n), if (n == 1) noun else plural)
}

# "a, b and c", or "a, b, c, d and 7 more".
list_names <- function(names, most = 5) {
  if (length(names) > most) {
    names <- c(names[seq_len(most - 1)], paste(format_count(length(names) - most + 1), "more"))
  }
  last <- length(names)
  if (last == 1) as.character(names) else paste(toString(names[-last]), "and", names[last])
}

code_names <- function(names) list_names(sprintf("`%s`", names))
