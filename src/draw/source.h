#pragma once

#include <cstddef>
#include <cstdint>

#include "random/stream.h"
#include "simd/wide-stream.h"

namespace buffon::draw {

// The random numbers of one block of draws. The arrays that it fills need no padding.
class Source {
 public:
  Source(const Key& key, std::uint64_t block)
      : wide_(key, 2 * block), stream_(key, (2 * block + 1) * kWidestVector) {}

  Stream& stream() { return stream_; }

  void uniforms(double* out, std::size_t count);
  void normals(double* out, std::size_t count);
  void exponentials(double* out, std::size_t count);

  // Writes `draw(stream)` so many times.
  template <typename Draw>
  void fill(double* out, std::size_t count, Draw draw) {
    for (std::size_t i = 0; i < count; ++i) out[i] = draw(stream_);
  }

 private:
  WideStream wide_;
  Stream stream_;
};

}  // namespace buffon::draw
