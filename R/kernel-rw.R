#' Random-walk Metropolis kernels
#'
#' `kernel_rw()` adds a random step to the parameters. `kernel_multiplicative()` multiplies each
#' parameter by the exponential of a normal step, which suits a heavy tail; a parameter keeps the
#' sign of its start. `kernel_componentwise()` moves one parameter at a time, each with its own
#' scale and its own acceptance test.
#'
#' A parameter with bounds steps on an unconstrained scale (see [mcmc_sample()]), and `scale` and
#' `cov` refer to that scale. If they have the names of the parameters, they are matched by name.
#'
#' An adaptive walk that is given neither begins warm-up by measuring the target's curvature, and
#' moves towards the mode if the start is far from it. It then learns a covariance from the chain
#' (only the variances beyond 100 dimensions), and steers the rate of acceptance to between 0.44 in
#' one dimension and 0.234 in many. Nothing changes after warm-up.
#'
#' @inheritParams kernel-options
#' @param scale A positive number, or a vector with one for each parameter, that multiplies the
#'   steps: the standard deviation of a normal step, and the half-width of a uniform one. `NULL`
#'   means 1 if `cov` is a matrix, and otherwise `2.38 / sqrt(d)` in `d` dimensions.
#' @param cov A positive definite matrix: the covariance of a normal step before `scale` is applied.
#'   Or `"hessian"`, for the inverse of the negative Hessian at the mode that is found from the
#'   chain's start.
#' @param adapt `TRUE` or `FALSE`: whether warm-up tunes the steps, starting from those given.
#' @param steps A string: `"normal"`, `"t"` (multivariate) or `"uniform"`.
#' @param df A positive number: the degrees of freedom of t steps.
#' @param scan A string. `"systematic"` moves every parameter in turn in each iteration; `"random"`
#'   moves one, chosen at random.
#' @inherit kernel-options return
#' @family kernels
#' @examples
#' normal <- function(x) -x^2 / 2
#' mcmc_sample(normal, 0, kernel = kernel_rw(scale = 3), threads = 2)$acceptance
#'
#' heavy_tail <- function(x) -5 * log1p(x)
#' fit <- mcmc_sample(heavy_tail, 1, kernel = kernel_multiplicative(), threads = 2)
#' median(fit$draws) # 2^(1 / 4) - 1
#' @export
kernel_rw <- function(scale = NULL, cov = NULL, adapt = is.null(scale) && is.null(cov),
                      steps = "normal", df = 4, block = NULL) {
  check_choice(steps, c("normal", "t", "uniform"))
  label <- paste0(
    if (check_flag(adapt)) "adaptive ", "random walk",
    if (steps != "normal") paste(" with", steps, "steps")
  )
  new_kernel(
    "rw", label, block,
    scale = check_scale(scale), adapt = adapt, steps = steps, df = check_positive(df),
    cov = if (is.character(cov)) {
      check_choice(cov, "hessian")
    } else if (!is.null(cov)) {
      check_covariance(cov)
    },
    multiplicative = FALSE
  )
}

#' @rdname kernel_rw
#' @export
kernel_multiplicative <- function(scale = NULL, adapt = is.null(scale), block = NULL) {
  kernel <- kernel_rw(scale, adapt = adapt, block = block)
  kernel$label <- paste0(if (adapt) "adaptive ", "multiplicative walk")
  kernel$multiplicative <- TRUE
  kernel
}

#' @rdname kernel_rw
#' @export
kernel_componentwise <- function(scale = NULL, adapt = is.null(scale), steps = "normal", df = 4,
                                 scan = "systematic", block = NULL) {
  walk <- kernel_rw(scale, adapt = adapt, steps = steps, df = df)
  new_kernel(
    "componentwise", paste("componentwise", walk$label), block,
    walk = walk, scan = check_choice(scan, c("systematic", "random"))
  )
}

check_walk <- function(kernel, name) {
  check_fields(
    kernel, name,
    scale = optional(has_numbers), cov = optional(\(x) is_string(x) || has_numbers(x)),
    adapt = is_flag, steps = is_string, df = is_number, multiplicative = is_flag
  )
}

check_componentwise <- function(kernel, name) {
  check_fields(kernel, name, scan = is_string)
  check_saved_kernel(kernel$walk, paste0(name, "$walk"))
}

check_scale <- function(x, name = deparse(substitute(x))) {
  if (is.null(x)) {
    return(NULL)
  }
  force(name)
  x <- check_numbers(x, name = name)
  if (any(x <= 0)) stop_argument(name, "positive", min(x))
  x
}

plan_walk <- function(kernel, space, setup, block) {
  max_dense <- 100
  size <- unconstrained_size(space, block)
  cov <- kernel$cov
  scale <- kernel$scale %||% if (is.matrix(cov)) 1 else 2.38 / sqrt(size)
  scale <- spread_over_block(scale, block, space, "scale", size)
  is_even <- all(scale == scale[1])
  if (identical(cov, "hessian") && !is_even) {
    stop_argument("scale", "one number when `cov` is \"hessian\"", scale)
  }
  step_length <- if (is_even) scale[1] else 1
  factor <- scale / step_length
  if (is.matrix(cov)) factor <- block_factor(cov, block, space, "cov") * rep(factor, each = size)
  if (kernel$multiplicative) check_nonzero_starts(space, block)

  is_estimated <- kernel$adapt && is.null(kernel$scale) && is.null(cov)
  add_update(setup, kernel$label, "unconstrained", block)
  list(
    type = "rw", block = block, length = step_length, factor = factor, adapt = kernel$adapt,
    initial_metric = if (is.character(cov)) cov else if (is_estimated) "estimated" else "given",
    dense = size > 1 && (!is.null(cov) || (kernel$adapt && size <= max_dense)),
    steps = kernel$steps, df = kernel$df, multiplicative = kernel$multiplicative
  )
}

check_nonzero_starts <- function(space, block) {
  zero <- block[rowSums(space$starts[block, , drop = FALSE] == 0) > 0]
  if (length(zero) > 0) {
    stop_buffon(
      "bad_start",
      sprintf("A multiplicative walk cannot start with `%s` at 0.", space$variables[zero[1]]),
      "Choose another `init`."
    )
  }
}

plan_componentwise <- function(kernel, space, setup, block) {
  walk <- kernel$walk
  scales <- if (!is.null(walk$scale)) spread_over_block(walk$scale, block, space, "scale")
  parts <- lapply(smallest_blocks(space, block), function(j) {
    walk["scale"] <- list(scales[j[1]])
    plan_walk(walk, space, setup, block[j])
  })
  plan_scan(parts, kernel$scan)
}
