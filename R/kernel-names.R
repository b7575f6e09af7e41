# Matches what a kernel was given, and what its functions return, to the parameters by name.

# For each parameter of `block`, the position of its value among values with the names `given`.
# Names that mean nothing here, as those from another fit may, leave the values in their order.
match_block <- function(given, block, space, name) {
  found <- match(space$variables[block], given)
  if (anyNA(found)) found <- match(space$parts[block], given)
  if (!anyNA(found) && !anyDuplicated(given)) {
    return(found)
  }
  is_misplaced <- given %in% space$variables & given != space$variables[block][seq_along(given)]
  if (length(given) > 1 && !anyDuplicated(given) && any(is_misplaced) && !space$is_continued) {
    stop_buffon(c("unknown_name", "bad_argument"), sprintf(
      "`%s` has the names %s, but it is for the parameters %s.", name,
      toString(given, width = 60), toString(space$variables[block], width = 60)
    ), argument = name)
  }
  NULL
}

# Recycles `x` to `size` values, or matches it to the block's parameters by name.
spread_over_block <- function(x, block, space, name, size = length(block)) {
  x <- x[match_block(names(x), block, space, name) %||% TRUE]
  rep_len(unname(check_numbers(x, size = c(1, size), name = name)), size)
}

# The upper Cholesky factor of a covariance for a block.
block_factor <- function(cov, block, space, name) {
  rows <- match_block(colnames(cov) %||% rownames(cov), block, space, name) %||% TRUE
  cov <- cov[rows, rows, drop = FALSE]
  size <- unconstrained_size(space, block)
  if (nrow(cov) != size) stop_argument(name, sprintf("a %1$d x %1$d matrix", size), cov)
  chol(cov)
}

# The block in the order in which `fn` names its results. c() makes "b.b" of a value that has a name
# already, and "z1" of the first of a vector.
block_of_result <- function(fn, block, space) {
  plain <- gsub("[][]", "", space$variables[block])
  places_of <- function(given) {
    places <- match(gsub("[][]", "", given), plain)
    ifelse(is.na(places), match(sub("[.].*", "", given), plain), places)
  }
  places <- places_of(names(fn$result))
  if (!any(places != seq_along(places), na.rm = TRUE) || anyDuplicated(places, NA)) {
    return(block)
  }
  if (!anyNA(places)) {
    return(if (rearranges(fn, block[places])) block else block[places])
  }
  unknown <- setdiff(names(fn$result)[is.na(places)], c("", space$variables))
  if (length(unknown) > 0) {
    warn_buffon("unknown_name", sprintf(
      "`%s` returns the names %s, but its values go to %s, in that order.", fn$label,
      toString(names(fn$result), width = 60), toString(space$variables[block], width = 60)
    ), "Name each value after its parameter.")
  }
  block
}

# A swap such as p[c(2, 1)] carries the old names along, and matching them would undo it. Its values
# are the old ones, or else its names change from one draw to the next.
rearranges <- function(fn, sources) {
  shifted <- fn$example + seq_along(fn$example) / 1024
  is_rearranged <- function(point) {
    draws <- replicate(8, evaluate_in_r(fn, point), simplify = FALSE)
    all(unlist(draws) == point[sources]) || length(unique(lapply(draws, names))) > 1
  }
  unless_failing(list(fn), is_rearranged(shifted)) %||%
    isTRUE(unless_failing(list(fn), is_rearranged(fn$example)))
}

# Puts `x` in the order of `parts`, if both have names.
match_parts <- function(x, parts, name) {
  if (!any(names(x) %in% setdiff(names(parts), "")) || identical(names(x), names(parts))) {
    return(x)
  }
  if (!setequal(names(x), names(parts)) || anyDuplicated(names(parts))) {
    stop_argument(name, paste("named", toString(names(parts), width = 60), "or not at all"), x)
  }
  x[names(parts)]
}
