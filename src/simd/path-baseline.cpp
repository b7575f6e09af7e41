// Vectors of 128 bits, which every 64-bit processor has.
#include "simd/prelude.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#define BUFFON_PATH baseline

namespace buffon::baseline {

using Real = double __attribute__((vector_size(16)));
using Bits = std::uint64_t __attribute__((vector_size(16)));

#ifdef __SSE2__
inline bool all_between(Real x, double low, double high) {
  const Real inside =
      _mm_and_pd(_mm_cmpge_pd(x, _mm_set1_pd(low)), _mm_cmple_pd(x, _mm_set1_pd(high)));
  return _mm_movemask_pd(inside) == 0x3;
}
inline Real sqrt(Real x) { return _mm_sqrt_pd(x); }
#else
inline bool all_between(Real x, double low, double high) {
  return x[0] >= low && x[0] <= high && x[1] >= low && x[1] <= high;
}
inline Real sqrt(Real x) { return Real{std::sqrt(x[0]), std::sqrt(x[1])}; }
#endif

// a * b - product, exactly.
inline Real product_error(Real a, Real b, Real product) {
#if defined(__FP_FAST_FMA) || defined(__FMA__) || defined(__aarch64__)
  return Real{std::fma(a[0], b[0], -product[0]), std::fma(a[1], b[1], -product[1])};
#else
  // Dekker's method: halves of 26 bits multiply without rounding.
  const auto upper_half = [](Real x) {
    const Real scaled = x * 0x1.0000002p27;
    return scaled - (scaled - x);
  };
  const Real a1 = upper_half(a);
  const Real b1 = upper_half(b);
  return ((a1 * b1 - product) + a1 * (b - b1) + (a - a1) * b1) + (a - a1) * (b - b1);
#endif
}

}  // namespace buffon::baseline

#include "simd/path.h"
