#include "linalg/dense.h"

#include <algorithm>
#include <cmath>

namespace buffon {
namespace {

enum class Diagonal { kStored, kUnit };

// Two partial sums, so that each addition need not wait for the last.
double dot(const double* x, const double* y, std::size_t n) {
  double even = 0;
  double odd = 0;
  for (std::size_t i = 0; i + 1 < n; i += 2) {
    even += x[i] * y[i];
    odd += x[i + 1] * y[i + 1];
  }
  return even + odd + (n % 2 == 1 ? x[n - 1] * y[n - 1] : 0);
}

// Reads the triangle column by column, whichever system it solves.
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

void solve_lu(const double* lu, const std::size_t* pivots, std::size_t n, Transpose transpose,
              double* b) {
  if (transpose == Transpose::kNo) {
    for (std::size_t k = 0; k < n; ++k) std::swap(b[k], b[pivots[k]]);
    substitute(lu, n, n, Triangle::kLower, transpose, Diagonal::kUnit, b);
    substitute(lu, n, n, Triangle::kUpper, transpose, Diagonal::kStored, b);
  } else {
    substitute(lu, n, n, Triangle::kUpper, transpose, Diagonal::kStored, b);
    substitute(lu, n, n, Triangle::kLower, transpose, Diagonal::kUnit, b);
    for (std::size_t k = n; k-- > 0;) std::swap(b[k], b[pivots[k]]);
  }
}

}  // namespace buffon
