// Dense linear algebra that is safe on worker threads. Matrices are column-major, as in R.
#pragma once

#include <cstddef>

namespace buffon {

enum class Triangle { kUpper, kLower };
enum class Transpose { kNo, kYes };

// Replaces a symmetric matrix, of which it reads the upper triangle, by the upper triangular U with
// U'U = a. Returns false if the matrix is not positive definite.
bool cholesky(double* a, std::size_t n);

// Replaces b by the solution of T x = b or T'x = b, where T is one triangle of `t`.
void solve_triangular(const double* t, std::size_t n, Triangle triangle, Transpose transpose,
                      double* b);

// Replaces a square matrix by its LU factors. Row k was swapped with row pivots[k]. Returns the
// sign of that permutation, or 0 if the matrix is singular.
int factorise_lu(double* a, std::size_t n, std::size_t* pivots);

// Replaces b by the solution of A x = b or A'x = b, from the result of factorise_lu().
void solve_lu(const double* lu, const std::size_t* pivots, std::size_t n, Transpose transpose,
              double* b);

}  // namespace buffon
