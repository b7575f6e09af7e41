standard_normal <- function(x) -sum(x^2) / 2

test_that("a fit has the documented shape", {
  fit <- sample_briefly(standard_normal, c(a = 0, b = 1), n = 30, chains = 3, kernel = kernel_rw())
  expect_s3_class(fit, "mcmc_fit")
  expect_equal(dim(fit$draws), c(30, 3, 2))
  expect_equal(dimnames(fit$draws)[[3]], c("a", "b"))
  expect_equal(fit$log_density, apply(fit$draws, 1:2, standard_normal), ignore_attr = TRUE)
  expect_length(fit$acceptance, 3)
  expect_false(fit$interrupted)
  expect_null(fit$energy)
  expect_null(fit$divergences)
})

test_that("the seed governs the draws, and the number of threads does not", {
  run <- function(...) sample_briefly(log_gamma_pair, c(1, 1), lower = 0, n = 50, ...)$draws
  expect_false(identical(run(), run()))
  set.seed(1)
  one <- run(threads = 1)
  set.seed(1)
  expect_identical(run(threads = 2), one)
  set.seed(1)
  expect_identical(run(chains = 2), one[, 1:2, ])
})

test_that("thinning keeps every so many draws of the same chain", {
  run <- function(...) {
    set.seed(1)
    sample_briefly(standard_normal, 0, warmup = 33, ...)$draws
  }
  expect_identical(run(n = 40, thin = 7), run(n = 280)[7 * 1:40, , , drop = FALSE])
})

test_that("the two modes of a mixture get their weights, on either scale", {
  set.seed(1)
  density <- function(x) 0.3 * exp(-0.2 * x^2) + 0.7 * exp(-0.2 * (x - 10)^2)
  fit <- mcmc_sample(density, 5, n = 5000, kernel = kernel_rw(10), log = FALSE)
  expect_moments(fit, 7, sqrt(23.5))
  expect_error(
    mcmc_sample(density, list(5, 42, 100, 121), log = FALSE),
    "0 at the start\\. This happened at \\(x = 100\\).*underflows",
    class = "buffon_bad_start"
  )
})

test_that("data reach the functions that name them", {
  set.seed(1)
  target <- function(x, centre, n) -n * (x - centre)^2 / 2
  expect_moments(mcmc_sample(target, 0, centre = 5, args = list(n = 4)), 5, 0.5)
  step <- kernel_mh(function(x, width) x + runif(1, -width, width))
  expect_moments(mcmc_sample(target, 0, 5, 4, width = 2, kernel = step), 5, 0.5)
  expect_error(mcmc_sample(standard_normal, 0, chain = 2), "unused argument")
})

test_that("a callback with a gradient gets NUTS, and one without gets the random walk", {
  set.seed(1)
  gradient <- function(p) c(4 / p[1] - 1 - p[2], 1 / p[2] - p[1])
  run <- function(...) sample_briefly(log_gamma_pair, c(1, 1), lower = 0, engine = "r", ...)
  fit <- run(gradient = gradient)
  expect_match(fit$method, "^NUTS.*default")
  expect_equal(fit$engine, "r")
  expect_within_se(apply(fit$draws, 3, mean), c(3, 1), chain_mcse(fit))
  expect_match(run(n = 1)$method, "^adaptive random walk.*no `gradient`")
  expect_warning(
    run(gradient = function(p) -gradient(p), n = 1, warmup = 0),
    class = "buffon_wrong_gradient"
  )
})

test_that("a translated target gets NUTS, unless it has steps", {
  set.seed(1)
  method_for <- function(target) sample_briefly(target, 1.5, n = 1, engine = "native")$method
  expect_match(method_for(standard_normal), "^NUTS with a dense metric")
  expect_match(method_for(function(x) if (abs(x) < 2) -1 else -Inf), "walk.*piecewise constant")
  expect_match(method_for(function(x) -abs(floor(x)) - x^2), "walk.*has steps")
  counts <- c(rpois(20, 5), rpois(20, 1))
  change_point <- function(rate, time) sum(dpois(counts, ifelse(1:40 < time, rate, 1), log = TRUE))
  fit <- sample_briefly(change_point, c(rate = 1, time = 10), lower = 0, upper = 40, n = 1)
  expect_match(fit$method, "walk.*has steps")
  flat_prior <- sample_briefly(function(x) -x[1]^2, c(0, 0), lower = -1, upper = 1, n = 1)
  expect_match(flat_prior$method, "^NUTS")
})

test_that("a whole-number parameter under continuous steps is named", {
  poisson <- function(k) dpois(k, 4, log = TRUE)
  expect_warning(sample_briefly(poisson, c(k = 3), n = 50), "`k`", class = "buffon_whole_numbers")
  expect_no_warning(sample_briefly(function(x) -1e16 * (x - 3)^2, 3, n = 50))
})

test_that("the default kernel reproduces six reference posteriors", {
  for (name in POSTERIORDB_NAMES) {
    set.seed(1)
    errors <- posteriordb_errors(posteriordb_model(name), name)
    expect_lt(errors[["z"]], 4, label = name)
    expect_lt(errors[["sd"]], 0.1, label = name)
    expect_lt(errors[["rhat"]], 1.01, label = name)
  }
})

test_that("a logistic regression on 10,000 rows has its posterior", {
  model <- logistic_model()
  fit <- mcmc_sample(model$target, c(0, 0), n = 500, warmup = 200, engine = "native")
  expect_moments(fit, model$mean, model$sd)
  predicted <- mcmc_expect(fit, function(b) plogis(b[1] - 2 * b[2]))
  expect_within_se(predicted$estimate, 0.509821, predicted$se)
})

test_that("a target with noise is evaluated afresh, and still samples its mean density", {
  set.seed(1)
  noisy <- function(x) -(x - 3)^2 / 2 + log(runif(1, 0.5, 1.5))
  expect_moments(mcmc_sample(noisy, 0, n = 2000, engine = "r"), 3, 1)
})

test_that("NaN proposals are rejected, counted and noted", {
  set.seed(1)
  fit <- expect_trusted(mcmc_sample(function(s) log(s) - s, 1, n = 3000, kernel = kernel_rw(4)))
  expect_match(printed(fit), paste("Note: .* NaN at", format_count(sum(fit$nan_proposals))))
  expect_moments(fit, 2, sqrt(2))
})

test_that("a bad target gets an error that names the cause and the parameters", {
  for (engine in c("auto", "r")) {
    run <- function(target, init = c(s = 1), ...) {
      mcmc_sample(target, init, kernel = kernel_rw(3), engine = engine, ...)
    }
    expect_error(
      run(function(s) log(s) - s, c(s = -1)),
      "NaN at the start\\. This happened at \\(s = -1\\)"
    )
    expect_error(
      run(function(s) log(s) - s, list(1, 0)),
      "-Inf at the start\\. This happened at \\(s = 0\\)"
    )
    expect_error(run(function(s) if (s > 2) Inf else -s^2), "is Inf\\. This happened at \\(s = ")
    expect_error(run(function(s) c(s, s)), "one number.*\\(s = 1\\)", class = "buffon_bad_result")
    expect_error(run(function(s) -s^2, log = FALSE), class = "buffon_negative_density")
    expect_error(run(function(p) -p["mu"]^2), "\"mu\"", class = "buffon_unknown_name")
    error <- expect_error(
      suppressMessages(run(function(s) if (s > 2) stop("too far") else -s^2)), "too far",
      class = "buffon_function_error"
    )
    expect_gt(error$point, 2)
  }
  expect_s3_class(sample_briefly(standard_normal, 0, n = 5), "mcmc_fit")
})

test_that("an improper target ends, and the likely cause is named", {
  set.seed(1)
  for (kernel in list(NULL, kernel_rw(1), kernel_slice(), kernel_nuts(max_depth = 6))) {
    run <- function(f, ...) sample_briefly(f, 1, n = 100, chains = 2, kernel = kernel, ...)
    expect_warning(run(function(x) 0), "improper", class = "buffon_improper_target")
    expect_warning(run(function(x) exp(-x^2 / 2)), "`log = FALSE`")
  }
  expect_warning(sample_briefly(function(x) -log1p(exp(-x)) - 1, 0, n = 100), "improper")
  expect_warning(sample_briefly(function(x) -1 - sum(x)^2, c(0, 0), n = 10, chains = 1), "improper")
  expect_no_warning(sample_briefly(function(x) 0, 0.5, lower = 0, upper = 1, n = 100))
  expect_no_warning(sample_briefly(function(x) 1000 - x^2, 0, n = 100))
})

test_that("bad arguments are refused by name", {
  refuses <- function(pattern, ...) {
    expect_error(mcmc_sample(standard_normal, 0, ...), pattern, class = "buffon_error")
  }
  refuses("`n`", n = 0)
  refuses("`chains`", chains = 1.5)
  refuses("`warmup`", warmup = -1)
  refuses("`thin`", thin = NA)
  refuses("`log`", log = "yes")
  refuses("`kernel`", kernel = "nuts")
  refuses("`gradient`", gradient = 1)
  refuses("`engine`", engine = "c")
  refuses("GB", n = 1e9)
  expect_error(mcmc_sample("f", 0), "`target` must be a function")
  expect_error(mcmc_sample(standard_normal), "`init`")
})
