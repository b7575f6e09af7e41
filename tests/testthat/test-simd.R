# The distance between two doubles in units of the last place of the second.
ulps <- function(ours, theirs) {
  exponent <- floor(log2(abs(theirs)))
  unit <- 2^pmax(exponent - (2^exponent > abs(theirs)) - 52, -1074)
  ifelse(ours == theirs, 0, abs(ours - theirs) / unit)
}

SPECIALS <- c(
  0, -0, 1, -1, 2, 0.5, -3, Inf, -Inf, NaN, NA, 5e-324, -1e-310, .Machine$double.xmin,
  .Machine$double.xmax,
  -.Machine$double.xmax, 709.78, 709.79, -708.5, -745.1, -745.2, 1e22, 1 - 2^-53, -1 + 2^-53, 2^53
)

# Numbers of every magnitude, and more where the functions are most used.
test_numbers <- function(n) {
  c(
    SPECIALS, sample(c(-1, 1), n, TRUE) * 2^runif(n, -1074, 1024), runif(n, -1, 2),
    rnorm(n, sd = 10), runif(n, -750, 750),
    runif(n, -1e6, 1e6), 1 + rnorm(n) * 2^runif(n, -52, -1), seq_len(n) * (pi / 2)
  )
}

expect_within_two_ulp <- function(ours, theirs, label) {
  expect_identical(is.na(ours), is.na(theirs), label = label)
  is_exact <- !is.finite(theirs) | theirs == 0
  expect_true(
    identical(ours[is_exact & !is.na(theirs)], theirs[is_exact & !is.na(theirs)], num.eq = FALSE),
    label = label
  )
  expect_lte(max(ulps(ours[!is_exact], theirs[!is_exact])), 2, label = label)
}

test_that("the measure of error counts units in the last place", {
  expect_identical(
    ulps(c(1 + 3 * 2^-52, 3 - 2^-51, 1.5e-323, 2^53 - 2), c(1, 3, 5e-324, 2^53 - 1)), c(3, 1, 2, 1)
  )
})

test_that("the reference sine agrees with values worked out to many digits", {
  # The last is the double nearest to a multiple of pi / 2 (Muller 2016).
  ours <- c(exact_sin(c(pi, -1e22, 2^1023 * (2 - 2^-52))), exact_cos(6381956970095103 * 2^797))
  known <- c(
    0x1.1a62633145c07p-53, 0x1.b453ab76bf397p-1, 0x1.452fc98b34e97p-8, -0x1.14ae72e6ba22fp-61
  )
  expect_lte(max(ulps(ours, known)), 1)
})

test_that("the elementary functions are within 2 ulp of R on every path", {
  set.seed(1)
  x <- test_numbers(40000)
  for (name in c("exp", "log", "log1p", "expm1", "sin", "cos", "sqrt")) {
    theirs <- suppressWarnings(switch(name, sin = exact_sin, cos = exact_cos, match.fun(name))(x))
    # IEEE 754 keeps the sign of a zero, which R drops from version 4.6 on.
    theirs <- ifelse(x %in% 0 & theirs %in% 0, x, theirs)
    on_every_path({
      ours <- evaluate_operation(name, list(x))
      expect_within_two_ulp(ours, theirs, paste(name, cpp_simd_path()))
      expect_identical(is.nan(ours), is.nan(theirs))
    })
  }
})

test_that("powers are within 2 ulp of R on every path, and exact where they can be", {
  set.seed(2)
  base <- test_numbers(20000)
  edges <- expand.grid(x = SPECIALS, y = SPECIALS)
  # Exponents that spread the results over the whole range, then small whole ones.
  x <- c(edges$x, abs(base), base)
  y <- c(edges$y, runif(length(base), -750, 750) / log(abs(base)), sample(-9:9, length(base), TRUE))
  whole <- expand.grid(x = -30:30, y = 0:10)
  on_every_path({
    expect_within_two_ulp(
      evaluate_operation("power", list(x, y)), suppressWarnings(x^y), cpp_simd_path()
    )
    expect_identical(evaluate_operation("power", unname(as.list(whole))), whole$x^whole$y)
  })
})

test_that("arithmetic is exactly R's on every path", {
  set.seed(3)
  x <- c(rep(SPECIALS, each = length(SPECIALS)), test_numbers(1000))
  y <- c(rep(SPECIALS, length(SPECIALS)), rev(test_numbers(1000)))
  operators <- list(add = `+`, subtract = `-`, multiply = `*`, divide = `/`)
  for (name in names(operators)) {
    on_every_path(expect_equal(
      evaluate_operation(name, list(x, y)), operators[[name]](x, y), tolerance = 0
    ))
  }
  # A product inside a sum is rounded first.
  z <- -(x * y)
  on_every_path(expect_equal(
    evaluate_operation("product_plus", list(x, y, z)), x * y + z, tolerance = 0
  ))
})

test_that("BUFFON_SIMD forces a path, or says which there are", {
  paths <- cpp_simd_paths()
  expect_identical(paths[length(paths)], "baseline")
  for (path in paths) {
    expect_identical(withr::with_envvar(c(BUFFON_SIMD = path), cpp_simd_path()), path)
  }
  withr::local_envvar(BUFFON_SIMD = "sse9")
  expect_error(mc_integrate(function(x) x, 0, 1), "sse9.*baseline", class = "buffon_bad_simd_path")
})
