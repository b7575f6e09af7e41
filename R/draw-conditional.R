#' Draw one coordinate after another
#'
#' The conditional method: each step draws its coordinates given those drawn before.
#'
#' A step is an [`mc_dist`], if it depends on nothing, or a function that returns one draw: a
#' number, or a vector of a fixed length. If any of the function's arguments are named after earlier
#' steps, it gets those steps' values. Otherwise it gets one vector of everything drawn so far,
#' unless it has no argument for that. Each step gets the data that it has arguments for.
#'
#' @param steps A list of functions and distributions, in the order in which they are drawn. Its
#'   names become those of the coordinates.
#' @param n A whole number: how many draws.
#' @inheritParams shared-options
#' @return An [`mc_draws`] whose `sample` is a matrix.
#' @examples
#' steps <- list(
#'   x = function() rnorm(1),
#'   y = function(x, rho) rnorm(1, rho * x, sqrt(1 - rho^2))
#' )
#' cor(draw_conditional(steps, rho = 0.5, n = 1000)$sample)
#'
#' # Ten steps of a Markov chain.
#' move <- function(path) rnorm(1, 0.9 * path[length(path)])
#' draw_conditional(c(list(mc_dist("norm")), rep(list(move), 9)), n = 1000)
#' @export
draw_conditional <- function(steps, ..., n, args = list(), engine = "auto", threads = NULL,
                             progress = interactive()) {
  if (!is.list(steps) || is.object(steps) || length(steps) == 0) {
    stop_argument("steps", "a list of functions and distributions", steps)
  }
  check_engine(engine)
  threads <- check_threads(threads)
  with_checks({
    data <- check_step_data(check_data(list(...), args, list(steps = steps)), steps)
    draw_steps(steps, n, data, engine, threads, progress)
  })
}

draw_steps <- function(steps, n, data, engine, threads, progress) {
  key <- stream_key()
  prepared <- with_keyed_seed(key, prepare_steps(steps, data, engine))
  n <- check_sample_size(n, length(prepared$point))
  report <- draw_reporter(progress, n)

  functions_of <- function(step) if (is.environment(step)) list(step) else spec_functions(step)
  functions <- do.call(c, lapply(prepared$steps, functions_of))
  run <- function() {
    cpp_draw_conditional(prepared$steps, n, key, worker_threads(functions, threads), report)
  }
  visited <- function(sample) {
    points <- few_points(sample, length(prepared$point))
    visits_of <- function(step, rows) {
      if (is.environment(step)) list(NULL) else spec_visits(step, points[rows, , drop = FALSE])
    }
    do.call(c, unname(Map(visits_of, prepared$steps, prepared$positions)))
  }
  sample <- run_checked(functions, key, run, visited)
  dim(sample) <- c(n, length(prepared$point))
  colnames(sample) <- names(prepared$point)
  new_draws(sample, "conditioning", functions)
}

step_arguments <- function(f) if (is.function(f)) names(formals(args(f)))

check_step_data <- function(data, steps) {
  taken <- unlist(lapply(steps, step_arguments))
  unused <- setdiff(names(data) %||% character(length(data)), taken)
  if ("" %in% unused) stop_buffon("bad_argument", "Data in `...` and `args` must be named.")
  if (length(unused) > 0 && !"..." %in% taken) {
    stop_buffon("bad_argument", sprintf("No step has an argument `%s`.", unused[1]))
  }
  named <- c(names(data), names(steps)[nzchar(names(steps))])
  if (anyDuplicated(named)) {
    problem <- "The steps and the data use the name `%s` twice."
    stop_buffon("bad_argument", sprintf(problem, named[anyDuplicated(named)]))
  }
  data
}

# Takes one draw in R. Each step's value fixes its size, and is the example for the later steps.
prepare_steps <- function(steps, data, engine) {
  prepared <- list(steps = list(), positions = list(), point = numeric())
  step_names <- names(steps) %||% character(length(steps))
  for (k in seq_along(steps)) {
    name <- step_names[k]
    label <- if (nzchar(name)) paste0("steps$", name) else sprintf("steps[[%d]]", k)
    if (inherits(steps[[k]], "mc_dist")) {
      step <- dist_spec(check_dist(steps[[k]], label), "draw", "auto", engine, paste0(label, "$"))
      value <- stats::setNames(as.double(draw_spec(step, 1, 1, FALSE)), step$names)
    } else {
      check_step_order(check_function(steps[[k]], label), step_names[-seq_len(k)], label)
      step <- step_function(steps[[k]], prepared, data, engine, label)
      value <- step$result
    }
    prepared$steps[[k]] <- step
    prepared$positions[[k]] <- length(prepared$point) + seq_along(value)
    names(prepared$positions)[k] <- name
    prepared$point <- c(prepared$point, name_coordinates(value, name, length(prepared$point)))
  }
  prepared
}

# Such an argument would silently get the vector of everything drawn so far.
check_step_order <- function(f, later_names, label) {
  early <- intersect(open_arguments(f, character()), later_names)
  if (length(early) > 0) {
    warn_buffon(
      "step_order", sprintf("`%s` takes `%s`, which is drawn only later.", label, early[1]),
      "Put each step after those that it depends on."
    )
  }
}

name_coordinates <- function(value, name, before) {
  if (nzchar(name)) {
    return(flatten_point(stats::setNames(list(unname(value)), name)))
  }
  # A step's own names are ignored, because arithmetic on an earlier coordinate copies its name.
  stats::setNames(value, sprintf("x[%d]", before + seq_along(value)))
}

step_function <- function(f, prepared, data, engine, label) {
  arguments <- step_arguments(f)
  if (!"..." %in% arguments) data <- data[names(data) %in% arguments]
  by_name <- prepared$positions[names(prepared$positions) %in% arguments]
  is_first <- length(prepared$point) == 0
  takes_all <- length(by_name) == 0 && length(setdiff(arguments, c(names(data), "..."))) > 0
  caller <- function(point) {
    if (takes_all) {
      return(list(if (is_first) numeric() else point))
    }
    lapply(by_name, function(rows) call(if (length(rows) == 1) "[[" else "[", point, rows))
  }
  example <- if (is_first) 0 else prepared$point
  user_function(f, example, data, engine, label, outputs = NULL, random = TRUE, caller = caller)
}
