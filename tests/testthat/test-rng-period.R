both_ways <- function(rng) {
  by <- function(method) unlist(rng_period(rng, method)[c("period", "tail")])
  c(by("theorem"), by("cycle"))
}

test_that("known generators have their published periods", {
  expect_identical(as.numeric(rng_period(rng_lcg(13, m = 31))), 30)
  expect_identical(rng_period(rng_lcg(16807, m = 2^31 - 1))$period, 2^31 - 2)
  expect_identical(rng_period(rng_lcg(65539, m = 2^31))$period, 2^29)
  expect_identical(
    rng_period(rng_lcg("6364136223846793005", 1, "2^64"))$exact, "18446744073709551616"
  )
  expect_identical(rng_period(rng_lcg(37, m = "2^61 - 1"))$exact, "2305843009213693950")
  expect_equal(rng_period(rng_fibonacci())$period, 2^31 * (2^55 - 1))
  expect_equal(rng_period(rng_fibonacci(100, 37, 2^30, "-"))$period, 2^129)
  expect_equal(rng_period(rng_shift_register())$period, 2^607)
  expect_equal(rng_period(rng_mwc())$period, 4294957665 * 2^31 - 1)
  expect_match(rng_period(rng_mt())$exact, "^4315424797[0-9]+0968041471$")
  parts <- Map(rng_lcg, c(171, 172, 170), 0, c(30269, 30307, 30323))
  expect_identical(rng_period(do.call(rng_combine, parts))$period, 6953607871644)
})

test_that("cycle finding agrees with a list of all the states", {
  states <- c(3, rng_next(rng_quadratic(1, 0, 1, 10007, seed = 3), 10007, raw = TRUE))
  again <- anyDuplicated(states)
  first <- match(states[again], states)
  found <- rng_period(rng_quadratic(1, 0, 1, 10007, seed = 3))
  expect_equal(c(found$period, found$tail), c(again - first, first - 1))
  expect_identical(found$method, "cycle")
})

test_that("theorems agree with cycle finding on random small generators", {
  withr::local_seed(1)
  pick <- function(from, to) from + sample.int(to - from + 1, 1) - 1
  periods <- replicate(300, {
    m <- pick(3, 2000)
    a <- pick(2, m - 1)
    linear <- rng_lcg(a, pick(0, m - 1) * pick(0, 1), m, pick(1, m - 1))
    with_carry <- rng_mwc(pick(2, 29), 30, pick(1, 28), carry = pick(0, 1))
    cbind(both_ways(linear), both_ways(with_carry), both_ways(rng_combine(linear, with_carry)))
  })
  expect_identical(periods[1:2, , ], periods[3:4, , ])
  expect_gt(max(periods[2, , ]), 1)
})

test_that("the conditions hold exactly when the period is the longest", {
  is_right <- function(rng, longest) {
    found <- rng_period(rng, "cycle")
    c(found$full == (found$period == longest), found$full)
  }
  withr::local_seed(2)
  outcomes <- do.call(cbind, c(
    lapply(1:71, function(a) is_right(rng_lcg(a, 1 + a %% 5, 72), 72)),
    lapply(1:63, function(a) is_right(rng_lcg(a, 0, 64), 16)),
    lapply(1:60, function(a) is_right(rng_lcg(a, 0, 61), 60)),
    lapply(rep(c(18, 36, 54, 40), 100), function(m) {
      k <- sample(0:(m - 1), 3, replace = TRUE)
      step <- if (m == 40) 5 else 3
      is_right(rng_quadratic(k[1] %/% step * step, k[2] %/% step * step + 1, k[3], m), m)
    })
  ))
  expect_true(all(outcomes[1, ]))
  expect_setequal(outcomes[2, ], c(TRUE, FALSE))
})

test_that("lagged generators reach the longest period exactly when the trinomial is primitive", {
  for (p in c(4, 6, 7, 9)) {
    for (q in seq_len(p - 1)) {
      register <- rng_period(rng_shift_register(p, q, bits = 1), "cycle")
      expect_identical(register$full, register$period == 2^p - 1)
      if (!register$full) next
      lagged <- lapply(c("+", "-", "*", "xor"), rng_fibonacci, p = p, q = q, m = 32)
      periods <- vapply(c(lagged, rng_shift_register(p, q, bits = 3)), both_ways, numeric(4))
      expect_identical(periods[1:2, ], periods[3:4, ])
    }
  }
})

test_that("a period out of reach is an error, and the generator stays where it was", {
  rng <- rng_lcg(16807, m = 2^31 - 1)
  expect_error(rng_period(rng, "cycle", max_steps = 1e4), "10,000", class = "buffon_period_unknown")
  expect_identical(rng_next(rng, raw = TRUE), 16807)
  expect_identical(rng_period(rng_lcg(13, m = 31), "cycle", max_steps = 30)$period, 30)
  expect_error(rng_period(rng_fibonacci(m = 1000), "theorem"), class = "buffon_period_unknown")
})

test_that("print names the condition that fails", {
  expect_output(print(rng_period(rng_lcg(7, 3, 16))), "NO   4 divides a - 1")
  expect_output(print(rng_period(rng_mt())), "about 2^19937", fixed = TRUE)
})
