#include "math/density.h"

#include <algorithm>
#include <cfloat>

#include "math/dual.h"
#include "math/numbers.h"
#include "math/special.h"

// Rversion.h holds only macros. It is optional, because the core also builds without R.
#if __has_include(<Rversion.h>)
#include <Rversion.h>
#endif

namespace buffon {
namespace {

#if defined(R_VERSION) && R_VERSION < 0x040400
constexpr double kWholeTolerance = 1e-7;
#else
constexpr double kWholeTolerance = 1e-9;
#endif

double point_mass(bool is_here) { return is_here ? kInfinity : -kInfinity; }
double certainty(bool is_here) { return is_here ? 0 : -kInfinity; }
bool is_impossible_count(double x) { return x < 0 || std::isinf(x) || is_fractional(x); }

// x log(x / mean) + mean - x
double deviance(double x, double mean) {
  if (std::fabs(mean - x) < 0.5 * x) return -x * log1p_minus_x((mean - x) / x);
  const double ratio = x / mean;
  return x * (std::isnormal(ratio) ? std::log(ratio) : std::log(x) - std::log(mean)) + mean - x;
}

// log(p), from whichever of p and q = 1 - p holds more digits.
double log_probability(double p, double q) { return q < 0.5 ? std::log1p(-q) : std::log(p); }

double log_negative_binomial_kernel(double x, double size, double p, double q) {
  if (x == 0) return size == 0 ? 0 : size * log_probability(p, q);
  if (size == 0) return std::isnan(p) ? kNaN : -kInfinity;
  return log_binomial_kernel(size, x, p, q) + log_probability(size / (size + x), x / (size + x));
}

}  // namespace

bool is_fractional(double x) {
  return std::fabs(x - std::rint(x)) > kWholeTolerance * std::max(1.0, std::fabs(x));
}

double log_poisson_kernel(double x, double mean) {
  if (mean == 0) return certainty(x == 0);
  if (std::isinf(mean) || std::isinf(x)) return -kInfinity;
  if (x < 15) return x * std::log(mean) - mean - log_gamma(x + 1);
  return -stirling_error(x) - deviance(x, mean) - 0.5 * std::log(x) - kLogRootTwoPi;
}

double log_binomial_kernel(double successes, double failures, double p, double q) {
  if (p == 0 || q == 0) return certainty((p == 0 ? successes : failures) == 0);
  if (successes == 0) return failures == 0 ? 0 : failures * log_probability(q, p);
  if (failures == 0) return successes * log_probability(p, q);
  const double size = successes + failures;
  return stirling_error(size) - stirling_error(successes) - stirling_error(failures) -
         deviance(successes, size * p) - deviance(failures, size * q) - kLogRootTwoPi -
         0.5 * (std::log(successes) + std::log(failures) - std::log(size));
}

double log_density_normal(double x, double mean, double sd) {
  if (any_nan(x, mean, sd)) return x + mean + sd;
  if (sd < 0) return kNaN;
  if (std::isinf(sd)) return -kInfinity;
  if (std::isinf(x) && x == mean) return kNaN;
  if (sd == 0) return point_mass(x == mean);
  const double z = (x - mean) / sd;
  return -(kLogRootTwoPi + 0.5 * z * z + std::log(sd));
}

double log_density_log_normal(double x, double meanlog, double sdlog) {
  if (any_nan(x, meanlog, sdlog)) return x + meanlog + sdlog;
  if (sdlog < 0 || (std::isinf(x) && std::log(x) == meanlog)) return kNaN;
  if (sdlog == 0) return point_mass(std::log(x) == meanlog);
  if (x <= 0) return -kInfinity;
  const double z = (std::log(x) - meanlog) / sdlog;
  return -(kLogRootTwoPi + 0.5 * z * z + std::log(x) + std::log(sdlog));
}

double log_density_gamma(double x, double shape, double scale) {
  if (any_nan(x, shape, scale)) return x + shape + scale;
  if (shape < 0 || scale <= 0) return kNaN;
  if (x < 0) return -kInfinity;
  if (shape == 0) return point_mass(x == 0);
  if (x == 0) return shape == 1 ? -std::log(scale) : point_mass(shape < 1);
  if (std::isinf(x)) return -kInfinity;
  if (shape < 1) return log_poisson_kernel(shape, x / scale) + std::log(shape) - std::log(x);
  return log_poisson_kernel(shape - 1, x / scale) - std::log(scale);
}

double log_density_beta(double x, double a, double b) {
  if (any_nan(x, a, b)) return x + a + b;
  if (a < 0 || b < 0) return kNaN;
  if (x < 0 || x > 1) return -kInfinity;
  if (a == 0 && b == 0) return point_mass(x == 0 || x == 1);
  if (std::isinf(a) && std::isinf(b)) return point_mass(x == 0.5);
  if (a == 0 || std::isinf(b)) return point_mass(x == 0);
  if (b == 0 || std::isinf(a)) return point_mass(x == 1);
  if (x == 0) return a == 1 ? std::log(b) : point_mass(a < 1);
  if (x == 1) return b == 1 ? std::log(a) : point_mass(b < 1);
  if (a <= 2 || b <= 2) return (a - 1) * std::log(x) + (b - 1) * std::log1p(-x) - log_beta(a, b);
  return std::log(a + b - 1) + log_binomial_kernel(a - 1, b - 1, x, 1 - x);
}

double log_density_student(double x, double df, double /*ignored*/) {
  if (any_nan(x, df)) return x + df;
  if (df <= 0) return kNaN;
  if (std::isinf(df)) return log_density_normal(x, 0, 1);
  const double ratio = x * x / df;
  const double spread =
      std::isinf(ratio) ? 2 * std::log(std::fabs(x)) - std::log(df) : std::log1p(ratio);
  return -0.5 * (df + 1) * spread - 0.5 * std::log(df) - log_beta(0.5, 0.5 * df);
}

double log_density_cauchy(double x, double location, double scale) {
  if (any_nan(x, location, scale)) return x + location + scale;
  if (scale <= 0) return kNaN;
  const double z = (x - location) / scale;
  return -std::log(kPi * scale * (1 + z * z));
}

double log_density_logistic(double x, double location, double scale) {
  if (any_nan(x, location, scale)) return x + location + scale;
  if (scale <= 0) return kNaN;
  const double z = std::fabs((x - location) / scale);
  return -(z + std::log(scale) + 2 * std::log1p(std::exp(-z)));
}

double log_density_weibull(double x, double shape, double scale) {
  if (any_nan(x, shape, scale)) return x + shape + scale;
  if (shape <= 0 || scale <= 0) return kNaN;
  if (x < 0 || std::isinf(x)) return -kInfinity;
  if (x == 0 && shape < 1) return kInfinity;
  const double power = std::pow(x / scale, shape - 1);
  return std::log(shape * power / scale) - power * (x / scale);
}

double log_density_uniform(double x, double min, double max) {
  if (any_nan(x, min, max)) return x + min + max;
  if (max <= min) return kNaN;
  return x >= min && x <= max ? -std::log(max - min) : -kInfinity;
}

double log_density_binomial(double x, double size, double prob) {
  if (any_nan(x, size, prob)) return x + size + prob;
  if (prob < 0 || prob > 1 || size < 0 || is_fractional(size)) return kNaN;
  if (is_impossible_count(x) || std::rint(x) > std::rint(size)) return -kInfinity;
  return log_binomial_kernel(std::rint(x), std::rint(size) - std::rint(x), prob, 1 - prob);
}

double log_density_poisson(double x, double mean, double /*ignored*/) {
  if (any_nan(x, mean)) return x + mean;
  if (mean < 0) return kNaN;
  return is_impossible_count(x) ? -kInfinity : log_poisson_kernel(std::rint(x), mean);
}

double log_density_negative_binomial(double x, double size, double prob) {
  if (any_nan(x, size, prob)) return x + size + prob;
  if (prob <= 0 || prob > 1 || size < 0) return kNaN;
  if (is_impossible_count(x)) return -kInfinity;
  if (std::isinf(size) && x == 0) return size * std::log(prob);
  if (std::isinf(size)) return prob == 1 ? -kInfinity : DBL_MAX * std::log(prob);  // as R
  return log_negative_binomial_kernel(std::rint(x), size, prob, 1 - prob);
}

double log_density_negative_binomial_mean(double x, double size, double mean) {
  if (any_nan(x, size, mean)) return x + size + mean;
  if (mean < 0 || size < 0) return kNaN;
  if (is_impossible_count(x)) return -kInfinity;
  if (std::isinf(size)) return log_poisson_kernel(std::rint(x), mean);
  return log_negative_binomial_kernel(std::rint(x), size, size / (size + mean),
                                      mean / (size + mean));
}

}  // namespace buffon
