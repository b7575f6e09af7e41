# Builds the call of a user's function from the flat vector of parameters and the data.

# Sets `fn$call`, which reads the parameters from `.point` in `fn$frame`. The call refers to the
# data by name, so that an error or a traceback does not print them.
bind_call <- function(fn, example, data, caller) {
  symbols <- sprintf(".data%d", seq_along(data))
  fn$frame <- list2env(c(list(.f = fn$f), stats::setNames(data, symbols)), parent = baseenv())
  data_arguments <- stats::setNames(lapply(symbols, as.name), names(data))
  call_with <- function(arguments) as.call(c(quote(.f), arguments, data_arguments))

  if (!is.null(caller)) {
    fn$call <- call_with(caller(quote(.point)))
  } else if (takes_separate_arguments(fn$f, example, names(data))) {
    fn$call <- call_with(point_parts(example))
  } else if (is.list(example)) {
    fn$call <- call_with(as.call(c(quote(list), point_parts(example))))
  } else {
    fn$call <- call_with(quote(.point))
    adopt_matrix_layout(fn)
  }
}

is_data_symbol <- function(x) is.name(x) && startsWith(as.character(x), ".data")

# `function(x, y)` gets an unnamed point whole, as `x`. It is not split, because `y` may as well be
# data that the user forgot to pass, and the result would then be wrong without a sign.
unnamed_point_hint <- function(fn, error) {
  arguments <- name_arguments(fn$f, as.list(fn$call)[-1])
  whole <- names(Filter(function(argument) identical(argument, quote(.point)), arguments))
  absent <- open_arguments(fn$f, c(names(arguments), "..."))
  is_cause <- any(absent %in% strsplit(conditionMessage(error), "[^[:alnum:]._]+")[[1]])
  if (is_cause && length(whole) == 1 && length(absent) + 1 == length(fn$example)) {
    own <- unlist(lapply(utils::head(open_calls(), 1), `[[`, "own"))
    sources <- c(
      init = "`init`", example = "`example`", dist = "`dist`", proposal = "`proposal`",
      lower = "the bounds `lower` and `upper`", x = "`x`"
    )
    sprintf(
      paste(
        "`%s` got all %d numbers. To give each argument one, name them in %s, as in `c(%s)`.",
        "If `%s` is data, pass it as `%5$s = `."
      ),
      whole, length(fn$example), c(sources[names(sources) %in% own], "the parameters")[1],
      toString(sprintf("%s = %.3g", c(whole, absent), fn$example)), absent[1]
    )
  }
}

takes_separate_arguments <- function(f, example, data_names) {
  free <- setdiff(argument_names(f), c(data_names, "..."))
  if (is.null(names(example)) || anyDuplicated(names(example)) || !all(names(example) %in% free)) {
    return(FALSE)
  }
  # A single number for the first argument is passed whole, so that it keeps its name.
  free[1] %in% names(example) && (is.list(example) || length(example) > 1)
}

# A function written for a matrix of points gets a matrix of one row, or of one column.
adopt_matrix_layout <- function(fn) {
  works_with <- function(point) {
    call <- fn$call
    call[[2]] <- point
    result <- tryCatch(suppressWarnings(eval(call, fn$frame)), error = function(error) NULL)
    !is.null(result) && (identical(point, quote(.point)) || length(result) == fn$outputs %||% 1)
  }
  if (!is.primitive(fn$f) && treats_point_as_matrix(fn$f)) {
    fn$frame$.point <- fn$example
    layouts <- list(quote(.point), quote(t(.point)), quote(as.matrix(.point)))
    fn$call[[2]] <- with_preserved_seed(Find(works_with, layouts)) %||% quote(.point)
  }
}

treats_point_as_matrix <- function(f) {
  point <- c(names(formals(f)), "...")[1]
  by_margin <- c("apply", "rowSums", "colSums", "rowMeans", "colMeans", "nrow", "ncol", "dim")
  is_matrix_use <- function(call) {
    (is_call_of(call, by_margin) || (is_call_of(call, "[") && length(call) > 3)) &&
      point %in% all.vars(call[[2]])
  }
  any(c(by_margin, "[") %in% all.names(body(f))) &&
    any(vapply(calls_in(body(f)), is_matrix_use, NA))
}
