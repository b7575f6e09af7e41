#include "linalg/multiply-solve.h"

#include <algorithm>

#include "math/numbers.h"
#include "simd/kernels.h"

namespace buffon {
namespace {

double absolute_sum(const double* x, std::size_t n) {
  double total = 0;
  for (std::size_t i = 0; i < n; ++i) total += std::fabs(x[i]);
  return total;
}

}  // namespace

void multiply_by_vector(const double* a, std::size_t rows, std::size_t columns, const double* x,
                        double* out) {
  constexpr std::size_t kRowsInCache = 1024;
  const Kernels& simd = kernels();
  if (rows == 1) {
    *out = simd.dot(a, x, columns);
    return;
  }
  for (std::size_t start = 0; start < rows; start += kRowsInCache) {
    simd.combine({a + start, rows, columns}, x, out + start, std::min(kRowsInCache, rows - start));
  }
}

LuFactors& LuFactors::factorise(const double* a, std::size_t n) {
  n_ = n;
  lu_.assign(a, a + n * n);
  pivots_.resize(n);
  scratch_.resize(n);
  sign_ = factorise_lu(lu_.data(), n, pivots_.data());
  return *this;
}

// This is one step of the 1-norm estimate of Hager (1984), "Condition estimates".
double LuFactors::condition_number(const double* a) {
  if (sign_ == 0 || !std::isfinite(absolute_sum(a, n_ * n_))) return kInfinity;
  double norm = 0;
  for (std::size_t j = 0; j < n_; ++j) norm = std::max(norm, absolute_sum(a + j * n_, n_));
  for (std::size_t i = 0; i < n_; ++i) scratch_[i] = 1 + std::sqrt(static_cast<double>(i));
  solve(Transpose::kNo, scratch_.data());
  for (double& element : scratch_) element = std::copysign(1.0, element);
  solve(Transpose::kYes, scratch_.data());
  double inverse_norm = 0;
  for (const double element : scratch_) inverse_norm = std::max(std::fabs(element), inverse_norm);
  return norm * inverse_norm;
}

std::pair<double, double> LuFactors::log_determinant() const {
  if (sign_ == 0) return {-kInfinity, 1};
  double modulus = 0;
  double sign = sign_;
  for (std::size_t i = 0; i < n_; ++i) {
    modulus += std::log(std::fabs(lu_[i * n_ + i]));
    if (lu_[i * n_ + i] < 0) sign *= -1;
  }
  return {modulus, sign};
}

const double* LuFactors::inverse_row(std::size_t i) {
  std::fill(scratch_.begin(), scratch_.end(), sign_ == 0 ? kNaN : 0);
  scratch_[i] += 1;
  if (sign_ != 0) solve(Transpose::kYes, scratch_.data());
  return scratch_.data();
}

}  // namespace buffon
