#include "math/special.h"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/log1p.hpp>
#include <boost/math/special_functions/trigamma.hpp>

#include "math/numbers.h"

namespace buffon {
namespace {

namespace policies = boost::math::policies;
using Quiet = policies::policy<
    policies::domain_error<policies::ignore_error>, policies::pole_error<policies::ignore_error>,
    policies::overflow_error<policies::ignore_error>,
    policies::evaluation_error<policies::ignore_error>,
    policies::rounding_error<policies::ignore_error>, policies::promote_double<false>>;

constexpr double kRootTwo = 1.4142135623730951;
// Below this the normal cdf is better taken from its asymptotic series.
constexpr double kFarTail = -30;

// Below this Boost's own reflection formulas overflow an int.
constexpr double kFarLeft = -1e9;

double abs_sin_pi(double x) { return std::fabs(std::sin(kPi * (x - std::rint(x)))); }

bool is_pole(double x) { return x <= 0 && x == std::floor(x); }

// -x Phi(x) / phi(x) = 1 - 1/x^2 + 3/x^4 - ..., in the far lower tail.
double tail_series(double x) {
  double sum = 1;
  for (int odd = 17; odd > 0; odd -= 2) sum = 1 - odd / (x * x) * sum;
  return sum;
}

}  // namespace

double gamma_function(double x) {
  if (std::isnan(x)) return x;
  if (is_pole(x)) return kNaN;
  if (x < kFarLeft) return 0;
  return x > 172 ? kInfinity : boost::math::tgamma(x, Quiet());
}

double log_gamma(double x) {
  if (std::isnan(x)) return x;
  if (is_pole(x) || x > 2.5e305) return kInfinity;
  if (x < kFarLeft) return std::log(kPi / abs_sin_pi(x)) - log_gamma(1 - x);
  return boost::math::lgamma(x, Quiet());
}

double digamma(double x) {
  if (std::isnan(x) || x == kInfinity) return x;
  return is_pole(x) ? kNaN : boost::math::digamma(x, Quiet());
}

double trigamma(double x) {
  if (std::isnan(x)) return x;
  if (x == kInfinity) return 0;
  if (is_pole(x)) return kInfinity;
  if (x < kFarLeft) return std::pow(kPi / abs_sin_pi(x), 2) - trigamma(1 - x);
  return boost::math::trigamma(x, Quiet());
}

double tetragamma(double x) {
  if (std::isnan(x) || is_pole(x)) return kNaN;
  if (x < 0) {
    const double angle = kPi * (x - std::floor(x));
    return tetragamma(1 - x) - 2 * std::pow(kPi / std::sin(angle), 3) * std::cos(angle);
  }
  if (x < 30) return tetragamma(x + 1) - 2 / (x * x * x);
  const double z = 1 / (x * x);
  return -z * (1 + 1 / x + z * (0.5 - z * (1.0 / 6 - z * (1.0 / 6 - z * 0.3))));
}

double stirling_error(double x) {
  if (x < 15) return log_gamma(x + 1) - (x + 0.5) * std::log(x) + x - kLogRootTwoPi;
  const double z = 1 / (x * x);
  return (1.0 / 12 - z * (1.0 / 360 - z * (1.0 / 1260 - z * (1.0 / 1680 - z / 1188)))) / x;
}

double log_beta(double a, double b) {
  if (std::isnan(a) || std::isnan(b)) return a + b;
  const auto [small, large] = std::minmax(a, b);
  if (small < 0) return kNaN;
  if (small == 0) return kInfinity;
  if (large == kInfinity) return -kInfinity;
  if (large < 15) return log_gamma(a) + log_gamma(b) - log_gamma(a + b);
  // Stirling's formula for the two large arguments, with their leading terms cancelled by hand.
  return log_gamma(small) + stirling_error(large) - stirling_error(a + b) + small -
         small * std::log(a + b) - (large - 0.5) * std::log1p(small / large);
}

double log1p_minus_x(double x) { return boost::math::log1pmx(x, Quiet()); }

double log_complement(double x) {
  return x > -kLog2 ? std::log(-std::expm1(x)) : std::log1p(-std::exp(x));
}

double normal_cdf(double x) {
  if (std::isnan(x)) return x;
  // R gives 0 where the result would be subnormal.
  return x <= -37.5193 ? 0 : 0.5 * std::erfc(-x / kRootTwo);
}

double log_normal_cdf(double x) {
  if (x > 0) return std::log1p(-0.5 * std::erfc(x / kRootTwo));
  if (!(x < kFarTail)) return std::log(normal_cdf(x));
  return -0.5 * x * x - kLogRootTwoPi + std::log(tail_series(x) / -x);
}

double log_normal_cdf_derivative(double x) {
  if (x < kFarTail) return -x / tail_series(x);
  return std::exp(-0.5 * x * x - kLogRootTwoPi) / normal_cdf(x);
}

double normal_quantile(double p) {
  if (std::isnan(p)) return p;
  if (p < 0 || p > 1) return kNaN;
  if (p == 0 || p == 1) return std::copysign(kInfinity, p - 0.5);
  return 0 - kRootTwo * boost::math::erfc_inv(2 * p, Quiet());
}

double normal_quantile_of_log(double log_p) {
  if (log_p > -kLog2) return -normal_quantile(-std::expm1(log_p));
  if (!(log_p < -700) || std::isinf(log_p)) return normal_quantile(std::exp(log_p));
  double x = -kRootTwo * std::sqrt(-log_p);
  for (int step = 0; step < 4 && log_p > -1e20; ++step) {
    x -= (log_normal_cdf(x) - log_p) / log_normal_cdf_derivative(x);
  }
  return x;
}

double incomplete_gamma(double x, double shape, Tail tail) {
  return tail == Tail::kLower ? boost::math::gamma_p(shape, x, Quiet())
                              : boost::math::gamma_q(shape, x, Quiet());
}

double incomplete_beta(double x, double a, double b, Tail tail) {
  return tail == Tail::kLower ? boost::math::ibeta(a, b, x, Quiet())
                              : boost::math::ibetac(a, b, x, Quiet());
}

}  // namespace buffon
