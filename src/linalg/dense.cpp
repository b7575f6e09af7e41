#include "linalg/dense.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "math/numbers.h"
#include "simd/kernels.h"

namespace buffon {
namespace {

enum class Diagonal { kStored, kUnit };

constexpr std::size_t kUnrolled = 4;

// Keeps two partial sums, so that no addition waits for the one before.
double dot(const double* x, const double* y, std::size_t n) {
  double even = 0;
  double odd = 0;
  for (std::size_t i = 0; i + 1 < n; i += 2) {
    even += x[i] * y[i];
    odd += x[i + 1] * y[i + 1];
  }
  return even + odd + (n % 2 == 1 ? x[n - 1] * y[n - 1] : 0);
}

// Forward or back substitution. It reads the triangle by columns in every case, as it is stored.
void substitute(const double* t, std::size_t stride, std::size_t n, Triangle triangle,
                Transpose transpose, Diagonal diagonal, double* b) {
  const bool upper = triangle == Triangle::kUpper;
  const bool forwards = upper == (transpose == Transpose::kYes);
  for (std::size_t step = 0; step < n; ++step) {
    const std::size_t j = forwards ? step : n - 1 - step;
    const double* column = t + j * stride;
    const std::size_t begin = upper ? 0 : j + 1;
    const std::size_t end = upper ? j : n;
    if (transpose == Transpose::kYes) b[j] -= dot(column + begin, b + begin, end - begin);
    if (diagonal == Diagonal::kStored) b[j] /= column[j];
    if (transpose == Transpose::kNo && b[j] != 0) {
      const double known = b[j];
      for (std::size_t i = begin; i < end; ++i) b[i] -= known * column[i];
    }
  }
}

double absolute_sum(const double* x, std::size_t n) {
  double total = 0;
  for (std::size_t i = 0; i < n; ++i) total += std::fabs(x[i]);
  return total;
}

void add_earlier_coordinates(double sign, const double* l, std::size_t d, std::size_t row,
                             double* points, std::size_t count, Worker& worker) {
  if (row % 256 == 255) worker.check();
  const auto add_multiple = kernels().add_multiple;
  for (std::size_t k = 0; k < row; ++k) {
    const double entry = l[k * d + row];
    if (entry != 0) add_multiple(sign * entry, points + k * count, points + row * count, count);
  }
}

// Replaces a square matrix by its LU factors. Row k was swapped with row pivots[k]. Returns the
// sign of that permutation, or 0 if the matrix is singular.
int factorise_lu(double* a, std::size_t n, std::size_t* pivots) {
  const auto smaller = [](double x, double y) { return std::fabs(x) < std::fabs(y); };
  int sign = 1;
  for (std::size_t k = 0; k < n; ++k) {
    double* column = a + k * n;
    pivots[k] = std::max_element(column + k, column + n, smaller) - column;
    if (column[pivots[k]] == 0) return 0;
    if (pivots[k] != k) {
      sign = -sign;
      for (std::size_t j = 0; j < n; ++j) std::swap(a[j * n + k], a[j * n + pivots[k]]);
    }
    for (std::size_t i = k + 1; i < n; ++i) column[i] /= column[k];
    for (double* later = column + n; later != a + n * n; later += n) {
      const double factor = later[k];
      for (std::size_t i = k + 1; i < n; ++i) later[i] -= factor * column[i];
    }
  }
  return sign;
}

}  // namespace

bool cholesky(double* a, std::size_t n) {
  for (std::size_t j = 0; j < n; ++j) {
    double* column = a + j * n;
    substitute(a, n, j, Triangle::kUpper, Transpose::kYes, Diagonal::kStored, column);
    const double pivot = column[j] - dot(column, column, j);
    if (!(pivot > 0)) return false;
    column[j] = std::sqrt(pivot);
    std::fill(column + j + 1, column + n, 0.0);
  }
  return true;
}

void solve_triangular(const double* t, std::size_t n, Triangle triangle, Transpose transpose,
                      double* b) {
  substitute(t, n, n, triangle, transpose, Diagonal::kStored, b);
}

void multiply_upper(const double* u, std::size_t n, double* x) {
  for (std::size_t j = 0; j < n; ++j) {
    const double* column = u + j * n;
    const double weight = x[j];
    std::size_t i = 0;
    for (; i + kUnrolled <= j; i += kUnrolled) {
      double terms[kUnrolled];
      for (std::size_t k = 0; k < kUnrolled; ++k) terms[k] = column[i + k] * weight;
      for (std::size_t k = 0; k < kUnrolled; ++k) x[i + k] += terms[k];
    }
    for (; i < j; ++i) x[i] += column[i] * weight;
    x[j] = column[j] * weight;
  }
}

// Keeps four partial sums, so that no addition waits for the one before.
void add_upper_transposed_product(const double* u, std::size_t n, const double* from, double scale,
                                  const double* x, double* to) {
  for (std::size_t j = 0; j < n; ++j) {
    const double* column = u + j * n;
    double sums[kUnrolled] = {};
    std::size_t i = 0;
    for (; i + kUnrolled <= j; i += kUnrolled) {
      for (std::size_t k = 0; k < kUnrolled; ++k) sums[k] += column[i + k] * x[i + k];
    }
    double sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    for (; i <= j; ++i) sum += column[i] * x[i];
    to[j] = from[j] + scale * sum;
  }
}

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

void LuFactors::solve(Transpose transpose, double* b) const {
  if (transpose == Transpose::kNo) {
    for (std::size_t k = 0; k < n_; ++k) std::swap(b[k], b[pivots_[k]]);
    substitute(lu_.data(), n_, n_, Triangle::kLower, transpose, Diagonal::kUnit, b);
    substitute(lu_.data(), n_, n_, Triangle::kUpper, transpose, Diagonal::kStored, b);
  } else {
    substitute(lu_.data(), n_, n_, Triangle::kUpper, transpose, Diagonal::kStored, b);
    substitute(lu_.data(), n_, n_, Triangle::kLower, transpose, Diagonal::kUnit, b);
    for (std::size_t k = n_; k-- > 0;) std::swap(b[k], b[pivots_[k]]);
  }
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

void multiply_lower(const double* l, std::size_t d, double* points, std::size_t count,
                    Worker& worker) {
  for (std::size_t j = d; j-- > 0;) {
    kernels().shift_and_scale(0, l[j * d + j], points + j * count, count);
    add_earlier_coordinates(1, l, d, j, points, count, worker);
  }
}

void solve_lower(const double* l, std::size_t d, double* points, std::size_t count,
                 Worker& worker) {
  for (std::size_t j = 0; j < d; ++j) {
    add_earlier_coordinates(-1, l, d, j, points, count, worker);
    kernels().shift_and_scale(0, 1 / l[j * d + j], points + j * count, count);
  }
}

std::vector<double> multiply_symmetric(const std::vector<double>& a, const std::vector<double>& x) {
  const std::size_t n = x.size();
  std::vector<double> result(n);
  for (std::size_t j = 0; j < n; ++j) {
    result[j] =
        a.size() == n ? a[j] * x[j] : std::inner_product(x.begin(), x.end(), &a[j * n], 0.0);
  }
  return result;
}

bool invert_symmetric(std::vector<double>& a, std::size_t n) {
  if (a.size() == n) {
    for (double& element : a) element = 1 / element;
    return std::all_of(a.begin(), a.end(), [](double x) { return x > 0 && std::isfinite(x); });
  }
  std::vector<double> factor = a;
  if (!cholesky(factor.data(), n)) return false;
  std::fill(a.begin(), a.end(), 0);
  for (std::size_t j = 0; j < n; ++j) {
    double* column = &a[j * n];
    column[j] = 1;
    solve_triangular(factor.data(), n, Triangle::kUpper, Transpose::kYes, column);
    solve_triangular(factor.data(), n, Triangle::kUpper, Transpose::kNo, column);
  }
  return true;
}

// Uses the iteration of Denman and Beavers (1976).
std::vector<double> geometric_mean_with_inverse(std::vector<double> x, std::vector<double> y,
                                                std::size_t n) {
  constexpr int kMaxIterations = 60;
  constexpr double kTolerance = 0.01;  // convergence is quadratic, so the error is its square
  const std::size_t stride = diagonal_stride(x, n);
  for (int iteration = 0; iteration < kMaxIterations; ++iteration) {
    std::vector<double> x_inverse = x;
    std::vector<double> y_inverse = y;
    if (!invert_symmetric(x_inverse, n) || !invert_symmetric(y_inverse, n)) return {};
    double change = 0;
    for (std::size_t j = 0; j < x.size(); j += stride) {
      change = std::max({change, std::fabs(y_inverse[j] / x[j] - 1),  //
                         std::fabs(x_inverse[j] / y[j] - 1)});
    }
    for (std::size_t j = 0; j < x.size(); ++j) {
      x[j] = (x[j] + y_inverse[j]) / 2;
      y[j] = (y[j] + x_inverse[j]) / 2;
    }
    if (change < kTolerance) return x;
  }
  return {};
}

}  // namespace buffon
