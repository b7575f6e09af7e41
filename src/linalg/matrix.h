// A row-major matrix, and functions on it that call BLAS or LAPACK and so must run on the main
// thread. Only matrix.cpp includes Armadillo, so that it is compiled once.
#pragma once

#include <complex>
#include <cstddef>
#include <optional>
#include <vector>

namespace buffon {

// Stored row by row, because a row is a distribution or an observation.
class Matrix {
 public:
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), values_(rows * columns) {}

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  double* operator[](std::size_t row) { return values_.data() + row * columns_; }
  const double* operator[](std::size_t row) const { return values_.data() + row * columns_; }

 private:
  std::size_t rows_;
  std::size_t columns_;
  std::vector<double> values_;
};

Matrix product(const Matrix& left, const Matrix& right);

// The sample covariance of the columns.
Matrix covariance(const Matrix& observations);

std::vector<std::complex<double>> eigenvalues(const Matrix& square);

// The eigenvalues of inverse(base) * other, ascending, or nothing if `base` is singular.
std::optional<std::vector<double>> relative_eigenvalues(const Matrix& other, const Matrix& base);

}  // namespace buffon
