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
#' @param drift A function of the state that returns a number for each variable. It gets the time
#'   too if it has an argument `t` or `time`, or a second one without a default. If the names of
#'   `init` are those of its arguments, it gets the variables separately. Constant numbers will do.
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
    driver <- driving_paths(check_brownian(brownian, "brownian"), steps)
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
  data <- check_data(list(...), args)
  equation <- c(equation, driver, sde_functions(coefficients, start, data, engine))
  check_noises(equation)
  solution <- solve_sde(equation, dimensions, control)

  scheme <- if (equation$is_milstein) "Milstein" else "Euler"
  engine <- engine_of(equation[names(coefficients)])
  new_paths(
    driver$time, solution$values,
    sprintf("Stochastic differential equation (%s scheme; engine: %s)", scheme, engine),
    arrange_ends(solution$end, driver$paths, path_variables(init)), engine
  )
}

solve_sde <- function(equation, dimensions, control) {
  functions <- equation[c("drift", "diffusion")]
  size <- length(equation$init)
  run <- function() {
    control$threads <- worker_threads(functions, control$threads, prefers_main = FALSE)
    cpp_solve_sde(equation, dimensions, control)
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

driving_paths <- function(brownian, steps) {
  finest <- length(brownian$time) - 1
  if (finest %% check_count(steps %||% finest, name = "steps") != 0) {
    stop_argument("steps", sprintf("a divisor of the %s steps of `brownian`", finest), steps)
  }
  values <- brownian$values
  rows <- seq(1, finest + 1, by = finest / (steps %||% finest))
  if (length(rows) <= finest) values <- matrix(values, finest + 1)[rows, ]
  list(time = brownian$time[rows], paths = ncol(brownian$values), brownian = values)
}

# Makes a user_function() of `drift` and of `diffusion`. Their input is the state, followed by the
# time if either of them needs it.
sde_functions <- function(coefficients, start, data, engine) {
  size <- length(start) - 1
  coefficients <- Map(as_coefficient, coefficients, names(coefficients), size)
  # Data that neither function names goes to the drift, so that a misspelt option is an error.
  datasets <- list(
    drift = data_for_target(coefficients$drift, coefficients["diffusion"], data),
    diffusion = data_named_by(coefficients$diffusion, data)
  )
  state <- start[seq_len(size)]
  callers <- Map(coefficient_caller, coefficients, list(state), lapply(datasets, names))
  is_timed <- any(vapply(callers, attr, NA, "is_timed"))
  labels <- if (is.null(names(state)) && size == 1) "x" else path_variables(state)
  point <- stats::setNames(start, c(labels, "time"))[seq_len(size + is_timed)]
  prepare <- function(name, outputs) {
    user_function(
      coefficients[[name]], point, datasets[[name]], engine, name, outputs,
      caller = callers[[name]]
    )
  }
  diffusion <- prepare("diffusion", NULL)
  diffusion$frame$.point <- diffusion$example
  value <- with_preserved_seed(suppressWarnings(eval(diffusion$call, diffusion$frame)))
  if (NROW(value) != size || length(dim(value)) > 2) {
    stop_buffon("bad_result", sprintf(
      "`diffusion` must return %s or a matrix with %s, but returned %s.",
      count_of(size, "number"), count_of(size, "row"), describe_value(value)
    ))
  }
  list(
    drift = prepare("drift", size), diffusion = diffusion, is_diagonal = !is.matrix(value),
    noises = diffusion$outputs / if (is.matrix(value)) size else 1
  )
}

as_coefficient <- function(f, name, size) {
  if (!is.numeric(f)) {
    f <- check_function(f, name)
    return(if (inherits(f, "mc_translation")) f$f else f)
  }
  numbers <- check_numbers(drop_dim(f), name = name)
  constant <- if (is.matrix(f) || length(f) > 1) `dim<-`(numbers, dim(f)) else rep(numbers, size)
  as.function(c(formals(identity), list(constant)), topenv())
}

# Makes the `caller` of user_function(), which passes the state and the time as `f` expects them.
coefficient_caller <- function(f, state, data_names) {
  size <- length(state)
  time_name <- setdiff(intersect(argument_names(f), c("t", "time")), c(data_names, names(state)))
  is_separate <- takes_separate_arguments(f, state, c(data_names, time_name))
  open <- setdiff(open_arguments(f, c(data_names, "...")), if (is_separate) names(state))
  if (length(time_name) == 0 && length(open) == 2 - is_separate) time_name <- open[length(open)]
  takes_state <- length(setdiff(argument_names(f), c(data_names, time_name))) > 0
  caller <- function(point) {
    whole <- call("attributes<-", call("[", point, seq_len(size)), attributes(state))
    arguments <- if (is_separate) point_parts(state, point) else list(whole)
    time <- rep(list(call("[[", point, size + 1)), length(time_name))
    c(if (takes_state) arguments, stats::setNames(time, time_name))
  }
  structure(caller, is_timed = length(time_name) > 0)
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
