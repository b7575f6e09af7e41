#' Integrate a function over a box
#'
#' Averages `f` over `n` uniform points and multiplies by the volume of the box. The standard error
#' falls as `1 / sqrt(n)` in any dimension, and memory does not grow with `n`.
#'
#' @param f A function of one point, a numeric vector with the names of `lower`, that returns one
#'   number. It need not be vectorised. If the names of `lower` are those of its arguments, it gets
#'   the coordinates separately. See [translation] for what runs at compiled speed.
#' @param lower,upper Numeric vectors: the corners of the box, with a finite number for each
#'   dimension. A single number is recycled.
#' @param n A whole number: how many points, at least 2.
#' @param method A string: `"plain"`, for independent uniform points.
#' @inheritParams shared-options
#' @return An [mc_estimate].
#' @export
#' @examples
#' set.seed(1)
#' mc_integrate(function(x) x * sin(1 / cos(log(x + 1)))^2, 0, 2 * pi)
#'
#' # The volume of the unit ball in five dimensions is 5.2638.
#' mc_integrate(function(x) sum(x^2) <= 1, rep(-1, 5), 1)
#'
#' # Named coordinates, and data.
#' mc_integrate(function(u, v, rate) exp(-rate * u * v), c(u = 0, v = 0), c(1, 2), rate = 3)
mc_integrate <- function(f, lower, upper, ..., n = 1e5, method = "plain", args = list(),
                         engine = "auto", threads = NULL, progress = interactive()) {
  check_function(f)
  box <- check_box(lower, upper)
  n <- check_count(n, min = 2, max = 2^53)
  check_choice(method, "plain")
  threads <- check_threads(threads)
  report <- progress_reporter(progress, "Integrating")
  data <- check_data(list(...), args)

  key <- stream_key()
  # Not the centre, where a symmetric integrand is apt to be singular.
  fractions <- (seq_along(box$lower) * (sqrt(5) - 1) / 2) %% 1
  fn <- user_function(f, box$lower + fractions * (box$upper - box$lower), data, engine)
  sample <- tryCatch(
    run_checked(list(fn), key, function() {
      cpp_sample_uniformly(fn, box$lower, box$upper, n, key, worker_threads(list(fn), threads), report)
    }, visited = function(sample) list(sample[c("points", "values")])),
    buffon_not_finite = function(failure) stop_not_finite(fn, failure$point)
  )
  if (sample$se == 0 && sample$mean == 0 && box$volume > 0) {
    warn_buffon(
      "no_variation",
      sprintf("`f` was 0 at all %s points, so the standard error of 0 cannot be trusted.", format_count(n)),
      "If it is not 0 everywhere, shrink the box to where it is not, or raise `n`."
    )
  }
  new_estimate(box$volume * sample$mean, box$volume * sample$se, n, fn$engine, method)
}

check_box <- function(lower, upper) {
  lower <- check_numbers(lower)
  upper <- check_numbers(upper, size = if (length(lower) > 1) c(1, length(lower)))
  dimension <- max(length(lower), length(upper))
  if (length(upper) == length(lower) && !is.null(names(lower)) && !is.null(names(upper))) {
    if (!setequal(names(lower), names(upper))) stop_argument("upper", "named like `lower`", upper)
    if (!anyDuplicated(names(lower))) upper <- upper[names(lower)]
  }
  names <- (if (length(lower) == dimension) names(lower)) %||% if (length(upper) == dimension) names(upper)
  lower <- stats::setNames(rep_len(lower, dimension), names)
  upper <- rep_len(upper, dimension)
  reversed <- which(lower > upper)[1]
  if (!is.na(reversed)) {
    where <- if (dimension > 1) sprintf(" in dimension %d", reversed) else ""
    stop_buffon(
      "bad_argument",
      sprintf("`lower` (%s) is above `upper` (%s)%s.", format(lower[[reversed]]), format(upper[reversed]), where),
      "Swap them, and change the sign of the result if you meant the reversed integral.",
      argument = "lower"
    )
  }
  volume <- prod(upper - lower)
  if (!is.finite(volume) || (volume == 0 && all(upper > lower))) {
    stop_buffon("bad_argument", "The volume between `lower` and `upper` is beyond the range of numbers.", "Rescale the variables.", argument = "lower")
  }
  list(lower = lower, upper = upper, volume = volume)
}

stop_not_finite <- function(fn, point) {
  value <- if (fn$engine == "native") cpp_evaluate(fn, matrix(point)) else evaluate_in_r(fn, point)
  point <- stats::setNames(point, names(fn$example))
  stop_buffon(
    "not_finite",
    sprintf("`%s` is %s at %s.", fn$label, format(value[[1]]), format_point(point)),
    "An integrand must be finite throughout the box. Check the bounds, and the data for NA.",
    point = point
  )
}
