# Valid parameters for any family, by name. A new family is tested here without any further entry,
# unless it has a required parameter of a new name.
PARAMETER_VALUES <- list(
  min = -1, max = 3, mean = 0.4, sd = 2, meanlog = 0.4, sdlog = 0.7, location = 0.4, scale = 2,
  rate = 1.5, shape = 3, shape1 = 2, shape2 = 3.5, df = 6, df1 = 4, df2 = 7, size = 9, prob = 0.3,
  lambda = 2.5
)

line_families <- names(Filter(function(family) family$vectorised %||% TRUE, FAMILIES))

parameters_of <- function(name) {
  known <- intersect(names(formals(FAMILIES[[name]]$spec)), names(PARAMETER_VALUES))
  PARAMETER_VALUES[setdiff(known, if ("scale" %in% known) "rate")]
}

dist_of <- function(name) do.call(mc_dist, c(name, parameters_of(name)))

test_that("every family's density, quantiles and draws by each method agree with each other", {
  withr::local_seed(1)
  for (name in line_families) {
    dist <- dist_of(name)
    spec <- dist_spec(dist, "draw")
    ends <- quantile(dist, c(0.1, 0.8))
    mass <- if (spec$has_atoms) {
      sum(mc_density(dist, 0:ends[2]))
    } else {
      integrate(function(x) mc_density(dist, x), ends[1], ends[2], rel.tol = 1e-10)$value
    }
    if (!spec$has_atoms) expect_equal(mass, 0.7, label = name)
    for (method in c("auto", names(spec$methods))) {
      x <- mc_draw(dist, 2e4, method)
      inside <- x <= ends[2] & (spec$has_atoms | x > ends[1])
      expect_lte(abs(mean(inside) - mass), 5 * sqrt(0.25 / 2e4), label = paste(name, method))
    }
  }
})

test_that("every formula, run by R itself, gives its family's density", {
  for (name in Filter(function(name) !is.null(FAMILIES[[name]][["d"]]), line_families)) {
    # The rule is evaluated in a frame with the family's arguments, as it is in the translator.
    call <- as.call(c(quote(list), FAMILIES[[name]][["d"]]))
    rule_of <- as.function(c(formals(FAMILIES[[name]]$spec), call))
    rule <- do.call(rule_of, parameters_of(name))
    rule$guard <- NULL
    x <- quantile(dist_of(name), c(0.05, 0.5, 0.9))
    by_formula <- vapply(x, function(x) do.call(rule[[1]], c(x, rule[-1])), 0)
    expect_equal(by_formula, mc_density(dist_of(name), x, log = TRUE), label = name)
  }
})

test_that("the generated handlers have the arguments of R's own functions", {
  handlers <- fields_of(distribution_table()$stats, "handler")
  for (i in seq_along(handlers)) {
    name <- names(distribution_table()$stats)[i]
    expect_identical(names(formals(handlers[[i]])), names(formals(name)), label = name)
  }
  expect_gt(length(handlers), 30)
})

test_that("the help describes every textbook method, and every alias is its family", {
  for (name in line_families) {
    methods <- names(dist_spec(dist_of(name), "draw")$methods)
    described <- c("inversion", names(FAMILIES[[name]]$methods))
    expect_setequal(setdiff(methods, names(TABLE_METHODS)), described)
    for (alias in FAMILIES[[name]]$aliases) expect_identical(check_family(toupper(alias)), name)
  }
  expect_match(describe_families(), "| `\"weibull\"` | `shape`, `scale = 1` |", fixed = TRUE)
  expect_match(describe_methods(), "| `\"sum\"` | binom | a sum of trials |", fixed = TRUE)
})
