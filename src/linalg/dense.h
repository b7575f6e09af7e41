// Dense linear algebra that is safe on worker threads. Matrices are column-major, as in R.
#pragma once

#include <cstddef>
#include <vector>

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

// Replaces a square matrix by its LU factors. Row k was swapped with row pivots[k]. Returns the
// sign of that permutation, or 0 if the matrix is singular.
int factorise_lu(double* a, std::size_t n, std::size_t* pivots);

// Replaces b by the solution of A x = b or A'x = b, from the result of factorise_lu().
void solve_lu(const double* lu, const std::size_t* pivots, std::size_t n, Transpose transpose,
              double* b);

// The log of the absolute determinant of a square matrix, which is -Inf if it is singular.
double log_abs_determinant(std::vector<double> a, std::size_t n);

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
