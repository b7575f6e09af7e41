#include "simd/prelude.h"

#ifdef BUFFON_WIDE_PATHS
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC target("avx2,fma")
#endif

#define BUFFON_PATH avx2

namespace buffon::avx2 {

using Real = double __attribute__((vector_size(32)));
using Bits = std::uint64_t __attribute__((vector_size(32)));

inline bool all_between(Real x, double low, double high) {
  return _mm256_movemask_pd(reinterpret_cast<Real>((x >= low) & (x <= high))) == 0xf;
}
inline Real sqrt(Real x) { return _mm256_sqrt_pd(x); }
#define BUFFON_FMA
inline Real product_error(Real a, Real b, Real product) { return _mm256_fmsub_pd(a, b, product); }

}  // namespace buffon::avx2

#include "simd/path.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
