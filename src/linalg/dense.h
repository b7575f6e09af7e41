// Dense linear algebra that is safe on worker threads. Matrices are column-major, as in R.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "parallel/runner.h"

namespace buffon {

enum class Triangle { kUpper, kLower };
enum class Transpose { kNo, kYes };

// Replaces a symmetric matrix, of which it reads the upper triangle, by the upper triangular U with
// U'U = a. Returns false if the matrix is not positive definite.
bool cholesky(double* a, std::size_t n);

// Replaces b by the solution of T x = b or T'x = b, where T is one triangle of `t`.
void solve_triangular(const double* t, std::size_t n, Triangle triangle, Transpose transpose,
                      double* b);

// Replaces x by U x, where U is the upper triangle of `u`.
void multiply_upper(const double* u, std::size_t n, double* x);

// to = from + scale * U'x. `to` may be `from`, but not x.
void add_upper_transposed_product(const double* u, std::size_t n, const double* from, double scale,
                                  const double* x, double* to);

// out = A x
void multiply_by_vector(const double* a, std::size_t rows, std::size_t columns, const double* x,
                        double* out);

// The LU factors of a square matrix A. Factorising another matrix reuses the memory.
class LuFactors {
 public:
  LuFactors& factorise(const double* a, std::size_t n);

  // Replaces b by the solution of A x = b or A'x = b.
  void solve(Transpose transpose, double* b) const;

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

// These two apply a lower triangular L to a batch of points, in which coordinate j of point i is
// points[j * count + i]. The first replaces each x by L x, and the second undoes that.
void multiply_lower(const double* l, std::size_t d, double* points, std::size_t count,
                    Worker& worker);
void solve_lower(const double* l, std::size_t d, double* points, std::size_t count, Worker& worker);

// The functions below take a symmetric n x n matrix, or n numbers that stand for a diagonal one.

// The distance between two neighbours on the diagonal.
inline std::size_t diagonal_stride(const std::vector<double>& a, std::size_t n) {
  return a.size() == n ? 1 : n + 1;
}

std::vector<double> multiply_symmetric(const std::vector<double>& a, const std::vector<double>& x);

// Reads only the upper triangle. Returns false unless the matrix is positive definite.
bool invert_symmetric(std::vector<double>& a, std::size_t n);

// The geometric mean of x and the inverse of y. It is empty unless both are positive definite.
std::vector<double> geometric_mean_with_inverse(std::vector<double> x, std::vector<double> y,
                                                std::size_t n);

}  // namespace buffon
