# The registry of the families of `mc_dist()`. A family is a list named FAMILY_<NAME> in one of the
# family-*.R files, which R loads before this one. Only its first field is required:
#
# spec          A function with R's own parameters, which checks them and returns a spec. If the
#               spec depends on more, it returns a function of `lower`, `upper` and `method`.
# aliases       Other names for the family.
# methods       For each textbook method, its description in ?mc_draw.
# help          The parameters for ?mc_dist, where the arguments of `spec` do not say enough.
# vectorised    FALSE if vector parameters do not stand for a product of distributions.
# d, p, q, r    How d<name>(), p<name>(), q<name>() and r<name>() translate. Each is an alist() of a
#               rule and the parameters that it takes. The rule of `d` is the log density in plain
#               R. `guard` may name an operation of src/simd/density-operations.h that corrects its
#               edge cases. The rule of `p` or `q` is an R function that also takes `lower.tail` and
#               `log.p`. The rule of `r` is the name of an operation, and that of `p` may be too.
# package       The package of those functions, if it is not stats.
FAMILIES <- local({
  found <- sort(ls(topenv(), pattern = "^FAMILY_"), method = "radix")
  stats::setNames(mget(found, topenv()), tolower(sub("^FAMILY_", "", found)))
})

find_family <- function(name) FAMILIES[[name]]

FAMILIES_BY_ALIAS <- local({
  aliases <- lapply(FAMILIES, `[[`, "aliases")
  stats::setNames(rep(names(aliases), lengths(aliases)), unlist(aliases))
})

check_family <- function(family) {
  if (is_string(family)) {
    family <- tolower(family)
    if (family %in% names(FAMILIES_BY_ALIAS)) family <- FAMILIES_BY_ALIAS[[family]]
  }
  check_choice(family, c(names(FAMILIES), "product"))
}

# The table of families in ?mc_dist.
describe_families <- function() {
  parameters <- vapply(FAMILIES, function(family) {
    defaults <- formals(family$spec)
    family$help %||% toString(sub(" = `", "`", sprintf("`%s = %s`", names(defaults), defaults)))
  }, "")
  names <- Map(c, names(FAMILIES), fields_of(FAMILIES, "aliases"))
  names <- vapply(names, function(x) toString(sprintf("`\"%s\"`", x)), "")
  paste("|", names, "|", parameters, "|", collapse = "\n")
}

# The rows for the textbook methods in ?mc_draw.
describe_methods <- function() {
  rows <- Map(function(name, methods) {
    sprintf("| `\"%s\"` | %s | %s |", names(methods), name, methods)
  }, names(FAMILIES), fields_of(FAMILIES, "methods"))
  paste(sort(unlist(rows), method = "radix"), collapse = "\n")
}
