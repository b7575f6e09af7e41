# Notices a density that is on the wrong scale, from the code of the function and from its values.

#' Warns if a density seems not to be on the scale that `log` says
#'
#' It signals the check "log_scale", as a warning or a note. Call it inside `with_checks()` and
#' before the run, because this mistake explains what goes wrong later. It never raises an error,
#' and leaves R's generator alone.
#'
#' @param fn A result of `user_function()` that returns one number.
#' @param log `TRUE` if `fn` is taken for a log density.
#' @param lower,upper Numeric vectors: the range in which `fn` may be called.
#' @param is_continuous A logical vector: which coordinates can take any value in that range. The
#'   others are whole numbers, or the states of a model whose formula means nothing elsewhere.
#' @param has_option `TRUE` if the user's call has the argument `log`, which the hint then offers.
#' @param is_confined A logical vector: which coordinates a proposal may keep to a smaller range, so
#'   that the function is free to grow beyond it.
#' @return `TRUE` if it warned, invisibly.
#' @noRd
check_log_scale <- function(fn, log, lower = -Inf, upper = Inf, is_continuous = TRUE,
                            has_option = TRUE, is_confined = !is_continuous) {
  fault <- find_scale_fault(fn, log, lower, upper, is_continuous, has_option, is_confined)
  if (!is.null(fault)) {
    (if (fault$is_sure) warn_buffon else note_buffon)("log_scale", fault$problem, fault$hint)
  }
  invisible(isTRUE(fault$is_sure))
}

# Returns NULL, or the `problem`, a `hint`, and whether the evidence `is_sure`.
find_scale_fault <- function(fn, log, lower = -Inf, upper = Inf, is_continuous = TRUE,
                             has_option = TRUE, is_confined = !is_continuous) {
  delayedAssign("shapes", probe_shapes(fn, lower, upper, is_continuous, is_confined))
  fault <- with_preserved_seed({
    # Reading the code is the slow part, and plain arithmetic that can be negative needs none.
    is_clear <- is_arithmetic(fn$f) &&
      (!log || isTRUE(fn$result < 0) || "negative" %in% shapes && !"grows" %in% shapes)
    if (!is_clear) {
      terms <- scale_terms(fn)
      fault_in_terms(terms, log, fn$result) %||%
        if (log && may_be_positive(terms, fn$result)) fault_in_values(shapes, terms)
    }
  })
  if (is.null(fault)) {
    return(NULL)
  }
  or_option <- if (has_option) ", or say `log = FALSE`" else ""
  expected <- if (log) "a log density" else "a plain density"
  list(
    problem = sprintf("`%s` is taken for %s, but %s.", fn$label, expected, fault$why),
    hint = switch(fault$kind,
      plain = sprintf("Return its log%s.", or_option),
      unsure = sprintf("If it is a plain density, return its log%s.", or_option),
      log = "Say `log = TRUE`.",
      negative = "If it is a negative log likelihood, as for `optim()`, change its sign.",
      mixed = "Give every density `log = TRUE`, and add them up."
    ),
    is_sure = fault$kind != "unsure"
  )
}

ARITHMETIC_NAMES <- c(
  "{", "(", "[", "[[", "<-", "if", "+", "-", "*", "/", "^", "%*%", "<", "<=", ">", ">=", "abs",
  "exp", "lgamma", "log", "log1p", "sqrt", "sum"
)

# Whether `f` calls no density, and no function of the user's that might.
is_arithmetic <- function(f) {
  code <- if (is_own_function(f)) body(f)
  is.call(code) && all(all.names(code) %in% c(ARITHMETIC_NAMES, all.vars(code)))
}

# `why` is a template for the first term of one of the `kinds`, as the user wrote it.
scale_fault <- function(kind, why, terms = NULL, kinds = NULL) {
  if (!is.null(terms)) {
    term <- terms[[which(names(terms) %in% kinds)[1]]]
    lines <- deparse(term, width.cutoff = 60L, nlines = 2L)
    quoted <- sprintf("`%s%s`", lines[1], if (length(lines) > 1) "..." else "")
    why <- sprintf(why, if (is_call_of(term, ".f")) "it" else quoted)
  }
  list(kind = kind, why = why)
}

fault_in_terms <- function(terms, log, value) {
  has <- function(...) has_any(terms, c(...))
  fault <- function(kind, why, kinds) scale_fault(kind, why, terms, kinds)
  negative <- paste0("-", LOG_KINDS)
  if (has("mixed")) {
    fault("mixed", "%s multiplies by a log density", "mixed")
  } else if (!log) {
    if (has(LOG_KINDS) && !has(negative)) fault("log", "%s is a log density", LOG_KINDS)
  } else if (has("density", "weighted") && has_only(terms, PLAIN_KINDS)) {
    if (isTRUE(value < 0)) {
      fault("mixed", "%s multiplies by a plain density", PLAIN_KINDS)
    } else if (is_call_of(terms$density, "sum")) {
      fault("mixed", "%s adds up plain densities", "density")
    } else {
      fault("plain", "%s is a plain density", PLAIN_KINDS)
    }
  } else if (has("density") && !has(paste0("-", PLAIN_KINDS))) {
    fault("mixed", "it adds %s, which is a plain density", "density")
  } else if (has_only(terms, negative) || (has("-likelihood") && !has("likelihood"))) {
    fault("negative", "it has a minus sign before %s", negative)
  }
}

# Most log densities are negative at their start, and so cost no further calls.
may_be_positive <- function(terms, value) {
  length(terms) > 0 && isTRUE(value >= 0) && !has_any(terms, LOG_KINDS)
}

# A plain density is never negative and tends to 0, where a log density tends to -Inf.
fault_in_values <- function(shapes, terms) {
  is_product <- has_only(terms, "product")
  if ("grows" %in% shapes && !is_product) {
    scale_fault("negative", "it rises steeply where a log density would fall")
  } else if ("negative" %in% shapes || has_any(terms, c("logarithm", "-logarithm"))) {
    NULL
  } else if ("vanishes" %in% shapes) {
    scale_fault("plain", "it is never negative and tends to 0, like a plain density")
  } else if ("normalised" %in% shapes) {
    scale_fault("plain", "it is never negative and its integral is 1, like a plain density")
  } else if (is_product) {
    scale_fault("plain", "%s looks like a plain density", terms, "product")
  } else if ("pole" %in% shapes) {
    scale_fault("plain", "it is never negative and has a pole, like a plain density")
  } else if (has_only(terms, "indicator") && "steps" %in% shapes) {
    scale_fault("plain", "%s is 0 and not -Inf where it is false", terms, "indicator")
  } else if ("positive" %in% shapes) {
    scale_fault("unsure", "it is never negative, like a plain density")
  }
}

# For an error that a density on the wrong scale would explain. `spec` holds it and its bounds.
log_scale_hint <- function(spec, is_continuous = TRUE) {
  fault <- if (!is.null(spec$density)) {
    find_scale_fault(spec$density, spec$is_density_log, spec$lower, spec$upper, is_continuous)
  }
  if (!is.null(fault)) {
    paste(fault$problem, fault$hint)
  } else if (spec$is_density_log && isTRUE(spec$density$result >= 0)) {
    sprintf("If `%s` is a plain density, say `log = FALSE`.", spec$density$label)
  }
}
