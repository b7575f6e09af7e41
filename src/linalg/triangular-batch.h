// Applies a lower triangular matrix to a batch of points, on any thread. The matrix is d x d and
// column-major. Coordinate j of point i is points[j * count + i].
#pragma once

#include "parallel/runner.h"

namespace buffon {

// Replaces each point x by L x.
void multiply_lower(const double* l, std::size_t d, double* points, std::size_t count,
                    Worker& worker);

// Replaces each point L x by x.
void solve_lower(const double* l, std::size_t d, double* points, std::size_t count, Worker& worker);

}  // namespace buffon
