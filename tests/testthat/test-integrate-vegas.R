# A mixture of round normal peaks with the `centres` as columns, and its mass in the unit cube.
normal_peaks <- function(centres, sd, weights) {
  sd <- rep_len(sd, length(weights))
  heights <- weights / (sqrt(2 * pi) * sd)^nrow(centres)
  sides <- pnorm(1, t(centres), sd) - pnorm(0, t(centres), sd)
  list(
    f = function(x) sum(heights * exp(-colSums((centres - x)^2) / (2 * sd^2))),
    truth = sum(weights * apply(sides, 1, prod)), lower = numeric(nrow(centres))
  )
}

test_that("VEGAS keeps every peak", {
  set.seed(1)
  diagonal <- function(d, ...) outer(rep(1, d), c(...))
  cases <- list(
    normal_peaks(diagonal(6, 1 / 3, 2 / 3), 0.05, c(0.5, 0.5)),
    normal_peaks(diagonal(8, 0.3, 0.7), 0.05, c(0.95, 0.05)),
    normal_peaks(diagonal(4, 0.3, 0.75), c(0.1, 0.03), c(0.5, 0.5)),
    normal_peaks(0.25 + 0.5 * diag(4), 0.03, 1:4)
  )
  for (case in cases) {
    result <- suppressWarnings(
      mc_integrate(case$f, case$lower, 1, method = "vegas"), classes = "buffon_heavy_tails"
    )
    expect_within_se(result$estimate, case$truth, result$se * student_scale(result$df))
    expect_lt(result$se / case$truth, 0.01)
    expect_lte(result$evaluations, 1e5)
  }
})

test_that("several grids serve an infinite range and a tolerance, whatever the threads", {
  run <- function(threads) {
    withr::with_seed(1, mc_integrate(
      function(x) prod(dnorm(x, -4)) + prod(dnorm(x, 4)), rep(-Inf, 4), Inf,
      method = "vegas", rel_tol = 0.005, threads = threads
    ))
  }
  result <- run(1)
  expect_integral(result, 2)
  expect_identical(run(2), result)
})

test_that("a narrow ridge, and more peaks than are followed, warn", {
  set.seed(1)
  ridge <- function(x) exp(-sum((x - mean(x))^2) / 2e-4)
  expect_check(mc_integrate(ridge, numeric(5), 1, method = "vegas"), "heavy_tails", "ridge")
  many <- normal_peaks(matrix(runif(240, 0.1, 0.9), 4), 0.01, rep(1, 60))
  expect_check(mc_integrate(many$f, many$lower, 1, method = "vegas"), "lost_peak")
})
