// Slots share one buffer, in which AddressSanitizer could not see a write from one into the next.
// So a build with that sanitizer leaves gaps between them, and any use of a gap is reported.
#pragma once

#include <cstddef>

#if defined(__SANITIZE_ADDRESS__)
#define BUFFON_HAS_GAPS
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define BUFFON_HAS_GAPS
#endif
#endif

#ifdef BUFFON_HAS_GAPS
#include <sanitizer/asan_interface.h>
#endif

namespace buffon {

#ifdef BUFFON_HAS_GAPS
constexpr std::size_t gap_of(std::size_t count) { return count; }

inline void mark_gap(const double* start, std::size_t count) {
  ASAN_POISON_MEMORY_REGION(start, count * sizeof(double));
}
#else
constexpr std::size_t gap_of(std::size_t /*count*/) { return 0; }

inline void mark_gap(const double* /*start*/, std::size_t /*count*/) {}
#endif

}  // namespace buffon
