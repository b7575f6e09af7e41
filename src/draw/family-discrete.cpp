// The families on the whole numbers. One with few likely values is drawn from an alias table, and
// not by its draw_fastest().
#include "draw/family.h"

namespace buffon::draw {
namespace {

struct Binomial : SharedFamily<log_density_binomial, log_cdf_binomial> {
  using SharedFamily::SharedFamily;
  const double size = a, prob = b;
  const BinomialSampler binomial{size, prob};

  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.fill(out, count, binomial);
  }
  Sampler textbook_sampler(const std::string& /*method*/) override {
    return one_by_one([n = size, p = prob](Stream& s) {
      return sum_of(n, [&] { return s.uniform() < p ? 1 : 0; });
    });
  }
};
const Registration<Binomial> kBinomial("binom");

struct Poisson : SharedFamily<log_density_poisson, log_cdf_poisson> {
  using SharedFamily::SharedFamily;
  const double mean = a;
  const PoissonSampler poisson{mean};

  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.fill(out, count, poisson);
  }
  // Counts the uniforms whose product stays above exp(-mean). A large mean is split into a sum, so
  // that this does not underflow.
  Sampler textbook_sampler(const std::string& /*method*/) override {
    constexpr double kMaxPart = 500;
    const double parts = std::ceil(mean / kMaxPart);
    return one_by_one([parts, threshold = std::exp(-mean / parts)](Stream& s) {
      return sum_of(parts, [&] {
        double count = 0;
        double product = s.uniform();
        for (; product > threshold; ++count) product *= s.uniform();
        return count;
      });
    });
  }
};
const Registration<Poisson> kPoisson("pois");

struct Geometric : Family {
  using Family::Family;
  const double prob = parameter(0);

  double log_pdf(double x) const override { return log_density_negative_binomial(x, 1, prob); }
  double log_tail(double x, Tail tail) const override {
    return log_cdf_geometric(x, prob, 0, tail).value;
  }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.exponentials(out, count);
    kernels().shift_and_scale(0, -1 / std::log1p(-prob), out, count);
    map_kernel("floor", out, count, out);
  }
};
const Registration<Geometric> kGeometric("geom");

// A Poisson count whose mean is a gamma.
void draw_negative_binomials(Source& source, double size, double scale, std::size_t count,
                             double* out) {
  source.fill(out, count, [scale, gamma = GammaSampler(size)](Stream& s) {
    const double mean = scale * gamma(s);
    return std::isinf(mean) ? mean : draw_poisson(s, mean);
  });
}

struct NegativeBinomial : SharedFamily<log_density_negative_binomial, log_cdf_negative_binomial> {
  using SharedFamily::SharedFamily;
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    draw_negative_binomials(source, a, (1 - b) / b, count, out);
  }
};
const Registration<NegativeBinomial> kNegativeBinomial("nbinom");

struct NegativeBinomialByMean
    : SharedFamily<log_density_negative_binomial_mean, log_cdf_negative_binomial_mean> {
  using SharedFamily::SharedFamily;
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    draw_negative_binomials(source, a, b / a, count, out);
  }
};
const Registration<NegativeBinomialByMean> kNegativeBinomialByMean("nbinom by mean");

}  // namespace
}  // namespace buffon::draw
