// Array arithmetic for the chain rule, in which zero times anything, even NaN, is zero.
#pragma once

#include "math/numbers.h"
#include "simd/kernels.h"

namespace buffon {

// y += factor * x
inline void add_chained(double factor, const double* x, double* y, std::size_t n) {
  if (factor == 0) return;
  if (std::isfinite(factor)) return kernels().add_multiple(factor, x, y, n);
  for (std::size_t i = 0; i < n; ++i) y[i] += chain_product(factor, x[i]);
}

inline double dot_chained(const double* x, const double* y, std::size_t n) {
  double total = kernels().dot(x, y, n);
  if (!std::isnan(total)) return total;
  total = 0;
  for (std::size_t i = 0; i < n; ++i) total += chain_product(x[i], y[i]);
  return total;
}

}  // namespace buffon
