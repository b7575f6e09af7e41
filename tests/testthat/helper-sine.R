# R's sin() and cos() lose digits on Windows, for large arguments and near their zeros. These reduce
# the argument by long multiplication in base 2^24, and ask R only about an angle below pi / 4.

TWO_OVER_PI <- c(
  0xa2f983, 0x6e4e44, 0x1529fc, 0x2757d1, 0xf534dd, 0xc0db62, 0x95993c, 0x439041, 0xfe5163,
  0xabdebb, 0xc561b7, 0x246e3a, 0x424dd2, 0xe00649, 0x2eea09, 0xd1921c, 0xfe1deb, 0x1cb129,
  0xa73ee8, 0x8235f5, 0x2ebb44, 0x84e99c, 0x7026b4, 0x5f7e41, 0x3991d6, 0x398353, 0x39f49c,
  0x845f8b, 0xbdf928, 0x3b1ff8, 0x97ffde, 0x05980f, 0xef2f11, 0x8b5a0a, 0x6d1f6d, 0x367ecf,
  0x27cb09, 0xb74f46, 0x3f669e, 0x5fea2d, 0x7527ba, 0xc7ebe5, 0xf17b3d, 0x0739f7, 0x8a5292,
  0xea6bfb, 0x5fb11f, 0x8d5d08, 0x560330, 0x46fc7b, 0x6babf0, 0xcfbc20
)
HALF_PI <- c(1, 0x921fb5, 0x4442d1, 0x846989, 0x8cc517)

# Each row holds the digits of a number, the units first. The other digits end up within 2^23 of 0.
with_carries <- function(digits) {
  for (j in ncol(digits):2) {
    carry <- round(digits[, j] / 2^24)
    digits[, j - 1:0] <- digits[, j - 1:0] + cbind(carry, -carry * 2^24)
  }
  digits
}

# sin(x + quarters pi / 2), for finite x of at least 1.
shifted_sine <- function(x, quarters, places = 8) {
  first <- floor(log2(x) / 24)
  rest <- x / 2^(24 * first)
  turns <- angle <- matrix(0, length(x), places + 1)
  for (i in 0:3) {
    digit <- floor(rest)
    rest <- (rest - digit) * 2^24
    turns <- turns + digit * c(numeric(4), TWO_OVER_PI)[outer(first - i + 4, 0:places, `+`)]
  }
  turns <- with_carries(turns)
  for (i in seq_along(HALF_PI)) {
    angle[, (i + 1):(places + 1)] <- angle[, (i + 1):(places + 1)] +
      HALF_PI[i] * turns[, 2:(places + 2 - i)]
  }
  parts <- asplit(with_carries(angle) * rep(2^(-24 * 0:places), each = length(x)), 2)
  high <- c(Reduce(`+`, parts, right = TRUE))
  low <- c(Reduce(`+`, parts, -high))
  quadrant <- (turns[, 1] + quarters) %% 4
  ifelse(quadrant < 2, 1, -1) *
    ifelse(quadrant %% 2 == 0, sin(high) + low * cos(high), cos(high) - low * sin(high))
}

exact_sin <- function(x) {
  far <- which(is.finite(x) & abs(x) >= 1)
  replace(sin(x), far, if (length(far) > 0) sign(x[far]) * shifted_sine(abs(x[far]), 0) else 0)
}

exact_cos <- function(x) {
  far <- which(is.finite(x) & abs(x) >= 1)
  replace(cos(x), far, if (length(far) > 0) shifted_sine(abs(x[far]), 1) else 0)
}
