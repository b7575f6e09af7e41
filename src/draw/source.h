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

  // Gammas of scale 1, or their logs, which stay finite for a small shape.
  void gammas(double shape, double* out, std::size_t count);
  void log_gammas(double shape, double* out, std::size_t count);

  // Draws of sqrt(df / V) for a chi-square V, which turn normals into Student's t.
  void student_factors(double df, double* out, std::size_t count);
  void students(double df, double ncp, double* out, std::size_t count);

  // Writes `count` results of `draw(stream)`.
  template <typename Draw>
  void fill(double* out, std::size_t count, Draw draw) {
    for (std::size_t i = 0; i < count; ++i) out[i] = draw(stream_);
  }

 private:
  void raised_gammas(double shape, double* out, std::size_t count);

  WideStream wide_;
  Stream stream_;
};

}  // namespace buffon::draw
