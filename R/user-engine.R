# Chooses between a function's program and R, and keeps the program honest.

# Makes `fn` native if it translates and agrees with R at its example.
choose_engine <- function(fn) {
  if (fn$requested_engine == "r") {
    return(invisible())
  }
  refusal <- try_translation(fn)
  if (!is.null(refusal)) {
    return(fall_back(fn, "does not translate", explain_refusal(refusal)))
  }
  fn$engine <- "native"
  list2env(cpp_program_traits(fn$program), fn)
  trapped <- function(trap) fall_back(fn, "does not translate", explain_trap(fn$example))
  tryCatch(cross_check(fn, fn$example), buffon_trap = trapped)
}

# Sets `fn$program`, or returns the reason why not. A fault in the translator is such a reason too.
try_translation <- function(fn) {
  with_preserved_seed(tryCatch(
    {
      seed <- globalenv()$.Random.seed
      program <- suppressWarnings(lower_function(fn))
      if (!identical(seed, globalenv()$.Random.seed)) stop_buffon("refusal", "draws random numbers")
      fn$program <- program
      NULL
    },
    error = function(error) if (inherits(error, "buffon_unknown_name")) stop(error) else error
  ))
}

explain_refusal <- function(refusal) {
  if (!inherits(refusal, "buffon_refusal")) {
    return(sprintf("the translator stopped with \"%s\"", conditionMessage(refusal)))
  }
  if (is.null(refusal$expression)) {
    return(paste("it", conditionMessage(refusal)))
  }
  text <- deparse(refusal$expression, width.cutoff = 70L, nlines = 2L)
  sprintf(
    "`%s%s` %s", trimws(text[1]), if (length(text) > 1) " ..." else "", conditionMessage(refusal)
  )
}

explain_trap <- function(point) {
  paste(
    "at", format_point(point),
    "it gives a warning, handles an error, or has a subscript or a length",
    "that the translation did not allow for"
  )
}

# From here on R evaluates the function, unless the user has ruled that out.
fall_back <- function(fn, problem, reason, signal = inform_buffon, kind = "fallback") {
  text <- sprintf("`%s` %s: %s.", fn$label, problem, reason)
  if (fn$requested_engine == "native") {
    stop_buffon(
      "untranslatable", text, "Use `engine = \"auto\"` to run it in R. See `?translation`."
    )
  }
  fn$engine <- "r"
  fn$program <- fn$piecewise_constant <- fn$has_steps <- NULL
  signal(kind, text, c(
    "It runs in R instead, which is slower. See `?translation`.",
    data_hints(list(fn), text_only = TRUE)
  ))
  invisible(FALSE)
}

# Compares the program with R at points, a column each, and falls back if they differ. `values` are
# those that a run found there. Says whether they agreed.
cross_check <- function(fn, points, values = NULL) {
  points <- matrix(points, length(fn$example))
  if (fn$random) values <- NULL
  with_same_draws <- function(code) if (fn$random) with_keyed_seed(c(0L, 1L), code) else code
  at_each <- function(evaluate) {
    matrix(vapply(seq_len(ncol(points)), function(i) {
      with_same_draws(evaluate(points[, i, drop = FALSE]))
    }, numeric(fn$outputs)), fn$outputs)
  }
  ours <- matrix(
    values %||% suppressWarnings(at_each(function(point) cpp_evaluate(fn, point))), fn$outputs
  )
  is_example <- !fn$random && identical(as.vector(points), unname(fn$example))
  theirs <- if (is_example) matrix(fn$result) else at_each(function(point) evaluate_in_r(fn, point))

  allowance <- 1e-9 * max(0, abs(theirs[is.finite(theirs)]))
  if (!all(agree(ours, theirs, allowance))) {
    # Rounding may be magnified, or the value may be all that is left of terms that cancel. Both
    # show in R's own values a little way off.
    nearby <- function(shift) {
      moved <- at_each(function(point) {
        tryCatch(
          evaluate_in_r(fn, point + shift * pmax(abs(point), 1e-3)),
          error = function(e) NA * fn$result
        )
      })
      ifelse(is.finite(moved - theirs), abs(moved - theirs), 0)
    }
    allowance <- allowance +
      pmax(nearby(1e-11), nearby(-1e-11), 1e-8 * pmin(nearby(0.05), nearby(-0.05)))
  }
  wrong <- which(!agree(ours, theirs, allowance))[1]
  is.na(wrong) || fall_back(
    fn, "differs from its translation",
    sprintf(
      "at %s R gives %s, and the translation %s",
      format_point(stats::setNames(points[, col(ours)[wrong]], names(fn$example))),
      format(theirs[wrong], digits = 15), format(ours[wrong], digits = 15)
    ),
    warn_buffon, "mismatch"
  )
}

agree <- function(ours, theirs, allowance) {
  is_close <- ours == theirs | (is.finite(theirs) & abs(ours - theirs) <= allowance)
  ifelse(is.na(ours) | is.na(theirs), is.na(ours) & is.na(theirs), is_close)
}
