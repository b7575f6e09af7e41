#' Solve a stochastic differential equation
#'
#' Simulates the Ito equation `dX = drift(X, t) dt + diffusion(X, t) dW`. The two functions are
#' translated (see [translation]) and run on many paths at once.
#'
#' Euler's scheme has strong order 1/2, and Milstein's strong order 1. Both have weak order 1.
#' Milstein's scheme differentiates the diffusion for you. With several noises it leaves out their
#' Levy areas, so its strong order is 1 only if the noises commute, as when each variable's
#' diffusion depends on that variable alone. A warning says if they do not.
#'
#' The steps leave an error that more paths do not reduce. To estimate it, a few further paths are
#' solved twice, with the same noise and with steps of two lengths. A warning says if the error in
#' the mean or the standard deviation of the ends exceeds their Monte Carlo error, and how many
#' `steps` would do. A variable without noise may be off by a thousandth of its size. A single path
#' gets a warning only if the scheme is unstable. The check does not see the values before the end,
#' or functions of a whole path such as its maximum. It is weak where nearby paths soon part, as in
#' a chaotic system, and a note then says so.
#'
#' @param drift A function of the state that returns a number for each variable. It gets the time
#'   too if it has an argument `t` or `time`, or a second one without a default. If the names of
#'   `init` are those of its arguments, it gets the variables separately. Constant numbers will do.
#'   Names that it gives its result, as in `c(b = , a = )`, are matched to those of `init`.
#' @param diffusion Likewise. A vector gives each variable a noise of its own. A matrix has a row
#'   for each variable and a column for each independent noise.
#' @param init A numeric vector: the start.
#' @param ... Data for the two functions. Each gets what its arguments name.
#' @param method A string: `"euler"` or `"milstein"`.
#' @param end_only `TRUE` keeps only the last value of each path, which saves memory and time.
#' @param lower,upper Numeric vectors: bounds on the state that the functions see, such as 0 for a
#'   square-root diffusion. The path itself is not cut, and may stray outside them for a while.
#' @param brownian A result of [sim_brownian()], with a coordinate for each noise, to drive the
#'   paths. It then gives `time` and `paths`, and `steps` may be any divisor of its steps.
#' @inheritParams sim_brownian
#' @inheritParams shared-options
#' @return A list of class [sim_paths].
#' @references Kloeden, P. E. and Platen, E. (1992). *Numerical Solution of Stochastic Differential
#'   Equations*. Springer.
#' @export
#' @examples
#' set.seed(1)
#' # Geometric Brownian motion has mean exp(0.05) at time 1.
#' growth <- function(x) 0.05 * x
#' noise <- function(x) 0.4 * x
#' sim_sde(growth, noise, 1, paths = 1e4, end_only = TRUE, threads = 2)
#'
#' # Its error along the same Brownian paths.
#' w <- sim_brownian(64, paths = 500)
#' x <- sim_sde(growth, noise, 1, brownian = w, method = "milstein")
#' mean(abs(x$end - exp(0.05 - 0.4^2 / 2 + 0.4 * w$end)))
#'
#' # A price whose variance is a square-root diffusion.
#' plot(sim_sde(
#'   function(price, variance) c(0, 2 * (0.04 - variance)),
#'   function(price, variance) sqrt(variance) * c(price, 0.5),
#'   init = c(price = 100, variance = 0.04), lower = 0, paths = 5
#' ))
sim_sde <- function(drift, diffusion, init, ..., steps = NULL, time = 1, paths = 1,
                    method = "euler", end_only = FALSE, lower = -Inf, upper = Inf, brownian = NULL,
                    args = list(), engine = "auto", threads = NULL, progress = interactive()) {
  check_coordinates(if (missing(init)) 0 else length(init), "init")
  init <- check_numbers(if (!missing(init)) init, name = "init")
  bounds <- check_bounds(lower, upper, length(init), list(variables = names(init)))
  equation <- c(bounds, list(
    init = init, is_milstein = check_choice(method, c("euler", "milstein")) == "milstein"
  ))
  if (is.null(brownian)) {
    driver <- list(time = check_times(time, steps), paths = check_count(paths), brownian = NULL)
  } else if (missing(time) && missing(paths)) {
    driver <- driving_paths(check_brownian(brownian, "brownian"), steps, names(init))
  } else {
    stop_buffon("bad_argument", "`brownian` gives the `time` and the `paths`, so leave those out.")
  }
  steps <- length(driver$time) - 1
  check_result_size(driver$paths * length(init), "The ends of the `paths`")
  dimensions <- if (!check_flag(end_only)) {
    paths_dimensions(steps, driver$paths, init, "Try `end_only = TRUE`.")
  }
  control <- simulation_control(threads, progress, steps * driver$paths)

  coefficients <- list(
    drift = if (!missing(drift)) drift, diffusion = if (!missing(diffusion)) diffusion
  )
  start <- c(pmin(pmax(init, equation$lower), equation$upper), driver$time[1])
  with_checks({
    data <- check_data(list(...), args, coefficients)
    equation <- c(equation, driver, sde_functions(coefficients, start, data, engine))
    check_noises(equation)
    solution <- solve_sde(equation, dimensions, control)

    scheme <- if (equation$is_milstein) "Milstein" else "Euler"
    engine <- engine_of(equation[names(coefficients)])
    x <- new_paths(
      driver$time, solution$values,
      sprintf("Stochastic differential equation (%s scheme; engine: %s)", scheme, engine),
      arrange_ends(solution$end, driver$paths, path_variables(init)), engine
    )
    x["step_error"] <- list(check_step_error(x, equation, control))
    x
  })
}

solve_sde <- function(equation, dimensions, control) {
  functions <- equation[c("drift", "diffusion")]
  size <- length(equation$init)
  run <- function() {
    control$threads <- worker_threads(functions, control$threads, prefers_main = FALSE)
    cpp_solve_sde(equation, dimensions, FALSE, control)
  }
  points <- function(solution) {
    matrix(solution$visited, size + 1)[seq_along(equation$drift$example), , drop = FALSE]
  }
  visited <- function(solution) rep(list(list(points = points(solution), values = NULL)), 2)
  solution <- tryCatch(
    run_checked(functions, control$key, run, visited),
    buffon_not_finite = function(failure) stop_path_not_finite(functions, failure$point, size)
  )
  if (equation$is_milstein) with_preserved_seed(check_commuting(equation, points(solution)))
  solution
}

driving_paths <- function(brownian, steps, variables) {
  finest <- length(brownian$time) - 1
  if (finest %% check_count(steps %||% finest, name = "steps") != 0) {
    stop_argument("steps", sprintf("a divisor of the %s steps of `brownian`", finest), steps)
  }
  values <- brownian$values
  coordinates <- colnames(brownian$end)
  if (length(variables) > 1 && setequal(coordinates, variables)) {
    order <- name_order(coordinates, variables, "brownian", "init")
    if (!is.null(order)) values <- values[, , order, drop = FALSE]
  }
  rows <- seq(1, finest + 1, by = finest / (steps %||% finest))
  if (length(rows) <= finest) values <- matrix(values, finest + 1)[rows, ]
  list(
    time = brownian$time[rows], paths = ncol(brownian$values), brownian = values,
    brownian_sd = attr(brownian, "brownian_sd")
  )
}

check_noises <- function(equation) {
  given <- length(equation$brownian) / length(equation$time) / equation$paths
  if (given > 0 && given != equation$noises) {
    stop_buffon(
      "bad_argument",
      sprintf(
        "`brownian` has %s, but `diffusion` has %s.",
        count_of(given, "coordinate"), count_of(equation$noises, "noise")
      ),
      "Give `sim_brownian()` an `init` with a number for each noise.",
      argument = "brownian"
    )
  }
}

stop_path_not_finite <- function(functions, point, size) {
  example <- functions$drift$example
  names(point) <- c(names(example)[seq_len(size)], "time")
  values <- lapply(functions, evaluate_in_r, point[seq_along(example)])
  failing <- Position(anyNA, values)
  if (is.na(failing)) {
    problem <- "A path is not finite after"
    hint <- "The scheme may be unstable: take more `steps`, or set `lower` and `upper`."
  } else {
    problem <- sprintf("`%s` is not a number at", names(values)[failing])
    hint <- "If the path has left the function's domain, bound the state by `lower` and `upper`."
    hint <- c(hint, data_hints(functions[failing]))
  }
  stop_buffon("not_finite", sprintf("%s %s.", problem, format_point(point)), hint, point = point)
}

# Noises commute if, for any two columns of the diffusion, the derivative of each along the other is
# the same. Two fixed linear combinations of the columns test all pairs at once.
check_commuting <- function(equation, visited) {
  size <- length(equation$init)
  noises <- seq_len(equation$noises)
  diffusion_at <- function(point, weights) {
    point[1:size] <- pmin(pmax(point[1:size], equation$lower), equation$upper)
    value <- evaluate_in_r(equation$diffusion, point)
    if (equation$is_diagonal) value * weights else drop(matrix(value, size) %*% weights)
  }
  differs <- function(point) {
    delta <- 1e-6 * sqrt(diff(range(equation$time)))
    change <- function(of, along) {
      moved <- replace(point, 1:size, point[1:size] + delta * diffusion_at(point, along))
      diffusion_at(moved, of) - diffusion_at(point, of)
    }
    changes <- cbind(change(sin(noises), cos(noises^2)), change(cos(noises^2), sin(noises)))
    tolerance <- 1e-3 * max(abs(changes)) + 1e-10 * max(abs(diffusion_at(point, sin(noises))))
    isTRUE(any(abs(changes[, 1] - changes[, 2]) > tolerance))
  }
  if (length(noises) > 1 && any(apply(visited, 2, differs))) {
    warn_buffon(
      "not_commuting", "The noises do not commute, so Milstein's scheme has strong order 1/2 here.",
      "The paths are valid, but converge no faster than with `method = \"euler\"`."
    )
  }
}
