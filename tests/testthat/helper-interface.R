# What callers may rely on, as lines such as "mc_draw: argument 2 is n". tools/fixtures.R records
# them in fixtures/interface.txt.

current_interface <- function() {
  methods <- registered_methods()
  withr::local_pdf(NULL)
  unlist(lapply(sort(c(getNamespaceExports("buffon"), methods), method = "radix"), function(name) {
    paste0(name, ": ", c(argument_promises(formals(name)), result_promises(name)))
  }))
}

# After `...` an argument has no position, so new ones may come anywhere among those.
argument_promises <- function(arguments) {
  defaults <- vapply(arguments, deparse1, "")
  position <- ifelse(cumsum(names(arguments) == "...") == 0, paste0(seq_along(arguments), ". "), "")
  paste0(position, names(arguments), ifelse(nzchar(defaults), " = ", ""), defaults)
}

result_promises <- function(name) {
  if (!name %in% swept_functions() || grepl("^print|plot", name)) {
    return(NULL)
  }
  result <- outcome_of_call(name, case_arguments(case_of(name)))$result
  # These two come and go with the draws.
  fields <- if (is.list(result)) setdiff(names(result), c("doubt", "binomial"))
  c(paste("returns", class(result)), sprintf("$%s", fields))
}

# The file has a line for each function.
write_interface <- function(promises, path) {
  owners <- sub(": .*", "", promises)
  grouped <- split(sub("^[^:]*: ", "", promises), factor(owners, unique(owners)))
  writeLines(paste0(names(grouped), ": ", vapply(grouped, paste, "", collapse = "; ")), path)
}

read_interface <- function(path) {
  unlist(lapply(strsplit(readLines(path), ": |; "), function(line) paste0(line[1], ": ", line[-1])))
}
