// MinGW's elementary functions use the x87 unit, and are several times slower than other systems'.
// Its pow() loses digits for a whole exponent, and its sin() and cos() for a large argument. So
// this file defines them, mostly from vector-math.h on single numbers. The linker takes these
// definitions for all of buffon, Boost included, and for no other library.
#include "math/unfused.h"

#if defined(__MINGW32__) && defined(__x86_64__) && !defined(__clang__)
#include "simd/prelude.h"

#define BUFFON_PATH mingw

namespace buffon::mingw {

using Real = double;

inline Real splat(double x) { return x; }
inline Real rounded(Real x) { return x; }
inline Real by_sign(Real sign, Real positive, Real negative) {
  return sign < 0 ? negative : positive;
}

inline std::uint64_t as_bits(Real x) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  return bits;
}

inline Real as_real(std::uint64_t bits) {
  Real x = 0;
  std::memcpy(&x, &bits, sizeof x);
  return x;
}

// The usual fallback would call the function that is being defined. So NaN marks a rare argument.
template <typename... Unused>
inline Real fix_outside(Real result, Real test, double low, double high, Unused...) {
  return test >= low && test <= high ? result : kNaN;
}

}  // namespace buffon::mingw

#include "simd/vector-math.h"

namespace buffon::mingw {
namespace {

// A rare argument goes to MinGW's function in extended precision, as every power does in R.
template <typename... Reals>
Real or_extended(Real result, long double (*exact)(decltype(Reals{} + 0.0L)...), Reals... x) {
  return std::isnan(result) ? static_cast<Real>(exact(x...)) : result;
}

// A chain waits for each exp() and log() in turn, so these two use a table and a short polynomial
// (Tang 1989, 1990). The compiler works out the table, so that static data can use it.
constexpr int kSteps = 256;

struct Step {
  std::array<double, 2> power;  // 2^(j / 256), as a sum of two doubles
  std::array<double, 2> log;    // of the c from 0.75 to 1.5 whose fraction bits start with j
  double inverse;               // 1 / c
  double excess;                // 1 / c - 1
};

constexpr auto kTable = [] {
  std::array<Step, kSteps> table{};
  for (int j = 0; j < kSteps; ++j) {
    const long double fraction = static_cast<long double>(j) / kSteps;
    const long double power = __builtin_exp2l(fraction);
    const long double c = (1 + fraction) / (fraction < 0.5 ? 1 : 2);
    // This part of the logarithm is short, so that adding a multiple of kLog2High is exact.
    const double log = static_cast<double>(__builtin_roundl(__builtin_logl(c) * 0x1p37) / 0x1p37);
    table[j] = {
        {static_cast<double>(power), static_cast<double>(power - static_cast<double>(power))},
        {log, static_cast<double>(__builtin_logl(c) - log)},
        static_cast<double>(1 / c),
        static_cast<double>((1 - c) / c)};
  }
  return table;
}();

Real exp_by_table(Real x) {
  if (!(abs(x) <= 700)) return x < -746 ? 0 : static_cast<Real>(expl(x));
  constexpr double kHigh = 0x1.62e42fefp-1;  // of log(2), and short enough for every k
  const Real shifted = x * (1 / kLog2) + (kRounder / kSteps + 1023);
  const Real k = shifted - (kRounder / kSteps + 1023);
  const Real r = x - k * kHigh - k * (kLog2High - kHigh + kLog2Low);
  const Real scale = as_real(as_bits(shifted) / kSteps << 52);
  const auto [high, low] = kTable[as_bits(shifted) % kSteps].power;
  const Real z = r * r;
  const Real first = scale * high;
  const Real rest = first * z * ((0.5 + r * (1.0 / 6)) + z * (1.0 / 24 + r * (1.0 / 120)));
  return first + ((scale * low + first * r) + rest);
}

Real log_by_table(Real x) {
  if (!(x >= DBL_MIN && x <= DBL_MAX)) return x == 0 ? -kInfinity : static_cast<Real>(logl(x));
  const std::uint64_t nearest = (as_bits(x) + (std::uint64_t{1} << 43)) >> 44;
  const auto [k, to_m] = reduce_for_log(as_real(nearest << 44));
  const Step& step = kTable[nearest % kSteps];
  const Real gap = as_real(as_bits(x) + to_m) - as_real((nearest << 44) + to_m);
  const Real r = gap * step.inverse;
  const Real z = r * r;
  const Real small = (k * kLog2Low + step.log[1] + gap * step.excess) + z * (r * (1.0 / 3) - 0.5);
  return (k * kLog2High + step.log[0] + gap) + (small + z * z * (r * 0.2 - 0.25 - z * (1.0 / 6)));
}

// sin(x + quarters pi / 2) for any x of at least 1, by the reduction of Payne and Hanek (1983).
Real sine_of_large(Real x, unsigned quarters) {
  __extension__ using Uint128 = unsigned __int128;
  // The binary digits of 2 / pi, with the point after the first word.
  static constexpr std::uint64_t kDigits[] = {
      0x0000000000000000, 0xa2f9836e4e441529, 0xfc2757d1f534ddc0, 0xdb6295993c439041,
      0xfe5163abdebbc561, 0xb7246e3a424dd2e0, 0x06492eea09d1921c, 0xfe1deb1cb129a73e,
      0xe88235f52ebb4484, 0xe99c7026b45f7e41, 0x3991d639835339f4, 0x9c845f8bbdf9283b,
      0x1ff897ffde05980f, 0xef2f118b5a0a6d1f, 0x6d367ecf27cb09b7, 0x4f463f669e5fea2d,
      0x7527bac7ebe5f17b, 0x3d0739f78a5292ea, 0x6bfb5fb11f8d5d08, 0x56033046fc7b6bab};
  if (!std::isfinite(x)) return x * 0;
  int exponent = 0;
  const auto whole = static_cast<std::uint64_t>(std::frexp(x, &exponent) * 0x1p53);
  // Earlier digits only add whole turns. Three words of them leave 128 bits of the product.
  const int skipped = exponent - 53 + 62;
  const auto window = [&](int k) -> Uint128 {
    const std::uint64_t* word = kDigits + skipped / 64 + k;
    return static_cast<std::uint64_t>((Uint128{word[0]} << 64 | word[1]) >> (64 - skipped % 64));
  };
  const Uint128 turns = (whole * window(0) << 64) + whole * window(1) + (whole * window(2) >> 64);
  const auto quadrant = static_cast<unsigned>((turns + (Uint128{1} << 125)) >> 126) + quarters;
  __extension__ const auto rest = static_cast<__int128>(turns << 2);
  const long double angle = static_cast<long double>(rest) * 0x1.921fb54442d1846ap-128L;
  const auto high = static_cast<Real>(angle);
  const auto low = static_cast<Real>(angle - high);
  const Real size = quadrant % 2 == 0 ? sin(high) + low * cos(high) : cos(high) - low * sin(high);
  return quadrant % 4 < 2 ? size : -size;
}

Real sine(Real x) {
  const Real result = sin(x);
  return std::isnan(result) ? std::copysign(1.0, x) * sine_of_large(abs(x), 0) : result;
}

Real cosine(Real x) {
  const Real result = cos(x);
  return std::isnan(result) ? sine_of_large(abs(x), 1) : result;
}

}  // namespace
}  // namespace buffon::mingw

namespace own = buffon::mingw;

extern "C" {
double exp(double x) { return own::exp_by_table(x); }
double expm1(double x) { return own::or_extended(own::expm1(x), expm1l, x); }
double log(double x) { return own::log_by_table(x); }
double log1p(double x) { return own::or_extended(own::log1p(x), log1pl, x); }
double pow(double x, double y) { return own::or_extended(own::pow(x, y), powl, x, y); }
double sin(double x) { return own::sine(x); }
double cos(double x) { return own::cosine(x); }

// Beyond 2^28 the square root of x^2 + 1 is x. Near 0 or 1, log1p() keeps the digits.
double asinh(double x) {
  const double a = std::fabs(x);
  const double size =
      a > 0x1p28 ? log(a) + buffon::kLog2 : log1p(a + a * a / (1 + sqrt(1 + a * a)));
  return std::copysign(size, x);
}
double acosh(double x) {
  if (x < 1) return buffon::kNaN;
  return x > 0x1p28 ? log(x) + buffon::kLog2 : log1p(x - 1 + sqrt((x - 1) * (x + 1)));
}
double atanh(double x) { return std::copysign(log1p(2 * fabs(x) / (1 - fabs(x))) / 2, x); }

// GCC calls this where it sees the sine and the cosine of one number.
void sincos(double x, double* sine, double* cosine) {
  *sine = own::sine(x);
  *cosine = own::cosine(x);
}
}
#endif
