squared_lengths <- function(rng, d) round(rng_spectral(rng, d)$distance^-2)

test_that("RANDU's triples lie on 15 planes", {
  randu <- rng_lcg(65539, m = 2^31)
  found <- rng_spectral(randu, 3)
  expect_identical(found$planes, 15)
  expect_equal(found$distance, 1 / sqrt(118))
  levels <- matrix(rng_next(randu, 3e5), ncol = 3, byrow = TRUE) %*% found$normal[[1]]
  expect_length(unique(levels), 15)
})

test_that("an increment shifts the planes, and the count follows", {
  rng <- rng_lcg(137, 187, 2^16)
  found <- rng_spectral(rng, 4)
  levels <- stats::embed(rng_next(rng, 2^16), 4)[, 4:1] %*% found$normal[[1]]
  expect_true((found$planes - length(unique(levels))) %in% 0:2) # a corner's plane may be empty
  expect_identical(rng_spectral(rng_lcg(3, 1, 1024), 2)$planes, 4)
  expect_identical(rng_spectral(rng_lcg(3, 0, 1021), 2)$planes, 3)
})

test_that("the values are those of Knuth's table", {
  expect_identical(
    squared_lengths(rng_lcg(16807, m = 2^31 - 1), 2:6), c(282475250, 408197, 21682, 4439, 895)
  )
  expect_identical(
    squared_lengths(rng_lcg(69069, 1, 2^32), 2:6), c(4243209856, 2072544, 52804, 6990, 242)
  )
  wide <- rng_lcg("6364136223846793005", 1, "2^64")
  expect_identical(squared_lengths(wide, 3:6), c(6398304806574, 4112636266, 45662836, 1846368))
  expect_equal(squared_lengths(wide, 2), 8810664174654508192)
})

test_that("no shorter normal exists, by exhaustion, up to dimension 8", {
  withr::local_seed(1)
  for (d in 2:8) {
    reach <- c(40, 11, 6, 4, 3, 2, 2)[d - 1]
    vectors <- as.matrix(expand.grid(rep(list(-reach:reach), d)))
    squares <- rowSums(vectors^2)
    for (m in sample(500:1000, 5)) {
      a <- sample(m - 1, 1)
      powers <- c(1, rng_next(rng_lcg(a, m = m), d - 1, raw = TRUE))
      shortest <- min(squares[squares > 0 & vectors %*% powers %% m == 0])
      expect_identical(squared_lengths(rng_lcg(a, m = m), d), shortest)
    }
  }
})

test_that("the worst multipliers of the largest modulus are handled", {
  expect_identical(squared_lengths(rng_lcg(1, 1, "2^64"), 2:8), rep(2, 7))
  expect_identical(squared_lengths(rng_lcg("2^64 - 1", 1, "2^64"), 2:8), rep(2, 7))
  expect_identical(squared_lengths(rng_lcg("2^32 + 1", 1, "2^64"), 3:5), c(6, 4, 4))
  expect_identical(squared_lengths(rng_lcg("2^63", 1, "2^64"), 2:4), c(4, 1, 1))
  merits <- rng_spectral(rng_lcg(48271, m = 2^31 - 1))$merit
  expect_true(all(merits > 0.4 & merits < 1))
})

test_that("other generators and dimensions are refused", {
  expect_error(rng_spectral(rng_mt()), "rng_lcg", class = "buffon_bad_argument")
  expect_error(rng_spectral(rng_lcg(13, m = 31), 9), "`d`", class = "buffon_bad_argument")
})
