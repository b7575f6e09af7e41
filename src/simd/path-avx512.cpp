#include "simd/prelude.h"

#ifdef BUFFON_WIDE_PATHS
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq,avx2,fma"))), \
                             apply_to = function)
#else
#pragma GCC target("avx512f,avx512dq,avx2,fma")
#endif

#define BUFFON_PATH avx512

namespace buffon::avx512 {

using Real = double __attribute__((vector_size(64)));
using Bits = std::uint64_t __attribute__((vector_size(64)));

inline bool all_between(Real x, double low, double high) {
  const __mmask8 above = _mm512_cmp_pd_mask(x, _mm512_set1_pd(low), _CMP_GE_OQ);
  return _mm512_mask_cmp_pd_mask(above, x, _mm512_set1_pd(high), _CMP_LE_OQ) == 0xff;
}
// Sixteen numbers fit in two registers, and the last four bits of an index pick one.
#define BUFFON_LOOK_UP
template <typename Entry>
inline Bits look_up(const Entry (&table)[16], Bits index) {
  return reinterpret_cast<Bits>(_mm512_permutex2var_epi64(
      _mm512_loadu_si512(table), reinterpret_cast<__m512i>(index), _mm512_loadu_si512(table + 8)));
}
inline Real sqrt(Real x) { return _mm512_maskz_sqrt_pd(0xff, x); }
#define BUFFON_FMA
inline Real product_error(Real a, Real b, Real product) { return _mm512_fmsub_pd(a, b, product); }

}  // namespace buffon::avx512

#include "simd/path.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
