# Reads states in long form, which has a row for each subject and time. See R/markov-layout.R.

read_long <- function(x, roles) {
  named <- roles[c("id", "time", "state")]
  roles <- long_roles(x, named)
  label <- \(role) names(x)[roles[[role]]]
  for (j in roles[1:2][!is.na(roles[1:2])]) {
    if (anyNA(x[[j]])) stop_argument(paste0("x$", names(x)[j]), "known in every row", NA)
  }
  state <- without_blanks(x[[roles[["state"]]]])
  id <- if (is.na(roles[["id"]])) rep(1, length(state)) else x[[roles[["id"]]]]
  subject <- match(id, id)
  given <- if (!is.na(roles[["time"]])) x[[roles[["time"]]]]
  time <- if (is.character(given) || is.factor(given)) label_times(given) else unclass(given)
  rank <- time %||% if (is.character(given)) match(given, given) else as.integer(given)
  rows <- if (is.null(given)) order(subject) else order(subject, rank)

  is_within <- diff(subject[rows]) == 0
  twice <- if (!is.null(given)) rows[which(is_within & diff(rank[rows]) == 0)]
  if (length(twice) > 0) {
    stop_buffon(
      "bad_argument",
      sprintf("`x` has two rows for one subject at `%s` %s.", label("time"), format(given[twice[1]])),
      "Give one row for each subject and time, in columns named `id`, `time` and `state`.",
      argument = "x"
    )
  }
  is_guess <- is.na(named[["time"]]) || is.null(time) && !is.factor(given)
  if (is_guess && !identical(rows, order(subject))) {
    warn_buffon(
      "layout", sprintf("The rows of `x` were sorted by `%s`, which may be wrong.", label("time")),
      "Give the times as numbers or dates, in a column named `time`."
    )
  }
  note_layout(
    "`x` was read as the states `%s`%s, in the order of %s.", label("state"),
    if (is.na(roles[["id"]])) "" else sprintf(" of each `%s`", label("id")),
    if (is.null(given)) "the rows" else sprintf("`%s`", label("time"))
  )
  list(
    state = as.vector(state)[rows], subject = subject[rows], columns = list(state),
    count = if (!is.null(time)) c(are_single_steps(diff(time[rows]), is_within, label("time")), 0)
  )
}

# The columns that have no telling name take the open roles, in the order id, time, state.
long_roles <- function(x, roles) {
  rest <- setdiff(seq_along(x), roles)
  if (is.na(roles[["state"]]) && length(rest) <= sum(is.na(roles))) {
    # Of two such columns the one of numbers is the time, wherever it stands.
    if (length(rest) == 2 && is.na(roles[["time"]])) rest <- rest[order(!vapply(x[rest], is.numeric, NA))]
    roles["state"] <- rev(rest)[1]
    rest <- setdiff(rest, roles)
  }
  if (is.na(roles[["state"]])) {
    stop_buffon(
      "bad_argument", sprintf("It is unclear which of %s holds the states.", quote_names(names(x))),
      "Name that column of `x` `state`.",
      argument = "x"
    )
  }
  needs_id <- if (is.na(roles[["time"]])) length(rest) > 1 else anyDuplicated(x[[roles[["time"]]]])
  if (is.na(roles[["id"]]) && needs_id) roles["id"] <- rest[1]
  rest <- setdiff(rest, roles)
  if (is.na(roles[["time"]]) && length(rest) == 1) roles["time"] <- rest
  roles
}

# Where most times are evenly spaced, a longer gap hides states as an NA does. Months and years differ
# a little in length.
are_single_steps <- function(gaps, is_within, name) {
  is_single <- gaps < 1.25 * min(gaps[is_within], Inf)
  longer <- sum(is_within & !is_single)
  if (longer > sum(is_within) / 2) {
    note_buffon("uneven_times", sprintf(
      "`%s` is unevenly spaced, so a step is from one observation to the next, however long.", name
    ))
    return(is_within)
  }
  if (longer > 0) {
    note_buffon("gaps", sprintf("%s across a gap in `%s` did not count.", count_of(longer, "step"), name))
  }
  is_single
}

month_numbers <- function(x) (match(tolower(x), tolower(c(month.abb, month.name))) - 1) %% 12

# The times that labels such as "wave10", "2020-01-31" or "Jan" stand for, or NULL.
label_times <- function(labels) {
  labels <- as.character(labels)
  distinct <- unique(labels)
  stems <- sub("[0-9]+$", "", distinct)
  readings <- suppressWarnings(list(
    as.double(distinct), month_numbers(distinct),
    if (all(stems == stems[1])) as.double(substring(distinct, nchar(stems) + 1)),
    if (all(grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}$", distinct))) as.double(as.Date(distinct, "%F"))
  ))
  Find(\(times) length(times) > 0 && !anyNA(times), readings)[match(labels, distinct)]
}
