test_that("unscrambled points are the published ones", {
  expect_equal(qmc_halton(4, 2, FALSE), cbind(c(0, 2, 1, 3) / 4, c(0, 3, 6, 1) / 9))
  expect_equal(1 / qmc_halton(2, 1000, FALSE)[2, c(5, 1000)], c(11, 7919))
  expect_identical(
    8 * qmc_sobol(8, 3, FALSE),
    cbind(c(0, 4, 6, 2, 3, 7, 5, 1), c(0, 4, 2, 6, 3, 7, 1, 5), c(0, 4, 2, 6, 5, 1, 7, 3))
  )
})

test_that("direction numbers follow the recurrence of their polynomial", {
  # Joe and Kuo's fifth dimension has x^3 + x^2 + 1, and starts from 1, 1, 1.
  m <- c(1, 1, 1)
  for (k in 4:12) m[k] <- Reduce(bitwXor, c(2 * m[k - 1], 8 * m[k - 3], m[k - 3]))
  expect_identical(qmc_sobol(4096, 5, FALSE)[2^(1:12), 5], m / 2^(1:12))
})

test_that("scrambled points are inside and stratified, in every dimension", {
  set.seed(1)
  points <- qmc_sobol(256, 3667)
  expect_true(all(points > 0 & points < 1))
  expect_true(all(apply(floor(points * 256), 2, anyDuplicated) == 0))
  halton <- qmc_halton(2^4 * 3^7, 2)
  expect_identical(anyDuplicated(floor(halton[, 1] * 2^4) + 2^4 * floor(halton[, 2] * 3^7)), 0L)
})

test_that("the scrambling is nested: the mean has the variance of one point in each cell", {
  set.seed(1)
  # A digital shift, which moves all points alike within their cells, would give n^2 times as much.
  for (case in list(list(qmc_sobol, 2^13), list(qmc_halton, 3^8))) {
    n <- case[[2]]
    errors <- replicate(150, mean(case[[1]](n, 2, threads = 1)[, 2]) - 0.5) * sqrt(12 * n^3)
    expect_gt(ks.test(errors, "pnorm")$p.value, 1e-4)
  }
  expect_gt(ks.test(qmc_sobol(3, 2000)[3, ], "punif")$p.value, 1e-4)
  expect_gt(ks.test(qmc_halton(3, 2000)[3, ], "punif")$p.value, 1e-4)
})

test_that("a seed gives the same first points, whatever the size and the threads", {
  for (points in list(qmc_sobol, qmc_halton)) {
    large <- withr::with_seed(1, points(3000, 5, threads = 2))
    expect_identical(withr::with_seed(1, points(1029, 3, threads = 1)), large[1:1029, 1:3])
    expect_false(identical(points(3, 2), points(3, 2)))
  }
  expect_error(qmc_sobol(10, 3668), "`d`", class = "buffon_bad_argument")
  expect_error(qmc_halton(1e10, 2), "`n`", class = "buffon_bad_argument")
})
