#' A probability distribution
#'
#' Describes a distribution, for [mc_draw()], [mc_density()], [quantile()][quantile.mc_dist] and
#' [plot()][plot.mc_dist], and for use as a proposal. The families and their parameters have R's own
#' names, as in `dgamma(x, shape, rate)`.
#'
#' | family | parameters |
#' |---|---|
#' `r describe_families()`
#' | `"product"` | distributions, or one list of them, to be drawn independently side by side |
#'
#' Vectors for the parameters of a family on the line give a product: `mc_dist("exp", rate = 1:3)`
#' has three dimensions. The coordinates take their names from those of `mean`, of `alpha`, of such
#' a vector or of a product's parts. Where several arguments have names, they are matched by name,
#' and a bound may name only some coordinates.
#'
#' A covariance may be singular, as that of a Gaussian process on a fine grid is. The distribution
#' then has draws, but no density.
#'
#' Truncation works with the logs of tail probabilities, so it stays right where they underflow.
#'
#' @param family A string: the family. Or an `mc_dist`, to be truncated.
#' @param ... Numbers, vectors or matrices: the parameters, by name or in order.
#' @param lower,upper Numbers: a distribution on the line is confined to this range, ends included.
#' @return A list of class `mc_dist`, with the `family`, its `parameters`, `lower`, `upper`, and the
#'   `dimension` of a draw.
#' @seealso [mc_dist_custom()] and [mc_dist_mixture()] for other distributions.
#' @examples
#' mc_dist("gamma", shape = 2, rate = 3)
#' mean(mc_draw(mc_dist("norm", lower = 38), 1e4))
#' mc_draw(mc_dist("table", values = c(-1, 0, 5), prob = c(2, 7, 1)), 10)
#' mc_draw(mc_dist("mvnorm", mean = c(x = 0, y = 1), cov = matrix(c(1, 0.5, 0.5, 1), 2)), 3)
#' mc_draw(mc_dist("product", size = mc_dist("pois", 4), weight = mc_dist("lnorm")), 3)
#' @export
mc_dist <- function(family, ..., lower = -Inf, upper = Inf) {
  parameters <- list(...)
  if (inherits(family, "mc_dist") && length(parameters) == 0) {
    return(truncate_dist(check_dist(family), lower, upper))
  }
  family <- check_family(family)
  if (family == "product") {
    is_listed <- length(parameters) == 1 && !is.object(parameters[[1]])
    dists <- check_dists(if (is_listed) parameters[[1]] else parameters, "...", FALSE)
    return(truncate_dist(new_dist("product", list(dists = dists)), lower, upper))
  }
  parameters <- match_parameters(family, parameters)
  is_vectorised <- find_family(family)$vectorised %||% TRUE
  if (is_vectorised && any(lengths(c(parameters, list(lower, upper))) > 1)) {
    arguments <- c(parameters, list(lower = lower, upper = upper))
    return(with_name_checks(product_of_vectors(family, arguments)))
  }
  if (is_vectorised) {
    return(new_dist(family, parameters, lower, upper))
  }
  with_name_checks(new_dist(family, align_parameters(family, parameters), lower, upper))
}

# A distribution is input, so it has a record of checks only if one of them failed.
with_name_checks <- function(code) {
  dist <- with_checks(code)
  if (!has_warning(attr(dist, "checks"))) attr(dist, "checks") <- NULL
  dist
}

#' A mixture of distributions
#'
#' Each draw comes from one of the distributions, chosen at random.
#'
#' @param dists A list of `mc_dist` objects of the same dimension. Coordinates that have names are
#'   matched by name.
#' @param weights A numeric vector: their probabilities, which need not sum to 1. By default equal.
#'   Its names are matched to those of `dists`.
#' @inheritParams mc_dist
#' @return A list of class [`mc_dist`].
#' @examples
#' two_modes <- mc_dist_mixture(list(mc_dist("norm"), mc_dist("norm", mean = 10)), c(0.3, 0.7))
#' quantile(two_modes, c(0.1, 0.5))
#' plot(two_modes)
#' @export
mc_dist_mixture <- function(dists, weights = rep(1, length(dists)), lower = -Inf, upper = Inf) {
  check_dists(dists, "dists")
  with_name_checks({
    weights <- by_names(check_numbers(weights, length(dists)), names(dists), "weights", "dists")
    weights <- check_weights(weights, length(dists), "weights")
    new_dist("mixture", list(dists = align_parts(dists), weights = weights), lower, upper)
  })
}

DIST_FORMAT <- 1L

new_dist <- function(family, parameters, lower = -Inf, upper = Inf) {
  range <- check_bounds(lower, upper, may_meet = TRUE)
  dist <- structure(
    list(
      family = family, parameters = parameters, lower = range$lower, upper = range$upper,
      format = DIST_FORMAT
    ),
    class = "mc_dist"
  )
  spec <- dist_spec(dist, uses = character(), engine = "r")
  if (spec$kind == "truncated" && !involves_custom(dist)) {
    cpp_dist_quantile(spec, numeric(), TRUE) # stops if the range has no mass
  }
  dist$dimension <- length(spec$lower)
  dist
}

involves_custom <- function(dist) {
  dist$family == "custom" || any(vapply(dist$parameters[["dists"]], involves_custom, NA))
}

truncate_dist <- function(dist, lower, upper) {
  range <- check_bounds(lower, upper, may_meet = TRUE)
  if (range$lower > dist$upper || range$upper < dist$lower) stop_no_mass(lower, upper)
  new_dist(dist$family, dist$parameters, max(lower, dist$lower), min(upper, dist$upper))
}

check_dist <- function(dist, name = deparse(substitute(dist))) {
  if (!inherits(dist, "mc_dist")) stop_argument(name, "a distribution from `mc_dist()`", dist)
  check_dist_fields(dist, name)
}

# A standard family checks its own parameters each time that it makes a spec.
check_dist_fields <- function(dist, name) {
  is_bound <- function(x) numeric_of(1)(x) && !is.na(x)
  check_fields(
    check_format(dist, DIST_FORMAT, name), name,
    family = \(x) is_string(x) && x %in% c(names(FAMILIES), "product", "mixture", "custom"),
    parameters = is.list, lower = is_bound, upper = is_bound,
    dimension = \(x) length(x) == 1 && are_positions(x)
  )
  check_parameters <- function(...) check_fields(dist$parameters, paste0(name, "$parameters"), ...)
  if (dist$family == "custom") {
    given <- optional(is.function)
    check_parameters(random = given, log_density = given, quantile = given, discrete = is_flag)
  } else if (dist$family %in% c("product", "mixture")) {
    parts <- check_parameters(dists = has_items)$dists
    for (i in seq_along(parts)) {
      check_dist_fields(parts[[i]], sprintf("%s$parameters$dists[[%d]]", name, i))
    }
    if (dist$family == "mixture") check_parameters(weights = weights_of(length(parts)))
  }
  dist
}

check_dists <- function(dists, name, same_dimension = TRUE) {
  if (!is.list(dists) || is.object(dists) || length(dists) == 0) {
    stop_argument(name, "a list of distributions", dists)
  }
  for (i in seq_along(dists)) check_dist(dists[[i]], sprintf("%s[[%d]]", name, i))
  dimensions <- unique(unlist(fields_of(dists, "dimension")))
  if (same_dimension && length(dimensions) > 1) {
    problem <- sprintf("`%s` must all have the same dimension, not %s.", name, toString(dimensions))
    stop_buffon("bad_argument", problem, argument = name)
  }
  dists
}

# Names the parameters as R would match them, and puts them in order.
match_parameters <- function(family, parameters) {
  known <- formals(find_family(family)$spec)
  refuse <- function(problem) {
    hint <- sprintf("Its parameters are %s.", toString(sprintf("`%s`", names(known))))
    stop_buffon("bad_argument", sprintf("The family \"%s\" %s.", family, problem), hint)
  }
  given <- names(parameters) %||% character(length(parameters))
  unknown <- setdiff(given, c(names(known), ""))
  if (length(unknown) > 0) refuse(sprintf("has no parameter `%s`", unknown[1]))
  given[given == ""] <- setdiff(names(known), given)[seq_len(sum(given == ""))]
  if (anyNA(given) || anyDuplicated(given)) refuse("was given too many parameters")
  absent <- setdiff(names(Filter(is.name, known)), given)
  if (length(absent) > 0) refuse(sprintf("needs `%s`", absent[1]))
  stats::setNames(parameters, given)[intersect(names(known), given)]
}

product_of_vectors <- function(family, arguments) {
  d <- max(lengths(arguments))
  check_coordinates(d, names(which.max(lengths(arguments))))
  arguments <- align_vectors(Map(check_numbers, arguments, list(NULL), FALSE, names(arguments)), d)
  Map(check_numbers, arguments, list(c(1, d)), FALSE, names(arguments))
  dists <- lapply(seq_len(d), function(j) {
    do.call(mc_dist, c(list(family), lapply(arguments, function(x) x[[min(j, length(x))]])))
  })
  names(dists) <- Find(function(names) length(names) == d, lapply(arguments, names))
  new_dist("product", list(dists = dists))
}
