# For each family: its parameters as R names them, and ordinary values of x and of each parameter.
families <- list(
  list("norm", x = c(-40, -1, 0.3, 9), mean = c(-2, 0.5), sd = c(0.1, 3)),
  list("lnorm", x = c(1e-8, 0.3, 40), meanlog = c(-2, 0.5), sdlog = c(0.1, 3)),
  list("exp", x = c(1e-8, 0.3, 900), rate = c(0.01, 3)),
  list("gamma", x = c(1e-8, 0.3, 40, 2000), shape = c(0.01, 2.5, 1900), rate = c(0.1, 1.1)),
  list("gamma", x = c(0.3, 40), shape = 2.5, scale = c(0.1, 3)),
  list("chisq", x = c(1e-8, 0.3, 4000), df = c(0.5, 2, 7, 3900)),
  list("beta", x = c(1e-8, 0.3, 0.99), shape1 = c(0.1, 2.5, 3000), shape2 = c(0.4, 7, 7000)),
  list("t", x = c(-50, -1, 0.3, 9), df = c(0.5, 4, 5000)),
  list("cauchy", x = c(-1e9, -1, 0.3, 1e5), location = c(-2, 0.5), scale = c(0.1, 3)),
  list("logis", x = c(-800, -1, 0.5, 40), location = c(-2, 0.5), scale = c(0.1, 3)),
  list("weibull", x = c(1e-8, 0.3, 40), shape = c(0.5, 2.5), scale = c(0.1, 3)),
  list("unif", x = c(-0.7, 0.3, 4), min = c(-2, 0.1), max = c(0.6, 3)),
  list("binom", x = c(3, 7, 1500), size = c(7, 12, 5000), prob = c(1e-5, 0.3, 0.99)),
  list("pois", x = c(3, 40, 2000), lambda = c(1e-5, 2.5, 1950)),
  list("geom", x = c(3, 40, 2000), prob = c(1e-5, 0.3, 0.99)),
  list("nbinom", x = c(3, 40, 2000), size = c(0.3, 12, 5000), prob = c(0.01, 0.7)),
  list("nbinom", x = c(3, 40, 2000), size = c(0.3, 12, 5000), mu = c(0.01, 7, 1900))
)
discrete <- c("binom", "pois", "geom", "nbinom")

# function(x) dfamily(x[1], first = x[2], ...), and the same with vectors, for the SIMD kernels.
family_function <- function(prefix, family, options, copies = 1) {
  arguments <- lapply(seq_along(family[-1]), function(k) call("[", quote(x), rep(k, copies)))
  names(arguments) <- c("", names(family)[-(1:2)])
  function_of_x(as.call(c(as.name(paste0(prefix, family[[1]])), arguments, options)))
}

variants <- list(
  list("d", list()), list("d", list(log = TRUE)), list("p", list()), list("p", list(log.p = TRUE)),
  list("p", list(lower.tail = FALSE)), list("p", list(lower.tail = FALSE, log.p = TRUE))
)

# Describes the points where the translation and R differ by more than `tolerance`, relatively.
differences <- function(f, points, tolerance, is_log_density = FALSE) {
  fn <- native_function(f, points[1, ])
  expected <- suppressWarnings(apply(points, 1, function(x) f(x)[1]))
  allowance <- tolerance * pmax(abs(expected), if (is_log_density) 1 else 1e-300)
  singly <- cpp_evaluate(fn, t(points))[1, ]
  is_wrong <- !agree(singly, expected, allowance) | !agree(
    cpp_evaluate_batch(fn, points)[, 1], expected, allowance
  )
  sprintf(
    "%s at %s: %.15g, not %.15g", deparse(body(f))[1], apply(points, 1, toString), singly, expected
  )[is_wrong]
}

grid_of <- function(values) as.matrix(unname(expand.grid(values)))

test_that("densities and tail probabilities match R, far into the tails", {
  for (family in families) {
    for (variant in variants) {
      f <- family_function(variant[[1]], family, variant[[2]], copies = 2)
      expect_identical(
        differences(f, grid_of(family[-1]), 1e-10, isTRUE(variant[[2]][["log"]])), character()
      )
    }
  }
})

# At these degenerate parameters R 4.2 and 4.6 disagree, or give NaN where the limit exists, or a
# number that is no probability, such as pbeta(2, 1, 0) = 0 and pbeta(-1, 0, 1) = 1.
is_unsettled_in_r <- function(family, x, a, b) {
  switch(family,
    exp = a %in% -Inf | (x %in% Inf & a %in% 0),
    beta = (x >= 1 & (b %in% 0 | a %in% Inf) | x <= 0 & (a %in% 0 | b %in% Inf)) & !is.na(x),
    binom = a %in% Inf & x %in% 1:2 & b %in% 0.5,
    FALSE
  )
}

test_that("they give R's answers at the edges", {
  edges <- c(0, 1, -1, 0.5, 2, Inf, -Inf, NaN)
  for (family in families) {
    points <- rbind(grid_of(family[-1])[1, ], grid_of(lapply(family[-1], function(values) edges)))
    points <- points[!is_unsettled_in_r(
      family[[1]], points[, 1], points[, 2], points[, ncol(points)]
    ), ]
    for (variant in variants[c(2, 3, 6)]) {
      f <- family_function(variant[[1]], family, variant[[2]])
      expect_identical(differences(f, points, 1e-12, variant[[1]] == "d"), character())
    }
  }
})

test_that("a count is as close to a whole number as this version of R asks", {
  near_three <- matrix(3 * (1 + c(2e-7, 5e-8, 2e-9, 5e-10)))
  expect_identical(differences(function(x) dpois(x, 4), near_three, 1e-12), character())
  expect_identical(differences(function(x) dbinom(1, x, 0.5), near_three, 1e-8), character())
})

test_that("densities keep their digits where the textbook formula cancels", {
  expect_each_translates(
    1,
    dpois(1e9, 1e9 + x, log = TRUE), dbinom(3e8, 1e9, 0.3 + x * 1e-9, log = TRUE),
    dgamma(1e9 + x, 1e9, log = TRUE), dt(x, 1e12), dt(x, Inf)
  )
})

test_that("a tail that underflows is 0 for a huge size too", {
  expect_identical(mc_translate(function(x) pnbinom(3, x, 1 / x), 2, engine = "native")(1e243), 0)
})

test_that("their gradients match differences of R's values, in the shapes too", {
  for (family in families) {
    is_fixed <- names(family[-1]) == (if (family[[1]] %in% discrete) "x" else "") |
      (family[[1]] == "binom" & names(family[-1]) == "size")
    points <- grid_of(family[-1])
    for (variant in variants[c(2, 4, 6)]) {
      f <- family_function(variant[[1]], family, variant[[2]])
      fn <- native_function(f, points[1, ])
      for (i in which(is.finite(apply(points, 1, f)))) {
        x <- points[i, ]
        # Slopes in the logarithms of the arguments, which are all of one scale.
        in_logs <- function(u) f(replace(x, !is_fixed, x[!is_fixed] * exp(u)))
        expected <- numeric_gradient(in_logs, numeric(sum(!is_fixed)), 1e-5)
        error <- abs((second_gradient(fn, x) * x)[!is_fixed] - expected)
        expect_lt(
          max(error), 1e-6 * max(1, abs(expected)), label = paste(deparse(body(f))[1], toString(x))
        )
      }
    }
  }
})

test_that("qnorm and qlogis match R", {
  for (family in list(
    list("norm", p = 0, mean = 0, sd = 0), list("logis", p = 0, location = 0, scale = 0)
  )) {
    points <- grid_of(list(
      c(0.3, 1e-300, 1e-9, 0.999, 0, 1, 2, NaN), c(0.5, Inf, NaN), c(2, 0, -1, NaN)
    ))
    for (lower in c(TRUE, FALSE)) {
      expect_identical(
        differences(family_function("q", family, list(lower.tail = lower)), points, 1e-13),
        character()
      )
      f <- family_function("q", family, list(lower.tail = lower, log.p = TRUE))
      expect_identical(differences(f, cbind(log(points[, 1]), points[, -1]), 1e-13), character())
    }
  }
  expect_each_translates(
    c(0.3, 0.6),
    qnorm(plogis(x[1]), x[2], 2), qlogis(pnorm(x[1])), qnorm(-exp(x[1]), log.p = TRUE),
    qlogis(-exp(x[1]), log.p = TRUE),
    pnorm(qnorm(-1000 * exp(x[1]) / 1000, log.p = TRUE))
  )
})

test_that("the gradient is right where a formula has a kink or a 0 log 0", {
  expect_equal(mc_gradient(function(x) plogis(x, log.p = TRUE), 0), 0.5)
  expect_equal(mc_gradient(function(x) dbinom(3, 3, x, log = TRUE), 1), 3)
  expect_equal(mc_gradient(function(x) dpois(0, x, log = TRUE), 0), -1)
  expect_equal(mc_gradient(function(x) dexp(0, x, log = TRUE), 2), 0.5)
  expect_equal(mc_gradient(function(x) pt(x, 3), 0), dt(0, 3))
})
