#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "simd/kernels.h"

namespace buffon {

// Zeroed doubles, aligned and padded for the elementwise kernels.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t count) : storage_(padded(count) + kWidestVector) {
    void* start = storage_.data();
    std::size_t space = storage_.size() * sizeof(double);
    data_ = static_cast<double*>(std::align(kWidestVector * sizeof(double), 0, start, space));
  }
  Buffer(Buffer&&) noexcept = default;
  Buffer& operator=(Buffer&&) noexcept = default;

  double* data() const { return data_; }

 private:
  std::vector<double> storage_;
  double* data_ = nullptr;
};

}  // namespace buffon
