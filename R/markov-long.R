# Reads states in long form, which has a row for each subject and time. See R/markov-layout.R.

read_long <- function(x, roles, is_stated) {
  is_time_known <- is_stated || !is.na(roles[["time"]])
  roles <- long_roles(x, roles[c("id", "time", "state")])
  roles <- roles[!is.na(roles)]
  found <- stats::setNames(x[roles], names(roles))
  labels <- stats::setNames(as.list(names(x)[roles]), names(roles))
  for (role in setdiff(names(roles), "state")) {
    if (anyNA(found[[role]])) stop_argument(paste0("x$", labels[[role]]), "known in every row", NA)
  }
  state <- without_blanks(found$state)
  subject <- if (is.null(found$id)) rep(1L, length(state)) else match(found$id, found$id)
  is_text <- is.character(found$time) || is.factor(found$time)
  time <- if (is_text) label_times(found$time) else unclass(found$time)
  rows <- order_rows(subject, time, found$time, labels$time)

  # Labels such as "before" and "after" have an order only if a factor's levels were chosen.
  is_sure <- is_time_known & (!is.null(time) | is.unsorted(levels(found$time)))
  is_open <- if (is.null(found$time)) length(x) > 3 else !identical(rows, order(subject))
  order <- if (is.null(found$time)) "the rows" else sprintf("`%s`", labels$time)
  if (!is_sure && !is.ordered(found$time) && is_open) {
    warn_buffon(
      "layout", sprintf("The states were taken in the order of %s, which may be wrong.", order),
      "Give the times as numbers or dates, in a column named `time`."
    )
  }
  note_layout(
    "`x` was read as the states `%s`%s, in the order of %s.", labels$state,
    paste(sprintf(" of each `%s`", labels$id), collapse = ""), order
  )
  is_within <- diff(subject[rows]) == 0
  list(
    state = as.vector(state)[rows], subject = subject[rows], columns = list(state),
    count = if (!is.null(time)) c(are_single_steps(diff(time[rows]), is_within, labels$time), 0L)
  )
}

# `time` is the column `given` as numbers, if it can be read so.
order_rows <- function(subject, time, given, name) {
  if (is.null(given)) {
    return(order(subject))
  }
  time <- time %||% if (is.factor(given)) as.integer(given) else match(given, given)
  rows <- order(subject, time)
  twice <- rows[which(diff(subject[rows]) == 0 & diff(time[rows]) == 0)]
  if (length(twice) > 0) {
    stop_buffon(
      "bad_argument",
      sprintf("`x` has two rows for one subject at `%s` %s.", name, format(given[twice[1]])),
      "Give one row for each subject and time, in columns named `id`, `time` and `state`.",
      argument = "x"
    )
  }
  rows
}

# The columns that have no telling name take the open roles, in the order id, time, state.
long_roles <- function(x, roles) {
  rest <- setdiff(seq_along(x), roles)
  if (is.na(roles[["state"]]) && length(rest) <= sum(is.na(roles))) {
    # Beside an id, a column of numbers is the time, wherever it stands.
    if (!is.na(roles[["id"]])) rest <- rest[order(!vapply(x[rest], is.numeric, NA))]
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

# Where most times are evenly spaced, a longer gap hides states as an NA does. Months and years
# differ a little in length.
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
    steps <- count_of(longer, "step")
    note_buffon("gaps", sprintf("%s across a gap in `%s` did not count.", steps, name))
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
