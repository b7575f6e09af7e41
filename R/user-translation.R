#' Translate an R function into a native program
#'
#' Samplers and integrators translate their functions themselves. Call `mc_translate()` to see
#' whether a function can be translated, to see its program, or to translate it once for many runs.
#'
#' The result holds its own copy of the data and the helper functions as they are now. So it gives
#' the same results after [saveRDS()] in another R process, and with `engine = "r"`, and does not
#' follow later changes. Translate again after such a change, or pass the plain function, whose data
#' are read anew at every run. A function that cannot be translated keeps only the data in `...` and
#' `args`.
#'
#' Each run compares the program with R at a few points that it visited, as for a plain function.
#' Calling the result yourself, or passing it to [mc_gradient()], makes no such comparison.
#'
#' @param f A function of the parameters that returns a numeric vector of a fixed length.
#' @param example A numeric vector, or a named list of numeric vectors: values of the parameters at
#'   which `f` can be evaluated. It fixes their lengths and names, but not the branches taken.
#' @inheritParams shared-options
#' @return A function of the parameters, of class `mc_translation`. Its `$engine` is `"native"`, or
#'   `"r"` if `f` cannot be translated. Printing it shows the program.
#' @seealso [translation] for what can be translated; [mc_gradient()].
#' @export
#' @examples
#' y <- c(1.2, 0.4, 2.1, 1.7)
#' log_likelihood <- function(p) sum(dnorm(y, p["mu"], p["sigma"], log = TRUE))
#' fast <- mc_translate(log_likelihood, c(mu = 0, sigma = 1))
#' fast
#' fast(c(1, 0.5))
mc_translate <- function(f, example, ..., args = list(), engine = "auto") {
  example <- check_example(example, "example")
  with_checks({
    data <- check_data(list(...), args, list(f = f))
    fn <- user_function(f, example, data, engine, outputs = NULL)
    # A run checks the program at points that it visits. Here two near the example must do.
    for (point in nearby_points(fn)) {
      if (fn$engine == "native" && !fn$is_snapshot) {
        tryCatch(cross_check(fn, point), buffon_trap = identity, buffon_function_error = identity)
      }
    }
    as_translation(new_translation_state(fn))
  })
}

nearby_points <- function(fn) {
  step <- 0.1 * (abs(fn$example) + 0.1) * cos(seq_along(fn$example))
  list(fn$example + step, fn$example - step)
}

new_translation_state <- function(fn) {
  fields <- c("f", "call", "frame", "example", "result", "engine", "program")
  state <- c(list(format = cpp_program_format()), mget(fields, fn, ifnotfound = list(NULL)))
  if (fn$engine == "native" && !fn$is_snapshot) {
    reads <- record_reads(as.list(fn$frame, all.names = TRUE))
    frame <- list2env(reads$copy, parent = baseenv())
    state[c("f", "frame", "options")] <- list(frame$.f, frame, reads$options)
  }
  state
}

# Users save this closure. Every release must therefore keep call_translation(), under that name,
# and the fields of `state`. Their format number is that of the program.
as_translation <- function(state) {
  translation <- function(x) call_translation(state, x)
  environment(translation) <- list2env(list(state = state), parent = topenv())
  structure(translation, class = c("mc_translation", "function"))
}

translation_state <- function(translation) environment(translation)$state

check_translation <- function(state, name = "x") {
  check_fields(
    state, name,
    f = is.function, call = is.call, frame = is.environment, example = some_numbers,
    result = some_numbers, engine = is_string
  )
}

#' @export
`$.mc_translation` <- function(x, name) {
  if (name == "f") plain_function(x) else translation_state(x)[[name]]
}

# The R function of a translation, for code that passes the parameters in a way of its own. The
# data that are bound in the translation become defaults.
plain_function <- function(f) {
  if (!inherits(f, "mc_translation")) {
    return(f)
  }
  state <- check_translation(translation_state(f))
  arguments <- name_arguments(state$f, as.list(state$call)[-1])
  data <- Filter(is_data_symbol, arguments)
  if (length(data) == 0) {
    return(state$f)
  }
  formals <- as.list(formals(args(state$f) %||% function(...) NULL))
  # A computed default is left to the function, and data must not be taken for the time of an SDE.
  is_open <- names(formals) %in% c(names(arguments), open_arguments(state$f, NULL)) |
    !vapply(formals, is.language, NA)
  is_default <- names(data) %in% setdiff(names(formals), c("...", "t", "time"))
  is_bound <- names(formals) %in% setdiff(names(data), "...")
  formals <- c(formals[is_open & !is_bound], data[is_default])
  passed <- c(lapply(stats::setNames(nm = names(formals)), as.name), data[!is_default])
  names(passed)[names(passed) == "..."] <- ""
  as.function(c(formals, as.call(c(quote(.f), passed))), state$frame)
}

restore_function <- function(state, engine = "auto", label = "f") {
  if (!identical(state$format, cpp_program_format())) {
    stop_buffon(
      "bad_program",
      "This translated function was saved in a format that this buffon does not know.",
      "Update buffon, or translate the function again."
    )
  }
  check_translation(state, label)
  fn <- new_user_function(state$f, state$example, engine, label, length(state$result))
  list2env(state[c("call", "frame", "result", "engine", "program")], fn)
  is_current <- identical(state$options, current_options(as.character(names(state$options))))
  fn$is_snapshot <- fn$engine == "native" && !is_current
  fn
}

call_translation <- function(state, x) {
  cpp_call_directly(state, x, FALSE) %||% call_with_checks(state, x)
}

call_with_checks <- function(state, x) {
  fn <- restore_function(state)
  point <- as_point_of(fn, x, "x")
  in_r <- function(trap) {
    if (fn$is_snapshot) check_snapshot_current(fn)
    evaluate_in_r(fn, point)
  }
  if (fn$engine != "native") {
    return(in_r())
  }
  result <- tryCatch(as.vector(cpp_evaluate(fn, matrix(point))), buffon_trap = in_r)
  if (length(result) > 1) stats::setNames(result, names(fn$result)) else unname(result)
}

# Flattens `x` into the order of the function's example. If both have names, they must be the same.
as_point_of <- function(fn, x, name) {
  if (!is.numeric(unlist(x)) && !is.logical(x)) stop_argument(name, "numeric", x)
  point <- flatten_point(x)
  if (length(point) != length(fn$example)) {
    expected <- sprintf("of length %d, like the example of the translation", length(fn$example))
    stop_argument(name, expected, x)
  }
  known <- names(fn$example)
  if (is.null(known) || is.null(names(point)) || identical(names(point), known)) {
    return(point)
  }
  if (anyDuplicated(known) || !setequal(names(point), known)) {
    stop_buffon(
      "bad_argument", sprintf("`%s` must have the names %s, or none.", name, toString(known))
    )
  }
  point[known]
}

# Does the work of user_function() for a function that is already translated.
from_translation <- function(f, example, data, engine, label, outputs, random, caller) {
  state <- translation_state(f)
  if (length(data) > 0) {
    stop_buffon(
      "bad_argument", sprintf("`%s` is translated, so it holds its data and takes no more.", label)
    )
  }
  if (!is.null(caller) || random) {
    plain <- plain_function(f)
    caller <- caller_by_name(plain, example, length(state$example), caller) %||% caller
    return(user_function(plain, example, list(), engine, label, outputs, random, caller))
  }
  fn <- restore_function(state, engine, label)
  point <- as_point_of(fn, example, "parameters")
  if (!identical(unname(point), unname(flatten_point(example)))) {
    stop_buffon(
      "bad_argument", sprintf("The parameters must be in the order %s.", toString(names(point)))
    )
  }
  fn$outputs <- outputs %||% fn$outputs
  check_result(fn$result, fn)
  if (fn$engine == "native" && !repeats_example(fn)) fn$is_snapshot <- TRUE
  if (fn$engine == "r" && engine == "native") {
    fall_back(fn, sprintf("`%s` cannot be translated, as `mc_translate()` reported.", label))
  } else if (fn$engine == "native" && engine == "r") {
    if (fn$is_snapshot) check_snapshot_current(fn)
    fn$engine <- "r"
  } else if (fn$engine == "native") {
    list2env(cpp_program_traits(fn$program), fn)
  }
  fn
}

# A translation looks like a function of one whole point, but `f` may name the parameters that it
# takes, `size` numbers in all. Returns a `caller` for those, or NULL.
caller_by_name <- function(f, example, size, caller) {
  parts <- intersect(argument_names(f), names(example))
  gets_whole <- is.null(caller) || identical(caller(quote(.point)), list(quote(.point)))
  takes_parts <- isTRUE(argument_names(f)[1] %in% parts) && sum(lengths(example[parts])) == size
  if (gets_whole && takes_parts && length(example) > 1) \(point) point_parts(example, point)[parts]
}

#' @param x A translated function.
#' @param max A whole number: the maximum number of instructions to show.
#' @rdname mc_translate
#' @export
print.mc_translation <- function(x, ..., max = 40) {
  max <- check_count(max)
  state <- check_translation(translation_state(x))
  parameters <- count_of(length(state$example), "parameter")
  if (state$engine != "native") {
    cat("A function of", parameters, "that cannot be translated, and runs in R\n")
    print_checks(mc_check(x))
    return(invisible(x))
  }
  cpp_program_traits(state$program) # This stops if the program is damaged.
  lines <- format_program(state$program)
  cat("A native program of ", parameters, "\n", sep = "")
  writeLines(utils::head(lines, max))
  if (length(lines) > max) cat(sprintf("  ... and %d more lines\n", length(lines) - max))
  invisible(x)
}
