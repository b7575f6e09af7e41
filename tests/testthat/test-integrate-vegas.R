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

test_that("a point just beyond a narrow peak reveals it, although it shows no dip", {
  set.seed(1)
  case <- normal_peaks(outer(rep(1, 6), c(0.3, 0.75)), c(0.1, 0.02), c(0.5, 0.5))
  log_f <- function(points) log(apply(points, 1, case$f))
  seen <- explore(log_f, rep(0.3, 6), 2000)
  seen <- rbind(c(log_f(t(rep(0.83, 6))), rep(0.83, 6)), seen)
  wide <- list(centre = rep(0.3, 6), log_value = log_f(t(rep(0.3, 6))))
  expect_false(dips_towards(log_f, seen[1, , drop = FALSE], list(wide), 0.1))
  expect_true(1 %in% outlying_rows(seen, 8))
})

test_that("a climb from the flank of a peak finds its centre and its width", {
  set.seed(1)
  for (sd in c(0.1, 0.01)) {
    log_f <- function(points) -rowSums((points - 0.3)^2) / (2 * sd^2)
    peaks <- replicate(50, simplify = FALSE, {
      start <- runif(4)
      climb(log_f, start, log_f(t(start)))
    })
    expect_lt(max(abs(unlist(fields_of(peaks, "centre")) - 0.3)), sd)
    expect_lt(max(abs(log(unlist(fields_of(peaks, "width")) / sd))), log(2))
  }
})

test_that("VEGAS trusts itself on a line, where one grid can follow any number of peaks", {
  set.seed(1)
  comb <- function(x) sin(40 * pi * x)^20
  result <- expect_trusted(mc_integrate(comb, 0, 1, method = "vegas"))
  expect_integral(result, choose(20, 10) / 2^20)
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
