# How the drift and the diffusion of a stochastic differential equation are called.

# Makes a user_function() of `drift` and of `diffusion`. Their input is the state, followed by the
# time if either of them needs it.
sde_functions <- function(coefficients, start, data, engine) {
  size <- length(start) - 1
  state <- start[seq_len(size)]
  coefficients <- Map(as_coefficient, coefficients, names(coefficients), list(state))
  # Data that neither function names goes to the drift, so that a misspelt option is an error.
  datasets <- list(
    drift = data_for_target(coefficients$drift, coefficients["diffusion"], data),
    diffusion = data_named_by(coefficients$diffusion, data)
  )
  callers <- Map(
    coefficient_caller, coefficients, names(coefficients), list(state), lapply(datasets, names)
  )
  is_timed <- any(vapply(callers, attr, NA, "is_timed"))
  labels <- if (is.null(names(state)) && size == 1) "x" else path_variables(state)
  point <- stats::setNames(start, c(labels, "time"))[seq_len(size + is_timed)]
  prepare <- function(name, outputs) {
    make <- function(f) {
      user_function(f, point, datasets[[name]], engine, name, outputs, caller = callers[[name]])
    }
    fn <- make(coefficients[[name]])
    order <- result_order(fn, state)
    if (is.null(order)) fn else make(reordered(fn$f, order, is.matrix(value_at_start(fn))))
  }
  diffusion <- prepare("diffusion", NULL)
  value <- value_at_start(diffusion)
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

as_coefficient <- function(f, name, state) {
  if (!is.numeric(f)) {
    f <- check_function(f, name)
    return(if (inherits(f, "mc_translation")) f$f else f)
  }
  constant <- by_names(check_numbers(drop_dim(f), name = name), names(state), name, "init")
  if (is.matrix(f)) {
    rows <- name_order(rownames(f), names(state), name, "init")
    constant <- matrix(constant, nrow(f))[rows %||% TRUE, , drop = FALSE]
  } else {
    constant <- if (length(f) > 1) `dim<-`(constant, dim(f)) else rep(constant, length(state))
  }
  constant <- unname(constant)
  as.function(c(formals(identity), list(constant)), topenv())
}

# Makes the `caller` of user_function(), which passes the state and the time as `f` expects them.
coefficient_caller <- function(f, label, state, data_names) {
  size <- length(state)
  time_name <- setdiff(intersect(argument_names(f), c("t", "time")), c(data_names, names(state)))
  is_separate <- takes_separate_arguments(f, state, c(data_names, time_name))
  open <- setdiff(open_arguments(f, c(data_names, "...")), if (is_separate) names(state))
  if (length(time_name) == 0 && length(open) == 2 - is_separate) {
    time_name <- open[length(open)]
    check_time_name(f, time_name, label)
  }
  takes_state <- length(setdiff(argument_names(f), c(data_names, time_name))) > 0
  caller <- function(point) {
    whole <- call("attributes<-", call("[", point, seq_len(size)), attributes(state))
    arguments <- if (is_separate) point_parts(state, point) else list(whole)
    time <- rep(list(call("[[", point, size + 1)), length(time_name))
    c(if (takes_state) arguments, stats::setNames(time, time_name))
  }
  structure(caller, is_timed = length(time_name) > 0)
}

# These stand for the time, unless the user has a number of the same name.
TIME_NAMES <- c(
  "tt", "ti", "tk", "tn", "s", "u", "tau", "time", "times", "now", "currenttime", "hour", "day",
  "month", "year"
)

# An argument that has no data gets the time, whatever its name.
check_time_name <- function(f, name, label) {
  plain <- gsub("[._]", "", name)
  if (plain != "t" && !is.primitive(f) && name %in% all.vars(body(f))) {
    value <- tryCatch(get0(name, environment(f), "numeric"), error = function(error) NULL)
    if (!tolower(plain) %in% TIME_NAMES || is_number(value)) {
      warn_buffon(
        "time_argument",
        sprintf("`%s` got the time for its argument `%s`, which was given no value.", label, name),
        sprintf(
          "If it is a parameter, add `%s = %s` to the call. If it is the time, name it `t`.",
          name, if (is_number(value)) format(value) else "..."
        )
      )
    }
  }
}

# The order in which to take the results of `fn`, or NULL to take them as they come. Only names that
# the function itself gives count: `c(x[2], -x[1])` inherits names that are in the wrong order.
result_order <- function(fn, state) {
  given <- if (!is.null(names(state)) && length(state) > 1) row_labels(value_at_start(fn))
  # c(a = x["b"]) has the name "a.b".
  stems <- sub("[.].*", "", given)
  given <- ifelse(!given %in% names(state) & stems %in% names(state), stems, given)
  if (!any(given %in% names(state) & given != names(state)[seq_along(given)])) {
    return(NULL)
  }
  tags <- unlist(lapply(calls_in(body(fn$f)), names))
  if (all(given %in% c(tags, "")) || !any(argument_names(fn$f) %in% all.vars(body(fn$f)))) {
    return(name_order(given, names(state), fn$label, "init"))
  }
  unnamed <- tryCatch(row_labels(value_at_start(fn, unname)), error = function(error) given)
  if (setequal(unnamed, names(state))) {
    problem <- describe_names(given, names(state), fn$label, "init")
    warn_buffon(
      "names", paste(problem, "They were matched by position."),
      "Put the names of `init`, of the data and of the result in the same order."
    )
  }
  NULL
}

row_labels <- function(value) if (is.matrix(value)) rownames(value) else names(value)

# The function's value with its attributes. `change` is applied to each argument that is not data.
value_at_start <- function(fn, change = identity) {
  fn$frame$.point <- fn$example
  call <- lapply(fn$call, \(part) if (is.call(part)) as.call(list(change, part)) else part)
  with_preserved_seed(suppressWarnings(eval(as.call(call), fn$frame)))
}

# `f`, with the elements or the rows of its result put in `order`.
reordered <- function(f, order, is_matrix) {
  force(f)
  force(order)
  if (is_matrix) \(...) f(...)[order, , drop = FALSE] else \(...) f(...)[order]
}
