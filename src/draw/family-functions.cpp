// Each family's density, distribution function and, where it has a closed form, quantile.
#include <algorithm>
#include <array>

#include "draw/family.h"
#include "math/cdf.h"
#include "math/density.h"
#include "math/numbers.h"
#include "parallel/failure.h"

namespace buffon::draw {
namespace {

using P = Parameters;

template <double (*LogDensity)(double, double, double)>
double density_of(double x, P p) {
  return LogDensity(x, p.a, p.b);
}

template <Dual (*LogCdf)(Dual, Dual, Dual, Tail)>
double cdf_of(double x, P p, Tail tail) {
  return LogCdf(x, p.a, p.b, tail).value;
}

// Laws with location a and scale b that are symmetric, from their standard lower tails.
template <double (*LogLowerTail)(double)>
double symmetric_cdf(double x, P p, Tail tail) {
  return LogLowerTail((tail == Tail::kLower ? x - p.a : p.a - x) / p.b);
}

template <double (*LowerQuantile)(double)>
double symmetric_quantile(double log_p, P p, Tail tail) {
  return p.a + (tail == Tail::kLower ? p.b : -p.b) * LowerQuantile(log_p);
}

double cauchy_quantile(double log_p) {
  return log_p < -kLog2 ? -1 / std::tan(kPi * std::exp(log_p)) : 0;
}
double logistic_cdf(double z) { return -log_sum(0, -z); }
double logistic_quantile(double log_p) { return log_p - log_complement(log_p); }
double laplace_cdf(double z) { return z < 0 ? z - kLog2 : log_complement(-z - kLog2); }
double laplace_quantile(double log_p) { return log_p + kLog2; }
double laplace_density(double x, P p) { return -std::fabs(x - p.a) / p.b - std::log(2 * p.b); }

// The exponential law is Weibull's with shape 1.
double weibull_quantile(double log_p, P p, Tail tail) {
  if (tail == Tail::kLower && log_p < -40) return p.b * std::exp(log_p / p.a);
  return p.b * std::pow(tail == Tail::kUpper ? -log_p : -log_complement(log_p), 1 / p.a);
}

double log_normal_quantile(double log_p, P p, Tail tail) {
  return std::exp(symmetric_quantile<normal_quantile_of_log>(log_p, p, tail));
}

double uniform_quantile(double log_p, P p, Tail tail) {
  const double inset = (p.b - p.a) * std::exp(log_p);
  return tail == Tail::kLower ? p.a + inset : p.b - inset;
}

// The log of the sum of exp(log_term(j)) over whole j >= least, where the terms have one peak.
template <typename LogTerm>
double log_series(double start, double least, LogTerm log_term) {
  constexpr int kMaxTerms = 1000000;
  double total = log_term(start);
  for (const int direction : {1, -1}) {
    for (int k = 1; start + direction * k >= least; ++k) {
      const double term = log_term(start + direction * k);
      if (!(term > total - 40)) break;
      if (k == kMaxTerms) throw Failure("bad_argument", "The point is too far out for `ncp`.");
      total = log_sum(total, term);
    }
  }
  return total;
}

// A non-central law has the first shape of the central one raised by a Poisson(ncp / 2) count.
template <typename Central>
double poisson_mixture(P p, Central central) {
  if (p.c == 0) return central(p.a);
  const auto log_term = [&](double j) { return log_poisson_kernel(j, p.c / 2) + central(p.a + j); };
  // Far out, the peak is far from the likeliest count.
  double start = std::floor(p.c / 2);
  while (log_term(2 * start + 1) > log_term(start)) start = 2 * start + 1;
  return log_sum(log_term(0), log_series(std::max(start, 1.0), 1, log_term));
}

double noncentral_gamma_density(double x, P p) {
  return poisson_mixture(p, [&](double a) { return log_density_gamma(x, a, p.b); });
}

double noncentral_gamma_cdf(double x, P p, Tail tail) {
  return poisson_mixture(p, [&](double a) { return log_cdf_gamma(x, a, p.b, tail).value; });
}

double noncentral_beta_density(double x, P p) {
  return poisson_mixture(p, [&](double a) { return log_density_beta(x, a, p.b); });
}

double noncentral_beta_cdf(double x, P p, Tail tail) {
  return poisson_mixture(p, [&](double a) { return log_cdf_beta(x, a, p.b, tail).value; });
}

// F has half its degrees of freedom as a and b. Then a x / b are the odds of a beta variable, of
// whose two shares the smaller keeps its digits.
double f_density(double x, P p) {
  if (x < 0 || std::isinf(x)) return -kInfinity;
  const double odds = p.a * x / p.b;
  const auto central = [&](double a) {
    return odds < 1 ? log_density_beta(odds / (1 + odds), a, p.b)
                    : log_density_beta(1 / (1 + odds), p.b, a);
  };
  return poisson_mixture(p, central) + std::log(p.a / p.b) - 2 * std::log1p(odds);
}

double f_cdf(double x, P p, Tail tail) {
  const double odds = p.a * x / p.b;
  return poisson_mixture(p, [&](double a) {
    return odds < 1 ? log_cdf_beta(odds / (1 + odds), a, p.b, tail).value
                    : log_cdf_beta(1 / (1 + odds), p.b, a, other(tail)).value;
  });
}

// A non-central t is (Z + ncp) / S. This is the log of the mean of exp(given(S)), by the trapezoid
// rule in log S, which converges geometrically.
template <typename Given>
double mean_over_student_scale(double x, P p, Given given) {
  const double half = p.a / 2;
  const double reach = std::sqrt(p.a + p.c * p.c + 1);
  const double step = 0.15 / reach;
  const double log_constant = log_density_gamma(half, half, 1) + std::log(p.a * step);
  const double start = std::floor(-std::log(std::max(1.0, std::fabs(x) / reach)) / step);
  return log_constant + log_series(start, -kInfinity, [&](double j) {
           const double y = j * step;
           return half * (2 * y - std::expm1(2 * y)) + given(std::exp(y));
         });
}

double noncentral_t_density(double x, P p) {
  if (std::isinf(x)) return -kInfinity;
  return mean_over_student_scale(
      x, p, [&](double s) { return std::log(s) + log_density_normal(x * s, p.c, 1); });
}

double noncentral_t_cdf(double x, P p, Tail tail) {
  if (std::isinf(x)) return (x > 0) == (tail == Tail::kLower) ? 0 : -kInfinity;
  return mean_over_student_scale(x, p, [&](double s) {
    return log_normal_cdf(tail == Tail::kLower ? x * s - p.c : p.c - x * s);
  });
}

const std::array<Family, 20> kFamilies = {{
    {"unif", density_of<log_density_uniform>, cdf_of<log_cdf_uniform>, uniform_quantile},
    {"norm", density_of<log_density_normal>, symmetric_cdf<log_normal_cdf>,
     symmetric_quantile<normal_quantile_of_log>},
    {"lnorm", density_of<log_density_log_normal>, cdf_of<log_cdf_log_normal>, log_normal_quantile},
    {"cauchy", density_of<log_density_cauchy>, cdf_of<log_cdf_cauchy>,
     symmetric_quantile<cauchy_quantile>},
    {"logis", density_of<log_density_logistic>, symmetric_cdf<logistic_cdf>,
     symmetric_quantile<logistic_quantile>},
    {"laplace", laplace_density, symmetric_cdf<laplace_cdf>, symmetric_quantile<laplace_quantile>},
    {"exp", density_of<log_density_gamma>, cdf_of<log_cdf_weibull>, weibull_quantile},
    {"weibull", density_of<log_density_weibull>, cdf_of<log_cdf_weibull>, weibull_quantile},
    {"gamma", density_of<log_density_gamma>, cdf_of<log_cdf_gamma>, nullptr},
    {"beta", density_of<log_density_beta>, cdf_of<log_cdf_beta>, nullptr},
    {"t", density_of<log_density_student>, cdf_of<log_cdf_student>, nullptr},
    {"f", f_density, f_cdf, nullptr},
    {"noncentral gamma", noncentral_gamma_density, noncentral_gamma_cdf, nullptr},
    {"noncentral beta", noncentral_beta_density, noncentral_beta_cdf, nullptr},
    {"noncentral t", noncentral_t_density, noncentral_t_cdf, nullptr},
    {"binom", density_of<log_density_binomial>, cdf_of<log_cdf_binomial>, nullptr},
    {"pois", density_of<log_density_poisson>, cdf_of<log_cdf_poisson>, nullptr},
    {"geom", [](double x, P p) { return log_density_negative_binomial(x, 1, p.a); },
     cdf_of<log_cdf_geometric>, nullptr},
    {"nbinom", density_of<log_density_negative_binomial>, cdf_of<log_cdf_negative_binomial>,
     nullptr},
    {"nbinom by mean", density_of<log_density_negative_binomial_mean>,
     cdf_of<log_cdf_negative_binomial_mean>, nullptr},
}};

}  // namespace

const Family& find_family(std::string_view name) {
  const auto found = std::find_if(kFamilies.begin(), kFamilies.end(),
                                  [&](const Family& family) { return family.name == name; });
  if (found == kFamilies.end()) throw Failure("bad_argument", "The distribution is damaged.");
  return *found;
}

}  // namespace buffon::draw
