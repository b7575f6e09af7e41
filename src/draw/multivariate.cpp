// The multivariate normal, t and Dirichlet distributions.
#include <algorithm>

#include "draw/univariate.h"
#include "linalg/dense.h"
#include "parallel/failure.h"

namespace buffon::draw {
namespace {

// The gamma distribution of scale 1, for its quantiles.
std::unique_ptr<Univariate> make_gamma(double shape, Worker& worker) {
  Spec spec;
  spec.kind = "gamma";
  spec.method = "inversion";
  spec.numbers = {shape, 1, shape, std::sqrt(shape)};
  spec.lower = {0};
  spec.upper = {kInfinity};
  return build_univariate(spec, worker);
}

// The normal and t. The spec's numbers are the degrees of freedom, the centre and a lower
// triangular L. The kind "by covariance" means a covariance of L L'. The kind "by precision" means
// a precision of L'L, with which each coordinate is drawn given those before it. A singular
// covariance has zeros on the diagonal of L.
class Elliptical : public Distribution {
 public:
  Elliptical(const Spec& spec, Worker& worker)
      : Distribution(spec),
        worker_(worker),
        d_(spec.dimension()),
        df_(spec.numbers.at(0)),
        centre_(&spec.numbers.at(1)),
        factor_(&spec.numbers.at(1 + d_)),
        is_precision_(spec.kind == "by precision"),
        gamma_(is_normal() ? nullptr : make_gamma(df_ / 2, worker)) {
    const double half = static_cast<double>(d_) / 2;
    log_constant_ = is_normal()
                        ? -2 * half * kLogRootTwoPi
                        : log_gamma(half) - log_beta(df_ / 2, half) - half * std::log(kPi * df_);
    for (std::size_t j = 0; j < d_; ++j)
      log_constant_ += (is_precision_ ? 1 : -1) * std::log(factor_[j * d_ + j]);
  }

  std::size_t uniforms() const override { return is_normal() ? d_ : d_ + 1; }

  void draw(Source& source, std::size_t count, double* points) override {
    source.normals(points, count * d_);
    Numbers stretch(is_normal() ? 0 : count);
    if (!is_normal()) source.student_factors(df_, stretch.data(), count);
    from_normals(stretch, count, points);
  }

  void from_uniforms(const double* u, std::size_t count, double* points) override {
    std::transform(u, u + count * d_, points, normal_quantile);
    Numbers stretch(is_normal() ? 0 : count);
    if (!is_normal()) gamma_->from_uniforms(u + count * d_, count, stretch.data());
    for (double& x : stretch) x = std::sqrt(df_ / 2 / x);
    from_normals(stretch, count, points);
  }

  void log_density(const double* points, std::size_t count, double* out) override {
    if (!std::isfinite(log_constant_)) {
      throw Failure("missing_function",
                    "This distribution has no density, because its covariance is singular.\n"
                    "Leave out the coordinates that the others determine, or add a small number "
                    "to the diagonal.");
    }
    Numbers z(points, points + count * d_);
    for (std::size_t j = 0; j < d_; ++j)
      kernels().shift_and_scale(-centre_[j], 1, &z[j * count], count);
    (is_precision_ ? multiply_lower : solve_lower)(factor_, d_, z.data(), count, worker_);
    map_kernel("square", z.data(), z.size(), z.data());
    std::fill_n(out, count, 0);
    for (std::size_t j = 0; j < d_; ++j)
      kernels().add_multiple(is_normal() ? 1 : 1 / df_, &z[j * count], out, count);
    // A NaN here can only come from an infinite coordinate.
    std::replace_if(
        out, out + count, [](double x) { return std::isnan(x); }, kInfinity);
    if (!is_normal()) map_kernel("log1p", out, count, out);
    const double power = is_normal() ? 1 : df_ + static_cast<double>(d_);
    kernels().shift_and_scale(log_constant_, -power / 2, out, count);
  }

 private:
  bool is_normal() const { return std::isinf(df_); }

  void from_normals(const Numbers& stretch, std::size_t count, double* points) {
    (is_precision_ ? solve_lower : multiply_lower)(factor_, d_, points, count, worker_);
    for (std::size_t j = 0; j < d_; ++j) {
      double* column = points + j * count;
      for (std::size_t i = 0; i < stretch.size(); ++i) column[i] *= stretch[i];
      kernels().shift_and_scale(centre_[j], 1, column, count);
    }
  }

  Worker& worker_;
  std::size_t d_;
  double df_;
  const double* centre_;
  const double* factor_;
  bool is_precision_;
  std::unique_ptr<Univariate> gamma_;
  double log_constant_;
};
const Registration<Elliptical> kByCovariance("by covariance");
const Registration<Elliptical> kByPrecision("by precision");

// Independent gammas divided by their sum. They are kept as logs, because a gamma of small shape
// underflows. The spec's numbers are the shapes.
class Dirichlet : public Distribution {
 public:
  Dirichlet(const Spec& spec, Worker& worker) : Distribution(spec), shapes_(spec.numbers) {
    double total = 0;
    for (const double shape : shapes_) {
      if (total > 0) log_constant_ -= log_beta(total, shape);
      total += shape;
      gammas_.push_back(make_gamma(shape, worker));
    }
  }

  void draw(Source& source, std::size_t count, double* points) override {
    for (std::size_t j = 0; j < shapes_.size(); ++j)
      source.log_gammas(shapes_[j], points + j * count, count);
    normalise_logs(count, points);
  }

  void from_uniforms(const double* u, std::size_t count, double* points) override {
    for (std::size_t j = 0; j < shapes_.size(); ++j) {
      gammas_[j]->from_uniforms(u + j * count, count, points + j * count);
      for (std::size_t i = j * count; i < (j + 1) * count; ++i) {
        // Near zero the distribution function is x^shape / shape!.
        points[i] = points[i] > 1e-20 ? std::log(points[i])
                                      : (std::log(u[i]) + log_gamma(shapes_[j] + 1)) / shapes_[j];
      }
    }
    normalise_logs(count, points);
  }

  void log_density(const double* points, std::size_t count, double* out) override {
    for (std::size_t i = 0; i < count; ++i) {
      double sum = 0;
      out[i] = log_constant_;
      for (std::size_t j = 0; j < shapes_.size(); ++j) {
        const double x = points[j * count + i];
        sum = x < 0 ? kInfinity : sum + x;
        if (shapes_[j] != 1) out[i] += (shapes_[j] - 1) * std::log(x);
      }
      if (std::fabs(sum - 1) > 1e-8 || std::isnan(out[i])) out[i] = -kInfinity;
    }
  }

 private:
  void normalise_logs(std::size_t count, double* points) const {
    const double* end = points + shapes_.size() * count;
    Numbers largest(count, -kInfinity);
    for (const double* column = points; column < end; column += count) {
      for (std::size_t i = 0; i < count; ++i) largest[i] = std::max(largest[i], column[i]);
    }
    Numbers sums(count);
    for (double* column = points; column < end; column += count) {
      kernels().add_multiple(-1, largest.data(), column, count);
      map_kernel("exp", column, count, column);
      kernels().add_multiple(1, column, sums.data(), count);
    }
    for (double* column = points; column < end; column += count) {
      for (std::size_t i = 0; i < count; ++i) column[i] /= sums[i];
    }
  }

  Numbers shapes_;
  std::vector<std::unique_ptr<Univariate>> gammas_;
  double log_constant_ = 0;
};
const Registration<Dirichlet> kDirichlet("dirichlet");

}  // namespace
}  // namespace buffon::draw
