# Whatever is in `...` is data for the user's functions, so an option with a wrong name, or with no
# name, goes to them too. If they cannot take it, the call fails. These checks cover the rest.

# A smaller whole number is more likely a parameter than a number of draws.
MIN_LIKELY_COUNT <- 50

check_stray_options <- function(dots, functions) {
  functions <- as.list(rapply(functions, list, classes = "function", how = "unlist"))
  names <- names(dots) %||% character(length(dots))
  for (name in names[nzchar(names)]) check_named_datum(name, dots[[name]], functions)
  if (sum(!nzchar(names)) == 1 && length(functions) > 0) {
    check_unnamed_datum(dots[[which(!nzchar(names))]], names, functions[1])
  }
}

check_named_datum <- function(name, value, functions) {
  is_named_by <- \(some) any(startsWith(c("", unlist(lapply(some, argument_names))), name))
  takers <- lapply(Filter(\(f) "..." %in% argument_names(f), functions), default_method)
  if (!length(takers) || is_named_by(c(functions, takers)) || is_named_by(callees_of(takers))) {
    return(invisible())
  }
  hint <- if (length(value) == 1) suggest_option(name, options_of(open_calls()[[1]]))
  if (length(hint) > 0 || all(vapply(takers, ignores_dots, NA))) {
    warn_buffon(
      "stray_option",
      sprintf("`%s` is not an option, and `%s` has no such argument.", name, names(takers)[1]),
      c(hint, sprintf("If it is data, pass it as `args = list(%s = )`.", name))
    )
  }
}

# `first` is a list of the function that gets unnamed data, after its own first argument. An
# argument with no default needs the datum. One with a default takes it silently.
check_unnamed_datum <- function(value, names, first) {
  f <- default_method(first[[1]])
  unfilled <- setdiff(argument_names(f), names)
  place <- unfilled[if (identical(unfilled[1], "...")) 1 else 2]
  is_optional <- !is.na(place) && !place %in% setdiff(open_arguments(f, names), "...")
  hint <- if (is_optional) count_hint(value)
  if (length(hint) > 0) {
    role <- if (place == "...") "data" else sprintf("its argument `%s`", place)
    warn_buffon(
      "stray_option",
      sprintf("%.0f has no name, so it went to `%s` as %s.", value, names(first), role),
      paste(hint, "If it is data, give it its name.")
    )
  }
}

count_hint <- function(value) {
  if (is_number(value) && value >= MIN_LIKELY_COUNT && value == trunc(value)) {
    call <- open_calls()[[1]]
    count <- setdiff(utils::head(intersect(c("n", "steps"), call$own), 1), call$given)
    sprintf("Did you mean `%s = %.0f`?", count, value)
  }
}

UNUSED_DATA_HINT <- "What `...` and `args` hold is data for your function. Is an option misspelt?"

# Stops if `f` has no place for some of `arguments`. R's own error would not show their values.
check_data_fits <- function(f, arguments, label, ...) {
  if (is.null(name_arguments(f, arguments))) {
    strays <- setdiff(names(arguments), c("", argument_names(f)))
    unnamed <- arguments[!nzchar(names(arguments) %||% character(length(arguments)))]
    last <- unnamed[length(unnamed)]
    stop_buffon(
      "function_error",
      if (length(strays) > 0) {
        sprintf("`%s` is not an option, and `%s` has no such argument.", strays[1], label)
      } else {
        sprintf("`%s` has too few arguments for the parameters and the data.", label)
      },
      c(
        if (length(strays) == 0 && length(last) > 0) count_hint(last[[1]]),
        UNUSED_DATA_HINT
      ), ...
    )
  }
}

# A generic such as mean() shows its arguments only in its methods.
default_method <- function(f) {
  generic <- if (calls_use_method(f)) names(utils::isS3stdGeneric(f))
  if (length(generic) == 0) {
    return(f)
  }
  utils::getS3method(generic, "default", optional = TRUE, envir = environment(f)) %||% f
}

# The functions that `functions` call, and so may pass their `...` to.
callees_of <- function(functions) {
  unlist(lapply(Filter(Negate(is.primitive), functions), function(f) {
    found <- lapply(unique(all.names(body(f))), get0, environment(f), "function")
    lapply(Filter(\(g) is.function(g) && !is.primitive(g), found), default_method)
  }))
}

ignores_dots <- function(f) {
  reads_dots <- "^([.][.]|UseMethod$|match[.]call$|sys[.]call$|standardGeneric$)"
  !is.primitive(f) && !any(grepl(reads_dots, all.names(body(f))))
}
