#include "simd/buffer.h"

#include <memory>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace buffon {

void ask_for_large_pages([[maybe_unused]] double* start, [[maybe_unused]] std::size_t count) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kLargePage = std::size_t{1} << 21;
  void* first = start;
  std::size_t bytes = count * sizeof(double);
  if (bytes < kLargePage || std::align(kLargePage, kLargePage, first, bytes) == nullptr) return;
  madvise(first, bytes / kLargePage * kLargePage, MADV_HUGEPAGE);
#endif
}

Buffer::Buffer(std::size_t count) {
  const std::size_t size = padded(count) + kWidestVector;
  storage_.reserve(size);
  ask_for_large_pages(storage_.data(), size);
  storage_.resize(size);
  void* start = storage_.data();
  std::size_t space = size * sizeof(double);
  data_ = static_cast<double*>(std::align(kWidestVector * sizeof(double), 0, start, space));
}

}  // namespace buffon
