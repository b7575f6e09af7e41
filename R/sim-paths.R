#' Simulated paths
#'
#' What [sim_ar1()], [sim_random_walk()], [sim_brownian()] and [sim_sde()] return: a list of class
#' `sim_paths`, with
#' * `time`: the start and the end of every step.
#' * `values`: a matrix with a row for each time and a column for each path. A system has a third
#'   dimension for its variables, so [chain_acf()] and the other diagnostics accept it. It is
#'   `NULL` if only the ends were kept.
#' * `end`: the last value of each path, or for a system a matrix with a row for each path.
#' * `process`: a string that describes it.
#' * `engine`: `"native"`, or `"r"` if a function of yours ran in R.
#' * `step_error`, from [sim_sde()]: a data frame with a row for each `variable` and `statistic`
#'   (the mean and the sd of the ends). It has the estimated `error` from the length of the steps,
#'   the `se` of that estimate, and the `monte_carlo_error` that it was compared with. It is `NULL`
#'   for a single path or an unstable scheme.
#'
#' `plot()` draws the paths, or a histogram of their ends if nothing else was kept.
#'
#' @param x A list of class `sim_paths`.
#' @param paths A whole number: the maximum number of paths to draw.
#' @param ... Graphical arguments for `plot()`; otherwise not used.
#' @return `as.data.frame()` gives the columns `path`, `time`, and `value` or one for each variable.
#' @name sim_paths
#' @examples
#' set.seed(1)
#' walks <- sim_random_walk(100, paths = 20)
#' walks
#' plot(walks)
#' head(as.data.frame(walks))
NULL

PATHS_FORMAT <- 1L

new_paths <- function(time, values, process, end = NULL, engine = "native") {
  if (is.null(end)) {
    end <- values[seq.int(length(time), length(values), by = length(time))]
    end <- arrange_ends(end, ncol(values), unlist(dimnames(values)))
  }
  structure(list(
    time = time, values = values, end = end, process = process, engine = engine,
    format = PATHS_FORMAT
  ), class = "sim_paths")
}

check_paths <- function(x, name = "x") {
  check_format(x, PATHS_FORMAT, name)
  check_fields(
    x, name, time = some_numbers, end = some_numbers, process = is_string,
    values = optional(numeric_of(length(x$time), dim(x$end) %||% length(x$end)))
  )
}

arrange_ends <- function(ends, paths, variables) {
  if (length(ends) == paths) ends else matrix(ends, paths, dimnames = list(NULL, variables))
}

path_variables <- function(init) {
  numbered <- paste0("x", seq_along(init))
  if (is.null(names(init))) numbered else ifelse(nzchar(names(init)), names(init), numbered)
}

paths_dimensions <- function(steps, paths, init = 0, hint = NULL) {
  size <- length(init)
  check_result_size(
    (steps + 1) * paths * size,
    sprintf("`paths` = %s of `steps` = %s", format_count(paths), format_count(steps)), hint
  )
  list(
    dim = as.integer(c(steps + 1, paths, if (size > 1) size)),
    dimnames = if (size > 1) list(NULL, NULL, path_variables(init))
  )
}

simulate_paths <- function(kind, parameters, dimensions, threads, progress) {
  control <- simulation_control(threads, progress, prod(dimensions$dim))
  cpp_simulate_paths(kind, parameters, dimensions, control)
}

# Returns the times of a continuous process. `steps` is NULL if the user left it out.
check_times <- function(time, steps) {
  times <- unname(check_numbers(time))
  if (length(times) == 1) times <- c(0, times)
  if (length(times) == 2) {
    steps <- check_count(steps %||% 100, max = MAX_TIMES, name = "steps")
    times <- c(times[1] + diff(times) * ((seq_len(steps) - 1) / steps), times[2])
  } else if (!is.null(steps) && check_count(steps) != length(times) - 1) {
    stop_argument("steps", "one less than the number of times in `time`", steps)
  }
  if (!isTRUE(all(diff(times) > 0))) {
    stop_argument("time", "a positive number, or increasing times with room for `steps`", time)
  }
  times
}

# Cuts each step into equal parts.
split_steps <- function(time, parts) {
  starts <- rep(time[-length(time)], each = parts)
  c(starts + rep(diff(time), each = parts) * ((seq_len(parts) - 1) / parts), max(time))
}

#' @rdname sim_paths
#' @export
print.sim_paths <- function(x, ...) {
  check_paths(x)
  ends <- as.matrix(x$end)
  say(
    "%s\n%s of %s, from time %s to %s%s",
    x$process, count_of(nrow(ends), "path"), count_of(length(x$time) - 1, "step"),
    format(x$time[1]), format(max(x$time)), if (is.null(x$values)) " (ends only)" else ""
  )
  if (nrow(ends) == 1) {
    say("It ends at %s.", if (ncol(ends) == 1) format(x$end) else format_point(ends[1, ]))
  } else {
    print_ends(ends)
  }
  print_checks(mc_check(x))
  invisible(x)
}

print_ends <- function(ends) {
  summarise <- function(values) {
    se <- error_of_mean(values)
    quantiles <- stats::quantile(values, c(0.05, 0.5, 0.95))
    format_to_error(c(mean(values), se, stats::sd(values), quantiles), se / 10)
  }
  shown <- t(apply(ends[, utils::head(seq_len(ncol(ends)), 20), drop = FALSE], 2, summarise))
  labels <- trimws(paste(rownames(shown), "at the end"))
  dimnames(shown) <- list(labels, c("mean", "std. error", "sd", "5%", "median", "95%"))
  print(shown, quote = FALSE, right = TRUE)
}

#' @rdname sim_paths
#' @export
as.data.frame.sim_paths <- function(x, ...) {
  check_paths(x)
  time <- if (is.null(x$values)) max(x$time) else x$time
  paths <- NROW(x$end)
  values <- matrix(x$values %||% x$end, length(time) * paths)
  colnames(values) <- colnames(x$end) %||% "value"
  data.frame(path = rep(seq_len(paths), each = length(time)), time = rep(time, paths), values)
}

#' @rdname sim_paths
#' @export
plot.sim_paths <- function(x, paths = 20, ...) {
  check_paths(x)
  shown <- seq_len(min(check_count(paths), NROW(x$end)))
  labels <- colnames(x$end) %||% "value"
  for_each_panel(min(length(labels), 12), function(k) {
    if (is.null(x$values)) {
      bars <- graphics::hist(as.matrix(x$end)[, k], breaks = 40, plot = FALSE)
      return(plot_histogram(
        bars, list(xlab = paste(labels[k], "at time", format(max(x$time)))), ...
      ))
    }
    values <- as.matrix(if (length(labels) > 1) x$values[, shown, k] else x$values[, shown])
    defaults <- list(
      x = x$time, y = values, type = "l", lty = 1, xlab = "time", ylab = labels[k],
      col = plot_colours(length(shown), if (length(shown) > 7) 0.7 else 1)
    )
    do.call(graphics::matplot, utils::modifyList(defaults, list(...)), quote = TRUE)
  })
  invisible(x)
}
