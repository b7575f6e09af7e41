# Draws a million values, and tests them against R's own functions for the family.
expect_family <- function(family, ..., method = "auto") {
  dist <- mc_dist(family, ...)
  x <- mc_draw(dist, 1e6, method)
  cdf <- match.fun(paste0("p", family))
  quantile <- match.fun(paste0("q", family))
  suppressWarnings(expect_fit(x, cdf, quantile, ..., label = paste(format(dist), "by", method)))
}

plaplace <- function(x, m, s) ifelse(x < m, exp((x - m) / s) / 2, 1 - exp((m - x) / s) / 2)
qlaplace <- function(p, m, s) m - s * sign(p - 0.5) * log(1 - 2 * abs(p - 0.5))

test_that("the test of fit notices a slightly wrong distribution, and a missing tail", {
  withr::local_seed(1)
  edges <- qnorm(FIT_PROBABILITIES)
  x <- mc_draw(mc_dist("norm"), 1e6)
  expect_lt(fit_p_value(1.01 * x, pnorm, edges), 1e-5)
  expect_lt(fit_p_value(x[abs(x) < 3.654], pnorm, edges), 1e-5)
})

test_that("continuous families fit, by default and by inversion", {
  withr::local_seed(2)
  for (method in c("auto", "inversion")) {
    expect_family("unif", -2, 5, method = method)
    expect_family("norm", 3, 0.5, method = method)
    expect_family("lnorm", 1, 2, method = method)
    expect_family("cauchy", -1, 3, method = method)
    expect_family("logis", 2, 0.1, method = method)
    expect_family("exp", 2, method = method)
    expect_family("weibull", 0.7, 3, method = method)
    expect_family("gamma", 2.5, scale = 4, method = method)
    expect_family("beta", 5, 2, method = method)
    expect_family("t", 3, method = method)
    expect_fit(mc_draw(mc_dist("laplace", 5, 0.5), 1e6, method), plaplace, qlaplace, 5, 0.5)
  }
  expect_family("chisq", 3)
  expect_family("f", 4, 7)
  expect_family("chisq", 3, ncp = 5)
  expect_family("beta", 2, 3, ncp = 4)
  expect_family("t", 5, ncp = -1.5)
  expect_family("f", 3, 9, ncp = 2)
})

test_that("extreme parameters fit", {
  withr::local_seed(3)
  for (shape in c(0.001, 0.01, 0.999, 1, 1e10)) expect_family("gamma", shape)
  expect_family("beta", 0.01, 0.01)
  expect_family("beta", 0.01, 1000)
  expect_family("beta", 1e6, 3e6)
  expect_family("t", 0.1)
  expect_family("t", Inf)
  expect_family("f", 0.1, 0.5)
  expect_family("weibull", 0.05)
  expect_family("pois", 1e9)
  expect_family("pois", 1e-4)
  expect_family("binom", 1e12, 0.3)
  expect_family("binom", 1e9, 1 - 1e-8)
  expect_family("geom", 1e-9)
  expect_family("nbinom", 0.01, mu = 1e4)
  expect_family("hyper", 1e6, 2e6, 5e5)
})

test_that("discrete families fit by every method", {
  withr::local_seed(4)
  for (method in c("auto", "inversion", "table", "alias")) {
    expect_family("pois", 2, method = method)
    expect_family("binom", 1e5, 0.7, method = method)
    expect_family("geom", 0.2, method = method)
    expect_family("nbinom", 2.5, 0.01, method = method)
    expect_family("hyper", 10, 7, 8, method = method)
  }
  expect_family("pois", 1e9, method = "inversion")
  expect_family("signrank", 12)
  expect_family("wilcox", 6, 9)
})

test_that("the scalar samplers fit on both sides of where their method changes", {
  withr::local_seed(5)
  # The specs hide that these distributions are small enough for a table.
  for (mean in c(0.3, 9.99, 10.01, 35)) {
    spec <- dist_spec(mc_dist("pois", mean), "draw")
    spec$is_lattice <- FALSE
    expect_fit(draw_spec(spec, 1e6, 2, FALSE), ppois, qpois, mean)
    spec <- dist_spec(mc_dist("binom", 80, 1 - mean / 80), "draw")
    spec$is_lattice <- FALSE
    expect_fit(draw_spec(spec, 1e6, 2, FALSE), pbinom, qbinom, 80, 1 - mean / 80)
  }
})

test_that("the textbook methods fit", {
  withr::local_seed(6)
  for (method in c("box_muller", "polar", "rejection")) expect_family("norm", 1, 2, method = method)
  expect_family("gamma", 10, 5, method = "sum")
  expect_family("gamma", 1.5, 5, method = "normals")
  expect_family("chisq", 5, method = "normals")
  expect_family("chisq", 4, method = "sum")
  expect_family("t", 3, method = "normals")
  expect_family("beta", 5, 2, method = "rejection")
  expect_family("binom", 10, 0.32, method = "sum")
  expect_family("pois", 3.5, method = "product")
  expect_fit(mc_draw(mc_dist("pois", 1200), 2e4, "product"), ppois, qpois, 1200)
  pairs <- matrix(mc_draw(mc_dist("norm"), 1e5, "box-muller"), 2)
  expect_fit(colSums(pairs^2), pchisq, qchisq, 2)
})

test_that("tables and Bernoulli trials have their probabilities", {
  withr::local_seed(7)
  table <- mc_dist("table", values = c(2.5, -1, 7, 2.5, 9), prob = c(1, 4, 0, 2, 3))
  prob <- c(0.4, 0.3, 0.3)
  for (method in c("auto", "inversion", "table", "alias")) {
    counts <- tabulate(match(mc_draw(table, 1e6, method), c(-1, 2.5, 9)))
    expect_identical(sum(counts), 1000000L)
    expect_within_se(counts / 1e6, prob, sqrt(prob * (1 - prob) / 1e6))
    expect_within_se(mean(mc_draw(mc_dist("bernoulli", 0.2), 1e6, method)), 0.2, 0.4 / 1e3)
  }
})

test_that("a distribution with one value gives it", {
  expect_identical(mc_draw(mc_dist("pois", 0), 3), c(0, 0, 0))
  expect_identical(mc_draw(mc_dist("binom", 7, 1), 2, "inversion"), c(7, 7))
  expect_identical(mc_draw(mc_dist("geom", 1), 2), c(0, 0))
  expect_identical(mc_draw(mc_dist("table", 4), 2), c(4, 4))
  expect_identical(mc_draw(mc_dist("norm"), 0), numeric())
})

test_that("the seed governs the draws, and the threads do not", {
  dist <- mc_dist("product", mc_dist("gamma", 0.5), mc_dist("pois", 4, lower = 9), mc_dist("unif"))
  draw <- function(threads) withr::with_seed(1, mc_draw(dist, 100003, threads = threads))
  expect_identical(draw(1), draw(2))
  expect_identical(anyDuplicated(draw(2)[, 3]), 0L)
  expect_false(identical(mc_draw(dist, 5), mc_draw(dist, 5)))
  expect_identical(
    mc_density(unserialize(serialize(dist, NULL)), draw(1)), mc_density(dist, draw(1))
  )
})

test_that("a long draw can be stopped, and forked children draw afresh", {
  slow <- function() {
    setTimeLimit(elapsed = 0.2)
    on.exit(setTimeLimit())
    mc_draw(mc_dist("binom", 1e6, 0.5), 1e6, "sum")
  }
  expect_error(slow(), "time limit")
  skip_on_os("windows")
  children <- parallel::mclapply(1:2, function(i) mc_draw(mc_dist("unif"), 1e5), mc.cores = 2)
  expect_identical(anyDuplicated(unlist(children)), 0L)
  expect_length(unlist(children), 2e5)
})

test_that("a method that does not suit is refused, and so is an absurd size", {
  refuses <- function(code, words) expect_error(code, words, class = "buffon_bad_argument")
  refuses(mc_draw(mc_dist("exp"), 1, "polar"), "\"inversion\"")
  refuses(mc_draw(mc_dist("gamma", 2.5), 1, "sum"), "whole")
  refuses(mc_draw(mc_dist("beta", 0.5, 2), 1, "rejection"), "at least 1")
  refuses(mc_draw(mc_dist("geom", 1e-9), 1, "alias"), "table of")
  refuses(mc_draw(mc_dist("norm"), 1e12), "`n`")
  refuses(mc_draw(mc_dist("norm", 1:10), 1e9), "`n`")
  refuses(mc_draw("norm", 1), "`dist`")
})
