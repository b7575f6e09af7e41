# Small helpers that know nothing of the rest of the package.

`%||%` <- function(x, default) if (is.null(x)) default else x

is_string <- function(x) is.character(x) && length(x) == 1 && !is.na(x)

is_flag <- function(x) isTRUE(x) || isFALSE(x)

is_number <- function(x) is.numeric(x) && length(x) == 1 && is.finite(x)

are_positions <- function(x) is.numeric(x) && all(is.finite(x) & x >= 1 & x == trunc(x))

are_places <- function(x) (is.character(x) && !anyNA(x)) || are_positions(x)

holds_numbers <- function(x) (is.numeric(x) || is.logical(x)) && length(dim(x)) < 3

drop_dim <- function(x) if (is.array(x)) c(x) else x

fields_of <- function(lists, name) lapply(unname(lists), `[[`, name)

# Like data[rows, ], but it skips making the row names of a data frame unique, which is slow.
take_rows <- function(data, rows) {
  if (identical(oldClass(data), "data.frame")) {
    columns <- lapply(data, take_rows, rows)
    attributes(columns) <- list(
      names = names(data), class = "data.frame", row.names = c(NA, -length(rows))
    )
    return(columns)
  }
  taken <- if (length(dim(data)) == 2) data[rows, , drop = FALSE] else data[rows]
  if (!stats::is.ts(data)) {
    return(taken)
  }
  stats::ts(taken, stats::start(data), frequency = stats::frequency(data))
}

# Quotes each argument that is a call or a symbol, because do.call() would evaluate it.
quote_language <- function(arguments) {
  lapply(arguments, function(value) if (is.language(value)) call("quote", value) else value)
}

statistic_names <- function(estimate) {
  numbered <- if (length(estimate) == 1) "statistic" else paste("statistic", seq_along(estimate))
  given <- names(estimate) %||% numbered
  ifelse(nzchar(given) & !is.na(given), given, numbered)
}

log_sum_exp <- function(x) max(x) + log(sum(exp(x - max(x))))

centre_columns <- function(x) x - rep(colMeans(x), each = nrow(x))

# The Monte Carlo error of a mean, and that of a variance.
error_of_mean <- function(x) stats::sd(x) / sqrt(length(x))

error_of_variance <- function(x) error_of_mean((x - mean(x))^2) * length(x) / (length(x) - 1)

are_finite <- function(x) is.numeric(x) && all(is.finite(x))

some_numbers <- function(x) is.numeric(x) && length(x) > 0

has_numbers <- function(x) some_numbers(x) && !anyNA(x)

has_items <- function(x) is.list(x) && length(x) > 0

is_list_of <- function(x, test) is.list(x) && all(vapply(x, test, NA))

# Like head(), whose dispatch and checks are too slow for code that runs at every call.
at_most <- function(x, count) x[seq_len(min(length(x), count))]
