// The elementwise operations that have no SIMD form, declared as in simd/operations.h.
#pragma once

#include "math/cdf.h"
#include "math/special.h"
#include "simd/scalar-math.h"

// This needs scalar-math.h before it.
#include "simd/operations.h"

namespace buffon::scalar {

// A function of x, and its derivative in terms of x and the result y.
#define BUFFON_UNARY(Type, name, function, dy_dx)                                         \
  struct Type : Elementwise<1> {                                                          \
    static constexpr std::string_view kName = name;                                       \
    static double value(double x) { return std::isnan(x) ? x : (function); }              \
    static double derivative(int, [[maybe_unused]] double y, [[maybe_unused]] double x) { \
      return dy_dx;                                                                       \
    }                                                                                     \
  }

BUFFON_UNARY(Tan, "tan", std::tan(x), 1 + y * y);
BUFFON_UNARY(Asin, "asin", std::asin(x), 1 / sqrt((1 - x) * (1 + x)));
BUFFON_UNARY(Acos, "acos", std::acos(x), -1 / sqrt((1 - x) * (1 + x)));
BUFFON_UNARY(Atan, "atan", std::atan(x), 1 / (1 + x * x));
BUFFON_UNARY(Sinh, "sinh", std::sinh(x), std::cosh(x));
BUFFON_UNARY(Cosh, "cosh", std::cosh(x), std::sinh(x));
BUFFON_UNARY(Tanh, "tanh", std::tanh(x), Square::value(1 / std::cosh(x)));
BUFFON_UNARY(Asinh, "asinh", std::asinh(x), 1 / std::hypot(1.0, x));
BUFFON_UNARY(Acosh, "acosh", std::acosh(x), 1 / (sqrt(x - 1) * sqrt(x + 1)));
BUFFON_UNARY(Atanh, "atanh", std::atanh(x), 1 / ((1 - x) * (1 + x)));
BUFFON_UNARY(Log2, "log2", std::log2(x), 1 / (x * kLog2));
BUFFON_UNARY(Log10, "log10", std::log10(x), 1 / (x * log(10.0)));
BUFFON_UNARY(LogComplement, "log_complement", log_complement(x), -1 / expm1(-x));
BUFFON_UNARY(Gamma, "gamma", gamma_function(x), digamma(x) * y);
BUFFON_UNARY(LogGamma, "lgamma", log_gamma(x), digamma(x));
BUFFON_UNARY(Digamma, "digamma", digamma(x), trigamma(x));
BUFFON_UNARY(Trigamma, "trigamma", trigamma(x), tetragamma(x));
BUFFON_UNARY(NormalCdf, "pnorm", normal_cdf(x), exp(-0.5 * x * x - kLogRootTwoPi));
BUFFON_UNARY(LogNormalCdf, "log_pnorm", log_normal_cdf(x), log_normal_cdf_derivative(x));
BUFFON_UNARY(NormalQuantile, "qnorm", normal_quantile(x), exp(0.5 * y * y + kLogRootTwoPi));
BUFFON_UNARY(NormalQuantileOfLog, "qnorm_of_log", normal_quantile_of_log(x),
             1 / log_normal_cdf_derivative(y));

struct IsNan : Elementwise<1, 0> {
  static constexpr std::string_view kName = "is_nan";
  static double value(double x) { return indicator(std::isnan(x) && !is_missing(x)); }
};

struct Atan2 : Elementwise<2> {
  static constexpr std::string_view kName = "atan2";
  static double value(double y, double x) { return std::atan2(y, x); }
  static double derivative(int k, double, double y, double x) {
    const double radius = std::hypot(x, y);
    return (k == 0 ? x : -y) / radius / radius;
  }
};

// Equals fmod(), but is many times faster on whole numbers.
inline double remainder_of(double a, double b) {
  if (!(abs(a) < 0x1p53 && abs(b) < 0x1p53 && abs(b) >= 1)) return std::fmod(a, b);
  const auto dividend = static_cast<std::int64_t>(a);
  const auto divisor = static_cast<std::int64_t>(b);
  const bool are_whole = static_cast<double>(dividend) == a && static_cast<double>(divisor) == b;
  return are_whole ? std::copysign(static_cast<double>(dividend % divisor), a) : std::fmod(a, b);
}

// R's remainder takes the sign of the divisor.
struct Modulo : Elementwise<2> {
  static constexpr std::string_view kName = "modulo";
  static double value(double a, double b) {
    const double rest = remainder_of(a, b);
    if (rest != 0 && (rest < 0) == (b < 0)) return rest;
    // R works in long double, and gives 0 for a remainder that rounds to the divisor there.
    constexpr auto kUnit = static_cast<double>(std::numeric_limits<long double>::epsilon() / 2);
    const bool is_divisor = rest + b == b && abs(rest) < kUnit * abs(b) && std::isfinite(b);
    return rest == 0 || is_divisor ? 0 : rest + b;
  }
  static double derivative(int k, double rest, double a, double b) {
    return k == 0 ? 1 : -round((a - rest) / b);
  }
};

struct Quotient : StepFunction<2> {
  static constexpr std::string_view kName = "quotient";
  static double value(double a, double b) {
    if (!(abs(a / b) < 0x1p52)) return a / b;
    const double rest = remainder_of(a, b);
    return round((a - rest) / b) - indicator(rest != 0 && (rest < 0) != (b < 0));
  }
};

struct LogBeta : Elementwise<2> {
  static constexpr std::string_view kName = "lbeta";
  static double value(double a, double b) { return log_beta(a, b); }
  static double derivative(int k, double, double a, double b) {
    return digamma(k == 0 ? a : b) - digamma(a + b);
  }
};

// R rounds k, and continues the coefficient to every real n.
struct LogChoose : Elementwise<2, 0b01> {
  static constexpr std::string_view kName = "lchoose";
  static double value(double n, double k) {
    if (std::isnan(n) || std::isnan(k)) return n + k;
    k = round(k);
    if (k < 2) return k < 0 ? -kInfinity : k == 0 ? 0 : log(abs(n));
    if (n < 0) return value(k - 1 - n, k);
    if (!is_fractional(n)) {
      n = round(n);
      if (n - k < 2) return n < k ? -kInfinity : value(n, n - k);
    }
    if (n < k - 1) return log_gamma(n + 1) - log_gamma(k + 1) - log_gamma(n - k + 1);
    return -log1p(n) - log_beta(n - k + 1, k + 1);
  }
  static double derivative(int, double, double n, double k) {
    k = round(k);
    if (k < 1) return 0;
    return n < 0 ? digamma(-n) - digamma(k - n) : digamma(n + 1) - digamma(n - k + 1);
  }
};

struct Choose : Elementwise<2, 0b01> {
  static constexpr std::string_view kName = "choose";
  static double value(double n, double k) {
    if (std::isnan(n) || std::isnan(k)) return n + k;
    k = round(k);
    const bool is_whole = !is_fractional(n);
    if (is_whole && n >= 0 && n - k < k) k = round(n - k);
    double product = indicator(k >= 0);
    if (k < 30) {
      for (int j = 1; j <= k; ++j) product *= (n - j + 1) / j;
    } else {
      const double negative_factors = n < 0 ? k : std::max(k - 1 - std::floor(n), 0.0);
      product = (std::fmod(negative_factors, 2) == 0 ? 1 : -1) * exp(LogChoose::value(n, k));
    }
    return is_whole ? round(product) : product;
  }
  static double derivative(int, double result, double n, double k) {
    return result * LogChoose::derivative(0, 0, n, k);
  }
};

struct StandardScore : Elementwise<3> {
  static constexpr std::string_view kName = "standard_score";
  static double value(double x, double mean, double sd) { return standard_score(x, mean, sd); }
  static double derivative(int k, double z, double, double, double sd) {
    return (k == 0 ? 1 : k == 1 ? -1 : -z) / sd;
  }
};

struct NamedCdf {
  std::string_view name;
  Dual (*log_cdf)(Dual, Dual, Dual, Tail);
};

// The operations that the field `p` of a family in R/family-*.R may name.
constexpr NamedCdf kTailOperations[] = {{"log_plnorm", log_cdf_log_normal},
                                        {"log_pgamma", log_cdf_gamma},
                                        {"log_pexp", log_cdf_exponential},
                                        {"log_pbeta", log_cdf_beta},
                                        {"log_pt", log_cdf_student},
                                        {"log_pcauchy", log_cdf_cauchy},
                                        {"log_pweibull", log_cdf_weibull},
                                        {"log_punif", log_cdf_uniform},
                                        {"log_pbinom", log_cdf_binomial},
                                        {"log_ppois", log_cdf_poisson},
                                        {"log_pgeom", log_cdf_geometric},
                                        {"log_pnbinom", log_cdf_negative_binomial},
                                        {"log_pnbinom_mu", log_cdf_negative_binomial_mean}};

// Operands: x, the family's two parameters, and whether the tail is the lower one.
template <std::size_t Row>
struct TailProbability : Elementwise<4, 0b0111> {
  static constexpr std::string_view kName = kTailOperations[Row].name;
  static Dual along(int k, double x, double a, double b, double is_lower) {
    return kTailOperations[Row].log_cdf({x, indicator(k == 0)}, {a, indicator(k == 1)},
                                        {b, indicator(k == 2)},
                                        is_lower != 0 ? Tail::kLower : Tail::kUpper);
  }
  static double value(double x, double a, double b, double is_lower) {
    return along(-1, x, a, b, is_lower).value;
  }
  static double derivative(int k, double, double x, double a, double b, double is_lower) {
    return along(k, x, a, b, is_lower).tangent;
  }
};

template <std::size_t... Rows>
List<Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh, Log2, Log10, LogComplement,
     Gamma, LogGamma, Digamma, Trigamma, NormalCdf, LogNormalCdf, NormalQuantile,
     NormalQuantileOfLog, IsNan, Atan2, Modulo, Quotient, LogBeta, LogChoose, Choose, StandardScore,
     TailProbability<Rows>...>
    list_operations(std::index_sequence<Rows...>);

using ScalarOperations =
    decltype(list_operations(std::make_index_sequence<std::size(kTailOperations)>()));

}  // namespace buffon::scalar
