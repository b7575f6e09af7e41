# A reference implementation of the streams in plain R. A word is 64 zeros and ones, lowest first.
carried <- function(columns) {
  for (i in 1:63) columns[i + 1] <- columns[i + 1] + columns[i] %/% 2
  columns %% 2
}
shift_left <- function(a, k) c(rep(0, k), a)[1:64]
shift_right <- function(a, k) c(a, rep(0, k))[k + 1:64]
rotate <- function(a, k) shift_left(a, k) + shift_right(a, 64 - k)
xor_bits <- function(a, b) (a + b) %% 2
times <- function(a, b) {
  carried(Reduce(`+`, lapply(which(b == 1) - 1, shift_left, a = a), numeric(64)))
}
from_digits <- function(digits, bits) {
  pieces <- lapply(rev(digits), function(digit) as.integer(intToBits(digit))[1:bits])
  c(unlist(pieces), numeric(64))[1:64]
}
from_hex <- function(hex) from_digits(strtoi(strsplit(hex, "")[[1]], 16), 4)

reference_state <- function(key, index) {
  mix <- function(z) {
    z <- times(xor_bits(z, shift_right(z, 30)), from_hex("bf58476d1ce4e5b9"))
    z <- times(xor_bits(z, shift_right(z, 27)), from_hex("94d049bb133111eb"))
    xor_bits(z, shift_right(z, 31))
  }
  lapply(4 * index + 1:4, function(counter) {
    offset <- times(from_digits(counter, 31), from_hex("9e3779b97f4a7c15"))
    mix(xor_bits(mix(carried(from_digits(key[1:4], 16) + offset)), from_digits(key[5:8], 16)))
  })
}

reference_words <- function(s, n) {
  lapply(seq_len(n), function(i) {
    word <- carried(rotate(carried(s[[1]] + s[[4]]), 23) + s[[1]])
    third <- xor_bits(s[[3]], s[[1]])
    fourth <- xor_bits(s[[4]], s[[2]])
    s <<- list(
      xor_bits(s[[1]], fourth), xor_bits(s[[2]], third), xor_bits(third, shift_left(s[[2]], 17)),
      rotate(fourth, 45)
    )
    word
  })
}

reference_uniforms <- function(key, index, n) {
  vapply(
    reference_words(reference_state(key, index), n),
    function(word) (sum(word[13:64] * 2^(0:51)) + 0.5) / 2^52, 0
  )
}

test_that("the implementation in R gives the published output of xoshiro256++", {
  words <- reference_words(lapply(1:4, from_digits, 31), 4)
  expect_identical(
    vapply(words, function(word) sum(word * 2^(0:63)), 0),
    c(41943041, 58720359, 3588806011781223, 3591011842654386)
  )
})

test_that("a stream is xoshiro256++, seeded from the key and its index", {
  set.seed(1)
  key <- stream_key()
  for (index in c(0, 5)) {
    expect_identical(cpp_stream_draws(key, index, 6, "uniform"), reference_uniforms(key, index, 6))
  }
})

test_that("SIMD lanes take eight streams in turn, the same on every path", {
  set.seed(1)
  key <- stream_key()
  expected <- as.vector(t(vapply(
    0:7, function(index) cpp_stream_draws(key, index, 3, "uniform"), numeric(3)
  )))
  on_every_path({
    seen <- numeric()
    set.seed(1)
    mc_integrate(function(x) (seen <<- c(seen, x))[1], 0, 1, n = 24, engine = "r")
    expect_identical(seen[-1], expected)
  })
})

test_that("normal and exponential draws have their distributions, in the tails too", {
  set.seed(2)
  key <- stream_key()
  n <- 2e6
  cuts <- c(0, 10^(-5:-3), 1:99 / 100, 1 - 10^(-3:-5), 1)
  fit <- function(u) {
    chisq.test(tabulate(findInterval(u, cuts), length(cuts) - 1), p = diff(cuts))$p.value
  }
  normal <- cpp_stream_draws(key, 0, n, "normal")
  expect_gt(fit(pnorm(normal)), 1e-4)
  expect_gt(fit(pexp(cpp_stream_draws(key, 1, n, "exponential"))), 1e-4)
  # A ziggurat that forgot its tail would be caught.
  expect_lt(fit(pnorm(normal[abs(normal) < 3.654])), 1e-4)
})

test_that("callbacks that draw leave R's generator as a native run does", {
  after <- function(f, engine) {
    set.seed(3)
    mc_integrate(f, 0, 1, n = 100, engine = engine)
    runif(1)
  }
  expect_identical(
    after(function(x) x + runif(1) + is.null(set.seed(1)), "r"), after(function(x) x, "native")
  )
})

test_that("an offset is added to the key's seed, and wraps at the largest that R takes", {
  from_seed <- function(seed) withr::with_seed(seed, runif(1))
  expect_identical(with_keyed_seed(c(3L, 7L), runif(1)), from_seed(3 * 65536 + 7))
  expect_identical(with_keyed_seed(c(3L, 65535L), runif(1), offset = 2), from_seed(4 * 65536 + 1))
  expect_identical(with_keyed_seed(c(65535L, 65535L), runif(1), offset = 6), from_seed(5))
})
