// Vectors of 128 bits, which every 64-bit processor has.
#include "simd/prelude.h"

#ifdef __SSE2__
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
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
#elif defined(__aarch64__)
inline bool all_between(Real x, double low, double high) {
  return vminvq_u32(reinterpret_cast<uint32x4_t>((x >= low) & (x <= high))) != 0;
}
inline Real sqrt(Real x) { return vsqrtq_f64(x); }
#define BUFFON_FMA
inline Real product_error(Real a, Real b, Real product) { return vfmaq_f64(-product, a, b); }
#define BUFFON_ROUND
inline Real round(Real x) { return vrndnq_f64(x); }
inline Real floor(Real x) { return vrndmq_f64(x); }
#else
inline bool all_between(Real x, double low, double high) {
  return x[0] >= low && x[0] <= high && x[1] >= low && x[1] <= high;
}
inline Real sqrt(Real x) { return Real{std::sqrt(x[0]), std::sqrt(x[1])}; }
#endif

}  // namespace buffon::baseline

#include "simd/path.h"
