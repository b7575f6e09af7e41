#' Uniform generators to study
#'
#' The classical generators, in exact integer arithmetic. They are for study: the rest of the
#' package draws from streams of its own, which `set.seed()` governs. Their numbers are the same on
#' every platform and in every release.
#'
#' | function | recurrence | output |
#' |---|---|---|
#' | `rng_lcg()` | x' = (a x + c) mod m | x / m |
#' | `rng_quadratic()` | x' = (a x^2 + b x + c) mod m | x / m |
#' | `rng_shift_register()` | bit n = bit (n - p) xor bit (n - q) | the next `bits` bits |
#' | `rng_fibonacci()` | x(n) = (x(n - p) `op` x(n - q)) mod m | x / m |
#' | `rng_mwc()` | a x + carry = carry' `base` + x' | x / `base` |
#' | `rng_mt()` | the Mersenne Twister MT19937 | x / 2^32 |
#'
#' A double holds whole numbers exactly only below 2^53. Give a larger one as a string, in decimal
#' (`"6364136223846793005"`), in hexadecimal (`"0x5851f42d4c957f2d"`) or as a sum of powers
#' (`"2^61 - 1"`). A modulus written in the call itself as a sum of powers needs no quotes.
#'
#' @param a,b,c Whole numbers below the modulus, or strings: the constants of the recurrence.
#' @param m A whole number from 2 to 2^64, or a string: the modulus.
#' @param seed A whole number, or a string. For `rng_lcg()`, `rng_quadratic()` and `rng_mwc()` it is
#'   the first x, which is not an output. For the others it is below 2^32 and fills the state; the
#'   two lagged generators also take the state itself, as a vector of `p` values, oldest first.
#' @param p,q Whole numbers, `p` above `q`: the lags.
#' @param bits A whole number from 1 to 64: how many bits make one output, the highest first.
#' @param op A string: `"+"`, `"-"`, `"*"` or `"xor"`. The last needs a power of two for `m`.
#' @param base A whole number up to 2^32: the modulus of the outputs.
#' @param carry A whole number below `a`: the first carry.
#' @return An object of class `rng_generator`, for [rng_next()], [rng_period()], [rng_spectral()],
#'   [rng_test()] and [plot()][plot.rng_generator]. It changes in place as it is used, so assigning
#'   it to a second name makes no copy. `saveRDS()` keeps its state.
#' @references Knuth (1997), *The Art of Computer Programming*, volume 2, chapter 3. Matsumoto and
#'   Nishimura (1998), Mersenne Twister, *ACM Transactions on Modeling and Computer Simulation* 8.
#' @seealso [rng_combine()]
#' @examples
#' small <- rng_lcg(a = 5, c = 3, m = 17, seed = 7)
#' rng_next(small, 4, raw = TRUE)
#'
#' wide <- rng_lcg(a = "6364136223846793005", c = "1442695040888963407", m = "2^64")
#' rng_next(wide, 2, raw = TRUE)
#'
#' rng_next(rng_fibonacci(p = 2, q = 1, m = 100, seed = c(0, 1)), 10, raw = TRUE)
#' rng_mt()
#' @name rng_generator
NULL

#' @rdname rng_generator
#' @export
rng_lcg <- function(a, c = 0, m, seed = 1) {
  m <- check_whole(m, "2", "2^64", expr = substitute(m))
  a <- check_whole(a, "1", m, open = TRUE)
  c <- check_whole(c, "0", m, open = TRUE)
  seed <- check_whole(seed, if (c == "0") "1" else "0", m, open = TRUE)
  label <- sprintf("Linear congruential generator: a = %s, c = %s, m = %s", a, c, format_whole(m))
  new_generator("linear", label, m, c(a, c), cpp_rng_words(seed))
}

#' @rdname rng_generator
#' @export
rng_quadratic <- function(a, b, c, m, seed = 1) {
  m <- check_whole(m, "2", "2^64", expr = substitute(m))
  a <- check_whole(a, "0", m, open = TRUE)
  b <- check_whole(b, "0", m, open = TRUE)
  c <- check_whole(c, "0", m, open = TRUE)
  seed <- check_whole(seed, if (c == "0") "1" else "0", m, open = TRUE)
  label <- sprintf(
    "Quadratic congruential generator: a = %s, b = %s, c = %s, m = %s", a, b, c, format_whole(m)
  )
  new_generator("quadratic", label, m, c(a, b, c), cpp_rng_words(seed))
}

#' @rdname rng_generator
#' @export
rng_shift_register <- function(p = 607, q = 273, bits = 32, seed = 1) {
  p <- check_count(p, 2, MAX_LAG)
  q <- check_count(q, 1, p - 1)
  bits <- check_count(bits, 1, 64)
  label <- sprintf("Shift register generator: lags %d and %d, %d bits", p, q, bits)
  constants <- sprintf("%d", c(q, bits))
  new_generator("shift_register", label, paste0("2^", bits), constants, lagged_state(seed, p, "2"))
}

#' @rdname rng_generator
#' @export
rng_fibonacci <- function(p = 55, q = 24, m = 2^32, op = "+", seed = 1) {
  p <- check_count(p, 2, MAX_LAG)
  q <- check_count(q, 1, p - 1)
  m <- check_whole(m, "2", "2^64", expr = substitute(m))
  check_choice(op, c("+", "-", "*", "xor"))
  if (op == "xor" && m != cpp_rng_decimal(paste0("2^", round(log2_of_decimal(m))))) {
    stop_argument("m", "a power of two when `op` is \"xor\"", m)
  }
  label <- sprintf(
    "Lagged Fibonacci generator: x[n - %d] %s x[n - %d], m = %s", p, op, q, format_whole(m)
  )
  state <- lagged_state(seed, p, m, for_product = op == "*")
  new_generator(paste("lagged", op), label, m, sprintf("%d", q), state)
}

#' @rdname rng_generator
#' @export
rng_mwc <- function(a = 4294957665, base = 2^32, seed = 1, carry = 1) {
  base <- check_whole(base, "3", "2^32")
  a <- check_whole(a, "2", base, open = TRUE)
  carry <- check_whole(carry, "0", a, open = TRUE)
  seed <- check_whole(seed, if (carry == "0") "1" else "0", base, open = TRUE)
  if (all(as.double(c(seed, carry)) == as.double(c(base, a)) - 1)) {
    stop_argument("seed", "below `base` - 1 when `carry` is `a` - 1, or nothing changes", seed)
  }
  label <- sprintf("Multiply-with-carry generator: a = %s, base = %s", a, format_whole(base))
  new_generator("carry", label, base, a, cpp_rng_words(c(seed, carry)))
}

#' @rdname rng_generator
#' @export
rng_mt <- function(seed = 5489) {
  state <- cpp_rng_twister_words(check_short_seed(seed))
  new_generator("twister", "Mersenne Twister MT19937", "2^32", character(), state)
}

#' Combine uniform generators
#'
#' Runs several generators side by side and merges their outputs, which lengthens the period and
#' hides much of the structure of each.
#'
#' @param ... Two or more generators, of class [`rng_generator`]. They are copied in their current
#'   state, so the combination does not advance them.
#' @param method A string. `"sum"` adds the uniforms modulo 1, as Wichmann and Hill (1982) do, and
#'   keeps 53 bits. `"difference"` takes x1 - x2 + x3 ... modulo m1 - 1, with m1 - 1 in place of 0,
#'   as L'Ecuyer (1988) does. `"xor"` takes the exclusive or of the first 32 bits of each uniform.
#' @return An object of class [`rng_generator`].
#' @examples
#' wichmann_hill <- rng_combine(
#'   rng_lcg(171, m = 30269), rng_lcg(172, m = 30307), rng_lcg(170, m = 30323)
#' )
#' rng_next(wichmann_hill, 3)
#' rng_period(wichmann_hill)
#' @export
rng_combine <- function(..., method = "sum") {
  check_choice(method, c("sum", "difference", "xor"))
  parts <- list(...)
  if (length(parts) < 2) stop_buffon("bad_argument", "`...` must hold two or more generators.")
  parts <- lapply(seq_along(parts), function(i) {
    copy_generator(check_generator(parts[[i]], dot_name(parts, i)))
  })
  modulus <- c(sum = "2^53", difference = parts[[1]]$modulus, xor = "2^32")[[method]]
  label <- sprintf("Combination by %s of %d generators", method, length(parts))
  new_generator(method, label, modulus, character(), raw(), parts)
}

#' Take numbers from a uniform generator
#'
#' @param rng An [`rng_generator`], which advances by `n` steps.
#' @param n A whole number: how many outputs to take.
#' @param raw `TRUE` for the whole numbers themselves, `FALSE` to divide them by the modulus.
#' @return A numeric vector of length `n`: uniforms that may be 0 and are below 1, or whole numbers.
#'   Where the modulus is above 2^53, `raw = TRUE` gives a character vector, so that no digit is
#'   lost.
#' @examples
#' minimal <- rng_lcg(a = 16807, m = 2^31 - 1)
#' rng_next(minimal, 3)
#' rng_next(minimal, 9997, raw = TRUE)[9997]
#' @export
rng_next <- function(rng, n = 1, raw = FALSE) {
  cpp_rng_next(check_generator(rng), check_count(n, min = 0), check_flag(raw))
}

#' @export
print.rng_generator <- function(x, ...) {
  describe <- function(rng) c(rng$label, sprintf("  %s", unlist(lapply(rng$parts, describe))))
  writeLines(describe(check_generator(x)))
  invisible(x)
}

GENERATOR_FORMAT <- 1L
MAX_LAG <- 50000

new_generator <- function(rule, label, modulus, constants, state, parts = list()) {
  fields <- list(
    format = GENERATOR_FORMAT, rule = rule, label = label,
    modulus = cpp_rng_decimal(modulus), constants = cpp_rng_words(constants),
    state = state, parts = parts
  )
  structure(list2env(fields, parent = emptyenv()), class = "rng_generator")
}

copy_generator <- function(rng) unserialize(serialize(rng, NULL))

check_generator <- function(rng, name = deparse(substitute(rng))) {
  if (!inherits(rng, "rng_generator") || !is.environment(rng)) {
    stop_argument(name, "a generator, such as `rng_lcg()` returns", rng)
  }
  check_generator_fields(rng, name)
}

# This checks the types. C++ checks that the constants and the state fit the rule.
check_generator_fields <- function(rng, name) {
  check_fields(
    check_format(rng, GENERATOR_FORMAT, name), name,
    rule = is_string, label = is_string, modulus = is_string, constants = is.raw, state = is.raw,
    parts = is.list
  )
  for (i in seq_along(rng$parts)) {
    check_generator_fields(rng$parts[[i]], sprintf("%s$parts[[%d]]", name, i))
  }
  rng
}

check_short_seed <- function(seed) as.double(check_whole(seed, "0", "2^32", open = TRUE))

lagged_state <- function(seed, p, modulus, for_product = FALSE) {
  if (length(seed) == 1) {
    return(cpp_rng_lagged_words(check_short_seed(seed), p, modulus, for_product))
  }
  if (length(seed) != p) stop_argument("seed", sprintf("of length 1 or %d", p), seed)
  words <- vapply(seq_len(p), FUN.VALUE = "", function(i) {
    check_whole(seed[[i]], "0", modulus, open = TRUE, name = sprintf("seed[%d]", i))
  })
  if (all(words == "0")) stop_buffon("bad_argument", "`seed` must not be all zeros.")
  cpp_rng_words(words)
}
