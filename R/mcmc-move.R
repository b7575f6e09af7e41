#' A move between two models, and its reverse
#'
#' From parameters `x` of model `from`, the move draws `u` and maps `(x, u)` one to one onto
#' `(x2, u2)`, where `x2` are parameters of model `to`. The reverse move draws `u2` and applies the
#' inverse. So `length(x) + length(u)` must equal `length(x2) + length(u2)`. [mcmc_jump()] checks
#' that, and that `inverse` undoes `map`.
#'
#' Each function gets `x` in the form of its model's `init`, and may leave out arguments from the
#' end that it does not need: `draw = function() rnorm(1)`.
#'
#' @param from,to A string or a whole number each: the name or the position of a model.
#' @param draw,draw_back A `function(x)` that returns `u`, and one that returns `u2` from `x2`.
#'   `NULL` draws nothing.
#' @param log_density,log_density_back A `function(u, x)` each: the log density of that draw, with
#'   its normalising constant.
#' @param map,inverse A `function(x, u)` that returns `c(x2, u2)`, and a `function(x2, u2)` that
#'   returns `c(x, u)`. If both are `NULL`, the parameters that the models share by name (or by
#'   position, if they have no names) keep their values, `u` holds the new ones, and `u2` the
#'   dropped ones. A draw that has their names may give them in any order.
#' @param log_jacobian A `function(x, u)`: the log of the absolute determinant of the Jacobian of
#'   `map`. `NULL` works it out by differences, which needs a smooth `map`.
#' @param weight A positive number. A chain picks among the moves of its model by their weights.
#' @return A list of class `mcmc_move`, for [mcmc_jump()].
#' @examples
#' # One rate splits into two that have it as their geometric mean.
#' mcmc_move(
#'   "one", "two",
#'   draw = function() rnorm(1),
#'   log_density = function(u) dnorm(u, log = TRUE),
#'   map = function(x, u) x * exp(c(u, -u)),
#'   inverse = function(x) c(sqrt(x[1] * x[2]), log(x[1] / x[2]) / 2)
#' )
#' @export
mcmc_move <- function(from, to, draw = NULL, log_density = NULL, map = NULL, inverse = NULL,
                      draw_back = NULL, log_density_back = NULL, log_jacobian = NULL, weight = 1) {
  functions <- list(
    draw = draw, log_density = log_density, map = map, inverse = inverse,
    draw_back = draw_back, log_density_back = log_density_back, log_jacobian = log_jacobian
  )
  given <- names(Filter(Negate(is.null), functions))
  partners <- c(
    draw = "log_density", log_density = "draw", map = "inverse", inverse = "map",
    draw_back = "log_density_back", log_density_back = "draw_back", log_jacobian = "map"
  )
  for (name in union(given, partners[given])) check_function(functions[[name]], name)
  check_end <- function(end, name) {
    if (is_string(end)) end else check_count(end, name = name)
  }
  ends <- list(from = check_end(from, "from"), to = check_end(to, "to"))
  structure(
    c(ends, functions, weight = check_positive(weight), format = MOVE_FORMAT),
    class = "mcmc_move"
  )
}

MOVE_FORMAT <- 1L

check_saved_move <- function(move, name) {
  check_format(move, MOVE_FORMAT, name)
  is_end <- function(x) length(x) == 1 && are_places(x)
  is_function <- optional(is.function)
  check_fields(
    move, name,
    from = is_end, to = is_end, weight = is_number, draw = is_function, log_density = is_function,
    map = is_function, inverse = is_function, draw_back = is_function,
    log_density_back = is_function, log_jacobian = is_function
  )
}

#' @export
print.mcmc_move <- function(x, ...) {
  check_saved_move(x, "x")
  cat("Move between the models ", x$from, " and ", x$to, "\n", sep = "")
  invisible(x)
}

# Returns the moves with `from` and `to` as positions in `models`.
check_moves <- function(moves, models) {
  if (inherits(moves, "mcmc_move")) moves <- list(moves)
  check_list_of(moves, "mcmc_move", 1, check_saved_move, "moves")
  position <- function(end) {
    is_position <- is.numeric(end) && end <= length(models)
    if (is_position) end else match(check_choice(end, models, "moves"), models)
  }
  moves <- lapply(unname(moves), function(move) {
    move[c("from", "to")] <- lapply(move[c("from", "to")], position)
    if (move$from == move$to) stop_argument("to", "another model than `from`", models[move$to])
    move
  })
  ends <- vapply(moves, function(move) as.double(c(move$from, move$to)), numeric(2))
  reached <- 1
  for (step in models) {
    reached <- union(reached, ends[, ends[1, ] %in% reached | ends[2, ] %in% reached])
  }
  if (length(reached) < length(models)) {
    stop_buffon(
      "bad_argument",
      sprintf("No `moves` lead from model %s to model %s.", models[1], models[-reached][1]),
      argument = "moves"
    )
  }
  moves
}

plan_move <- function(move, models, setup) {
  label <- paste(names(models)[move$from], "to", names(models)[move$to])
  out <- new_direction(models[[move$from]]$space, label, setup)
  back <- new_direction(models[[move$to]]$space, label, setup)
  forward <- out$plan_draw(move$from, move$draw, move$log_density, "")
  backward <- back$plan_draw(move$to, move$draw_back, move$log_density_back, "_back")
  check_move_dimensions(out, back, label)

  if (is.null(move$map)) {
    forward$order <- order_by_names(out, back, label)
    backward$order <- order(forward$order)
  } else {
    size <- length(out$example)
    forward$map <- out$add(move$map, "map", c("x", "u"), outputs = size)
    image <- setup$functions[[forward$map]]$result
    if (all(is.finite(image))) back$example <- unname(image)
    backward$map <- back$add(move$inverse, "inverse", c("x", "u"), outputs = size)
    check_inverse(out$example, image, setup$functions[[backward$map]]$result, label)
  }
  list(
    forward = forward, backward = backward, weight = move$weight, label = label,
    log_jacobian = out$add(move$log_jacobian, "log_jacobian", c("x", "u"))
  )
}

# One direction of a move. Its `example` is x followed by u, as C++ passes them.
new_direction <- function(space, label, setup) {
  direction <- list2env(list(space = space, example = unname(space$flat)))
  size <- length(space$flat)
  direction$add <- function(f, name, takes, ...) {
    if (is.null(f)) {
      return(NULL)
    }
    extra <- length(direction$example) - size
    caller <- function(point) {
      arguments <- list(
        x = cut_point(space$example, point, seq_len(size)),
        u = cut_point(numeric(extra), point, size + seq_len(extra))
      )
      as_many_as_taken(unname(arguments[takes]), f, names(setup$data))
    }
    example <- if (length(direction$example) > 0) direction$example else 0
    add_function(setup, f, example, paste(name, "of move", label), caller = caller, ...)
  }
  direction$plan_draw <- function(model, draw, log_density, suffix) {
    draw <- direction$add(draw, paste0("draw", suffix), "x", outputs = NULL, random = TRUE)
    if (!is.null(draw)) {
      # A fixed seed gives the same example each time, which the fingerprint of a run relies on.
      fn <- setup$functions[[draw]]
      u <- with_keyed_seed(c(1L, model), evaluate_in_r(fn, fn$example))
      direction$example <- unname(c(direction$example, u))
      direction$drawn <- names(u)
    }
    log_density <- direction$add(log_density, paste0("log_density", suffix), c("u", "x"))
    list(model = model, draw = draw, log_density = log_density, order = integer())
  }
  direction
}

check_move_dimensions <- function(out, back, label) {
  if (length(out$example) != length(back$example)) {
    count <- function(direction, draw) {
      size <- length(direction$space$flat)
      sprintf("%d parameters and %d from `%s`", size, length(direction$example) - size, draw)
    }
    stop_buffon("dimension_mismatch", sprintf(
      "The dimensions of the move %s do not match: %s, against %s.",
      label, count(out, "draw"), count(back, "draw_back")
    ))
  }
}

order_by_names <- function(out, back, label) {
  # A parameter of length one, `phi`, is the first element of a longer one, `phi[1]`.
  keys <- function(space) sub("\\[1\\]$", "", names(space$flat) %||% seq_along(space$flat))
  old <- keys(out$space)
  new <- keys(back$space)
  if (length(union(old, new)) != length(out$example)) {
    stop_buffon(
      "dimension_mismatch",
      sprintf(
        "The move %s adds %d parameters by name, but `draw` returns %d.",
        label, length(setdiff(new, old)), length(out$example) - length(old)
      ),
      "Give shared parameters the same names in both models, or give a `map` and its `inverse`."
    )
  }
  # A draw that names the parameters which it adds may give them in any order.
  added <- function(direction, wanted) {
    drawn <- sub("\\[1\\]$", "", direction$drawn)
    if (length(drawn) == length(wanted) && setequal(drawn, wanted)) drawn else wanted
  }
  match(c(new, added(back, setdiff(old, new))), c(old, added(out, setdiff(new, old))))
}

check_inverse <- function(point, image, returned, label, signal = stop_buffon) {
  tolerance <- 1e-6 * abs(point) + 1e-9 * max(abs(c(point, image)))
  if (!isTRUE(all(abs(returned - point) <= tolerance))) {
    signal("bad_inverse", sprintf(
      "In the move %s, `map` takes %s to %s, but `inverse` takes that to %s.",
      label, format_point(point), format_point(unname(image)), format_point(unname(returned))
    ))
  }
}
