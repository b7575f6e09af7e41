#' Integrate a function over a box
#'
#' Estimates an integral over a finite or an infinite range, from `n` points or to a tolerance.
#' Memory does not grow with the number of points.
#'
#' An infinite side is mapped from the unit interval with tails like `1 / x^2`, which suits an
#' integrand whose mass lies within a few units of 0, or of the finite end. For any other, use
#' `"vegas"`, or [mc_importance()] with a proposal that covers its mass.
#'
#' @section Methods:
#' | `method` | points | error, if `f` is smooth |
#' |---|---|---|
#' | `"plain"` | independent | `n^-0.5` |
#' | `"antithetic"` | pairs `u` and `1 - u` | `n^-0.5`, smaller if `f` is monotone |
#' | `"stratified"` | one in each cell of a grid | `n^(-0.5 - 1 / d)` in `d` dimensions |
#' | `"latin"` | Latin hypercubes of up to 16,384 | `n^-0.5`, without the additive part of `f` |
#' | `"halton"` | Halton's, scrambled | about `n^-1` |
#' | `"sobol"` | Sobol's, scrambled | about `n^-1.5` |
#' | `"vegas"` | Sobol's, drawn towards where `f` is large | much smaller on a few peaks |
#' | `"midpoint"` | the middles of the cells of a grid | `n^(-2 / d)`, with no standard error |
#'
#' From `"stratified"` to `"vegas"` the points form independent replicates, whose spread gives the
#' standard error. Whole replicates may use somewhat fewer than `n` points. In one dimension these
#' designs coincide, as one point in each of many strata; each replicate moves their edges a little,
#' so that a jump in `f` shows in the error. Only `mc_integrate()` has `"vegas"` and `"midpoint"`.
#'
#' `"vegas"` spends a quarter of its points on a grid. If the grid neglects much of the box, a
#' defensive share of points looks there for other peaks, and each that it finds gets a grid of its
#' own. The remaining points give the estimate.
#'
#' @section Tolerances:
#' With `tol` or `rel_tol` the run starts with `n` points, and grows until the interval at `level`
#' has a half-width of at most the larger of `tol` and `rel_tol * abs(estimate)`, for
#' every result of `f`. If `max_n` does not allow that, a warning of class `buffon_budget_spent`
#' says how near it came. With replicates, a pilot chooses their size, and the error is at least
#' what fresh ones show (Stein 1945). Stopping therefore does not favour errors that look small.
#'
#' @section Warnings:
#' A warning says when the error cannot be trusted: `buffon_heavy_tails` if a few values carry all
#' the variance, `buffon_no_variation` if `f` never changed or all replicates agree,
#' `buffon_too_few_draws` for only one or two hits, `buffon_lost_peak` for a peak that the points
#' neglect, `buffon_aliasing` if the midpoint rule disagrees with random points, and
#' `buffon_bad_control` if a control is far from its stated value. See [mc_check()].
#'
#' No check can know of a peak that no point came near. That is likeliest for a narrow peak beside a
#' much wider one, in many dimensions.
#'
#' @param f A function of one point, a numeric vector with the names of `lower`, that returns a
#'   number, or a vector of up to 1,024. It need not be vectorised. If the names of `lower` are
#'   those of its arguments, it gets the coordinates separately. See [translation] for what runs at
#'   compiled speed.
#' @param lower,upper Numeric vectors: the corners of the box, which may be infinite. A single
#'   number is recycled. If both have names, they are matched by name.
#' @param n A whole number: how many points, or with a tolerance how many to start with.
#' @param method A string: see Methods.
#' @param tol,rel_tol `NULL` or positive numbers: the absolute and the relative tolerance.
#' @param control `NULL`, or a list that gives control variates: `f`, a function like the integrand
#'   (with several results for several controls) or a list of them; `integral`, a numeric vector of
#'   their integrals; and `type`, either `"additive"`, the default, which fits their coefficients by
#'   least squares, or `"multiplicative"`, which scales the estimate by one control's. Named
#'   integrals are matched to the names of the controls.
#' @param max_n A whole number: the maximum number of evaluations. With a tolerance, `NULL` means
#'   1e9, or 1e7 if `f` runs in R.
#' @param level A number between 0 and 1: the confidence with which a tolerance is to hold.
#' @param replicates A whole number: the minimum number of replicates. Fewer give a smaller error,
#'   and a less reliable measure of it.
#' @param keep `TRUE` or `FALSE`: whether the result holds the `points`, and the `values` that were
#'   averaged.
#' @inheritParams shared-options
#' @inheritParams parallel-work
#' @return An [mc_estimate].
#' @references Owen (1997), Scrambled net variance for integrals of smooth functions, *Annals of
#'   Statistics* 25. Lepage (1978), A new algorithm for adaptive multidimensional integration,
#'   *Journal of Computational Physics* 27. Stein (1945), A two-sample test for a linear hypothesis
#'   whose power is independent of the variance, *Annals of Mathematical Statistics* 16.
#' @export
#' @examples
#' set.seed(1)
#' mc_integrate(function(x) x * sin(1 / cos(log(x + 1)))^2, 0, 2 * pi)
#' mc_integrate(function(x) exp(-x^2), -Inf, Inf, method = "sobol", rel_tol = 1e-6)
#'
#' # The volume of the unit ball in five dimensions is 5.2638.
#' mc_integrate(function(x) sum(x^2) <= 1, rep(-1, 5), 1)
#'
#' # Named coordinates, and data.
#' mc_integrate(function(u, v, rate) exp(-rate * u * v), c(u = 0, v = 0), c(1, 2), rate = 3)
#'
#' # Two control variates.
#' mc_integrate(exp, 0, 1, control = list(f = function(x) c(x, x^2), integral = c(1 / 2, 1 / 3)))
mc_integrate <- function(f, lower, upper, ..., n = 1e5, method = "plain", tol = NULL,
                         rel_tol = NULL, control = NULL, max_n = NULL, level = 0.95,
                         replicates = 32, keep = FALSE, args = list(), engine = "auto",
                         threads = NULL, progress = interactive(), future = FALSE) {
  check_function(f)
  box <- integration_box(lower, upper)
  options <- estimate_options(
    n, method, tol, rel_tol, max_n, level, replicates, keep, threads, progress, future,
    methods = c(RANDOM_METHODS, "vegas", "midpoint")
  )
  key <- if (method == "midpoint") FIXED_KEY else stream_key()
  with_estimate_checks({
    data <- check_data(list(...), args, list(f = f, control = control))
    problem <- average_problem(
      f, control, "integral", box_example(box), box$volume, data, engine,
      lower = box$lower, upper = box$upper
    )
    finish_estimate(run_problem(problem, options, key), options)
  })
}

# The bounds of an integral, and the `volume` of their finite sides.
integration_box <- function(lower, upper) {
  hint <- "Swap them, and change the sign of the result if you meant the reversed integral."
  box <- check_box(lower, upper, hint)
  box$volume <- prod((box$upper - box$lower)[is.finite(box$lower) & is.finite(box$upper)])
  if (!is.finite(box$volume) || (box$volume == 0 && all(box$upper > box$lower))) {
    stop_buffon(
      "bad_argument", "The volume between `lower` and `upper` overflows or underflows.",
      "Rescale the variables.",
      argument = "lower"
    )
  }
  box
}

# A point for the first call of `f`. It avoids the centre, where many integrands are singular.
box_example <- function(box) {
  fractions <- (seq_along(box$lower) * (sqrt(5) - 1) / 2) %% 1
  from <- ifelse(is.finite(box$lower), box$lower, ifelse(is.finite(box$upper), box$upper - 1, 0))
  to <- ifelse(is.finite(box$upper), box$upper, from + 1)
  stats::setNames(from + fractions * (to - from), names(box$lower))
}
