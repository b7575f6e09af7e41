// The metric is the covariance that a kernel assumes for its target, also called the inverse mass
// matrix. In "whitened" coordinates it is the identity. Covariances are estimated in those
// coordinates, where even a badly scaled target is well conditioned.
#pragma once

#include "linalg/dense.h"
#include "mcmc/archive.h"

namespace buffon::mcmc {

class Metric {
 public:
  // `factor` holds `size` standard deviations, or an upper Cholesky factor by columns.
  Metric(std::size_t size, const Vector& factor, bool dense);

  bool is_dense() const { return dense_; }
  const Vector& factor() const { return factor_; }

  // to = from + length * (the displacement whose whitened coordinates are `whitened`)
  void displace(const double* from, double length, const double* whitened, double* to) const {
    if (dense_) {
      add_upper_transposed_product(factor_.data(), size_, from, length, whitened, to);
    } else {
      for (std::size_t j = 0; j < size_; ++j) to[j] = from[j] + length * (factor_[j] * whitened[j]);
    }
  }

  // The displacement of one unit along a whitened axis.
  Vector axis(std::size_t axis) const;

  void whiten_displacement(double* displacement) const;
  void whiten_gradient(double* gradient) const;

  // Multiplies the length of a whitened axis by a positive number.
  void stretch(std::size_t axis, double ratio);

  // Changes to a covariance that is given in the present whitened coordinates, as a matrix or as a
  // vector of variances. Returns false, and changes nothing, unless it is positive definite.
  bool adopt(Vector covariance);

  void archive(Archive& archive) { archive(factor_); }

 private:
  std::size_t size_;
  bool dense_;
  Vector factor_;
};

}  // namespace buffon::mcmc
