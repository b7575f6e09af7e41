#include "math/cdf.h"

#include "math/density.h"

namespace buffon {
namespace {

Dual from_log_survival(Dual log_survival, Tail tail) {
  return tail == Tail::kUpper ? log_survival : log_complement(log_survival);
}

Dual log_standard_normal(Dual z, Tail tail) {
  if (tail == Tail::kUpper) z = -z;
  return chain(log_normal_cdf(z.value), z.tangent == 0 ? 0 : log_normal_cdf_derivative(z.value), z);
}

// A tail of a distribution that is symmetric about 0, given the log of the tail beyond |x|.
Dual from_outer_tail(Dual log_outer, double x, Tail tail) {
  return from_log_survival(log_outer, x > 0 ? tail : other(tail));
}

Dual beta_tail(Dual x, Dual y, Dual a, Dual b, Tail tail) {
  if (any_nan(x, y)) return kNaN;
  if (x.value <= 0 || y.value <= 0) return all_or_none(x.value > 0, tail);
  if (a.value == 0 && b.value == 0) return -kLog2;
  if (std::isinf(a.value) && std::isinf(b.value)) return all_or_none(x.value >= 0.5, tail);
  if (a.value == 0 || std::isinf(b.value)) return all_or_none(true, tail);
  if (b.value == 0 || std::isinf(a.value)) return all_or_none(false, tail);
  return log_incomplete_beta(x, y, a, b, tail);
}

double whole_part(Dual x) { return std::floor(x.value + 1e-7); }

}  // namespace

double standard_score(double x, double mean, double sd) {
  if (any_nan(x, mean, sd)) return x + mean + sd;
  if (sd < 0 || (std::isinf(x) && x == mean)) return kNaN;
  const double z = (x - mean) / sd;
  return std::isfinite(z) ? z : x < mean ? -kInfinity : kInfinity;
}

Dual log_cdf_log_normal(Dual x, Dual meanlog, Dual sdlog, Tail tail) {
  if (any_nan(x, meanlog, sdlog)) return x + meanlog + sdlog;
  if (sdlog.value < 0) return kNaN;
  if (x.value <= 0) return all_or_none(false, tail);
  const Dual z(standard_score(std::log(x.value), meanlog.value, sdlog.value),
               ((log(x) - meanlog) / sdlog).tangent);
  return log_standard_normal(z, tail);
}

Dual log_cdf_gamma(Dual x, Dual shape, Dual scale, Tail tail) {
  if (any_nan(x, shape, scale)) return x + shape + scale;
  const Dual z = x / scale;
  if (shape.value < 0 || scale.value <= 0 || std::isnan(z.value)) return kNaN;
  if (z.value <= 0 || std::isinf(z.value) || shape.value == 0)
    return all_or_none(z.value > 0, tail);
  if (std::isinf(shape.value)) return z.value < 1 ? kNaN : all_or_none(false, tail);  // as R
  return log_incomplete_gamma(z, shape, tail);
}

Dual log_cdf_exponential(Dual x, Dual scale, Dual /*ignored*/, Tail tail) {
  if (any_nan(x, scale)) return x + scale;
  if (scale.value < 0) return kNaN;
  return x.value <= 0 ? all_or_none(false, tail) : from_log_survival(-x / scale, tail);
}

Dual log_cdf_beta(Dual x, Dual a, Dual b, Tail tail) {
  if (any_nan(x, a, b)) return x + a + b;
  return a.value < 0 || b.value < 0 ? kNaN : beta_tail(x, 1 - x, a, b, tail);
}

Dual log_cdf_student(Dual x, Dual df, Dual /*ignored*/, Tail tail) {
  if (any_nan(x, df)) return x + df;
  if (df.value <= 0) return kNaN;
  if (std::isinf(x.value)) return all_or_none(x.value > 0, tail);
  if (df.value > 1e20) return log_standard_normal(x, tail);
  const Dual ratio = x * x / df;
  if (ratio.value < 1e-300) {
    const double derivative = 2 * std::exp(log_density_student(0, df.value));
    return chain(-kLog2, toward(tail, derivative), x);
  }
  if (ratio.value > 1e100) {
    // The first term of the series, which cannot overflow.
    const Dual half = 0.5 * df;
    const Dual log_b =
        chain(log_beta(half.value, 0.5), digamma(half.value) - digamma(half.value + 0.5), half);
    return from_outer_tail((half - 1) * log(df) - df * log(x.value > 0 ? x : -x) - log_b, x.value,
                           tail);
  }
  const Dual both =
      log_incomplete_beta(1 / (1 + ratio), ratio / (1 + ratio), 0.5 * df, 0.5, Tail::kLower);
  return from_outer_tail(both - kLog2, x.value, tail);
}

Dual log_cdf_cauchy(Dual x, Dual location, Dual scale, Tail tail) {
  if (any_nan(x, location, scale)) return x + location + scale;
  if (scale.value <= 0) return kNaN;
  const Dual z = (x - location) / scale;
  const double derivative = (z.value > 0 ? -1 : 1) / (1 + z.value * z.value);
  const Dual angle = chain(std::atan2(1, std::fabs(z.value)), derivative, z);
  return from_outer_tail(log(angle / kPi), z.value, tail);
}

Dual log_cdf_weibull(Dual x, Dual shape, Dual scale, Tail tail) {
  if (any_nan(x, shape, scale)) return x + shape + scale;
  if (shape.value <= 0 || scale.value <= 0) return kNaN;
  if (x.value <= 0) return all_or_none(false, tail);
  const Dual log_hazard = shape * log(x / scale);
  // A tiny lower tail equals the cumulative hazard, which may underflow where its log does not.
  if (tail == Tail::kLower && log_hazard.value < -40) return log_hazard;
  const double hazard = std::pow(x.value / scale.value, shape.value);
  return from_log_survival(-chain(hazard, hazard, log_hazard), tail);
}

Dual log_cdf_uniform(Dual x, Dual min, Dual max, Tail tail) {
  if (any_nan(x, min, max)) return x + min + max;
  if (max.value < min.value || std::isinf(min.value) || std::isinf(max.value)) return kNaN;
  if (x.value >= max.value || x.value <= min.value) return all_or_none(x.value >= max.value, tail);
  return log((tail == Tail::kLower ? x - min : max - x) / (max - min));
}

Dual log_cdf_binomial(Dual x, Dual size, Dual prob, Tail tail) {
  if (any_nan(x, size, prob)) return x + size + prob;
  if (size.value < 0 || std::isinf(size.value) || is_fractional(size.value)) return kNaN;
  if (prob.value < 0 || prob.value > 1) return kNaN;
  const double k = whole_part(x);
  const double n = std::rint(size.value);
  if (x.value < 0 || k >= n) return all_or_none(x.value >= 0, tail);
  return beta_tail(prob, 1 - prob, k + 1, n - k, other(tail));
}

Dual log_cdf_poisson(Dual x, Dual mean, Dual /*ignored*/, Tail tail) {
  if (any_nan(x, mean)) return x + mean;
  if (mean.value < 0) return kNaN;
  if (x.value < 0 || std::isinf(x.value)) return all_or_none(x.value >= 0, tail);
  return log_cdf_gamma(mean, whole_part(x) + 1, 1, other(tail));
}

Dual log_cdf_geometric(Dual x, Dual prob, Dual /*ignored*/, Tail tail) {
  if (any_nan(x, prob)) return x + prob;
  if (prob.value <= 0 || prob.value > 1) return kNaN;
  if (x.value < 0 || std::isinf(x.value)) return all_or_none(x.value >= 0, tail);
  return from_log_survival((whole_part(x) + 1) * log1p(-prob), tail);
}

Dual log_cdf_negative_binomial(Dual x, Dual size, Dual prob, Tail tail) {
  if (any_nan(x, size, prob)) return x + size + prob;
  if (size.value < 0 || std::isinf(size.value) || prob.value <= 0 || prob.value > 1) return kNaN;
  if (x.value < 0 || size.value == 0) return all_or_none(x.value >= 0, tail);
  return beta_tail(prob, 1 - prob, size, whole_part(x) + 1, tail);
}

Dual log_cdf_negative_binomial_mean(Dual x, Dual size, Dual mean, Tail tail) {
  if (any_nan(x, size, mean)) return x + size + mean;
  if (size.value < 0 || mean.value < 0 || std::isinf(mean.value)) return kNaN;
  if (x.value < 0 || size.value == 0) return all_or_none(x.value >= 0, tail);
  if (std::isinf(size.value)) return log_cdf_poisson(x, mean, 0, tail);
  return beta_tail(size / (size + mean), mean / (size + mean), size, whole_part(x) + 1, tail);
}

}  // namespace buffon
