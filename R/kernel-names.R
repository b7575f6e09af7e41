# Matches what a kernel was given, and what its functions return, to the parameters by name.

# For each parameter of `block`, the position of its value among values with the names `given`, or
# NULL if positions decide. Scales often come from another fit, with names such as "(Intercept)"
# that mean nothing here. They only tune a kernel, so such names are no fault.
match_block <- function(given, block, space, name) {
  variables <- space$variables[block]
  found <- match(variables, given)
  if (anyNA(found)) found <- match(space$parts[block], given)
  if (!are_labels(given) || !anyNA(found)) {
    return(if (are_labels(given)) found)
  }
  if (length(given) > 1 && any(given %in% space$variables) && !space$is_continued) {
    return(name_order(replace(given, given == "(Intercept)", ""), variables, name, "init"))
  }
  if (!is.null(names(space$flat)) && length(block) > 1) {
    problem <- describe_names(given, variables, name, "init")
    note_buffon("names", paste(problem, "They were matched by position."))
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
  cov <- square_by_names(cov, NULL, name, name)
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
    warn_buffon("names", sprintf(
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
