# Reads the observed states of markov_fit() from a vector, a list, a table or a data frame.
#
# Every layout becomes a list of the `state`s in order, the `subject` that each belongs to, the
# `count` of the step from each to the next (NULL if all are 1), and the `columns` that they came
# from. Pairs are sequences of two states, and are marked by `is_pairs`.

LAYOUTS <- c("pairs", "long", "wide", "columns")

# Patterns for the names of columns, in lower case and without punctuation.
SUBJECT_WORDS <- paste0(
  "subj|subject|patient|person|individual|participant|customer|user|firm|company|unit|case|name|",
  "chain|seq|sequence|run|path|rep|replicate|sim"
)
TIME_WORDS <- paste0(
  "t|time|timepoint|timestamp|date|day|week|month|quarter|year|period|wave|visit|step|round|",
  "iteration|occasion"
)
COLUMN_ROLES <- c(
  from = "^(state)?(from|prev|previous|before|origin|source|start|old|current|var1)(state)?$",
  to = "^(state)?(to|next|after|dest|destination|target|end|new|var2)(state)?$",
  count = "^(n|counts?|freq|frequency|number|weights?)$",
  id = sprintf("^(id|pid|(%s)(id|no|number)?)$", SUBJECT_WORDS),
  time = sprintf("^(%s)$", TIME_WORDS),
  state = "^(state|status|stage|rating|grade|class|category|value)$"
)

plain_names <- function(x) gsub("[^a-z0-9]", "", tolower(names(x)))

# For each role, the position of the first column whose name suggests it, or NA.
find_roles <- function(x) {
  roles <- vapply(COLUMN_ROLES, \(pattern) grep(pattern, plain_names(x))[1], 0L)
  if (is.na(roles[["id"]])) roles["id"] <- grep("[._ ]id$", tolower(names(x)))[1]
  # A state and the next one, or a state and the one before.
  ends <- c("from", "to")
  if (sum(is.na(roles[ends])) == 1) roles[ends[is.na(roles[ends])]] <- roles["state"]
  roles
}

read_states <- function(x, layout) {
  if (is.table(x) && length(dim(x)) == 2) {
    x <- stats::setNames(as.data.frame(x), c("from", "to", "count"))
  } else if (is.matrix(x) && !is.null(layout)) {
    x <- as.data.frame(x)
  }
  columns <- check_state_vectors(x)
  if (is.null(layout) && (!is.data.frame(x) || length(x) == 1)) {
    return(read_columns(columns))
  }
  if (!is.data.frame(x)) stop_argument("x", "a data frame or a matrix, if it has a `layout`", x)
  roles <- find_roles(columns)
  is_stated <- !is.null(layout)
  switch(layout %||% guess_layout(columns, roles),
    pairs = read_pairs(columns, roles, is_stated),
    long = read_long(columns, roles, is_stated),
    wide = read_wide(without_labels(columns, roles[["id"]])),
    columns = read_columns(without_labels(columns, roles[["time"]]))
  )
}

check_state_vectors <- function(x) {
  columns <- if (is.list(x)) as.list(x) else list(x)
  is_sequence <- function(x) is.atomic(x) && length(x) > 0 && NCOL(x) == 1
  if (length(columns) == 0 || !all(vapply(columns, is_sequence, NA))) {
    hint <- if (is.matrix(x)) "If each row is a sequence, give `layout = \"wide\"`."
    stop_argument("x", "a vector of states, a list of such vectors, or a data frame", x, hint)
  }
  columns
}

are_distinct <- function(x, column) !is.na(column) && !anyDuplicated(x[[column]])

without_labels <- function(x, column) if (are_distinct(x, column)) x[-column] else x

# Which columns have names such as `wave2`, `state.3` or `X2019`.
are_times <- function(x) {
  grepl(sprintf("^(%s|state|status)[0-9]+$|^[a-z]*(19|20)[0-9]{2}$", TIME_WORDS), plain_names(x))
}

guess_layout <- function(x, roles) {
  if (are_pairs(x, roles)) {
    return("pairs")
  }
  if (is_long(x, roles)) {
    return("long")
  }
  if (are_distinct(x, roles[["id"]]) || sum(are_times(x)) > 1 || !anyNA(month_numbers(names(x)))) {
    return("wide")
  }
  sequences <- plain_names(without_labels(x, roles[["time"]]))
  if (!all(grepl(sprintf("^(id|%s)[0-9]+$", SUBJECT_WORDS), sequences))) {
    warn_buffon(
      "layout", "The layout of `x` is unclear, so each column was read as one sequence of states.",
      paste(
        "If that is right, give `layout = \"columns\"`. Otherwise give \"wide\" (a row for each",
        "subject), \"long\" (id, time, state) or \"pairs\" (from, to)."
      )
    )
  }
  "columns"
}

# Beside a `state`, a `start` and an `end` are times. `Var1` and `Var2` need the `Freq` of a table.
are_pairs <- function(x, roles) {
  ends <- roles[c("from", "to")]
  !anyNA(ends) && roles[["state"]] %in% c(NA, ends) && !are_default_names(names(x))
}

is_long <- function(x, roles) {
  has <- !is.na(roles)
  if (has[["id"]] && !are_distinct(x, roles[["id"]])) {
    return(has[["time"]] || has[["state"]] || length(x) <= 3)
  }
  has[["time"]] && (has[["state"]] || length(x) == 3 - are_distinct(x, roles[["time"]]))
}

note_layout <- function(...) note_buffon("reading", sprintf(...))

joined_states <- function(columns) unlist(lapply(columns, as.vector), use.names = FALSE)

read_columns <- function(x) {
  list(state = joined_states(x), subject = rep(seq_along(x), lengths(x)), columns = x)
}

# read.csv() leaves an empty cell of text as "".
without_blanks <- function(x) {
  if (is.factor(x)) factor(x, setdiff(levels(x), "")) else replace(x, x %in% "", NA)
}

read_rows <- function(x) {
  x <- lapply(x, without_blanks)
  rows <- length(x[[1]])
  list(
    state = c(t(matrix(joined_states(x), rows))), subject = rep(seq_len(rows), each = length(x)),
    columns = x
  )
}

read_wide <- function(x) {
  if (sum(are_times(x)) > 1) {
    x <- x[are_times(x)]
    x <- x[order(label_times(names(x)) %||% seq_along(x))]
  } else {
    check_state_columns(x)
  }
  note_layout("Each row of `x` was read as a sequence, in the order %s.", quote_names(names(x)))
  read_rows(x)
}

# A column that shares few values with the others describes the subjects, as a number or an age
# does.
check_state_columns <- function(x) {
  values <- lapply(x, \(column) setdiff(as.vector(column), c(NA, "")))
  shared <- unlist(values)[duplicated(unlist(values))]
  is_apart <- vapply(values, \(own) sum(own %in% shared) < length(own) / 2, NA)
  # All may start in one state, and the few that go on longest may reach new ones.
  is_apart <- is_apart & lengths(values) > 1 & !vapply(x, \(x) anyNA(without_blanks(x)), NA)
  if (any(is_apart) && !all(is_apart)) {
    warn_buffon(
      "layout",
      sprintf("%s was read as states, but is unlike the rest.", quote_names(names(x)[is_apart])),
      "Leave out the columns of `x` that do not hold states."
    )
  }
}

read_pairs <- function(x, roles, is_stated) {
  ends <- roles[c("from", "to")]
  if (anyNA(ends)) ends <- setdiff(seq_along(x), roles[c("id", "time", "count")])[1:2]
  if (anyNA(ends)) stop_argument("x", "a data frame with the columns `from` and `to`", x)
  counted <- roles[["count"]]
  rest <- setdiff(which(vapply(x, is.numeric, NA)), c(ends, roles))
  if (is.na(counted) && is_stated && length(rest) == 1) counted <- rest
  if (is.na(counted) && length(rest) > 0) {
    warn_buffon(
      "layout", sprintf("Each row of `x` was read as one step, without `%s`.", names(x)[rest[1]]),
      "If that column holds counts, name it `count`. Otherwise leave it out."
    )
  }
  note_layout(
    "Each row of `x` was read as %s from `%s` to `%s`.",
    if (is.na(counted)) "a step" else sprintf("`%s` steps", names(x)[counted]),
    names(x)[ends[1]], names(x)[ends[2]]
  )
  found <- c(read_rows(x[ends]), is_pairs = TRUE)
  if (!is.na(counted)) {
    name <- paste0("x$", names(x)[counted])
    count <- check_numbers(x[[counted]], name = name)
    wrong <- count < 0 | count != trunc(count)
    if (any(wrong)) stop_argument(name, "whole numbers, 0 or more", count[wrong][1])
    found$count <- rep(count, each = 2)
  }
  found
}
