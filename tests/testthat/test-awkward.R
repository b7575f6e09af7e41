for (name in swept_functions()) {
  test_that(paste0("awkward arguments of ", name, "() are refused by name, or handled rightly"), {
    if (startsWith(name, "chain_")) skip_if_not_installed("posterior")
    expect_identical(sweep_case(case_of(name)), character())
  })
}

test_that("every oracle fails a result whose numbers are wrong", {
  skip_if_not_installed("posterior")
  withr::local_pdf(NULL)
  distort <- function(x) {
    if (is.environment(x)) x <- rng_lcg(3, 90, 2^20)
    if (is.function(x)) x <- function(...) 5
    if (identical(x, NO_CHECKS)) x <- new_checks("made_up", "warning", "A false alarm.")
    if (is.list(x)) x[] <- lapply(x, distort)
    if (is.numeric(x)) 2 * x + 5 else if (is.logical(x)) !x else x
  }
  is_fooled <- function(name) {
    arguments <- case_arguments(case_of(name))
    valid <- outcome_of_call(name, arguments)
    graphics::plot(-1e6, -1e6, xlim = c(-2e6, -1e6), ylim = c(-2e6, -1e6))
    wrong <- list(result = distort(valid$result), printed = "", warned = character())
    isTRUE(ask_oracle(case_of(name), arguments, wrong, valid))
  }
  expect_identical(Filter(is_fooled, swept_functions()), character())
})

test_that("an export with no case joins the sweep by the example in its help", {
  skip_if_not(nzchar(system.file("help", "AnIndex", package = "buffon")), "no help is installed")
  expect_identical(sweep_case(case_from_example("markov_stationary")), character())
  expect_match(sweep_case(case_from_example("rwmh")), "x0 = negative: accepted", all = FALSE)
})

test_that("the sweep sees an unclassed error, a value let through and a wrong result", {
  local_globals(careless = function(x, n = 1) if (x > 0) x else 0)
  faults <- sweep_case(list(
    name = "careless", call = quote(careless(1)), right = quote(result == abs(x)),
    takes = list(x = REAL)
  ))
  expect_match(faults, "x = NA: simpleError", all = FALSE)
  expect_match(faults, "n = text: accepted", all = FALSE)
  expect_identical(grep("wrong result", faults, value = TRUE), "x = negative: wrong result")
})

test_that("each parameter of each of R's families gives R's quantiles, or is refused by name", {
  families <- list(
    unif = list(min = -4, max = 3), norm = list(mean = 1, sd = 2), exp = list(rate = 2),
    lnorm = list(meanlog = 1, sdlog = 2), cauchy = list(location = 1, scale = 2),
    logis = list(location = 1, scale = 2), weibull = list(shape = 2, scale = 3),
    gamma = list(shape = 2, rate = 3), chisq = list(df = 3, ncp = 1), t = list(df = 3, ncp = 1),
    beta = list(shape1 = 2, shape2 = 3), f = list(df1 = 3, df2 = 4), pois = list(lambda = 3),
    binom = list(size = 9, prob = 0.4), geom = list(prob = 0.4), nbinom = list(size = 3, mu = 2),
    hyper = list(m = 9, n = 8, k = 5), signrank = list(n = 9), wilcox = list(m = 4, n = 5)
  )
  is_right <- function(family, parameters, name) {
    quantile_of <- function(...) quantile(mc_dist(family, ...), 0.3)
    outcome <- outcome_of_call(quantile_of, parameters)
    if (!is.null(outcome$error)) {
      return(names_argument(outcome$error, name) || family == "unif" && name == "min")
    }
    known <- if (identical(parameters$mu, 1e300)) {
      1e300 * qgamma(0.3, 3, 3) # the limit, for qnbinom() would never end
    } else {
      suppressWarnings(do.call(paste0("q", family), c(0.3, parameters)))
    }
    isTRUE(all.equal(outcome$result, known, tolerance = 1e-6))
  }
  for (family in names(families)) {
    for (name in names(families[[family]])) {
      values <- AWKWARD[setdiff(names(AWKWARD), "vector")]
      right <- vapply(values, function(value) {
        is_right(family, replace(families[[family]], name, list(value)), name)
      }, NA)
      expect_identical(names(which(!right)), character(), label = paste(family, name))
    }
  }
})
