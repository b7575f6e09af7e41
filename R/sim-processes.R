#' A first-order autoregression
#'
#' Each value is `mean + rho * (previous - mean)` plus a normal innovation. If `abs(rho) < 1` the
#' stationary distribution has variance `sd^2 / (1 - rho^2)`.
#'
#' @param steps A whole number: how many steps. A path has one value more, for its start.
#' @param rho A number: the correlation of neighbouring values.
#' @param sd A number: the standard deviation of an innovation.
#' @param mean A number: the level that the process returns to.
#' @param init A number: the start. `NULL` draws it from the stationary distribution.
#' @param paths A whole number: how many independent paths.
#' @inheritParams shared-options
#' @return A list of class [sim_paths].
#' @export
#' @examples
#' set.seed(1)
#' plot(sim_ar1(200, rho = 0.9, init = -20))
#' chain_mcse(sim_ar1(1e4, rho = 0.9)$values, threads = 2) # about 0.1
sim_ar1 <- function(steps, rho, sd = 1, mean = 0, init = NULL, paths = 1, threads = NULL,
                    progress = interactive()) {
  steps <- check_count(if (!missing(steps)) steps, max = MAX_STEPS, name = "steps")
  parameters <- list(
    rho = check_number(if (!missing(rho)) rho, name = "rho"), sd = check_number(sd, min = 0),
    mean = check_number(mean), init = if (!is.null(init)) check_number(init)
  )
  if (is.null(init) && abs(rho) >= 1) {
    stop_argument("rho", "between -1 and 1", rho, "The process is not stationary, so give `init`.")
  }
  dimensions <- paths_dimensions(steps, check_count(paths))
  values <- simulate_paths("autoregression", parameters, dimensions, threads, progress)
  process <- sprintf("Autoregression: rho = %g, sd = %g, mean = %g", rho, sd, mean)
  check_paths_finite(new_paths(0:steps, values, process), "`rho` nearer to 0, or fewer `steps`")
}

check_paths_finite <- function(x, advice) {
  if (!all(is.finite(x$end))) {
    stop_buffon(
      "overflow", "A path grows beyond the range of numbers.", paste0("Try ", advice, ".")
    )
  }
  x
}

#' A random walk on the integers
#'
#' Each step adds 1 with probability `up`, takes 1 away with probability `down`, and otherwise
#' stays.
#'
#' @param up,down Numbers: probabilities whose sum is at most 1.
#' @param init A number: the start.
#' @inheritParams sim_ar1
#' @return A list of class [sim_paths].
#' @export
#' @examples
#' set.seed(1)
#' plot(sim_random_walk(500, up = 0.3, down = 0.3, paths = 5))
sim_random_walk <- function(steps, up = 0.5, down = 1 - up, init = 0, paths = 1, threads = NULL,
                            progress = interactive()) {
  steps <- check_count(if (!missing(steps)) steps, max = MAX_STEPS, name = "steps")
  parameters <- list(
    up = check_number(up, 0, 1), down = check_number(down, 0, 1), init = check_number(init)
  )
  if (up + down > 1 + 1e-12) stop_argument("down", "at most 1 - `up`", down)
  dimensions <- paths_dimensions(steps, check_count(paths))
  values <- simulate_paths("walk", parameters, dimensions, threads, progress)
  new_paths(0:steps, values, sprintf("Random walk: up %g, down %g", up, down))
}

#' Brownian motion and the Brownian bridge
#'
#' All methods are exact at the chosen times. `sim_refine()` keeps the values of some paths and
#' draws new ones halfway between them, so that the same paths can be seen in more detail.
#'
#' @param steps A whole number: how many equal steps, up to 10 million. `NULL` means 100, unless
#'   `time` gives them.
#' @param time A positive number: the last time, from 0. Two numbers are the first and the last, and
#'   more are all the times.
#' @param method A string. `"increments"` adds independent normal steps. `"bridge"` ties the paths
#'   down at `end`. `"midpoint"` draws the last value first, and then halves each gap in turn.
#' @param init A numeric vector: the start of each independent coordinate.
#' @param end A numeric vector like `init`: where the paths must end, by any method. Its names are
#'   matched to those of `init`. `NULL` leaves them free, or for `"bridge"` brings them back to
#'   `init`.
#' @param drift,sd Numbers: the mean and the standard deviation of the change in unit time. The
#'   drift does not affect a path whose end is given.
#' @inheritParams sim_ar1
#' @return A list of class [sim_paths].
#' @export
#' @examples
#' set.seed(1)
#' plot(sim_brownian(500, paths = 5, method = "bridge"))
#'
#' coarse <- sim_brownian(4)
#' plot(sim_refine(coarse, 7))
#' lines(coarse$time, coarse$values, type = "b")
sim_brownian <- function(steps = NULL, time = 1, paths = 1, method = "increments", init = 0,
                         end = NULL, drift = 0, sd = 1, threads = NULL, progress = interactive()) {
  with_checks({
    check_choice(method, c("increments", "bridge", "midpoint"))
    check_coordinates(length(init), "init")
    init <- check_numbers(init)
    if (method == "bridge") end <- end %||% init
    if (!is.null(end)) {
      end <- by_names(check_numbers(end, c(1, length(init))), names(init), "end", "init")
    }
    parameters <- list(
      time = check_times(time, steps), init = init,
      end = if (!is.null(end)) rep_len(end, length(init)),
      drift = check_number(drift), sd = check_number(sd, min = 0),
      by_midpoints = method == "midpoint"
    )
    dimensions <- paths_dimensions(length(parameters$time) - 1, check_count(paths), init)
    values <- simulate_paths("brownian", parameters, dimensions, threads, progress)
    kind <- if (is.null(end)) sprintf("motion: drift = %g,", drift) else "bridge:"
    x <- new_paths(parameters$time, values, sprintf("Brownian %s sd = %g", kind, sd))
    structure(check_paths_finite(x, "a smaller `drift` or `sd`"), brownian_sd = parameters$sd)
  })
}

check_brownian <- function(x, name) {
  if (!inherits(x, "sim_paths") || !is_number(attr(x, "brownian_sd"))) {
    stop_argument(name, "a result of `sim_brownian()`", x)
  }
  if (!is.double(check_paths(x, name)$values)) stop_damaged(paste0(name, "$values"))
  x
}

#' @param x A result of `sim_brownian()` or `sim_refine()`.
#' @param halvings A whole number: how many times to halve every step.
#' @rdname sim_brownian
#' @export
sim_refine <- function(x, halvings = 1, threads = NULL, progress = interactive()) {
  check_brownian(if (!missing(x)) x, "x")
  stride <- 2^check_count(halvings, max = 30)
  steps <- (length(x$time) - 1) * stride
  if (steps > MAX_TIMES) {
    stop_too_large(sprintf("`halvings` would make more than %s steps.", format_count(MAX_TIMES)))
  }
  dimensions <- paths_dimensions(steps, ncol(x$values), as.matrix(x$end)[1, ])
  time <- split_steps(x$time, stride)
  parameters <- list(
    time = check_times(time, NULL), values = x$values, stride = stride, sd = attr(x, "brownian_sd")
  )
  x$values <- simulate_paths("refinement", parameters, dimensions, threads, progress)
  x$time <- time
  x
}
