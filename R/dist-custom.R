#' A distribution given by your own functions
#'
#' Give whichever functions you have. Draws come from `random`, or else from `quantile`, or else by
#' numerical inversion of the density, as in [draw_inverse()]. The functions are translated anew at
#' each use, so they see their data as it is then.
#'
#' The functions are tested against each other on some hundreds of draws. A clear mismatch, or a
#' plain density given as `log_density`, raises a warning here and at each use.
#'
#' A continuous distribution on the line that has a `log_density` is truncated by numerical
#' inversion of that density. That stays accurate far in a tail, and also normalises the density.
#' Any other distribution is truncated by its quantiles or by rejection, and gives an error if the
#' range holds too little of its mass.
#'
#' @param random A function of no arguments that returns one draw, or a function of `n` that returns
#'   `n` draws, as a vector or as the rows of a matrix.
#' @param log_density A function of one point that returns the log of its density, or of its
#'   probability. It must be normalised wherever the density itself matters, as in a mixture.
#' @param quantile A function of one probability, for a distribution on the line.
#' @param discrete `TRUE` if the values are whole numbers.
#' @inheritParams mc_dist
#' @return A list of class [`mc_dist`].
#' @examples
#' pareto <- mc_dist_custom(
#'   quantile = function(u) 2 / (1 - u),
#'   log_density = function(x) if (x < 2) -Inf else log(2 / x^2)
#' )
#' mc_draw(pareto, 5)
#' mc_density(pareto, 1:4)
#' @export
mc_dist_custom <- function(random = NULL, log_density = NULL, quantile = NULL, discrete = FALSE,
                           lower = -Inf, upper = Inf) {
  functions <- list(random = random, log_density = log_density, quantile = quantile)
  functions <- Filter(Negate(is.null), functions)
  if (length(functions) == 0) {
    stop_buffon("bad_argument", "Give at least one of `random`, `log_density` and `quantile`.")
  }
  Map(check_function, functions, names(functions))
  dist <- new_dist("custom", c(functions, discrete = check_flag(discrete)), lower, upper)
  with_checks({
    check_custom(dist)
    dist
  })
}

custom_spec <- function(dist, uses, engine, path) {
  given <- dist$parameters
  label <- function(name) paste0(path, name)
  examples <- custom_examples(given, label)
  if (NROW(examples) > 1 && !is.null(given$quantile)) {
    stop_buffon("bad_argument", "Only a distribution on the line has a `quantile` function.")
  }
  has_own_inversion <- !is.null(given$log_density) && !given$discrete && NROW(examples) <= 1
  is_normalised_here <- has_own_inversion && any(is.finite(c(dist$lower, dist$upper)))
  if (is_normalised_here) given[c("random", "quantile")] <- NULL
  range <- if (is_normalised_here) check_bounds(dist$lower, dist$upper) else c(-Inf, Inf)
  examples <- examples[, examples[1, ] > range[[1]] & examples[1, ] < range[[2]], drop = FALSE]
  example <- if (ncol(examples) > 0) examples[, 1] else inner_point(range[[1]], range[[2]])

  spec <- density_spec(NULL, range[[1]], range[[2]], d = length(example), hints = examples)
  spec$numbers[1] <- is_normalised_here
  spec[c("names", "has_atoms")] <- list(rownames(examples), given$discrete)
  spec$is_whole[] <- given$discrete
  if (has_own_inversion || !is.null(given$quantile)) spec$methods <- list(inversion = TRUE)

  if (length(uses) > 0) recheck_custom(dist, path)
  needed <- needed_functions(names(given), uses, has_own_inversion)
  if ("random" %in% needed) spec$random <- prepare_random(given$random, engine, label("random"))
  if ("quantile" %in% needed) {
    spec$quantile <- user_function(given$quantile, 0.5, list(), engine, label("quantile"))
  }
  if ("log_density" %in% needed) {
    spec$density <- user_function(
      given$log_density, example, list(), engine, label("log_density")
    )
  }
  spec
}

# For each use, the name of the best of the user's functions, or NA if none serves.
needed_functions <- function(given, uses, can_invert_density) {
  inverter <- c("quantile", if (can_invert_density) "log_density")
  choices <- list(draw = c("random", inverter), density = "log_density", quantile = inverter)
  vapply(choices[uses], function(choice) intersect(choice, given)[1], "")
}

# The spec of a density that is zero outside the bounds. `hints` are points where it has mass.
density_spec <- function(density, lower, upper, log = TRUE, d = length(lower), hints = NULL) {
  new_spec(
    if (d == 1) "univariate custom" else "custom", c(0, if (d == 1) hints),
    rep_len(lower, d), rep_len(upper, d),
    density = density, is_density_log = log, is_multivariate = d > 1
  )
}

# A matrix with a column for each of a few points of the distribution. It may have no columns. The
# points are the same at every call, and finding them leaves R's generator alone.
custom_examples <- function(given, label) {
  if (!is.null(given$random)) {
    with_keyed_seed(1:2, {
      fn <- prepare_random(given$random, "r", label("random"), rows = 3)
      t(matrix(fn$result, ncol = fn$dimension, dimnames = list(NULL, fn$coordinates)))
    })
  } else if (!is.null(given$quantile)) {
    matrix(user_function(given$quantile, 0.5, engine = "r", label = label("quantile"))$result)
  } else {
    matrix(0, 1, 0)
  }
}

# A function of `n` is translated with `n = 1`. If it runs in R, each call asks it for many rows.
prepare_random <- function(random, engine, label, rows = 1024) {
  first <- formals(args(random))[1]
  takes_n <- length(first) == 1 && names(first) != "..." &&
    (identical(as.character(first), "") || names(first) == "n")
  prepare <- function(f, engine, ...) {
    caller <- function(point) list(...)
    user_function(f, 0, list(), engine, label, outputs = NULL, random = TRUE, caller = caller)
  }
  if (!takes_n) {
    fn <- prepare(random, engine)
    return(list2env(list(dimension = fn$outputs, coordinates = names(fn$result)), fn))
  }
  if (engine != "r") {
    fn <- prepare(random, engine, 1)
    if (fn$engine == "native") {
      return(fn)
    }
  }
  shape <- NULL
  as_rows <- function(n) {
    draws <- random(n)
    if (is.data.frame(draws)) draws <- as.matrix(draws)
    if (NROW(draws) != n) {
      problem <- "`%s(%d)` must return a vector or a matrix of %d draws, not %s."
      stop_buffon("bad_result", sprintf(problem, label, n, n, describe_value(draws)))
    }
    shape <<- list(dimension = NCOL(draws), coordinates = colnames(draws))
    draws
  }
  fn <- prepare(as_rows, "r", rows)
  list2env(shape, fn)
}
