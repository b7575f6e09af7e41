# Checks `lower` and `upper`, and returns them with a number for each of `size` coordinates. A bound
# is one number for all, or one for each. Given a `space` with the names of the parameters, a bound
# may also name some of them and leave the others unbounded.
check_bounds <- function(lower, upper, size = 1, space = NULL, may_meet = FALSE, hint = NULL) {
  lower <- spread_bound(lower, -Inf, size, space, "lower")
  upper <- spread_bound(upper, Inf, size, space, "upper")
  if (any(lower == Inf)) stop_argument("lower", "below Inf", Inf)
  if (any(upper == -Inf)) stop_argument("upper", "above -Inf", -Inf)
  j <- which(lower > upper | (lower == upper & !may_meet))[1]
  if (!is.na(j)) {
    where <- if (!is.null(space$variables)) {
      sprintf(" for `%s`", space$variables[j])
    } else if (size > 1) {
      sprintf(" in dimension %d", j)
    }
    problem <- paste0(
      "`lower` (", format(lower[j]), ") is ", if (lower[j] > upper[j]) "above" else "equal to",
      " `upper` (", format(upper[j]), ")", where, "."
    )
    stop_buffon("bad_argument", problem, hint %||% "Put `lower` below `upper`.", argument = "lower")
  }
  list(lower = lower, upper = upper)
}

spread_bound <- function(bound, default, size, space, name) {
  if (is.null(space) || is.null(names(bound))) {
    return(rep_len(check_numbers(bound, c(1, size), finite = FALSE, name = name), size))
  }
  result <- rep(default, size)
  for (i in seq_along(bound)) {
    where <- locate(names(bound)[i], space, name)
    result[where] <- check_numbers(bound[[i]], c(1, length(where)), finite = FALSE, name = name)
  }
  result
}

# Checks bounds that come without an `init`, and so decide the number of parameters and their names.
# The returned `lower` has those names.
check_box <- function(lower, upper, hint = NULL) {
  check_coordinates(length(lower), "lower")
  check_coordinates(length(upper), "upper")
  lower <- check_numbers(lower, finite = FALSE)
  upper <- check_numbers(upper, finite = FALSE)
  if (!is.null(names(lower)) && !is.null(names(upper))) {
    check_names_shared(names(upper), names(lower), "upper", "lower")
    check_names_shared(names(lower), names(upper), "lower", "upper")
    if (length(upper) == length(lower)) upper <- by_names(upper, names(lower), "upper", "lower")
  }
  size <- if (length(lower) > 1) length(lower) else length(upper)
  box <- check_bounds(lower, upper, size, may_meet = TRUE, hint = hint)
  names(box$lower) <- Find(function(names) length(names) == size, list(names(lower), names(upper)))
  box
}

check_names_shared <- function(given, known, name, other) {
  stray <- setdiff(given, known)
  if (length(stray) > 0) {
    problem <- sprintf("`%s` names \"%s\", but `%s` does not.", name, stray[1], other)
    stop_buffon(c("bad_argument", "unknown_name"), problem, NAMES_HINT, argument = name)
  }
}

# A point inside the bounds, for the first call of a function that comes without an `init`.
inner_point <- function(lower, upper) {
  middle <- lower / 2 + upper / 2
  ifelse(is.finite(middle), middle, pmin(pmax(0.5, lower + 1), upper - 1))
}
