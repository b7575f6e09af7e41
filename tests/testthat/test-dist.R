# Against R's upper tails on the log scale, which hold far out.
expect_truncated <- function(family, ..., lower = -Inf, upper = Inf, method = "auto", n = 1e6) {
  dist <- mc_dist(family, ..., lower = lower, upper = upper)
  x <- mc_draw(dist, n, method)
  expect_true(all(x >= lower & x <= upper))
  log_tail <- function(x) match.fun(paste0("p", family))(x, ..., lower.tail = FALSE, log.p = TRUE)
  start <- log_tail(if (all(x == round(x))) lower - 1 else lower)
  cdf <- function(x) expm1(log_tail(x) - start) / expm1(log_tail(upper) - start)
  edges <- quantile(dist, FIT_PROBABILITIES)
  expect_gt(fit_p_value(x, cdf, edges), 1e-5, label = paste(format(dist), "by", method))
}

test_that("a truncated normal is right far in its tail", {
  withr::local_seed(1)
  x <- mc_draw(mc_dist("norm", lower = 38), 1e6)
  expect_within_se(mean(x), exp(dnorm(38, log = TRUE) - pnorm(-38, log.p = TRUE)), sd(x) / 1e3)
  expect_equal(mean(x), 38.0263, tolerance = 3e-6)
  expect_truncated("norm", lower = 10, upper = 11)
  expect_truncated("norm", lower = 10, upper = 11, method = "inversion")
  expect_truncated("norm", 5, 2, lower = 2000)
  expect_truncated("norm", 5, 2, lower = -3, upper = -1)
  expect_truncated("norm", lower = -0.01, upper = 0.05)
  expect_truncated("norm", lower = -1, upper = 2)
  expect_truncated("norm", lower = 2, method = "rejection", n = 1e5)
  expect_equal(
    quantile(mc_dist("norm", upper = -38), 0.3), -quantile(mc_dist("norm", lower = 38), 0.7)
  )
})

test_that("other truncated families are right far in their tails", {
  withr::local_seed(2)
  expect_truncated("exp", 2, lower = 1000)
  expect_truncated("cauchy", lower = 1e10, upper = 1e12)
  expect_truncated("gamma", 2.5, lower = 2000, n = 1e5)
  expect_truncated("gamma", 30, upper = 0.1, n = 1e5)
  expect_truncated("beta", 2, 900, lower = 0.9, n = 1e5)
  expect_truncated("t", 4, lower = 1e5, n = 1e5)
  expect_truncated("pois", 2, lower = 300)
  expect_truncated("pois", 2, lower = 1, upper = 4, method = "rejection")
  expect_truncated("pois", 1e9, lower = 1.002e9)
  expect_truncated("binom", 1000, 0.01, lower = 900, method = "table")
  expect_truncated("hyper", 5000, 5000, 4000, lower = 3500)
  expect_equal(quantile(mc_dist("weibull", 50, upper = 1e-10), 0.5) * 1e10, 0.5^(1 / 50))
})

test_that("a truncated density integrates to one, however narrow the range", {
  for (ends in list(c(38, 39), c(-1, 2), c(1, 1 + 1e-12))) {
    dist <- mc_dist("norm", lower = ends[1], upper = ends[2])
    area <- integrate(function(x) mc_density(dist, x), ends[1], ends[2], rel.tol = 1e-9)$value
    expect_equal(area, 1, tolerance = 1e-7)
    expect_identical(mc_density(dist, ends + c(-1, 1)), c(0, 0))
  }
  expect_equal(
    mc_density(mc_dist("pois", 2, lower = 0.5), 0:2), c(0, dpois(1:2, 2) / (1 - exp(-2)))
  )
  expect_identical(mc_draw(mc_dist("pois", 2, lower = 40, upper = 40), 2), c(40, 40))
  twice <- mc_dist(mc_dist("exp", lower = 1), upper = 2)
  expect_identical(twice, mc_dist("exp", lower = 1, upper = 2))
})

test_that("a range with no mass, or too little for rejection, is an error", {
  expect_error(mc_dist("exp", upper = -1), class = "buffon_no_mass")
  expect_error(mc_dist("pois", 2, lower = 1.2, upper = 1.8), class = "buffon_no_mass")
  expect_error(mc_dist("table", 1:3, lower = 4), class = "buffon_no_mass")
  expect_error(mc_dist("hyper", 3, 3, 3, lower = 1e12), class = "buffon_no_mass")
  apart <- list(mc_dist("unif"), mc_dist("unif", 2, 3))
  expect_error(mc_dist_mixture(apart, lower = 1.2, upper = 1.8), class = "buffon_no_mass")
  expect_lt(
    faulty_point(mc_draw(mc_dist("norm", lower = 10), 5, "rejection"), "low_acceptance"), 10
  )
})

test_that("a mixture has the right draws, density and quantiles", {
  withr::local_seed(3)
  parts <- list(mc_dist("norm", 0, 2), mc_dist("gamma", 50, 5), mc_dist("unif"))
  mixture <- mc_dist_mixture(parts, c(3, 7, 0))
  cdf <- function(x) 0.3 * pnorm(x, 0, 2) + 0.7 * pgamma(x, 50, 5)
  edges <- quantile(mixture, FIT_PROBABILITIES)
  expect_equal(cdf(edges), FIT_PROBABILITIES, tolerance = 1e-12)
  expect_gt(fit_p_value(mc_draw(mixture, 1e6), cdf, edges), 1e-5)
  expect_gt(fit_p_value(mc_draw(mixture, 2e4, "inversion"), cdf, edges), 1e-5)
  expect_equal(mc_density(mixture, -2:12), 0.3 * dnorm(-2:12, 0, 2) + 0.7 * dgamma(-2:12, 50, 5))
  # So far below, only the normal part is left.
  expect_equal(
    quantile(mc_dist(mixture, upper = -90), 0.4), quantile(mc_dist(parts[[1]], upper = -90), 0.4)
  )
})

test_that("a mixture of an atom and a density has quantiles but no density", {
  inflated <- mc_dist_mixture(list(mc_dist("table", 0), mc_dist("exp")), c(0.25, 0.75))
  expect_equal(quantile(inflated, c(0.1, 0.25, 0.625)), c(0, 0, log(2)))
  expect_error(mc_density(inflated, 1), class = "buffon_missing_function")
})

test_that("a product has independent named coordinates", {
  withr::local_seed(4)
  product <- mc_dist("product", a = mc_dist("pois", 3), b = mc_dist("exp", rate = 1:2, upper = 4))
  x <- mc_draw(product, 1e5)
  expect_identical(colnames(x), c("a", "b1", "b2"))
  expect_fit(x[, "a"], ppois, qpois, 3)
  expect_fit_density(x[, "b2"], function(x) dexp(x, 2), 0, 4)
  expect_within_se(cor(x)[upper.tri(diag(3))], 0, 1 / sqrt(1e5))
  expect_equal(
    mc_density(product, c(2, 1, 3)), dpois(2, 3) * prod(dexp(c(1, 3), 1:2) / pexp(4, 1:2))
  )
  expect_identical(colnames(mc_draw(mc_dist("norm", c(u = 0, v = 1)), 1)), c("u", "v"))
})

test_that("bad families and parameters are refused by name", {
  refuses <- function(code, words) expect_error(code, words, class = "buffon_bad_argument")
  refuses(mc_dist("gama", 2), "`family`")
  refuses(mc_dist("gamma"), "needs `shape`")
  refuses(mc_dist("gamma", -1), "`shape`")
  refuses(mc_dist("gamma", 1, rate = 1, scale = 1), "`rate` and `scale`")
  refuses(mc_dist("norm", mu = 1), "no parameter `mu`")
  refuses(mc_dist("norm", 1, 2, 3), "too many")
  refuses(mc_dist("norm", NA), "`mean`")
  refuses(mc_dist("norm", 1:3, 1:2), "`sd`")
  refuses(mc_dist("norm", lower = 2, upper = 1), "`upper`")
  refuses(mc_dist("binom", 2.5, 0.5), "`size`")
  refuses(mc_dist("table", 1:2, c(1, -1)), "prob\\[2\\]")
  refuses(mc_dist("product", mc_dist("norm"), 3), "distribution")
  refuses(mc_dist("dirichlet", 1:2, lower = 0.5), "on the line")
  refuses(mc_dist_mixture(list(mc_dist("norm"), mc_dist("norm", 1:2))), "dimension")
  refuses(mc_dist_mixture(list(mc_dist("norm")), c(1, 2)), "`weights`")
  edited <- mc_dist("gamma", 2)
  edited$parameters$shape <- NaN
  refuses(mc_draw(edited, 1), "`shape`")
  edited$format <- 99L
  expect_error(mc_draw(edited, 1), class = "buffon_unknown_format")
})

test_that("damage to a nested distribution is reported by its path", {
  dist <- mc_dist("product", mc_dist("exp"), mc_dist_mixture(list(mc_dist("norm"))))
  dist$parameters$dists[[2]]$parameters$dists[[1]]$lower <- "0"
  expect_error(
    mc_draw(dist, 1), "`dist$parameters$dists[[2]]$parameters$dists[[1]]$lower`",
    fixed = TRUE, class = "buffon_damaged_object"
  )
})
