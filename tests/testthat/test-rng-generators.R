raw_outputs <- function(rng, n) rng_next(rng, n, raw = TRUE)

test_that("congruential generators give the published numbers", {
  expect_identical(raw_outputs(rng_lcg(5, 3, 17, seed = 7), 4), c(4, 6, 16, 15))
  expect_identical(rng_next(rng_lcg(5, 3, 17, seed = 7), 4), c(4, 6, 16, 15) / 17)
  expect_identical(raw_outputs(rng_lcg(16807, m = 2^31 - 1), 1e4)[1e4], 1043618065)
  expect_identical(raw_outputs(rng_lcg(48271, m = 2^31 - 1), 1e4)[1e4], 399268537)
})

test_that("the Mersenne Twister gives the published number, and R's own", {
  expect_identical(raw_outputs(rng_mt(5489), 1e4)[1e4], 4123659995)

  twister <- rng_mt(12)
  words <- readBin(twister$state, "integer", 2 * 624, endian = "little")[c(TRUE, FALSE)]
  withr::local_seed(1, .rng_kind = "Mersenne-Twister")
  assign(".Random.seed", c(.Random.seed[1], 624L, words), globalenv()) # nolint: object_name_linter.
  expect_equal(rng_next(twister, 2000), runif(2000), tolerance = 1e-15)
})

test_that("arithmetic is exact up to a modulus of 2^64", {
  # Modulo m, m - k is -k, so these small sums are known although each product has 128 bits.
  expect_identical(
    raw_outputs(rng_lcg("2^64 - 2", "2^64 - 1", "2^64", seed = "2^64 - 5"), 3),
    c("9", "18446744073709551597", "37")
  )
  expect_identical(
    raw_outputs(rng_lcg("2^64 - 61", 0, "2^64 - 59", seed = "2^64 - 64"), 3),
    c("10", "18446744073709551537", "40")
  )
  expect_identical(
    raw_outputs(rng_quadratic("2^64 - 60", "2^64 - 66", 1, "2^64 - 59", "2^64 - 62"), 1), "13"
  )
  expect_lt(rng_next(rng_lcg(1, "2^64 - 1", "2^64", seed = 0)), 1)
})

test_that("a large constant is never rounded in silence", {
  digits <- rng_lcg(37, m = "2305843009213693951")
  expect_identical(rng_lcg(37, m = 2^61 - 1)$modulus, digits$modulus)
  expect_identical(rng_lcg(37, m = "0x1FFFFFFFFFFFFFFF")$modulus, digits$modulus)
  rounded <- 2^61 - 1
  expect_error(rng_lcg(37, m = rounded), "string", class = "buffon_bad_argument")
  expect_error(rng_lcg(6364136223846793005, 1, "2^64"), "`a`", class = "buffon_bad_argument")
  for (m in list("2^64 + 1", "2^65", "", "12a", "-5", "1e5", NA_character_, 1, c(3, 5))) {
    expect_error(rng_lcg(1, 1, m), "`m`", class = "buffon_bad_argument")
  }
})

test_that("each recurrence matches a version in plain R", {
  lagged <- function(x, q, n, combine) {
    p <- length(x)
    for (i in p + seq_len(n)) x[i] <- combine(x[i - p], x[i - q])
    x[-seq_len(p)]
  }
  start <- c(3, 141, 59, 27, 535, 897, 93)
  for (op in c("+", "-", "*", "xor")) {
    combine <- if (op == "xor") bitwXor else match.fun(op)
    expect_identical(
      raw_outputs(rng_fibonacci(7, 3, 1024, op, start), 50),
      lagged(start, 3, 50, function(x, y) combine(x, y) %% 1024)
    )
  }
  bits <- lagged(c(1, 0, 0, 1, 1), 2, 80, bitwXor)
  expect_identical(
    raw_outputs(rng_shift_register(5, 2, bits = 4, seed = c(1, 0, 0, 1, 1)), 20),
    drop(c(8, 4, 2, 1) %*% matrix(bits, 4))
  )
  squares <- Reduce(function(x, i) (6 * x^2 + 7 * x + 3) %% 1001, 1:30, 5, accumulate = TRUE)
  expect_identical(raw_outputs(rng_quadratic(6, 7, 3, 1001, 5), 30), squares[-1])
  totals <- Reduce(function(t, i) 698 * (t %% 1000) + t %/% 1000, 1:30, 123456, accumulate = TRUE)
  expect_identical(raw_outputs(rng_mwc(698, 1000, 456, carry = 123), 30), totals[-1] %% 1000)
})

test_that("combinations match R's Wichmann-Hill generator and their formulas", {
  withr::local_seed(1, .rng_kind = "Wichmann-Hill")
  parts <- Map(rng_lcg, c(171, 172, 170), 0, c(30269, 30307, 30323), .Random.seed[2:4])
  expect_equal(rng_next(do.call(rng_combine, parts), 100), runif(100), tolerance = 1e-14)

  first <- rng_lcg(40014, m = 2147483563)
  second <- rng_lcg(40692, m = 2147483399)
  combined <- rng_combine(first, second, method = "difference")
  expect_identical(
    raw_outputs(combined, 1e4),
    (raw_outputs(first, 1e4) - raw_outputs(second, 1e4) - 1) %% 2147483562 + 1
  )
  first <- rng_lcg(5, 1, 256)
  second <- rng_lcg(13, 7, 1024)
  combined <- rng_combine(first, second, method = "xor")
  expect_identical(
    rng_next(combined, 50), bitwXor(4 * raw_outputs(first, 50), raw_outputs(second, 50)) / 1024
  )
})

every_kind <- function(seed = 1) {
  list(
    rng_lcg(69069, 1, 2^32, seed), rng_quadratic(2, 3, 1, 2^32, seed),
    rng_shift_register(seed = seed), rng_fibonacci(seed = seed),
    rng_fibonacci(op = "*", seed = seed), rng_mwc(seed = seed), rng_mt(seed),
    rng_combine(rng_mt(seed), rng_combine(rng_mwc(), rng_fibonacci()), method = "xor")
  )
}

test_that("a generator goes on where it stopped, also after it was saved", {
  file <- withr::local_tempfile()
  Map(every_kind(), every_kind(), f = function(whole, halves) {
    first <- rng_next(halves, 700)
    saveRDS(halves, file)
    expect_identical(c(first, rng_next(readRDS(file), 700)), rng_next(whole, 1400))
  })
})

test_that("seeding never changes between releases", {
  expect_identical(
    vapply(every_kind(), raw_outputs, 0, n = 1),
    c(69070, 6, 783127456, 2872641201, 3807294123, 4294957666, 1791095845, 3254326582)
  )
})

test_that("a seed gives a valid stream or a clear error", {
  for (rng in c(every_kind(0), every_kind(2^31))) expect_gt(length(unique(rng_next(rng, 100))), 95)
  for (seed in list(-1, 1.5, NA, 2^32, "x", NULL)) {
    for (make in list(rng_mt, rng_mwc, rng_fibonacci, rng_shift_register)) {
      expect_error(make(seed = seed), "`seed`", class = "buffon_bad_argument")
    }
  }
  expect_error(rng_lcg(13, m = 31, seed = 0), "`seed`", class = "buffon_bad_argument")
  expect_error(rng_fibonacci(2, 1, seed = c(0, 0)), "zeros", class = "buffon_bad_argument")
  expect_error(rng_mwc(6, 10, 9, carry = 5), "`seed`", class = "buffon_bad_argument")
})

test_that("bad arguments and damaged generators are refused", {
  expect_error(rng_lcg(17, m = 17), "`a`", class = "buffon_bad_argument")
  expect_error(rng_fibonacci(5, 5), "`q`", class = "buffon_bad_argument")
  expect_error(rng_fibonacci(m = 1000, op = "xor"), "power of two", class = "buffon_bad_argument")
  expect_error(rng_combine(rng_mt(), 3), "`..2`", class = "buffon_bad_argument")
  expect_error(rng_next(rng_mt(), 1e12), "`n`", class = "buffon_bad_argument")
  damaged <- rng_mt()
  damaged$state <- damaged$state[1:80]
  expect_error(rng_next(damaged), "damaged", class = "buffon_bad_argument")
  damaged$format <- 2L
  expect_error(rng_next(damaged), class = "buffon_unknown_format")
  combined <- rng_combine(rng_mt(), rng_mwc())
  combined$parts[[2]]$state <- 1
  expect_error(
    rng_next(combined), "`rng$parts[[2]]$state`",
    fixed = TRUE, class = "buffon_damaged_object"
  )
})

test_that("a generator prints its constants and its parts", {
  combined <- rng_combine(rng_lcg(16807, m = 2^31 - 1), rng_mt())
  expect_output(print(combined), "m = 2^31 - 1\n  Mersenne", fixed = TRUE)
})
