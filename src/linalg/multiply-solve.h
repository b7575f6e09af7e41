// Products and general linear systems for worker threads. Matrices are column-major, as in R.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "linalg/dense.h"

namespace buffon {

// out = A x
void multiply_by_vector(const double* a, std::size_t rows, std::size_t columns, const double* x,
                        double* out);

// The LU factors of a square matrix A. Factorising another matrix reuses the memory.
class LuFactors {
 public:
  LuFactors& factorise(const double* a, std::size_t n);

  // Replaces b by the solution of A x = b or A'x = b.
  void solve(Transpose transpose, double* b) const {
    solve_lu(lu_.data(), pivots_.data(), n_, transpose, b);
  }

  // Estimates the condition number of A, which is passed again. It is infinite if A is singular.
  double condition_number(const double* a);

  // The logarithm of the determinant's modulus, and its sign, as R's determinant() gives them.
  std::pair<double, double> log_determinant() const;

  // Row i of the inverse, which is NaN if A is singular. It is valid until the next call.
  const double* inverse_row(std::size_t i);

 private:
  std::size_t n_ = 0;
  int sign_ = 0;
  std::vector<double> lu_;
  std::vector<std::size_t> pivots_;
  std::vector<double> scratch_;
};

}  // namespace buffon
