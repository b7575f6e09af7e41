#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "simd/kernels.h"

namespace buffon {

// For memory that is yet to be touched. On small pages, touching a large array for the first time
// takes longer than filling it, and reading it again waits for the page tables.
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
