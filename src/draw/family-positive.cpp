// The continuous families whose values are positive.
#include "draw/family.h"

namespace buffon::draw {
namespace {

struct LogNormal : SharedFamily<log_density_log_normal, log_cdf_log_normal> {
  using SharedFamily::SharedFamily;
  const double meanlog = a, sdlog = b;

  double inner_quantile(double log_p, Tail tail) override {
    return std::exp(meanlog + toward(tail, sdlog) * normal_quantile_of_log(log_p));
  }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.normals(out, count);
    rescale(meanlog, sdlog, out, count);
    map_kernel("exp", out, count, out);
  }
};
const Registration<LogNormal> kLogNormal("lnorm");

struct Weibull : SharedFamily<log_density_weibull, log_cdf_weibull> {
  using SharedFamily::SharedFamily;
  const double shape = a, scale = b;

  double inner_quantile(double log_p, Tail tail) override {
    if (tail == Tail::kLower && log_p < -40) return scale * std::exp(log_p / shape);
    return scale * std::pow(tail == Tail::kUpper ? -log_p : -log_complement(log_p), 1 / shape);
  }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.exponentials(out, count);
    map_kernel("power", out, count, out, {1 / shape});
    rescale(0, scale, out, count);
  }
};
const Registration<Weibull> kWeibull("weibull");

// A Weibull of shape 1.
struct Exponential : Weibull {
  using Weibull::Weibull;

  bool batch_log_pdf(const double* x, std::size_t count, double* out) const override {
    std::transform(x, x + count, out, [mean = scale, at_zero = -std::log(scale)](double point) {
      return point >= 0 ? at_zero - point / mean : -kInfinity;
    });
    return true;
  }
  void from_uniforms(const double* u, std::size_t count, double* out) override {
    map_kernel("negate", u, count, out);
    map_kernel("log1p", out, count, out);
    rescale(0, -scale, out, count);
  }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.exponentials(out, count);
    rescale(0, scale, out, count);
  }
};
const Registration<Exponential> kExponential("exp");

struct Gamma : SharedFamily<log_density_gamma, log_cdf_gamma> {
  using SharedFamily::SharedFamily;
  const double shape = a, scale = b;

  bool batch_log_pdf(const double* x, std::size_t count, double* out) const override {
    if (shape > kMaxFormulaShape) return false;
    map_kernel("log", x, count, out);
    kernels().shift_and_scale(-log_gamma(shape) - shape * std::log(scale), shape - 1, out, count);
    kernels().add_multiple(-1 / scale, x, out, count);
    return true;
  }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.gammas(shape, out, count);
    rescale(0, scale, out, count);
  }
  Sampler textbook_sampler(const std::string& method) override {
    if (method == "normals")
      return one_by_one(
          [this](Stream& s) { return scale / 2 * chi_square_from_normals(s, 2 * shape); });
    return one_by_one(
        [this](Stream& s) { return scale * sum_of(shape, [&] { return s.exponential(); }); });
  }
};
const Registration<Gamma> kGamma("gamma");

struct Beta : SharedFamily<log_density_beta, log_cdf_beta> {
  using SharedFamily::SharedFamily;
  const GammaSampler gamma_a{a}, gamma_b{b};

  bool batch_log_pdf(const double* x, std::size_t count, double* out) const override {
    if (std::max(a, b) > kMaxFormulaShape) return false;
    Numbers log_rest(count);
    map_kernel("negate", x, count, log_rest.data());
    map_kernel("log1p", log_rest.data(), count, log_rest.data());
    map_kernel("log", x, count, out);
    kernels().shift_and_scale(-log_beta(a, b), a - 1, out, count);
    kernels().add_multiple(b - 1, log_rest.data(), out, count);
    return true;
  }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    if (std::min(a, b) < 1) {
      source.fill(out, count, [this](Stream& s) { return draw_beta(s, gamma_a, gamma_b); });
      return;
    }
    Numbers rest(count);
    source.gammas(a, out, count);
    source.gammas(b, rest.data(), count);
    for (std::size_t i = 0; i < count; ++i) out[i] /= out[i] + rest[i];
  }
  // Rejection under a flat envelope that touches the mode.
  Sampler textbook_sampler(const std::string& /*method*/) override {
    const double mode = a + b > 2 ? (a - 1) / (a + b - 2) : 0.5;
    return one_by_one([this, log_envelope = log_pdf(mode)](Stream& s) {
      while (true) {
        const double x = s.uniform();
        if (log_envelope - s.exponential() <= log_density_beta(x, a, b)) return x;
      }
    });
  }
};
const Registration<Beta> kBeta("beta");

}  // namespace
}  // namespace buffon::draw
