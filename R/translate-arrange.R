# Functions that only rearrange numbers. R's own function is run on the positions of the numbers, so
# names, dimensions, recycling and negative subscripts follow R's rules.

# Lowers a call of `f`. `data` gives the positions of the arguments whose numbers it rearranges.
rearrange <- function(f, arguments, data = 1) {
  for (i in seq_along(arguments)[-data]) {
    name <- names(arguments)[i]
    static_option(arguments[[i]], if (isTRUE(nzchar(name))) name else "a size")
  }
  sources <- lapply(lapply(arguments[data], check_numeric), fix_length)
  sizes <- vapply(sources, size_of, 0)
  offsets <- cumsum(sizes) - sizes
  arguments[data] <- Map(function(source, size, offset) {
    positions <- if (offset == 0) seq_len(size) else seq_len(size) + as.integer(offset)
    if (!is.null(source)) `attributes<-`(positions, attributes_of(source))
  }, sources, sizes, offsets)
  positions <- call_in_r(f, arguments)
  if (!is_numeric_value(positions)) refuse("gives a result that has a class or is not numeric")
  result <- assemble(as.vector(unclass(positions)), sources, offsets, sizes)
  with_attributes(with_type(result, highest_type(sources)), attributes(positions))
}

# The numbers at `positions` in the concatenated sources. Position 0, from diag(), gives zero.
assemble <- function(positions, sources, offsets, sizes) {
  background <- replace(double(length(positions)), is.na(positions), NA)
  pieces <- list()
  for (k in seq_along(sources)) {
    to <- which(positions > offsets[k] & positions <= offsets[k] + sizes[k])
    piece <- list(source = sources[[k]], to = to, from = positions[to] - offsets[k])
    if (is_static(piece$source)) {
      background[to] <- bare(piece$source)[piece$from]
    } else if (length(to) > 0) {
      pieces <- c(pieces, list(piece))
    }
  }
  if (length(pieces) == 0) {
    return(background)
  }
  if (length(pieces[[1]]$to) == length(positions)) {
    return(take(pieces[[1]]$source, pieces[[1]]$from))
  }
  result <- store_pieces(pieces, background)
  ranges <- lapply(sources, range_of)
  if (all(lengths(ranges) == 2) && isTRUE(all(positions > 0))) result$range <- range(unlist(ranges))
  result
}

store_pieces <- function(pieces, background) {
  result <- background
  first <- pieces[[1]]
  # An update such as `x[1] <- 0` starts from x, so that it can run in place.
  if (first$source$size == length(background) && all(first$to == first$from)) {
    result <- first$source
    rest <- seq_along(background)[-unlist(lapply(pieces, `[[`, "to"))]
    pieces[[1]] <- list(source = background[rest], to = rest, from = seq_along(rest))
  }
  for (piece in pieces) {
    if (length(piece$to) > 0) result <- store(result, piece$to, take(piece$source, piece$from))
  }
  result
}

take <- function(source, positions) {
  is_whole <- length(positions) == size_of(source) && all(positions == seq_along(positions))
  if (is_whole) with_attributes(source, NULL) else gather(source, positions)
}

# A handler for `f`, which rearranges the numbers of the arguments named in `data`.
arranger <- function(f, data = names(formals(args(f)))[1]) {
  force(data)
  function(...) {
    arguments <- list(...)
    positions <- unlist(match_positions(args(f), arguments)[data])
    if (is_kind(arguments[[positions[1]]], "list")) {
      return(rearrange_list(f, arguments, positions))
    }
    rearrange(f, arguments, positions)
  }
}

positions_besides <- function(arguments, options) {
  which(!(names(arguments) %||% character(length(arguments))) %in% options)
}

lower_c <- function(...) {
  arguments <- list(...)
  data <- positions_besides(arguments, c("use.names", "recursive"))
  if (!all(vapply(arguments[data], is_numeric_value, NA))) {
    return(concatenate_lists(arguments))
  }
  if (any(vapply(arguments, length_varies, NA))) {
    labels <- c(names(arguments), unlist(lapply(arguments, attributes_of)))
    if (!is.null(labels)) builder$lost_attributes <- TRUE
    return(Reduce(append_variable_length, arguments[data]))
  }
  rearrange(c, arguments, data)
}

lower_rev <- function(x) {
  if (!length_varies(x)) {
    return(if (is_static(x)) rev(x) else arranger(rev)(x))
  }
  positions <- arithmetic("subtract", arithmetic("add", x$length, 1L), counting_numbers(x$length))
  gather(x, positions)
}

lower_rep <- function(x, ...) {
  options <- list(...)
  is_counted <- length(options) == 1 && is_traced(options[[1]])
  if (!is_counted || size_of(x) != 1 || length_varies(x)) {
    return(arranger(rep)(x, ...))
  }
  numbers <- counting_numbers(sequence_length(single_number(options[[1]])))
  with_length(gather(bare(x), rep(1, size_of(numbers))), length_of(numbers))
}

lower_diag <- function(x, ...) {
  is_size <- size_of(x) == 1 && is.null(attributes_of(x)$dim) && ...length() == 0
  if (is_size) refuse_dependence("the size of an identity matrix")
  rearrange(diag, list(x, ...))
}

# A traced attribute such as "gradient" is dropped, since attr() cannot be translated to read it.
lower_structure <- function(.Data, ...) { # nolint: object_name_linter.
  attributes <- list(...)
  is_label <- !names(attributes) %in% c("dim", "names", "dimnames", "class", "tsp", "levels")
  attributes[is_label & !vapply(attributes, is_static, NA)] <- list(NA)
  rearrange(structure, c(list(.Data), attributes))
}

lower_as_vector <- function(x, mode = "any") {
  if (static_option(mode) != "any") {
    if (!mode %in% c("numeric", "double", "integer", "logical")) refuse("has a non-numeric result")
    return(conversion(sub("numeric", "double", mode))(x))
  }
  if (is_traced(x)) with_attributes(x, NULL) else x
}

# A handler for the base function `name`, which asks only about the shape or the type of a value.
shape_query <- function(name, is_about_type) {
  function(x, ...) {
    if (is_traced_frame(x) && name %in% FRAME_QUERIES) {
      return(query_frame(name, x, ...))
    }
    if (is_about_type && is_traced(x)) check_type_fixed(x, name)
    answer <- call_in_r(baseenv()[[name]], lapply(list(x, ...), prototype))
    if (length(answer) > 1) fix_length(x)
    # A negative answer may be due to attributes that the translator has dropped.
    is_negative <- is.null(answer) || (!is_traced(x) && isFALSE(answer))
    if (builder$lost_attributes && is_negative) {
      refuse("asks about names or dimensions that may vary")
    }
    answer
  }
}

check_type_fixed <- function(x, query) {
  if (x$type %in% c("mixed", "factor")) refuse("asks about a type that varies")
  # An empty vector of variable length may be NULL in R.
  if (length_varies(x) && query == "is.null") refuse("asks about a vector whose length varies")
  if (length_varies(x)) emit_guard(x$length)
}

lower_length <- function(x) if (is_traced(x)) as_count(length_of(x)) else length(prototype(x))
as_count <- function(count) if (is_static(count)) as.integer(count) else count

lower_nrow <- function(x) if (is_traced_frame(x)) frame_rows(x) else inline(rule_nrow, list(x))
rule_nrow <- function(x) if (is.matrix(x)) nrow(x) else length(x)

arrangement_table <- function() {
  arranger_of <- function(name, package) arranger(getExportedValue(package, name))
  binding <- function(f) {
    entry <- handled(function(...) {
      rearrange(f, list(...), positions_besides(list(...), "deparse.level"))
    })
    c(entry, names_columns = TRUE)
  }
  list(
    base = c(
      handle_each(c(
        "rep_len", "rep.int", "t", "matrix", "array", "aperm", "drop", "unname", "I", "unclass",
        "names<-", "dim<-", "dimnames<-", "colnames<-", "rownames<-", "attributes<-", "length<-"
      ), arranger_of, "base"),
      handle_each(c(
        "is.null", "is.numeric", "is.logical", "is.character", "is.list", "is.function",
        "is.atomic", "is.vector", "is.factor", "is.complex", "inherits", "mode"
      ), shape_query, is_about_type = TRUE),
      handle_each(c(
        "dim", "nrow", "ncol", "NCOL", "names", "dimnames", "colnames", "rownames", "is.matrix",
        "is.array", "is.data.frame", "is.object", "lower.tri", "upper.tri", "row", "col"
      ), shape_query, is_about_type = FALSE),
      list(
        c = handled(lower_c), rep = handled(lower_rep), rev = handled(lower_rev),
        cbind = binding(cbind), rbind = binding(rbind), diag = handled(lower_diag),
        `diag<-` = handled(arranger(`diag<-`, c("x", "value"))),
        append = ruled(function(x, values, after) {
          if (missing(after)) {
            c(x, values)
          } else {
            c(x[seq_len(after)], values, x[seq_along(x) > after])
          }
        }),
        structure = handled(lower_structure),
        `attr<-` = handled(function(x, which, value) {
          do.call(lower_structure, c(list(x), stats::setNames(list(value), static_option(which))))
        }),
        as.vector = handled(lower_as_vector), length = handled(lower_length),
        as.matrix = handled(function(x, ...) arranger(as.matrix)(frame_as_matrix(x), ...)),
        NROW = handled(lower_nrow),
        numeric = ruled(function(length) rep(0, length))
      )
    ),
    stats = handle_each(c("setNames", "toeplitz"), arranger_of, "stats"),
    utils = list(
      head = handled(arranger(utils::head)),
      tail = handled(function(x, n = 6L) {
        if (length_varies(x) && identical(as.double(static_option(n)), 1)) {
          gather(x, x$length)
        } else {
          arranger(utils::tail)(x, n)
        }
      })
    )
  )
}
