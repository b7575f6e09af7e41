// All slots lie in one buffer, where AddressSanitizer could not see a write from one into the next.
// A build with that sanitizer therefore leaves poisoned redzones between the slots.
#pragma once

#include <cstddef>

#if defined(__SANITIZE_ADDRESS__)
#define BUFFON_HAS_REDZONES
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define BUFFON_HAS_REDZONES
#endif
#endif

#ifdef BUFFON_HAS_REDZONES
#include <sanitizer/asan_interface.h>
#endif

namespace buffon {

#ifdef BUFFON_HAS_REDZONES
constexpr std::size_t redzone_size(std::size_t count) { return count; }
inline void poison_redzone(const double* start, std::size_t count) {
  ASAN_POISON_MEMORY_REGION(start, count * sizeof(double));
}
#else
constexpr std::size_t redzone_size(std::size_t /*count*/) { return 0; }
inline void poison_redzone(const double* /*start*/, std::size_t /*count*/) {}
#endif

}  // namespace buffon
