# The forms in which users hold numbers.
FORMS <- list(
  integer = function(x) if (all(x == round(x) & abs(x) < 2^31)) `storage.mode<-`(x, "integer"),
  column = function(x) if (is.null(dim(x))) cbind(x),
  named = function(x) if (is.null(dim(x))) stats::setNames(x, paste0("v", seq_along(x))),
  series = function(x) if (is.null(dim(x))) stats::ts(x, 1990),
  sequence = function(x) if (identical(x, as.double(seq_along(x)))) seq_along(x),
  tibble = function(x) if (length(x) > 2) tibble::as_tibble(as.data.frame(x))
)

test_that("every numeric argument of every export takes numbers in every form", {
  skip_if_not_installed("tibble")
  withr::local_pdf(NULL)
  # Here a name says which parameter is meant, or which result.
  is_keyed <- function(name, argument) {
    argument == "truth" || name == "mc_bootstrap" && argument == "data"
  }
  for (name in setdiff(swept_functions(), "mc_compare")) {
    arguments <- case_arguments(case_of(name))
    numbers <- function(arguments) {
      outcome <- outcome_of_call(name, arguments)
      outcome$error$message %||% numbers_in(outcome$result)
    }
    clean <- numbers(arguments)
    for (argument in names(Filter(is.double, arguments))) {
      held <- Filter(length, lapply(FORMS, function(form) form(arguments[[argument]])))
      if (is_keyed(name, argument)) held[c("named", "tibble")] <- NULL
      # A time series of draws is a chain, and gets a chain's error.
      if (name %in% c("mc_quantile", "mc_reweight") && argument == "x") held$series <- NULL
      found <- lapply(held, function(x) numbers(replace(arguments, argument, list(x))))
      expect_equal(found, lapply(held, function(x) clean), label = paste(name, argument))
    }
  }
})

# Each way of running a function of one number, `g`, with data from `...`.
RUNS <- alist(
  mc_integrate(g, 0, 1, ..., n = 100)$estimate,
  mc_expect(g, mc_dist("norm"), ..., n = 100)$estimate,
  mc_expect(g, 1:9, ...)$estimate,
  mc_importance(identity, g, mc_dist("t", 3), ..., n = 100, normalise = TRUE)$estimate,
  mc_cross_entropy(g, mc_dist("norm"), -1e3, ..., n = 100, pilot = 100)$proposal,
  mc_reweight(1:9 / 9, function(x) 0, g, ...)$estimate,
  mc_delta(mc_quantile(1:99), g, ...)$estimate,
  draw_ars(g, ..., n = 5)$sample,
  draw_inverse(density = g, ..., n = 5, log = TRUE)$sample,
  draw_rejection(g, mc_dist("t", 3), ..., n = 5)$sample,
  draw_sir(g, mc_dist("t", 3), ..., n = 5)$sample,
  draw_conditional(list(b = mc_dist("norm"), g), ..., n = 5)$sample,
  sample_briefly(g, 0, ..., n = 5, warmup = 0, chains = 1, kernel = kernel_rw(0.3))$draws,
  mcmc_expect(sweep_inputs$fit, g, ...)$estimate,
  sim_sde(g, 1, 0, ..., steps = 2)$end,
  mc_bootstrap(1:5, function(x, ...) g(mean(x), ...), ..., n = 5)$replicates,
  mc_study(function(...) g(runif(1), ...), ..., n = 2)$results$estimate
)

run_with <- function(run, g, ...) {
  # Where R runs the function unaided, its own warning about a factor comes as well.
  body <- call("suppressWarnings", run, classes = "simpleWarning")
  outcome_of_call(as.function(c(formals(function(g, ...) NULL), body)), list(g, ...))
}

test_that("a function's data give the same result in every form, and still translate", {
  skip_if_not_installed("tibble")
  g <- function(b, obs) {
    -sum((obs$y - b * obs$x)^2 * c(1, 2)[obs$group]) - sum(obs$is_on * b^2)
  }
  clean <- list(y = c(2, 1, 4, 3), x = c(1, 2, 3, 4), group = c(1, 2, 2, 1), is_on = c(1, 0, 1, 1))
  usual <- tibble::tibble(
    y = c(2L, 1L, 4L, 3L), x = 1:4, group = factor(c("a", "b", "b", "a")), is_on = clean$is_on > 0,
    unused = c("1", "2", NA, "4")
  )
  held <- c(list(usual), Map(lapply, list(clean), FORMS[c("column", "named", "series")]))
  for (d in held) {
    expect_identical(mc_translate(g, 1, obs = d)$engine, "native")
    expect_equal(mc_gradient(g, 1, obs = d), mc_gradient(g, 1, obs = clean))
    expect_equal(run_with(RUNS[[1]], g, obs = d), run_with(RUNS[[1]], g, obs = clean))
    in_r <- function(d) withr::with_seed(1, mc_integrate(g, 0, 1, obs = d, n = 9, engine = "r"))
    expect_equal(in_r(d)$estimate, in_r(clean)$estimate)
  }
  for (run in RUNS) {
    expected <- run_with(run, g, obs = clean)
    expect_null(expected$error)
    expect_equal(run_with(run, g, obs = usual), expected, label = deparse1(run))
  }
})

test_that("NA and numbers read as text are named, whatever runs the function", {
  g <- function(b, obs) -sum((obs$y - b)^2)
  spoilt <- list(
    "`obs$y` has 1 missing value (NA), the first in element 2" = c(1, NA, 3),
    "`obs$y` holds numbers as text. R cannot read the entry \"2,5\"" = c("1", "2,5", "3"),
    "`obs$y` holds numbers as a factor" = factor(c(1, 2.5, 3))
  )
  for (run in RUNS) {
    for (expected in names(spoilt)) {
      outcome <- run_with(run, g, obs = data.frame(y = spoilt[[expected]], unused = NA))
      said <- paste(c(outcome$error$message, outcome$warned), collapse = "\n")
      expect_match(said, expected, fixed = TRUE, label = deparse1(run))
      expect_no_match(said, "unused")
    }
  }
})

test_that("the variable is found in enclosing scopes, packages, helpers and unnamed data", {
  counts <- c("1", "20")
  scores <- cbind(1:2, c(3, NA))
  helper <- function(x) sum(scores * x)
  expect_each_refused(
    "`counts` holds numbers as text" = mc_integrate(function(x) sum(counts * x), 0, 1),
    "`scores` has 1 missing value \\(NA\\), the first in row 2" = mc_integrate(
      function(x) helper(x), 0, 1
    ),
    "`airquality\\$Ozone` has 37" = mcmc_sample(function(m) with(airquality, -sum(Ozone - m)^2), 0),
    "`y` has 1" = mc_integrate(function(x, y) if (y[2] > x) 1 else 0, 0, 1, c(1, NA)),
    "`data\\$Ozone` has 37" = mc_bootstrap(airquality, function(d) mean(d[["Ozone"]]))
  )
  # R compares text alphabetically, with no error.
  expect_message(
    expect_check(mc_integrate(function(x) sum(counts > x), 0, 1, n = 9), "no_variation"),
    "`counts` holds numbers"
  )
  expect_no_condition(mc_integrate(function(x) sum(scores * x, na.rm = TRUE), 0, 1, n = 100))
})

test_that("a table that is itself an argument has its bad column or cell named", {
  text <- data.frame(a = c(0.1, 0.5), b = c("0.9", "0.5"))
  gap <- data.frame(a = c(0.1, 0.5), b = c(0.9, NA))
  uses <- list(
    chain_summary, qmc_discrepancy, markov_stationary, function(x) mc_expect(sum, x),
    function(x) mc_density(mc_dist("mvnorm", 1:2), x), function(x) sim_credit_loss(1:2, 0.1, x)
  )
  for (use in uses) expect_error(use(text), "\\$b` holds numbers as text", class = "buffon_error")
  for (use in uses[-c(1, 5)]) expect_error(use(gap), "\"b\"\\]`", class = "buffon_error")
  expect_warning(chain_summary(gap[rep(1:2, 9), ]), "NA for b, because")
})

test_that("data that R takes for one of our arguments are pointed out", {
  expect_each_refused(
    "took `d` for `dist`" = mc_cross_entropy(function(x, d) x, mc_dist("norm"), 1, d = cars),
    "took `d` for `dist`" = mc_expect(function(x, d) x, mc_dist("norm"), d = cars, n = 9),
    "took `t` for `target`" = mcmc_sample(function(x, t) -x^2, 0, t = 1:3),
    "took `s` for `statistic`" = mc_bootstrap(1:9, function(x, s) mean(x), s = 2)
  )
})
