// Elementary functions on vectors, within 2 ulp of R's. Each has a polynomial for ordinary
// arguments, and leaves the rare others to the C library, lane by lane, as R does.
// The coefficients are those of Chebyshev interpolants, computed to 60 digits.
#pragma once

namespace buffon::BUFFON_PATH {

constexpr std::uint64_t kSignBit = 0x8000000000000000;
constexpr std::uint64_t kBitsOfOne = 0x3ff0000000000000;
// Adding this constant rounds a number to an integer, which is then in the low bits.
constexpr double kRounder = 0x1.8p52;
// log(2) in two parts. The first is short, so that its multiples are exact.
constexpr double kLog2High = 0x1.62e42fefap-1;
constexpr double kLog2Low = 0x1.cf79abc9e3b3ap-40;

template <typename T>
inline T abs(T x) {
  return as_real(as_bits(x) & ~kSignBit);
}

template <typename T>
inline T with_sign_of(T x, T sign) {
  return as_real((as_bits(x) & ~kSignBit) | (as_bits(sign) & kSignBit));
}

#ifndef BUFFON_ROUND
// To the nearest whole number, and to the even one at a tie.
inline Real round(Real x) {
  return abs(x) < 0x1p52 ? with_sign_of((abs(x) + 0x1p52) - 0x1p52, x) : x;
}

inline Real floor(Real x) { return round(x) - (round(x) > x ? splat(1) : splat(0)); }
#endif

// Horner's rule in x^2 on pairs of terms, which halves the chain of dependent operations.
template <std::size_t From = 0, typename T, std::size_t N>
inline T polynomial(T x, const double (&c)[N]) {
  if constexpr (From + 3 == N) {
    return (x * x) * c[From + 2] + (x * c[From + 1] + c[From]);
  } else if constexpr (From + 2 == N) {
    return x * c[From + 1] + c[From];
  } else {
    return (x * x) * polynomial<From + 2>(x, c) + (x * c[From + 1] + c[From]);
  }
}

// A number held as the unrounded sum of two doubles.
struct DoubleDouble {
  Real high;
  Real low;
};

#ifndef BUFFON_FMA
// a * b - product, exactly, by Dekker's method: halves of 26 bits multiply without rounding.
inline Real product_error(Real a, Real b, Real product) {
  const auto upper_half = [](Real x) {
    const Real scaled = rounded(x * 0x1.0000002p27);
    return scaled - (scaled - x);
  };
  const Real a1 = upper_half(a);
  const Real b1 = upper_half(b);
  return ((a1 * b1 - product) + a1 * (b - b1) + (a - a1) * b1) + (a - a1) * (b - b1);
}
#endif

inline DoubleDouble exact_product(Real a, Real b) {
  const Real product = rounded(a * b);
  return {product, product_error(a, b, product)};
}

inline DoubleDouble exact_sum(Real larger, Real smaller) {
  const Real sum = larger + smaller;
  return {sum, (larger - sum) + smaller};
}

// exp(x) = scale * exp(high + low), where scale is a power of two and |high| < 0.35.
template <typename T>
struct ExpReduction {
  T scale;
  T high;
  T low;
};

template <typename T>
inline ExpReduction<T> reduce_for_exp(T x) {
  const T shifted = x * 0x1.71547652b82fep0 + (kRounder + 1023);
  const T k = shifted - (kRounder + 1023);
  return {as_real(as_bits(shifted) << 52), x - k * kLog2High, k * -kLog2Low};
}

// (exp(r) - 1 - r) / r^2
template <typename T>
inline T exp_remainder(T r) {
  constexpr double kTerms[] = {0x1.0000000000001p-1,  0x1.5555555555556p-3,  0x1.5555555553d63p-5,
                               0x1.11111111109b3p-7,  0x1.6c16c1788bd90p-10, 0x1.a01a01a7c41d5p-13,
                               0x1.a019b90d2ae7ap-16, 0x1.71de0dae63bb3p-19, 0x1.289185613a3d6p-22,
                               0x1.af38a9b0ec855p-26};
  return polynomial(r, kTerms);
}

inline double libm_exp(double x) { return x < -746 ? 0 : std::exp(x); }
inline double libm_expm1(double x) { return std::expm1(x); }
inline double libm_log(double x) { return x < 0 ? kNaN : x == 0 ? -kInfinity : std::log(x); }
inline double libm_log1p(double x) { return std::log1p(x); }
inline double libm_sin(double x) { return std::sin(x); }
inline double libm_cos(double x) { return std::cos(x); }

#ifdef BUFFON_LOOK_UP
// Rounding k to sixteenths leaves a smaller remainder, which needs half as many terms.
template <typename T>
inline T ordinary_exp(T x) {
  // The fraction bits of 2^(j / 16), less those of 1 + j / 16.
  static constexpr std::uint64_t kSixteenths[] = {
      0x0000000000000000, 0xffffb5586cf9890f, 0xffff72b83c7d517b, 0xffff387a6e756238,
      0xffff06fe0a31b715, 0xfffedea64c123422, 0xfffebfdad5362a27, 0xfffeab07dd485429,
      0xfffea09e667f3bcd, 0xfffea11473eb0187, 0xfffeace5422aa0db, 0xfffec49182a3f090,
      0xfffee89f995ad3ad, 0xffff199bdd85529c, 0xffff5818dcfba487, 0xffffa4afa2a490da};
  constexpr double kTerms[] = {0x1p-1, 0x1.55555554dd388p-3, 0x1.555555551946fp-5,
                               0x1.11120b03cd855p-7, 0x1.6c17bb5ebddb4p-10};
  const T shifted = x * 0x1.71547652b82fep0 + (kRounder / 16 + 1023);
  const T k = shifted - (kRounder / 16 + 1023);
  const T r = x - k * kLog2High - k * kLog2Low;
  const T scale = as_real((as_bits(shifted) << 48) + look_up(kSixteenths, as_bits(shifted)));
  return scale * ((r * r) * polynomial(r, kTerms) + r) + scale;
}
#else
template <typename T>
inline T ordinary_exp(T x) {
  const auto [scale, high, low] = reduce_for_exp(x);
  const T r = high + low;
  return scale * ((r * r) * exp_remainder(r) + r) + scale;
}
#endif

template <typename T>
inline T exp(T x) {
  return fix_outside(ordinary_exp(x), x, -700, 700, libm_exp, x);
}

template <typename T>
inline T expm1(T x) {
  const auto [scale, high, low] = reduce_for_exp(x);
  const T r = high + low;
  const T result = (scale * high + (scale - 1)) + scale * ((r * r) * exp_remainder(r) + low);
  return fix_outside(with_sign_of(result, x), x, -700, 700, libm_expm1, x);
}

// x = 2^k m, where m is from 0.75 to 1.5.
template <typename T>
struct LogReduction {
  T k;
  decltype(as_bits(T{})) to_m;  // adding this to the bits of a number divides it by 2^k
};

template <typename T>
inline LogReduction<T> reduce_for_log(T x) {
  const auto exponent = (as_bits(x) + (std::uint64_t{1} << 51)) >> 52;
  return {as_real(exponent | std::uint64_t{0x4330000000000000}) - (0x1p52 + 1023),
          kBitsOfOne - (exponent << 52)};
}

// k log(2) + log(1 + f), by log(1 + f) = 2 atanh(s) with s = f / (2 + f).
template <typename T>
inline T log_of_reduced(T k, T f) {
  // (2 atanh(s) / s - 2) / s^2, in s^2
  constexpr double kTerms[] = {0x1.5555555555555p-1, 0x1.9999999999f17p-2, 0x1.24924923de6edp-2,
                               0x1.c71c72df580fcp-3, 0x1.745cac43cc003p-3, 0x1.3b29d0452d426p-3,
                               0x1.0e8c55b42945fp-3, 0x1.169c38cc826bep-3};
  const T s = f / (2 + f);
  const T z = s * s;
  return k * kLog2High + (f - (s * (f - z * polynomial(z, kTerms)) - k * kLog2Low));
}

#ifdef BUFFON_LOOK_UP
// Computes a * b - 1 with one rounding, whether or not the compiler would fuse the two.
inline Real product_less_one(Real a, Real b) { return product_error(a, b, splat(1)); }
inline VectorPair<Real> product_less_one(VectorPair<Real> a, VectorPair<Real> b) {
  return {product_less_one(a.first, b.first), product_less_one(a.second, b.second)};
}

// x = 2^k (1 + r) / c, where c is one of sixteen numbers and |r| is at most 1/32. Each c is nudged
// so that its logarithm is almost exactly a double.
template <typename T>
inline T ordinary_log(T x) {
  static constexpr double kFactors[] = {
      0x1.555555555499dp+0, 0x1.47ae147ae147ap+0, 0x1.3b13b13b13b13p+0,
      0x1.2f684bda12f68p+0, 0x1.2492492492492p+0, 0x1.1a7b9611a874dp+0,
      0x1.1111111111112p+0, 0x1.08421084204ccp+0, 1,
      0x1.e1e1e1e1e1e1ep-1, 0x1.c71c71c71bb64p-1, 0x1.af286bca1af29p-1,
      0x1.9999999998de2p-1, 0x1.8618618618618p-1, 0x1.745d1745d0b8ep-1,
      0x1.642c8590b2d1bp-1};
  static constexpr double kMinusLogs[] = {
      -0x1.269621134b869p-2, -0x1.f991c6cb3b374p-3, -0x1.a93ed3c8ad9dfp-3,
      -0x1.5bf406b543db0p-3, -0x1.1178e8227e47ap-3, -0x1.9335e5d59f365p-4,
      -0x1.08598b59e3a15p-4, -0x1.0415d89e5d8f8p-5, 0,
      0x1.f0a30c01162a8p-5,  0x1.e27076e2b5c62p-4,  0x1.5ff3070a793d1p-3,
      0x1.c8ff7c79ad4b8p-3,  0x1.1675cababa60fp-2,  0x1.4618bc21c7efcp-2,
      0x1.739d7f6bbae59p-2};
  // (log(1 + r) - r) / r^2
  constexpr double kTerms[] = {-0x1.ffffffffffff6p-2, 0x1.55555555557b4p-2,  -0x1.0000000053fb6p-2,
                               0x1.9999998d75945p-3,  -0x1.5555475b2c816p-3, 0x1.2492be301535bp-3,
                               -0x1.005f95bd3c435p-3, 0x1.c4eb1a33b4217p-4};
  constexpr std::uint64_t kMin = 0x3fe7800000000000;  // 0.734375
  const auto above = as_bits(x) - kMin;
  const auto power = above & std::uint64_t{0xfff0000000000000};
  const T k = as_real((above >> 52) ^ std::uint64_t{0x4330000000000800}) - (0x1p52 + 2048);
  const T r =
      product_less_one(as_real(as_bits(x) - power), as_real(look_up(kFactors, above >> 48)));
  return (k * kLog2 + as_real(look_up(kMinusLogs, above >> 48))) +
         ((r * r) * polynomial(r, kTerms) + r);
}
#else
template <typename T>
inline T ordinary_log(T x) {
  const auto [k, to_m] = reduce_for_log(x);
  return log_of_reduced(k, as_real(as_bits(x) + to_m) - 1);
}
#endif

template <typename T>
inline T log(T x) {
  return fix_outside(ordinary_log(x), x, DBL_MIN, DBL_MAX, libm_log, x);
}

template <typename T>
inline T log1p(T x) {
  const auto [k, to_m] = reduce_for_log(1 + x);
  const T scale = as_real(kBitsOfOne + to_m);
  // (1 + x) / 2^k - 1, without the rounding of 1 + x.
  const T result = log_of_reduced(k, x * scale + (scale - 1));
  return fix_outside(with_sign_of(result, x), x, -1 + DBL_EPSILON, 1e300, libm_log1p, x);
}

// log(x) to about 63 bits, since pow() multiplies its error by up to 700.
inline DoubleDouble precise_log(Real x) {
  // (2 atanh(s) - 2 s - 2 s^3 / 3) / s^5, in s^2
  constexpr double kTerms[] = {0x1.999999999999ap-2, 0x1.2492492492483p-2, 0x1.c71c71c72152ep-3,
                               0x1.745d1740efd77p-3, 0x1.3b13b3ac6f26ep-3, 0x1.1110619f9f3dap-3,
                               0x1.e21b83b66af75p-4, 0x1.a9ad4ff4de0d8p-4, 0x1.cce42a0b16eabp-4};
  constexpr double kTwoThirdsLow = 0x1.5555555555555p-55;
  const auto [k, to_m] = reduce_for_log(x);
  const Real f = as_real(as_bits(x) + to_m) - 1;
  const DoubleDouble divisor = exact_sum(splat(2), f);
  const Real s = f / divisor.high;
  const DoubleDouble back = exact_product(s, divisor.high);
  const Real s_low = ((f - back.high) - back.low - s * divisor.low) * (0.5 - 0.5 * s);

  const DoubleDouble square = exact_product(s, s);
  const Real z = square.high;
  const DoubleDouble cube = exact_product(z, s);
  const Real cube_low = cube.low + square.low * s;
  const DoubleDouble cubic_term = exact_product(cube.high, splat(2.0 / 3));

  const DoubleDouble first = exact_sum(k * kLog2High, s + s);
  const DoubleDouble second = exact_sum(first.high, cubic_term.high);
  const Real small = first.low + second.low + cubic_term.low + k * kLog2Low +
                     cube.high * (kTwoThirdsLow + 0.4 * square.low) +
                     cube_low * (2.0 / 3 + 0.4 * z) + 2 * s_low * (1 + z * (1 + z * (1 + z)));
  return exact_sum(second.high, cube.high * z * polynomial(z, kTerms) + small);
}

// Rounds once at the end, so that a result such as 10^3 is exact.
inline Real pow(Real x, Real y) {
  const DoubleDouble logarithm = precise_log(abs(x));
  const DoubleDouble exponent = exact_product(y, logarithm.high);
  const auto [scale, high, low] = reduce_for_exp(exponent.high);
  const Real rest = low + (exponent.low + y * logarithm.low);
  const Real r = high + rest;
  const DoubleDouble linear = exact_sum(splat(1), high);
  const Real size = scale * (linear.high + ((r * r) * exp_remainder(r) + (rest + linear.low)));

  const Real shifted_y = y + kRounder;
  const Real result = as_real(as_bits(size) | (as_bits(x) & (as_bits(shifted_y) << 63)));
  const auto is_ordinary = abs(x) >= DBL_MIN && abs(x) <= DBL_MAX && abs(y) < 0x1p50 &&
                           (x > 0 || shifted_y - kRounder == y);
  const Real test = is_ordinary ? exponent.high : splat(kNaN);
  return fix_outside(y == 2 ? x * x : result, test, -700, 700, power_as_in_r, x, y);
}

// sin(|x| + quarters pi / 2), from r = |x| - k pi / 2. The sign bit of `flip` negates the result.
template <typename T>
inline T shifted_sine(T x, std::uint64_t quarters, decltype(as_bits(x)) flip,
                      double (*exact)(double)) {
  constexpr double kHalfPiHigh = 0x1.921fb544p0;
  constexpr double kHalfPiLow = 0x1.0b4611a626331p-34;
  // (sin(r) / r - 1) / r^2 and (cos(r) - 1) / r^2, in r^2
  constexpr double kSine[] = {-0x1.5555555555555p-3, 0x1.1111111111110p-7,   -0x1.a01a01a019936p-13,
                              0x1.71de3a54605eep-19, -0x1.ae64541266378p-26, 0x1.61217ec01749dp-33,
                              -0x1.ab17a79237a19p-41};
  constexpr double kCosine[] = {-0x1p-1,
                                0x1.5555555555551p-5,
                                -0x1.6c16c16c15d75p-10,
                                0x1.a01a019de0bd9p-16,
                                -0x1.27e4f8e43de29p-22,
                                0x1.1eea7ed58e4c6p-29,
                                -0x1.8ff9a50ab914fp-37};
  const T shifted = abs(x) * 0x1.45f306dc9c883p-1 + kRounder;
  const T k = shifted - kRounder;
  const T r = abs(x) - k * kHalfPiHigh - k * kHalfPiLow;
  const T z = r * r;
  const auto quadrant = as_bits(shifted) + quarters;
  const T parity = as_real(quadrant << 63 | kBitsOfOne);
  T terms = by_sign(parity, kSine[6], kCosine[6]);
#pragma GCC unroll 6
  for (int i = 5; i >= 0; --i) terms = terms * z + by_sign(parity, kSine[i], kCosine[i]);
  const T first = by_sign(parity, r, 1);
  const T size = first + (first * z) * terms;
  const T result = as_real(as_bits(size) ^ (((quadrant << 62) ^ flip) & kSignBit));
  // The reduction loses digits for a huge x, and very near a multiple of pi / 2.
  return fix_outside(result, with_sign_of(k, abs(r) * 0x1p29 - k), 0, 0x1p19, exact, x);
}

template <typename T>
inline T sin(T x) {
  return shifted_sine(x, 0, as_bits(x), libm_sin);
}
template <typename T>
inline T cos(T x) {
  return shifted_sine(x, 1, as_bits(T{}), libm_cos);
}

}  // namespace buffon::BUFFON_PATH
