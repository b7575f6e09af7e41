// The covariance that a kernel takes its target to have. "White" coordinates are those in which it
// is the identity. Estimates are made there, where even an extreme target is well conditioned.
#pragma once

#include "mcmc/archive.h"

namespace buffon::mcmc {

class Shape {
 public:
  // `factor` holds `size` standard deviations, or an upper Cholesky factor by columns.
  Shape(std::size_t size, const Vector& factor, bool dense);

  std::size_t size() const { return size_; }
  bool is_dense() const { return dense_; }
  const Vector& factor() const { return factor_; }

  // to = from + length * (the displacement whose white coordinates are `white`)
  void displace(const double* from, double length, const double* white, double* to) const {
    if (dense_) {
      displace_densely(from, length, white, to);
    } else {
      for (std::size_t j = 0; j < size_; ++j) to[j] = from[j] + length * (factor_[j] * white[j]);
    }
  }

  void whiten_displacement(double* displacement) const;
  void whiten_gradient(double* gradient) const;

  // Multiplies a white axis by a positive number.
  void stretch(std::size_t axis, double ratio);

  // Adopts a covariance given in white coordinates: a matrix, or a vector of variances. Changes
  // nothing and returns false unless it is positive definite.
  bool adopt(Vector covariance);

  void archive(Archive& archive) { archive(factor_); }

 private:
  void displace_densely(const double* from, double length, const double* white, double* to) const;

  std::size_t size_;
  bool dense_;
  Vector factor_;
};

// Running means and covariances (Welford 1962).
class Moments {
 public:
  Moments(std::size_t size, bool dense)
      : mean_(size), squares_(dense ? size * size : size), deviation_(size) {}

  void add(const Vector& point);
  void clear();

  double count() const { return count_; }
  Vector variances() const;

  // The upper triangle of a matrix if dense, else the variances.
  Vector covariance() const;

  void archive(Archive& archive) { archive(count_, mean_, squares_); }

 private:
  double count_ = 0;
  Vector mean_;
  Vector squares_;
  Vector deviation_;
};

// The distance between diagonal elements of a matrix, or of a vector that stands for a diagonal.
inline std::size_t diagonal_stride(const Vector& matrix, std::size_t size) {
  return matrix.size() == size ? 1 : size + 1;
}

// Inverts a diagonal, or a symmetric matrix of which it reads the upper triangle. Returns false
// unless it is positive definite.
bool invert(Vector& matrix, std::size_t size);

}  // namespace buffon::mcmc
