#pragma once

#include <cstddef>
#include <vector>

#include "simd/kernels.h"

namespace buffon {

// Call this before the memory is first touched. With small pages, the page faults of a large array
// cost more than filling it, and later reads wait for the page tables.
void ask_for_large_pages(double* start, std::size_t count);

// Zeroed doubles, aligned and padded for the elementwise kernels.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t count);
  Buffer(Buffer&&) noexcept = default;
  Buffer& operator=(Buffer&&) noexcept = default;

  double* data() const { return data_; }

 private:
  std::vector<double> storage_;
  double* data_ = nullptr;
};

}  // namespace buffon
