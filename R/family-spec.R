# A spec is the list from which src/draw builds a distribution. The `quantile` function in a saved
# result of `draw_inverse()` holds one, so its fields must keep their names and meanings.

# `methods` names the ways to draw other than "auto". Each is TRUE, or else a phrase that says what
# it needs of the parameters. `is_whole` and `is_open` have an element for each coordinate. The
# search for mass that a proposal misses may move an open coordinate on its own.
new_spec <- function(kind, numbers, lower, upper, ..., is_whole = FALSE, is_open = TRUE) {
  spec <- list(
    kind = kind, method = "auto", methods = list(), numbers = as.double(numbers),
    lower = as.double(lower), upper = as.double(upper), names = NULL, is_multivariate = FALSE,
    has_atoms = FALSE, is_lattice = FALSE, atoms = NULL,
    is_whole = rep_len(is_whole, length(lower)), is_open = rep_len(is_open, length(lower)),
    parts = list(), random = NULL, density = NULL, quantile = NULL, is_density_log = TRUE
  )
  fields <- list(...)
  spec[names(fields)] <- fields
  spec
}

# The spec of the class that src/draw/family-*.cpp registers as `kind`. The search for a quantile
# that has no closed form starts from `typical`, a rough centre and spread.
family_spec <- function(kind, parameters, support = c(-Inf, Inf), typical = 0:1, methods = list(),
                        discrete = FALSE) {
  new_spec(
    kind, c(parameters, typical), support[1], support[2],
    methods = c(list(inversion = TRUE), if (discrete) TABLE_METHODS, methods),
    has_atoms = discrete, is_lattice = discrete, is_whole = discrete
  )
}

TABLE_METHODS <- list(table = TRUE, alias = TRUE)

# The entry of `methods` for a method that sums `terms` random numbers for each draw.
needs_terms <- function(terms, name) {
  if (terms == trunc(terms) && terms <= 1e6) TRUE else paste(name, "to be whole and at most 1e6")
}

stop_one_of <- function(names) {
  stop_buffon("bad_argument", sprintf("Give one of `%s` and `%s`.", names[1], names[2]))
}

stop_no_mass <- function(lower, upper) {
  stop_buffon("no_mass", sprintf(
    "The distribution has no mass between `lower` and `upper`, from %s to %s.", lower, upper
  ))
}

# For the formulas of densities: weight * x, but zero for a zero weight even if x is infinite.
weigh <- function(weight, x) replace(weight * x, weight == 0, 0)
