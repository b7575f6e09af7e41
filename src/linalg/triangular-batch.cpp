#include "linalg/triangular-batch.h"

#include "simd/kernels.h"

namespace buffon {
namespace {

void add_earlier_coordinates(double sign, const double* l, std::size_t d, std::size_t row,
                             double* points, std::size_t count, Worker& worker) {
  if (row % 256 == 255) worker.check();
  const auto add_multiple = kernels().add_multiple;
  for (std::size_t k = 0; k < row; ++k) {
    const double entry = l[k * d + row];
    if (entry != 0) add_multiple(sign * entry, points + k * count, points + row * count, count);
  }
}

}  // namespace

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

}  // namespace buffon
