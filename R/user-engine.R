# Chooses between a function's program and R, and checks the program against R.

# Makes `fn` native if it translates and agrees with R at its example.
choose_engine <- function(fn) {
  if (fn$requested_engine == "r") {
    return(invisible())
  }
  refusal <- try_translation(fn)
  if (!is.null(refusal)) {
    return(fall_back(fn, explain_refusal(refusal, fn)))
  }
  fn$engine <- "native"
  list2env(cpp_program_traits(fn$program), fn)
  trapped <- function(trap) fall_back(fn, explain_trap(fn, "be translated", fn$example))
  tryCatch(cross_check(fn, fn$example), buffon_trap = trapped)
}

# Sets `fn$program`, or returns the condition that prevented it. An unexpected error in the
# translator is returned too, so that the function still runs in R.
try_translation <- function(fn) {
  with_preserved_seed(tryCatch(
    {
      seed <- read_r_seed()
      program <- suppressWarnings(lower_function(fn))
      if (!identical(seed, read_r_seed())) stop_buffon("refusal", "draws random numbers")
      fn$program <- program
      NULL
    },
    error = function(error) if (inherits(error, "buffon_unknown_name")) stop(error) else error
  ))
}

explain_refusal <- function(refusal, fn) {
  call <- refusal$expression
  reason <- conditionMessage(refusal)
  lines <- deparse(call, width.cutoff = 70L, nlines = 2L)
  quoted <- sprintf("`%s%s`", trimws(lines[1]), if (length(lines) > 1) " ..." else "")
  if (is.null(call)) quoted <- "it"
  if (!inherits(refusal, "buffon_refusal")) {
    sprintf("`%s` cannot be translated: the translator stopped with \"%s\".", fn$label, reason)
  } else if (is.null(refusal$is_dependence)) {
    sprintf("`%s` cannot be translated: %s %s.", fn$label, quoted, reason)
  } else {
    callee <- refusal$callee %||% sub(".*::", "", deparse(call[[1]] %||% as.name(fn$label))[1])
    paste0(
      if (!is.null(call)) sprintf("`%s` uses %s. ", fn$label, quoted),
      if (make.names(callee) == callee) sprintf("`%s()`", callee) else "That",
      " cannot be translated when ", reason, " depends on ", describe_parameters(fn),
      if (refusal$has_loop) " or on a loop", "."
    )
  }
}

# The names of the arguments that receive the parameters. A name that starts with a dot belongs to a
# wrapper of ours, and would mean nothing to the user.
describe_parameters <- function(fn) {
  arguments <- name_arguments(fn$f, as.list(fn$call)[-1])
  names <- names(Filter(function(argument) ".point" %in% all.names(argument), arguments))
  names <- unique(grep("^[^.]", names, value = TRUE))
  if (length(names) == 0) "the function's input" else paste0("`", names, "`", collapse = " or ")
}

explain_trap <- function(fn, action, point) {
  sprintf(
    "`%s` cannot %s: at %s it gives a warning, handles an error, or has %s.", fn$label, action,
    format_point(point), "a subscript or a length that the translation did not allow for"
  )
}

# Makes R evaluate the function from now on, or stops if the user asked for the native engine.
fall_back <- function(fn, text, signal = inform_buffon, kind = "fallback") {
  if (fn$requested_engine == "native") {
    stop_buffon(
      "untranslatable", text, "Use `engine = \"auto\"` to run it in R. See `?translation`."
    )
  }
  fn$engine <- "r"
  fn$program <- fn$piecewise_constant <- fn$has_steps <- NULL
  signal(kind, text, c(
    sprintf("`%s` runs in R instead, which is slower. See `?translation`.", fn$label),
    data_hints(list(fn), text_only = TRUE)
  ))
  invisible(FALSE)
}

# Falls back to R if the program differs from it at `points`. Returns whether the two agreed.
cross_check <- function(fn, points, values = NULL) {
  mismatch <- describe_mismatch(fn, points, values)
  is.null(mismatch) || fall_back(fn, mismatch, warn_buffon, "mismatch")
}

# Compares the program with R at each column of `points`, and returns NULL if they agree. `values`
# are the program's values there, if a run has them.
describe_mismatch <- function(fn, points, values = NULL) {
  points <- matrix(points, length(fn$example))
  at_each <- function(evaluate) {
    with_same_draws <- function(point, fn) with_keyed_seed(c(0L, 1L), evaluate(point, fn))
    at_columns(points, if (fn$random) with_same_draws else evaluate, fn)
  }
  ours <- if (fn$random) {
    suppressWarnings(at_each(function(point, fn) cpp_evaluate(fn, matrix(point))))
  } else {
    matrix(values %||% cpp_evaluate(fn, points), fn$outputs)
  }
  is_example <- !fn$random && identical(c(points), as.vector(fn$example))
  theirs <- if (is_example) matrix(fn$result) else naming_errors(fn, at_each(result_at))

  tolerance <- 1e-9 * max(0, abs(theirs[is.finite(theirs)]))
  if (all(agree(ours, theirs, tolerance))) {
    return(NULL)
  }
  # The function may magnify rounding errors, or its value may be the remainder of terms that
  # cancel. Both show in how much R's own value changes nearby, so the tolerance grows with it.
  nearby <- function(shift) {
    moved <- at_each(function(point, fn) {
      tryCatch(evaluate_in_r(fn, point + shift * pmax(abs(point), 1e-3)), error = function(e) NA)
    })
    ifelse(is.finite(moved - theirs), abs(moved - theirs), 0)
  }
  tolerance <- tolerance +
    pmax(nearby(1e-11), nearby(-1e-11), 1e-8 * pmin(nearby(0.05), nearby(-0.05)))
  wrong <- which(!agree(ours, theirs, tolerance))[1]
  if (!is.na(wrong)) {
    sprintf(
      "`%s` differs from its translation: at %s R gives %s, and the translation %s.", fn$label,
      format_point(stats::setNames(points[, col(ours)[wrong]], names(fn$example))),
      format(theirs[wrong], digits = 15), format(ours[wrong], digits = 15)
    )
  }
}

agree <- function(ours, theirs, tolerance) {
  is_close <- ours == theirs | (is.finite(theirs) & abs(ours - theirs) <= tolerance)
  (is_close & !is.na(is_close)) | (is.na(ours) & is.na(theirs))
}
