#pragma once

#include <cstdint>

#include "random/stream.h"
#include "simd/kernels.h"

namespace buffon {

// Random numbers in bulk, which interleave the streams numbered 8 * index to 8 * index + 7.
class WideStream {
 public:
  WideStream(const Key& key, std::uint64_t index) : state_() {
    for (std::size_t lane = 0; lane < kWidestVector; ++lane) {
      const Stream stream(key, index * kWidestVector + lane);
      for (std::size_t w = 0; w < 4; ++w) state_.words[w][lane] = stream.state()[w];
    }
  }

  // Writes padded(count) numbers, strictly between 0 and 1.
  void fill_uniform(double* out, std::size_t count) { kernels().fill_uniform(state_, out, count); }

  // See Kernels::fill_ziggurat. `misses` needs room for count + 1.
  std::size_t fill_ziggurat(const Ziggurat& layers, bool is_signed, double* out, std::size_t count,
                            ZigguratMiss* misses) {
    return kernels().fill_ziggurat(state_, layers.edge.data(), is_signed, out, count, misses);
  }

 private:
  WideState state_;
};

}  // namespace buffon
