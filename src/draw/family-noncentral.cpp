// The families with a non-centrality parameter, whose densities are series.
#include "draw/family.h"
#include "parallel/failure.h"

namespace buffon::draw {
namespace {

// The log of the sum of exp(log_term(j)) over whole j >= min, where the terms have one peak.
template <typename LogTerm>
double log_series(double start, double min, LogTerm log_term) {
  constexpr int kMaxTerms = 1000000;
  double total = log_term(start);
  for (const int direction : {1, -1}) {
    for (int k = 1; start + direction * k >= min; ++k) {
      const double term = log_term(start + direction * k);
      if (!(term > total - 40)) break;
      if (k == kMaxTerms) throw Failure("bad_argument", "A value is too far out for this `ncp`.");
      total = log_sum(total, term);
    }
  }
  return total;
}

// A mixture of central distributions, whose first shape is `a` plus a Poisson(ncp / 2) count.
struct PoissonMixture : Family {
  using Family::Family;
  const double a = parameter(0), b = parameter(1), ncp = parameter(2);
  const PoissonSampler poisson{ncp / 2};

  double draw_shape(Stream& stream) const { return a + (ncp > 0 ? poisson(stream) : 0); }

  // The log of the mean of exp(central(shape)).
  template <typename Central>
  double mix(Central central) const {
    if (ncp == 0) return central(a);
    const auto log_term = [&](double j) { return log_poisson_kernel(j, ncp / 2) + central(a + j); };
    // Far in a tail, the largest term is far from the likeliest count.
    double start = std::floor(ncp / 2);
    while (log_term(2 * start + 1) > log_term(start)) start = 2 * start + 1;
    return log_sum(log_term(0), log_series(std::max(start, 1.0), 1, log_term));
  }
};

template <auto LogPdf, auto LogCdf, double (*Draw)(Stream&, double, double)>
struct Noncentral : PoissonMixture {
  using PoissonMixture::PoissonMixture;

  double log_pdf(double x) const override {
    return mix([&](double shape) { return LogPdf(x, shape, b); });
  }
  double log_tail(double x, Tail tail) const override {
    return mix([&](double shape) { return LogCdf(x, shape, b, tail).value; });
  }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.fill(out, count, [this](Stream& s) { return Draw(s, draw_shape(s), b); });
  }
};

double scaled_gamma(Stream& s, double shape, double scale) { return scale * draw_gamma(s, shape); }

const Registration<Noncentral<log_density_gamma, log_cdf_gamma, scaled_gamma>> kNoncentralGamma(
    "noncentral gamma");
const Registration<Noncentral<log_density_beta, log_cdf_beta, draw_beta>> kNoncentralBeta(
    "noncentral beta");

// a and b are half the degrees of freedom, and a x / b is the odds of a beta variable. The formulas
// use the smaller of that variable and its complement, which has more digits.
struct FisherF : PoissonMixture {
  using PoissonMixture::PoissonMixture;
  const GammaSampler denominator{b};

  double log_pdf(double x) const override {
    if (x < 0 || std::isinf(x)) return -kInfinity;
    const double odds = a * x / b;
    const auto central = [&](double shape) {
      return odds < 1 ? log_density_beta(odds / (1 + odds), shape, b)
                      : log_density_beta(1 / (1 + odds), b, shape);
    };
    return mix(central) + std::log(a / b) - 2 * std::log1p(odds);
  }
  double log_tail(double x, Tail tail) const override {
    const double odds = a * x / b;
    return mix([&](double shape) {
      return odds < 1 ? log_cdf_beta(odds / (1 + odds), shape, b, tail).value
                      : log_cdf_beta(1 / (1 + odds), b, shape, other(tail)).value;
    });
  }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.fill(out, count, [this](Stream& s) {
      const double log_numerator = GammaSampler(draw_shape(s)).log_draw(s);
      return b / a * std::exp(log_numerator - denominator.log_draw(s));
    });
  }
};
const Registration<FisherF> kFisherF("f");

// (Z + ncp) / S, for a standard normal Z and S = sqrt(chi-square / df).
struct NoncentralStudent : Family {
  using Family::Family;
  const double df = parameter(0), ncp = parameter(1);

  double log_pdf(double x) const override {
    if (std::isinf(x)) return -kInfinity;
    return mix(x, [&](double s) { return std::log(s) + log_density_normal(x * s, ncp, 1); });
  }
  double log_tail(double x, Tail tail) const override {
    if (std::isinf(x)) return all_or_none(x > 0, tail);
    return mix(x, [&](double s) { return log_normal_cdf(toward(tail, x * s - ncp)); });
  }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.students(df, ncp, out, count);
  }

  // The log of the mean of exp(given(S)). The trapezoid rule in log S converges geometrically.
  template <typename Given>
  double mix(double x, Given given) const {
    const double half = df / 2;
    const double reach = std::sqrt(df + ncp * ncp + 1);
    const double step = 0.15 / reach;
    const double log_constant = log_density_gamma(half, half, 1) + std::log(df * step);
    const double start = std::floor(-std::log(std::max(1.0, std::fabs(x) / reach)) / step);
    return log_constant + log_series(start, -kInfinity, [&](double j) {
             const double y = j * step;
             return half * (2 * y - std::expm1(2 * y)) + given(std::exp(y));
           });
  }
};
const Registration<NoncentralStudent> kNoncentralStudent("noncentral t");

}  // namespace
}  // namespace buffon::draw
