#include "mcmc/shape.h"

#include <algorithm>
#include <cmath>

#include "linalg/dense.h"

namespace buffon::mcmc {

constexpr std::size_t kUnrolled = 4;

Shape::Shape(std::size_t size, const Vector& factor, bool dense)
    : size_(size), dense_(dense || factor.size() != size), factor_(factor) {
  Archive::require(factor.size() == size || factor.size() == size * size);
  if (dense_ && factor.size() == size) {
    factor_.assign(size * size, 0);
    for (std::size_t j = 0; j < size; ++j) factor_[j * size + j] = factor[j];
  }
}

// Four sums at once, so that no addition waits for the one before.
void Shape::displace_densely(const double* from, double length, const double* white,
                             double* to) const {
  for (std::size_t j = 0; j < size_; ++j) {
    const double* column = &factor_[j * size_];
    double sums[kUnrolled] = {};
    std::size_t i = 0;
    for (; i + kUnrolled <= j; i += kUnrolled) {
      for (std::size_t k = 0; k < kUnrolled; ++k) sums[k] += column[i + k] * white[i + k];
    }
    double sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    for (; i <= j; ++i) sum += column[i] * white[i];
    to[j] = from[j] + length * sum;
  }
}

void Shape::whiten_displacement(double* displacement) const {
  if (dense_) {
    solve_triangular(factor_.data(), size_, Triangle::kUpper, Transpose::kYes, displacement);
  } else {
    for (std::size_t j = 0; j < size_; ++j) displacement[j] /= factor_[j];
  }
}

void Shape::whiten_gradient(double* gradient) const {
  for (std::size_t j = 0; j < size_; ++j) {
    if (dense_) {
      const double* column = &factor_[j * size_];
      const double slope = gradient[j];
      std::size_t i = 0;
      for (; i + kUnrolled <= j; i += kUnrolled) {
        double terms[kUnrolled];
        for (std::size_t k = 0; k < kUnrolled; ++k) terms[k] = column[i + k] * slope;
        for (std::size_t k = 0; k < kUnrolled; ++k) gradient[i + k] += terms[k];
      }
      for (; i < j; ++i) gradient[i] += column[i] * slope;
      gradient[j] = column[j] * slope;
    } else {
      gradient[j] *= factor_[j];
    }
  }
}

void Shape::stretch(std::size_t axis, double ratio) {
  if (dense_) {
    for (std::size_t j = axis; j < size_; ++j) factor_[j * size_ + axis] *= ratio;
  } else {
    factor_[axis] *= ratio;
  }
}

bool Shape::adopt(Vector covariance) {
  const auto is_finite = [](double x) { return std::isfinite(x); };
  if (!std::all_of(covariance.begin(), covariance.end(), is_finite)) return false;
  if (covariance.size() == size_) {
    if (*std::min_element(covariance.begin(), covariance.end()) <= 0) return false;
    for (std::size_t j = 0; j < size_; ++j) stretch(j, std::sqrt(covariance[j]));
    return true;
  }
  if (!cholesky(covariance.data(), size_)) return false;
  // The new factor is the product of two upper triangles, which whitening a gradient also takes.
  const Shape change(size_, covariance, true);
  for (std::size_t j = 0; j < size_; ++j) change.whiten_gradient(&factor_[j * size_]);
  return true;
}

void Moments::add(const Vector& point) {
  const std::size_t size = mean_.size();
  ++count_;
  for (std::size_t j = 0; j < size; ++j) {
    deviation_[j] = point[j] - mean_[j];
    mean_[j] += deviation_[j] / count_;
    const double weighted = deviation_[j] * (1 - 1 / count_);
    if (squares_.size() == size) {
      squares_[j] += deviation_[j] * weighted;
    } else {
      for (std::size_t i = 0; i <= j; ++i) squares_[j * size + i] += deviation_[i] * weighted;
    }
  }
}

void Moments::clear() {
  count_ = 0;
  std::fill(mean_.begin(), mean_.end(), 0);
  std::fill(squares_.begin(), squares_.end(), 0);
}

Vector Moments::variances() const {
  Vector variances(mean_.size());
  const std::size_t stride = diagonal_stride(squares_, mean_.size());
  for (std::size_t j = 0; j < mean_.size(); ++j) variances[j] = squares_[j * stride] / count_;
  return variances;
}

Vector Moments::covariance() const {
  Vector covariance = squares_;
  for (double& element : covariance) element /= count_;
  return covariance;
}

bool invert(Vector& matrix, std::size_t size) {
  if (matrix.size() == size) {
    for (double& element : matrix) element = 1 / element;
    return std::all_of(matrix.begin(), matrix.end(),
                       [](double x) { return x > 0 && std::isfinite(x); });
  }
  Vector factor = matrix;
  if (!cholesky(factor.data(), size)) return false;
  std::fill(matrix.begin(), matrix.end(), 0);
  for (std::size_t j = 0; j < size; ++j) {
    double* column = &matrix[j * size];
    column[j] = 1;
    solve_triangular(factor.data(), size, Triangle::kUpper, Transpose::kYes, column);
    solve_triangular(factor.data(), size, Triangle::kUpper, Transpose::kNo, column);
  }
  return true;
}

}  // namespace buffon::mcmc
