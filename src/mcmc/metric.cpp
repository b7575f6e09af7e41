#include "mcmc/metric.h"

#include <algorithm>
#include <cmath>

namespace buffon::mcmc {

Metric::Metric(std::size_t size, const Vector& factor, bool dense)
    : size_(size), dense_(dense || factor.size() != size), factor_(factor) {
  Archive::require(factor.size() == size || factor.size() == size * size);
  if (dense_ && factor.size() == size) {
    factor_.assign(size * size, 0);
    for (std::size_t j = 0; j < size; ++j) factor_[j * size + j] = factor[j];
  }
}

Vector Metric::axis(std::size_t axis) const {
  Vector direction(size_);
  if (dense_) {
    for (std::size_t j = axis; j < size_; ++j) direction[j] = factor_[j * size_ + axis];
  } else {
    direction[axis] = factor_[axis];
  }
  return direction;
}

void Metric::whiten_displacement(double* displacement) const {
  if (dense_) {
    solve_triangular(factor_.data(), size_, Triangle::kUpper, Transpose::kYes, displacement);
  } else {
    for (std::size_t j = 0; j < size_; ++j) displacement[j] /= factor_[j];
  }
}

void Metric::whiten_gradient(double* gradient) const {
  if (dense_) {
    multiply_upper(factor_.data(), size_, gradient);
  } else {
    for (std::size_t j = 0; j < size_; ++j) gradient[j] *= factor_[j];
  }
}

void Metric::stretch(std::size_t axis, double ratio) {
  if (dense_) {
    for (std::size_t j = axis; j < size_; ++j) factor_[j * size_ + axis] *= ratio;
  } else {
    factor_[axis] *= ratio;
  }
}

bool Metric::adopt(Vector covariance) {
  const auto is_finite = [](double x) { return std::isfinite(x); };
  if (!std::all_of(covariance.begin(), covariance.end(), is_finite)) return false;
  if (covariance.size() == size_) {
    if (*std::min_element(covariance.begin(), covariance.end()) <= 0) return false;
    for (std::size_t j = 0; j < size_; ++j) stretch(j, std::sqrt(covariance[j]));
    return true;
  }
  if (!cholesky(covariance.data(), size_)) return false;
  for (std::size_t j = 0; j < size_; ++j)
    multiply_upper(covariance.data(), size_, &factor_[j * size_]);
  return true;
}

}  // namespace buffon::mcmc
