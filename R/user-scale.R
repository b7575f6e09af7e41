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
#'   function is probed along these only, because a formula may mean nothing between its states.
#' @param has_option `TRUE` if the user's call has the argument `log`, which the hint then offers.
#' @return `TRUE` if it warned, invisibly.
#' @noRd
check_log_scale <- function(fn, log, lower = -Inf, upper = Inf, is_continuous = TRUE,
                            has_option = TRUE) {
  fault <- with_preserved_seed({
    terms <- scale_terms(fn)
    fault_in_terms(terms, log) %||%
      if (log) fault_in_values(fn, terms, lower, upper, is_continuous)
  })
  if (is.null(fault)) {
    return(invisible(FALSE))
  }
  to_log <- "Return its log"
  hint <- switch(fault$kind,
    plain = paste0(to_log, if (has_option) ", or say `log = FALSE`", "."),
    unsure = paste0("If it is a plain density, return its log", if (has_option) " or say `log = FALSE`", "."),
    log = "Say `log = TRUE`.",
    negative = "A function for `optim()` to minimise has the opposite sign. Remove the minus sign.",
    mixed = "Give every density `log = TRUE`, and add them up."
  )
  signal <- if (fault$kind == "unsure") note_buffon else warn_buffon
  expected <- if (log) "a log density" else "a plain density"
  signal("log_scale", sprintf("`%s` is taken for %s, but %s.", fn$label, expected, fault$why), hint)
  invisible(fault$kind != "unsure")
}

scale_fault <- function(kind, why, ...) list(kind = kind, why = sprintf(why, ...))

# The first term of one of these kinds, as the user wrote it.
quote_term <- function(terms, kinds) {
  term <- terms[[which(names(terms) %in% kinds)[1]]]
  text <- deparse(term, width.cutoff = 60L, nlines = 2L)
  if (is_call_of(term, ".f")) "it" else sprintf("`%s%s`", text[1], strrep("...", length(text) - 1))
}

fault_in_terms <- function(terms, log) {
  has <- function(...) has_any(terms, c(...))
  negative <- paste0("-", LOG_KINDS)
  if (has("mixed")) {
    scale_fault("mixed", "%s multiplies a log density by a density", quote_term(terms, "mixed"))
  } else if (!log) {
    if (has(LOG_KINDS) && !has(negative)) {
      scale_fault("log", "%s is a log density", quote_term(terms, LOG_KINDS))
    }
  } else if (has("density") && has_only(terms, PLAIN_KINDS)) {
    scale_fault("plain", "%s is a plain density", quote_term(terms, "density"))
  } else if (has("density") && !has("-density", "-product")) {
    scale_fault("mixed", "it adds %s, which is a plain density", quote_term(terms, "density"))
  } else if (has(negative) && has_only(terms, negative) || has("-likelihood") && !has("likelihood")) {
    scale_fault("negative", "it has minus %s", quote_term(terms, negative))
  }
}

# A plain density is never negative and tends to 0, where a log density tends to -Inf.
fault_in_values <- function(fn, terms, lower, upper, is_continuous, max_axes = 3) {
  if (length(terms) == 0 || !isTRUE(fn$result >= 0) || has_any(terms, LOG_KINDS)) {
    return(NULL)
  }
  d <- length(fn$example)
  lower <- rep_len(lower, d)
  upper <- rep_len(upper, d)
  shapes <- character()
  for (j in utils::head(which(rep_len(is_continuous, d) & lower < upper), max_axes)) {
    x <- probe_line(fn$example[[j]], lower[j], upper[j])
    points <- matrix(fn$example, length(x), d, byrow = TRUE)
    points[, j] <- x
    shapes <- c(shapes, line_shape(x, probe_values(fn, points), c(lower[j], upper[j])))
  }
  has_logs <- has_any(terms, c("logarithm", "-logarithm"))
  if ("grows" %in% shapes) {
    kind <- if (has_only(terms, PLAIN_KINDS)) "plain" else "negative"
    scale_fault(kind, "it grows without bound where a log density would fall")
  } else if ("negative" %in% shapes || has_logs) {
    NULL
  } else if ("vanishes" %in% shapes) {
    scale_fault("plain", "it is never negative, and tends to 0 where a log density tends to -Inf")
  } else if (has_only(terms, PLAIN_KINDS) && !"steps" %in% shapes) {
    scale_fault("plain", "%s looks like a plain density", quote_term(terms, PLAIN_KINDS))
  } else if ("positive" %in% shapes) {
    scale_fault("unsure", "it is never negative, like a plain density")
  }
}

# Increasing points on a range, which come close to each finite end and go far towards the others.
probe_line <- function(centre, lower, upper) {
  if (is.finite(lower) && is.finite(upper)) {
    return(lower + (upper - lower) * c(1e-9, 1e-6, 0.02, 1:7 / 8.3, 0.98, 1 - 1e-6, 1 - 1e-9))
  }
  steps <- max(abs(centre), 1) * c(0.13, 0.5, 1.1, 3, 10, 100, 1e4, 1e6)
  side <- function(end, sign) {
    if (is.finite(end)) end + (centre - end) * c(0.7, 0.3, 1e-6, 1e-9) else centre + sign * steps
  }
  c(rev(side(lower, -1)), centre, side(upper, 1))
}

# What the values `y` at the points `x` of probe_line() look like.
line_shape <- function(x, y, ends) {
  known <- which(y > -Inf)
  if (length(known) < 4) {
    return("unknown")
  }
  is_open <- is.infinite(ends) & range(known) == c(1, length(y))
  y <- y[known]
  last <- y[c(1, length(y))]
  before <- y[c(2, length(y) - 1)]
  # Next to a bound, the last step is 1,000 times closer, and an integrable pole gains under log(1000).
  if (any(last > 50 & ifelse(is_open, last >= before, last - before > 7), na.rm = TRUE) &&
    all(y >= 0) && max(y) > min(y)) {
    return("grows")
  }
  if (any(y < 0)) {
    return("negative")
  }
  is_low <- last < 0.05 * max(y[is.finite(y)], 0)
  if (any(is_low & is.infinite(ends))) {
    "vanishes"
  } else if (length(unique(y[y > 0])) <= sum(y > 0) / 2) {
    "steps"
  } else if (all(is_low)) {
    "vanishes"
  } else {
    "positive"
  }
}

# The function's value at each row of `points`, or NaN where it fails.
probe_values <- function(fn, points) {
  one_by_one <- function(error) {
    fn$failed <- FALSE
    apply(points, 1, function(x) tryCatch(evaluate_in_r(fn, x), buffon_error = function(error) NaN))
  }
  tryCatch(suppressWarnings(cpp_evaluate_batch(fn, points)), error = one_by_one)
}
