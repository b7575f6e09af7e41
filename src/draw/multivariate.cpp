#include "draw/multivariate.h"

#include <algorithm>
#include <numeric>

#include "draw/family.h"
#include "math/numbers.h"

namespace buffon::draw {
namespace {

// With a precision, each coordinate is drawn from its law given those before it.
class Elliptical : public Distribution {
 public:
  Elliptical(const Spec& spec, Worker& worker)
      : worker_(worker),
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
      log_constant_ += (is_precision_ ? 1 : -1) * std::log(factor(j, j));
  }

  std::size_t dimension() const override { return d_; }
  std::size_t uniforms() const override { return is_normal() ? d_ : d_ + 1; }

  void draw(Source& source, std::size_t count, double* points) override {
    source.normals(points, count * d_);
    Numbers stretch(is_normal() ? 0 : count);
    if (!is_normal()) draw_student_factors(source, df_, count, stretch.data());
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
    Numbers z(points, points + count * d_);
    for (std::size_t j = 0; j < d_; ++j)
      kernels().shift_and_scale(-centre_[j], 1, &z[j * count], count);
    is_precision_ ? multiply(z.data(), count) : solve(z.data(), count);
    map_kernel("square", z.data(), z.size(), z.data());
    std::fill_n(out, count, 0);
    for (std::size_t j = 0; j < d_; ++j)
      kernels().add_multiple(is_normal() ? 1 : 1 / df_, &z[j * count], out, count);
    // Only an infinite coordinate leaves NaN.
    std::replace_if(
        out, out + count, [](double x) { return std::isnan(x); }, kInfinity);
    if (!is_normal()) map_kernel("log1p", out, count, out);
    const double power = is_normal() ? 1 : df_ + static_cast<double>(d_);
    kernels().shift_and_scale(log_constant_, -power / 2, out, count);
  }

 private:
  bool is_normal() const { return std::isinf(df_); }
  double factor(std::size_t row, std::size_t column) const { return factor_[column * d_ + row]; }

  void from_normals(const Numbers& stretch, std::size_t count, double* points) {
    is_precision_ ? solve(points, count) : multiply(points, count);
    for (std::size_t j = 0; j < d_; ++j) {
      double* column = points + j * count;
      for (std::size_t i = 0; i < stretch.size(); ++i) column[i] *= stretch[i];
      kernels().shift_and_scale(centre_[j], 1, column, count);
    }
  }

  void add_earlier(double sign, std::size_t row, double* points, std::size_t count) {
    if (row % 256 == 255) worker_.check();
    const auto add_multiple = kernels().add_multiple;
    for (std::size_t k = 0; k < row; ++k) {
      if (factor(row, k) != 0)
        add_multiple(sign * factor(row, k), points + k * count, points + row * count, count);
    }
  }

  // Each point x becomes L x.
  void multiply(double* points, std::size_t count) {
    for (std::size_t j = d_; j-- > 0;) {
      kernels().shift_and_scale(0, factor(j, j), points + j * count, count);
      add_earlier(1, j, points, count);
    }
  }

  // Each point L x becomes x.
  void solve(double* points, std::size_t count) {
    for (std::size_t j = 0; j < d_; ++j) {
      add_earlier(-1, j, points, count);
      kernels().shift_and_scale(0, 1 / factor(j, j), points + j * count, count);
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

// Independent gammas over their sum, kept as logs because those of small shapes underflow.
class Dirichlet : public Distribution {
 public:
  Dirichlet(const Spec& spec, Worker& worker) : shapes_(spec.numbers) {
    double total = 0;
    for (const double shape : shapes_) {
      if (total > 0) log_constant_ -= log_beta(total, shape);
      total += shape;
      gammas_.push_back(make_gamma(shape, worker));
    }
  }

  std::size_t dimension() const override { return shapes_.size(); }

  void draw(Source& source, std::size_t count, double* points) override {
    for (std::size_t j = 0; j < shapes_.size(); ++j)
      draw_log_gammas(source, shapes_[j], count, points + j * count);
    shares_from_logs(count, points);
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
    shares_from_logs(count, points);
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
  void shares_from_logs(std::size_t count, double* points) const {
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

}  // namespace

std::unique_ptr<Distribution> make_elliptical(const Spec& spec, Worker& worker) {
  return std::make_unique<Elliptical>(spec, worker);
}

std::unique_ptr<Distribution> make_dirichlet(const Spec& spec, Worker& worker) {
  return std::make_unique<Dirichlet>(spec, worker);
}

}  // namespace buffon::draw
