// The continuous families that are symmetric.
#include "draw/family.h"

namespace buffon::draw {
namespace {

// Writes at_centre - power * log(1 + z^2), where z = (x - centre) / scale.
void batch_student(double at_centre, double power, double centre, double scale, const double* x,
                   std::size_t count, double* out) {
  map_kernel("subtract", x, count, out, {centre});
  kernels().shift_and_scale(0, 1 / scale, out, count);
  map_kernel("square", out, count, out);
  map_kernel("log1p", out, count, out);
  kernels().shift_and_scale(at_centre, -power, out, count);
}

struct Uniform : SharedFamily<log_density_uniform, log_cdf_uniform> {
  using SharedFamily::SharedFamily;
  const double min = a, max = b;

  bool batch_log_pdf(const double* x, std::size_t count, double* out) const override {
    std::transform(x, x + count, out, [from = min, to = max, inside = log_pdf(min)](double point) {
      return from <= point && point <= to ? inside : -kInfinity;
    });
    return true;
  }
  double inner_quantile(double log_p, Tail tail) override {
    return uniform_quantile(log_p, min, max, tail);
  }
  void from_uniforms(const double* u, std::size_t count, double* out) override {
    std::copy_n(u, count, out);
    kernels().shift_and_scale(min, max - min, out, count);
  }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.uniforms(out, count);
    rescale(min, max - min, out, count);
  }
};
const Registration<Uniform> kUniform("unif");

// By symmetry, the lower tail of the standard member gives both tails of every member.
struct LocationScale : Family {
  using Family::Family;
  const double location = parameter(0), scale = parameter(1);

  virtual double standard_quantile(double log_p) const = 0;
  double inner_quantile(double log_p, Tail tail) override {
    return location + toward(tail, scale) * standard_quantile(log_p);
  }
  double score(double x, Tail tail) const { return toward(tail, x - location) / scale; }
};

std::pair<double, double> box_muller(Stream& stream) {
  const double radius = std::sqrt(-2 * std::log(stream.uniform()));
  const double angle = 2 * kPi * stream.uniform();
  return {radius * std::cos(angle), radius * std::sin(angle)};
}

std::pair<double, double> polar(Stream& stream) {
  while (true) {
    const double x = 2 * stream.uniform() - 1;
    const double y = 2 * stream.uniform() - 1;
    const double square = x * x + y * y;
    if (square >= 1) continue;
    const double stretch = std::sqrt(-2 * std::log(square) / square);
    return {x * stretch, y * stretch};
  }
}

double normal_from_exponential(Stream& stream) {
  while (true) {
    const double x = stream.exponential();
    if (2 * stream.exponential() > (x - 1) * (x - 1)) return stream.uniform() < 0.5 ? -x : x;
  }
}

struct Normal : LocationScale {
  using LocationScale::LocationScale;

  double log_pdf(double x) const override { return log_density_normal(x, location, scale); }
  double log_tail(double x, Tail tail) const override { return log_normal_cdf(score(x, tail)); }
  double standard_quantile(double log_p) const override { return normal_quantile_of_log(log_p); }
  bool batch_log_pdf(const double* x, std::size_t count, double* out) const override {
    map_kernel("log_dnorm", x, count, out, {location, scale, std::log(scale)});
    return true;
  }
  void from_uniforms(const double* u, std::size_t count, double* out) override {
    for (std::size_t i = 0; i < count; ++i) out[i] = location + scale * normal_quantile(u[i]);
  }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.normals(out, count);
    rescale(location, scale, out, count);
  }
  Sampler textbook_sampler(const std::string& method) override {
    if (method == "rejection")
      return one_by_one(
          [this](Stream& s) { return location + scale * normal_from_exponential(s); });
    const auto draw_pair = method == "polar" ? polar : box_muller;
    return [this, draw_pair](Source& source, std::size_t count, double* out) {
      for (std::size_t i = 0; i < count; i += 2) {
        const auto [first, second] = draw_pair(source.stream());
        out[i] = location + scale * first;
        if (i + 1 < count) out[i + 1] = location + scale * second;
      }
    };
  }
};
const Registration<Normal> kNormal("norm");

struct Cauchy : LocationScale {
  using LocationScale::LocationScale;

  double log_pdf(double x) const override { return log_density_cauchy(x, location, scale); }
  double log_tail(double x, Tail tail) const override {
    return log_cdf_cauchy(x, location, scale, tail).value;
  }
  double standard_quantile(double log_p) const override {
    return log_p < -kLog2 ? -1 / std::tan(kPi * std::exp(log_p)) : 0;
  }
  bool batch_log_pdf(const double* x, std::size_t count, double* out) const override {
    batch_student(log_pdf(location), 1, location, scale, x, count, out);
    return true;
  }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.fill(out, count, [this](Stream& s) {
      const double numerator = s.normal();
      return location + scale * numerator / s.normal();
    });
  }
};
const Registration<Cauchy> kCauchy("cauchy");

struct Logistic : LocationScale {
  using LocationScale::LocationScale;

  double log_pdf(double x) const override { return log_density_logistic(x, location, scale); }
  double log_tail(double x, Tail tail) const override { return -log_sum(0, -score(x, tail)); }
  double standard_quantile(double log_p) const override { return log_p - log_complement(log_p); }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.uniforms(out, count);
    for (std::size_t i = 0; i < count; ++i) out[i] /= 1 - out[i];
    map_kernel("log", out, count, out);
    kernels().shift_and_scale(location, scale, out, count);
  }
};
const Registration<Logistic> kLogistic("logis");

struct Laplace : LocationScale {
  using LocationScale::LocationScale;

  double log_pdf(double x) const override {
    return -std::fabs(x - location) / scale - std::log(2 * scale);
  }
  double log_tail(double x, Tail tail) const override {
    const double z = score(x, tail);
    return z < 0 ? z - kLog2 : log_complement(-z - kLog2);
  }
  double standard_quantile(double log_p) const override { return log_p + kLog2; }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.fill(out, count, [this](Stream& s) {
      const double size = s.exponential();
      return location + scale * std::copysign(size, s.uniform() - 0.5);
    });
  }
};
const Registration<Laplace> kLaplace("laplace");

struct Student : SharedFamily<log_density_student, log_cdf_student> {
  using SharedFamily::SharedFamily;
  const double df = a;

  bool batch_log_pdf(const double* x, std::size_t count, double* out) const override {
    batch_student(log_pdf(0), (df + 1) / 2, 0, std::sqrt(df), x, count, out);
    return true;
  }
  void draw_fastest(Source& source, std::size_t count, double* out) override {
    source.students(df, 0, out, count);
  }
  Sampler textbook_sampler(const std::string& /*method*/) override {
    return one_by_one([this](Stream& s) {
      const double z = s.normal();
      return z / std::sqrt(chi_square_from_normals(s, df) / df);
    });
  }
};
const Registration<Student> kStudent("t");

}  // namespace
}  // namespace buffon::draw
